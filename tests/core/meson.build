support = static_library(
  'support',
  files('reference.c', 'reference_inverse.c', 'support.c', 'trip.c'),
  include_directories: public_include,
  dependencies: cmocka_dep,
)
support_dep = declare_dependency(link_with: support, dependencies: [cmocka_dep, math_dep])

# Name: what it needs beyond the library.
core_tests = {
  'adjoint': [],
  'average': [thread_dep],
  'batches': [],
  'errors': [],
  'features': [],
  'fp_env': [openmp_dep],
  'invariance': [thread_dep],
  'inverse': [],
  'inverse_calls': [thread_dep],
  'inverse_invariance': [],
  'large': [],
  'long_windows': [],
  'noise': [],
  'options': [],
  'properties': [],
  'threads': [openmp_dep, thread_dep],
  'two_inputs': [],
  'values': [],
  'workspace': [],
}
fftw_dep = dependency('fftw3', required: get_option('tests'))
if fftw_dep.found()
  core_tests += {'fftw': [fftw_dep]}
endif

programs = {}
foreach name, needs : core_tests
  source = 'test_@0@.c'.format(name)
  programs += {name: executable('test_' + name, source, dependencies: [support_dep, swdft_dep, needs])}
  # Emulators and sanitizers leave out the slow suite.
  test(name, programs[name], suite: name == 'large' ? ['core', 'slow'] : 'core', timeout: 600)
endforeach

# A made-up machine with tiny caches gives small problems many tiles and non-temporal stores.
foreach name : ['average', 'invariance', 'inverse_invariance']
  test(
    name + '-tiny-caches',
    programs[name],
    env: {'HWLOC_SYNTHETIC': 'l3:1(size=2KB) l2:2(size=16KB) l1d:1(size=2KB) core:1 pu:1'},
    suite: 'core',
    timeout: 600,
  )
endforeach
# Only long windows go alone by themselves.
foreach name : ['average', 'features', 'invariance', 'inverse', 'inverse_invariance', 'two_inputs']
  test(name + '-lone', programs[name], env: {'SWDFT_BUNDLES': 'lone'}, suite: 'core', timeout: 600)
endforeach
test(
  'threads-small-teams',
  programs['threads'],
  env: {'OMP_THREAD_LIMIT': '3', 'OMP_DYNAMIC': 'true', 'OMP_MAX_ACTIVE_LEVELS': '2'},
  suite: 'core',
  timeout: 600,
)

test(
  'skipping',
  executable('test_skipping', 'test_skipping.c', dependencies: [support_dep, swdft_internal_dep]),
  suite: 'core',
  timeout: 600,
)
test(
  'fp_team',
  executable('test_fp_team', 'test_fp_team.c', dependencies: [support_dep, swdft_internal_dep]),
  suite: 'core',
)

# It loads the library itself. An emulator makes up the /proc that tells of an earlier fork.
if host_machine.system() == 'linux' and not meson.is_cross_build() and get_option('default_library') != 'static'
  test(
    'fork',
    executable(
      'test_fork',
      'test_fork.c',
      include_directories: public_include,
      dependencies: [cmocka_dep, openmp_dep, thread_dep, cc.find_library('dl', required: false)],
    ),
    args: get_option('default_library') == 'both' ? libswdft.get_shared_lib() : libswdft,
    suite: 'core',
    timeout: 600,
  )
endif

wrap_flags = ['-Wl,--wrap=calloc,--wrap=free,--wrap=mmap64,--wrap=munmap']
if cc.has_multi_link_arguments(wrap_flags) and cc.get_define('__GLIBC__', prefix: '#include <stdio.h>') != ''
  test(
    'allocation',
    executable(
      'test_allocation',
      'test_allocation.c',
      dependencies: [support_dep, swdft_internal_dep],
      link_args: wrap_flags,
    ),
    suite: 'core',
    timeout: 600,
  )
endif

if get_option('fuzz').enabled()
  executable(
    'fuzz-planner',
    'fuzz_planner.c',
    dependencies: swdft_internal_dep,
    link_args: ['-fsanitize=fuzzer', '-Wl,--wrap=calloc'],
  )
endif
