fftw_deps = []
foreach name : ['fftw3', 'fftw3f', 'fftw3l']
  fftw_deps += dependency(name, required: get_option('bench'))
  if not fftw_deps[-1].found()
    subdir_done()
  endif
endforeach
if meson.is_subproject()
  subdir_done()
endif

common_sources = files(
  'agree.c',
  'backend_fftw.c',
  'bins.c',
  'build.c',
  'check.c',
  'data.c',
  'image_peer.c',
  'isa.c',
  'machine_limits.c',
  'peak_search.c',
  'peer.c',
  'race.c',
  'sample_check.c',
  'signal_peer.c',
  'spec.c',
  'support.c',
  'synthesis.c',
  'taper.c',
  'workload.c',
)
dl_dep = cc.find_library('dl', required: false)
common_deps = [fftw_deps, swdft_dep, dl_dep, hwloc_dep, math_dep, openmp_dep]
peer_flags = []
peer_libraries = []

loop_flags = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  loop_flags += {'avx2': ['-mavx2', '-mfma'], 'avx512': ['-mavx512f', '-mavx512dq', '-mfma']}
endif
foreach isa, flags : loop_flags
  foreach type, single : {'float': 1, 'double': 0}
    foreach loop : ['filter_loop', 'peak_loop', 'recursion_loop']
      name = '_'.join([loop, isa, type])
      peer_libraries += static_library(
        name,
        loop + '.c',
        c_args: [flags, '-ffp-contract=fast', '-DNAME=' + name, '-DSINGLE=@0@'.format(single)],
      )
    endforeach
  endforeach
endforeach

# Only this file sees the program's readers; the rest knows no header of swdft but the public one.
peer_libraries += static_library(
  'image_file',
  'image_file.c',
  c_args: formats_dep.found() ? ['-DHAVE_FORMATS'] : [],
  dependencies: [swdft_dep, formats_dep],
)

mkl_root = get_option('mkl_root')
if mkl_root != ''
  common_sources += files('backend_mkl.c')
  peer_flags += ['-DHAVE_MKL', '-isystem', mkl_root / 'include']
  common_deps += declare_dependency(
    link_args: ['-L' + mkl_root / 'lib', '-Wl,-rpath,' + mkl_root / 'lib', '-lmkl_rt'],
  )
endif

# ducc0 chooses its vectors when it is compiled, so it gets what this processor has.
ducc0_root = get_option('ducc0_root')
if ducc0_root != ''
  add_languages('cpp', native: false)
  peer_flags += '-DHAVE_DUCC0'
  ducc0_flags = ['-march=native', '-DDUCC0_NO_LOWLEVEL_THREADING', '-isystem', ducc0_root / 'src']
  if host_machine.cpu_family() == 'x86_64' and not get_option('ducc0_avx512')
    ducc0_flags += '-mno-avx512f'
  endif
  peer_libraries += static_library(
    'ducc0',
    'backend_ducc0.cpp',
    ducc0_root / 'src/ducc0/infra/mav.cc',
    ducc0_root / 'src/ducc0/infra/threading.cc',
    cpp_args: ducc0_flags,
    override_options: ['cpp_std=c++17', 'warning_level=0'],
  )
endif

bench_common = static_library(
  'bench_common',
  common_sources,
  c_args: peer_flags,
  dependencies: common_deps,
)
bench_common_dep = declare_dependency(
  link_with: [bench_common, peer_libraries],
  include_directories: '.',
  dependencies: common_deps,
)

bench_program = executable(
  'swdft-bench',
  files(
    '../docs/examples/paper.c',
    'accuracy.c',
    'cliffs.c',
    'cpu_time.c',
    'crowding.c',
    'error_meter.c',
    'experiment.c',
    'main.c',
    'options.c',
    'recursion.c',
    'recursive.c',
    'report.c',
    'resources.c',
    'siblings.c',
    'streams.c',
    'targets.c',
    'threads.c',
  ),
  include_directories: '../docs/examples',
  dependencies: bench_common_dep,
)

# Not timings: every contender's results are checked against swdft's.
quickly = ['--scale', '0.001', '--rounds', '1', '--threads', '2']
test(
  'bench-results-agree',
  bench_program,
  args: [
    quickly,
    ['8x8 stored', '6x5 f32 hann hop=2', '4x4x4', '1x16 blackman', '16 c64 stored offset=8'],
    ['8x8 f64 peak', '4x4x4 f32 peak', '6x7 c64 peak hamming max=0.3', '5x5 f32 peak gaussian nfft=8'],
    ['8x8 f32 filter', '6x9 f64 filter blackman hop=2', '8x8 f32 filter hann shape=300x45'],
    ['4x4x4 c64 filter', '8x8 f32 inverse hann hop=2', '16 inverse'],
    ['8x6 c64 filter hann hop=2', '5x7 f32 inverse hamming hop=3', '6x6 inverse', '5x5 c64 inverse'],
    ['64 f32 filter hann hop=16 shape=9001', '15 c128 filter hop=15 shape=2001', '8 f64 filter'],
    ['64 f32 inverse hann hop=16 shape=9001', '900 c64 inverse hann hop=7 shape=1500'],
    ['16x16 f32 peak fringes', '8x8 c64 peak hann texture', '4x4x4 f32 filter texture'],
    ['recursive', 'drift', 'cpu-time', 'siblings'],
    ['8x8 f32 detrend +linear', '8x8 f32 band-power +average', '8x8 f32 power +rings'],
  ],
  suite: 'bench',
  timeout: 120,
)
test(
  'bench-check-finds-faults',
  executable('test_check', 'test_check.c', dependencies: bench_common_dep),
  suite: 'bench',
)

if formats_dep.found()
  # Half of this picture is flat, where a peak has no meaning.
  test(
    'bench-reads-a-file',
    bench_program,
    args: ['--rounds', '1', '4x4 f32 peak shape=20x30 file=' + meson.current_source_dir() / 'half_flat.csv'],
    suite: 'bench',
  )
endif

# A second copy of the library stands in for the release. Sanitizers refuse RTLD_DEEPBIND.
if get_option('b_sanitize') == 'none' and get_option('b_staticpic')
  twin = shared_module(
    'swdft_twin',
    objects: libswdft.extract_all_objects(recursive: true),
    dependencies: core_deps,
    build_by_default: false,
  )
  test(
    'bench-loads-another-build',
    bench_program,
    args: [
      [quickly, '--alone', '--release', twin, 'peak', 'refined', 'features', 'fringe', 'band'],
      ['average-hops', 'signal', 'latency', '8x8 f32 peak +linear'],
    ],
    suite: 'bench',
    timeout: 120,
  )
endif

if import('fs').exists('scaling/meson.build')
  subdir('scaling')
endif
