# One conformance binary for each topic, in the order in which they run.
topics = ['firmware', 'entries', 'directory', 'scratch', 'geometry', 'bind', 'unbind', 'tlb', 'select',
	  'privilege', 'parser', 'relocation', 'ring',
	  'ecochk', 'iommu', 'matrix', 'random', 'gen8', 'pins', 'counters', 'aperture', 'pwrite', 'stolen',
	  'coherent', 'order', 'contents', 'fence', 'bounds', 'mappings', 'sizes', 'evict', 'reclaim', 'shared',
	  'errors', 'exhaustion', 'locks', 'dma',
	  'concurrent', 'races', 'crashes',
	  'display', 'planes', 'capture', 'asleep', 'restore']
topics_with_kms = ['unbind', 'coherent', 'fence', 'errors', 'exhaustion', 'locks', 'evict', 'display',
		   'planes']
calls = files('calls/access.c', 'calls/creation.c', 'calls/execbuffer.c', 'calls/failing.c')
more_sources = {'errors': calls, 'exhaustion': calls, 'locks': calls,
		'races': files('actors/access.c', 'actors/binding.c', 'actors/ending.c',
			       'actors/naming.c', 'actors/retiring.c', 'actors/round.c')}

conformance_tests = []
foreach topic : topics
	conformance_tests += executable(topic, topic + '.c', more_sources.get(topic, []),
		dependencies: topic in topics_with_kms ? gtt_kms_dep : gtt_dep,
		install: true, install_dir: libexec_dir / 'tests')
endforeach

configure_file(input: 'test-list.txt.in', output: 'test-list.txt',
	configuration: {'TOPICS': ' '.join(topics)}, install_dir: libexec_dir / 'tests')
