# One conformance binary for each topic, in the order in which they run.
topics = ['entries', 'directory', 'scratch', 'geometry', 'bind', 'unbind', 'tlb', 'select',
	  'privilege', 'parser', 'relocation',
	  'ecochk', 'iommu', 'matrix', 'random', 'gen8', 'pins', 'aperture', 'pwrite', 'stolen',
	  'display', 'planes', 'restore']
topics_that_draw = ['stolen', 'display', 'planes']

conformance_tests = []
present = []
foreach topic : topics
	if fs.exists(topic + '.c')
		present += topic
		conformance_tests += executable(topic, topic + '.c',
			dependencies: topic in topics_that_draw ? get_variable('gtt_kms_dep', gtt_dep) : gtt_dep,
			install: true, install_dir: libexec_dir / 'tests')
	endif
endforeach

configure_file(input: 'test-list.txt.in', output: 'test-list.txt',
	configuration: {'TOPICS': ' '.join(present)}, install_dir: libexec_dir / 'tests')
