support = static_library('support', 'support.c', 'reference.c', dependencies: [cmocka_dep, swdft_dep])
support_dep = declare_dependency(link_with: support, dependencies: [cmocka_dep, swdft_dep, math_dep])

# A made-up machine with tiny caches gives small problems many tiles and non-temporal stores.
tiny_caches = {'HWLOC_SYNTHETIC': 'l3:1(size=2KB) l2:2(size=16KB) l1d:1(size=2KB) core:1 pu:1'}

foreach name : ['options', 'invariance']
  program = executable('test_' + name, 'test_@0@.c'.format(name), dependencies: support_dep)
  test(name, program, suite: 'core', timeout: 300)
  test(name + '-tiny-caches', program, suite: 'core', timeout: 300, env: tiny_caches)
endforeach
