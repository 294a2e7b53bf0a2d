hwloc_dep = dependency('hwloc', version: '>=2.0')
thread_dep = dependency('threads')
# Older Meson rejects the OpenMP dates of newer compilers.
openmp_dep = dependency('openmp', required: false)
if not openmp_dep.found()
  openmp_dep = declare_dependency(compile_args: '-fopenmp', link_args: '-fopenmp')
endif

internal_include = include_directories('.')
core_deps = [hwloc_dep, openmp_dep, thread_dep, math_dep]

subdir('api')

libswdft = library(
  'swdft',
  core_sources,
  c_args: ['-DSWDFT_BUILDING', '-DSWDFT_VERSION="@0@"'.format(meson.project_version())],
  include_directories: [public_include, internal_include],
  dependencies: core_deps,
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  soversion: 0,
  install: not get_option('python').enabled(),
)
swdft_dep = declare_dependency(link_with: libswdft, include_directories: public_include)
meson.override_dependency('swdft', swdft_dep)

subdir('install')
subdir('cli')
subdir('mpi')
subdir('fortran')
subdir('python')
