tool_sources += files('channel.c', 'guest.c', 'initramfs.c', 'monitor.c', 'orders.c', 'parts.c',
	'postmortem.c', 'process.c', 'qemu.c', 'snapshot.c', 'tsc.c')

# Static, as it runs before any library is in reach; hence no sanitizer either.
guest_init = executable('gttcheck-init',
	'init/channel.c', 'init/command.c', 'init/driver.c', 'init/laptop.c', 'init/main.c',
	'init/orders.c', 'init/root.c',
	include_directories: top, link_args: ['-static', '-s'],
	override_options: ['b_sanitize=none'], install: true, install_dir: libexec_dir)

# Marks a build tree for tools/common/paths.c.
configure_file(input: 'source-root.in', output: 'source-root',
	configuration: {'SOURCE_ROOT': meson.project_source_root()})

# Modules are built on the user's machine, for each kernel that they are to run in.
install_subdir(meson.project_source_root() / 'kernel', install_dir: data_dir)
