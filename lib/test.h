/* SPDX-License-Identifier: MIT */
/* Defining subtests. The library supplies main(). docs/writing-tests.md has an example. */
#pragma once

#include "lib/check.h"
#include "lib/device.h"

enum gtt_needs {
	GTT_NEEDS_PROBE = 1 << 0,
	GTT_NEEDS_DEBUGFS = 1 << 1,
	/* Writes registers, runs privileged or endless batches, sets a mode, resets or suspends. */
	GTT_NEEDS_INVASIVE = 1 << 2,
	GTT_NEEDS_PPGTT = 1 << 3,
	GTT_NEEDS_ALIASING = 1 << 4,
	GTT_NEEDS_IOMMU = 1 << 5, /* VT-d is active for the GPU */

	GTT_NEEDS_PRIVILEGE = GTT_NEEDS_PROBE | GTT_NEEDS_INVASIVE,
};

/* Masks of generations. */
#define GTT_GEN6 (1 << 6)
#define GTT_GEN7 (1 << 7)
#define GTT_GEN8 (1 << 8)

struct gtt_test {
	const char *claim;
	const char *doc; /* one sentence: what a correct system does */
	unsigned int needs;
	unsigned int gens; /* 0 for all */
	/*
	 * With classes here, the test becomes a subtest for each, named NAME-rcs and so on, and
	 * runs on every engine of the class. With none, it runs once and is given the render
	 * engine.
	 */
	unsigned int engines;

	/* Set by GTT_TEST(). */
	const char *identifier;
	int line;
	void (*run)(struct gtt_device *dev, const struct gtt_engine *engine);
	const char *file;
};

/*
 * Define a test; the body follows, and sees `dev` and `engine`. It runs in a process of its own and
 * need free nothing. Underscores in @name become hyphens in the subtest's name.
 */
#define GTT_TEST(name, ...)                                                               \
	static void test_##name(struct gtt_device *dev, const struct gtt_engine *engine); \
	__attribute__((constructor)) static void register_##name(void)                    \
	{                                                                                 \
		static const struct gtt_test test = { __VA_ARGS__, .identifier = #name,   \
						      .file = __FILE__, .line = __LINE__, \
						      .run = test_##name };               \
		gtt_test_register(&test);                                                 \
	}                                                                                 \
	static void test_##name(struct gtt_device *dev, const struct gtt_engine *engine)

void gtt_test_register(const struct gtt_test *test);

/* The seed for a test that draws random numbers: --seed, else $GTTCHECK_SEED, else 1. */
uint64_t gtt_test_seed(void);

/* Take the argument of --seed. Returns false unless it is a whole number of up to 64 bits. */
bool gtt_set_seed(const char *text);

/* For how many seconds such a test should go on beyond its usual length: $GTTCHECK_SOAK, or 0. */
uint64_t gtt_soak_seconds(void);

/* Skip because of @danger unless the user asks for a soak. Returns when it ends, by gtt_now_ns().
 */
uint64_t gtt_require_soak(const char *danger);

/* Whether the user allows invasive tests: GTTCHECK_INVASIVE=1. */
bool gtt_invasive_allowed(void);

/* From now on, @signal interrupts this process's system calls, and does nothing else. */
void gtt_be_interrupted_by(int signal);

/* fork(), for a child that must not outlive its parent. */
int gtt_fork(void);

/* Wait for such a child. If it failed or skipped, which it has explained, end in the same way. */
void gtt_join(int pid);

/* Whether gtt_join() would return without waiting. */
bool gtt_has_ended(int pid);

/* Wait until such a child has ended, or is asleep in an ioctl. */
void gtt_wait_until_blocked(int pid);

/* Write a line to the kernel log, as "[IGT] ...". */
void gtt_kmsg(const char *format, ...) GTT_PRINTF(1, 2);
