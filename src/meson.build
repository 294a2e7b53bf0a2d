hwloc_dep = dependency('hwloc', version: '>=2.0')
thread_dep = dependency('threads')
openmp_link_args = ['-fopenmp']
if host_machine.system() == 'darwin' and not cc.has_argument('-fopenmp')
  # Apple's clang has OpenMP behind its driver only, and no runtime. Homebrew keeps libomp off the
  # search paths.
  openmp_args = ['-Xpreprocessor', '-fopenmp']
  openmp_link_args = ['-lomp']
  brew = find_program('brew', required: false)
  if brew.found() and not cc.has_header('omp.h')
    libomp = run_command(brew, '--prefix', 'libomp', check: true).stdout().strip()
    openmp_args += '-I' + libomp / 'include'
    openmp_link_args = ['-L' + libomp / 'lib', '-lomp']
  endif
  if not cc.has_header('omp.h', args: openmp_args)
    error('Apple clang needs libomp: brew install libomp, or name its folders in CPPFLAGS and LDFLAGS')
  endif
  openmp_dep = declare_dependency(compile_args: openmp_args, link_args: openmp_link_args)
else
  # Older Meson rejects the OpenMP dates of newer compilers.
  openmp_dep = dependency('openmp', required: false)
  if not openmp_dep.found()
    openmp_dep = declare_dependency(compile_args: '-fopenmp', link_args: openmp_link_args)
  endif
endif

internal_include = include_directories('.')
core_deps = [hwloc_dep, openmp_dep, thread_dep, math_dep]

# Bookkeeping that the compiler packs into vectors waits for every store before it, and here those
# are the kernels' stores to the outer caches.
scalar_flags = cc.get_supported_arguments('-fno-tree-slp-vectorize')
# Under a sanitizer, the library is too slow to run without optimisation. The program, the tests and
# the benchmarks, which are most of the sources, are not. The fuzzers hardly run the library.
if get_option('b_sanitize') != 'none' and get_option('optimization') == '0' and not get_option('fuzz').enabled()
  scalar_flags += '-O1'
endif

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

# Only builds for debugging this project have the asserts, so that no other can abort.
debugging = get_option('buildtype') == 'debug' or get_option('b_sanitize') != 'none'
checks_invariants = debugging and not meson.is_subproject()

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
