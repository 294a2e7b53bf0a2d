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

core_sources = files(
  'api/callbacks.c',
  'api/check.c',
  'api/check_inverse.c',
  'api/error.c',
  'api/execution.c',
  'api/machine.c',
  'api/planning.c',
  'api/streaming.c',
  'api/way_back.c',
  'engine/adjoint.c',
  'engine/average.c',
  'engine/column.c',
  'engine/edits.c',
  'engine/features.c',
  'engine/history.c',
  'engine/marks.c',
  'engine/noise.c',
  'engine/pass.c',
  'engine/patch.c',
  'engine/peak.c',
  'engine/place.c',
  'engine/planes.c',
  'engine/progress.c',
  'engine/queue.c',
  'engine/quotients.c',
  'engine/range.c',
  'engine/recent.c',
  'engine/rings.c',
  'engine/rounds.c',
  'engine/run.c',
  'engine/run_average.c',
  'engine/run_back.c',
  'engine/scan.c',
  'engine/sink.c',
  'engine/source.c',
  'engine/span.c',
  'engine/spectra.c',
  'engine/split.c',
  'engine/stages.c',
  'engine/stream.c',
  'engine/team.c',
  'engine/tile.c',
  'engine/twin.c',
  'engine/whole.c',
  'engine/workspace.c',
  'kernels/select.c',
  'plan/average.c',
  'plan/bands.c',
  'plan/describe.c',
  'plan/features.c',
  'plan/geometry.c',
  'plan/level_steps.c',
  'plan/matrix_steps.c',
  'plan/moment_step.c',
  'plan/patches.c',
  'plan/plan.c',
  'plan/recipe.c',
  'plan/roots.c',
  'plan/scan_step.c',
  'plan/space.c',
  'plan/spectra.c',
  'plan/spectrum.c',
  'plan/steps.c',
  'plan/synthesis.c',
  'plan/tapers.c',
  'plan/terms.c',
  'plan/tiling.c',
  'plan/transform.c',
  'plan/trend.c',
  'plan/turns.c',
  'plan/twin.c',
  'plan/weight_steps.c',
  'platform/affinity.c',
  'platform/cpu.c',
  'platform/fork.c',
  'platform/fp_env.c',
  'platform/memory.c',
  'platform/stores.c',
  'platform/topology.c',
)

libswdft = library(
  'swdft',
  core_sources,
  objects: kernel_objects,
  c_args: [
    scalar_flags,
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
