test('sim', executable('guest', 'guest.c', dependencies: support_dep),
     depends: [gttcheck, gttcheck_sim, executable('stray-dma', 'stray-dma.c')],
     suite: 'system', timeout: 600)
