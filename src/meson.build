hwloc_dep = dependency('hwloc', version: '>=2.0')
thread_dep = dependency('threads')
# Older Meson rejects the OpenMP dates of newer compilers.
openmp_dep = dependency('openmp', required: false)
if not openmp_dep.found()
  openmp_dep = declare_dependency(compile_args: '-fopenmp', link_args: '-fopenmp')
endif

internal_include = include_directories('.')
core_deps = [hwloc_dep, openmp_dep, thread_dep, math_dep]

# Bookkeeping that the compiler packs into vectors waits for every store before it, and here those
# are the kernels' stores to the outer caches.
scalar_flags = cc.get_supported_arguments('-fno-tree-slp-vectorize')

subdir('kernels')

core_sources = files('kernels/select.c')
subdir('api')
subdir('ops/average')
subdir('ops/features')
subdir('ops/redo')
subdir('ops/spectra')
subdir('ops/synthesis')
subdir('pass')
subdir('plan')
subdir('platform')
subdir('run')
subdir('transform')

# Only builds for debugging have the asserts, so that no other can abort.
checks_invariants = get_option('buildtype') == 'debug' or get_option('b_sanitize') != 'none'

libswdft = library(
  'swdft',
  core_sources,
  objects: kernel_objects,
  c_args: [
    scalar_flags,
    checks_invariants ? [] : ['-DNDEBUG'],
    '-DSWDFT_BUILDING',
    '-DSWDFT_VERSION="@0@"'.format(meson.project_version()),
    '-DSW_ISAS_BUILT=@0@'.format(instruction_sets.length()),
  ],
  include_directories: [public_include, internal_include],
  dependencies: core_deps,
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  soversion: 0,
  install: not get_option('python').enabled(),
)
swdft_dep = declare_dependency(link_with: libswdft, include_directories: public_include)
meson.override_dependency('swdft', swdft_dep)
# For the tests and benchmarks that reach hidden symbols or intercept the library's calls.
swdft_internal_dep = declare_dependency(
  link_with: static_library(
    'swdft_internal',
    objects: libswdft.extract_all_objects(recursive: true),
    build_by_default: false,
  ),
  include_directories: [public_include, internal_include],
  dependencies: core_deps,
)

subdir('install')
subdir('formats')
subdir('cli')
subdir('mpi')
subdir('fortran')
subdir('python')
