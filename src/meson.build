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
  'api/room.c',
  'api/streaming.c',
  'api/synthesis.c',
  'kernels/select.c',
  'ops/average/means.c',
  'ops/average/op.c',
  'ops/average/sums.c',
  'ops/features/bands.c',
  'ops/features/columns.c',
  'ops/features/kinds.c',
  'ops/features/op.c',
  'ops/features/peak.c',
  'ops/features/planes.c',
  'ops/features/range.c',
  'ops/features/reducers.c',
  'ops/features/terms.c',
  'ops/redo/ladder.c',
  'ops/redo/offsets.c',
  'ops/redo/redo.c',
  'ops/spectra/columns.c',
  'ops/spectra/edits.c',
  'ops/spectra/op.c',
  'ops/synthesis/column.c',
  'ops/synthesis/cut.c',
  'ops/synthesis/noise.c',
  'ops/synthesis/op.c',
  'ops/synthesis/patch.c',
  'ops/synthesis/plan.c',
  'ops/synthesis/quotients.c',
  'ops/synthesis/rules.c',
  'ops/synthesis/space.c',
  'pass/adjoint.c',
  'pass/cursor.c',
  'pass/dft.c',
  'pass/exact_fft.c',
  'pass/level_steps.c',
  'pass/matrix_steps.c',
  'pass/moment_step.c',
  'pass/recipe.c',
  'pass/roots.c',
  'pass/scan.c',
  'pass/scan_step.c',
  'pass/shelves.c',
  'pass/short_fft_step.c',
  'pass/step_types.c',
  'pass/steps.c',
  'pass/tapers.c',
  'pass/weight_steps.c',
  'plan/build.c',
  'plan/describe.c',
  'plan/geometry.c',
  'platform/affinity.c',
  'platform/cpu.c',
  'platform/fork.c',
  'platform/fp_env.c',
  'platform/memory.c',
  'platform/stores.c',
  'platform/text.c',
  'platform/topology.c',
  'run/bursts.c',
  'run/history.c',
  'run/levels.c',
  'run/place.c',
  'run/progress.c',
  'run/recent.c',
  'run/run.c',
  'run/sink.c',
  'run/space.c',
  'run/split.c',
  'run/stream.c',
  'run/tasks.c',
  'run/team.c',
  'run/tiles.c',
  'run/tiling.c',
  'run/workspace.c',
  'transform/bounds.c',
  'transform/mirrors.c',
  'transform/moments.c',
  'transform/passes.c',
  'transform/source.c',
  'transform/stages.c',
  'transform/sweep.c',
  'transform/turns.c',
)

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
