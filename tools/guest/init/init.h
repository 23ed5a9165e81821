/* SPDX-License-Identifier: MIT */
/* The parts of a guest's first process. It is linked statically and uses nothing but libc. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "tools/guest/protocol.h"

/* Reads the orders in the initramfs. */
void orders_read(void);

/* Tells the host that we are ready, and waits for the rest of them. */
void orders_receive(void);

/* Returns every value of the orders that has @tag, in order, in a NULL-terminated array. */
char **boot_values(enum boot_tag tag);

/* Opens the port to the host. Until then, fail() can only write to the console. */
void channel_open(void);

/* Sends a frame of at most FRAME_MAX_DATA bytes. */
void channel_send(enum frame_type type, const void *data, size_t size);

/* Waits for the host's next frame. Returns false if the host has gone. */
bool channel_receive(struct frame *frame);

/* Tells the host why the command cannot run. The format may use %m. */
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Mounts /dev, /proc and /sys in the initramfs. */
void mount_kernel_filesystems(void);

/* Mounts the host's files, and its folder of modules at MODULE_DIR. */
#define MODULE_DIR "/modules"
void mount_host(void);

/* Builds the command's view of the files from the host's, and makes it our root. */
void enter_host_root(void);

/* Loads the modules in @folder that the orders list under @tag. */
void load_modules(const char *folder, enum boot_tag tag);

/* Notes how the GPU is configured, for start_gpu(). A snapshot does not hold that. */
void remember_gpu(void);

/* Loads i915 and the probe, and fails unless the driver has taken the GPU. */
void start_gpu(void);

/* Runs the command, relaying its streams, and returns its exit code as a shell would. */
int run_command(void);

/* The address in the GPU's BAR at @offset of its configuration space. */
uint32_t gpu_bar(int offset);

/* Writes to a file of sysfs, or fails. */
void write_setting(const char *path, const char *value);

/* Swap, hibernation, firmware's description of the screen, and audio; on that board alone. */
void set_up_laptop(void);
