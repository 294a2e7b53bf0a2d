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

common_sources = files('backend_fftw.c', 'machine_limits.c', 'peer.c', 'race.c', 'workload.c')
common_deps = [fftw_deps, swdft_internal_dep]
peer_flags = []
peer_libraries = []

mkl_root = get_option('mkl_root')
if mkl_root != ''
  common_sources += files('backend_mkl.c')
  peer_flags += ['-DHAVE_MKL', '-isystem', mkl_root / 'include']
  common_deps += declare_dependency(
    link_args: ['-L' + mkl_root / 'lib', '-Wl,-rpath,' + mkl_root / 'lib', '-lmkl_rt'],
  )
endif

# ducc0 chooses its vectors when it is compiled, so it gets all that this processor has.
ducc0_root = get_option('ducc0_root')
if ducc0_root != ''
  add_languages('cpp', native: false)
  peer_flags += '-DHAVE_DUCC0'
  peer_libraries += static_library(
    'ducc0',
    'backend_ducc0.cpp',
    ducc0_root / 'src/ducc0/infra/mav.cc',
    ducc0_root / 'src/ducc0/infra/threading.cc',
    cpp_args: ['-march=native', '-DDUCC0_NO_LOWLEVEL_THREADING', '-isystem', ducc0_root / 'src'],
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
  files('accuracy.c', 'latency.c', 'main.c', 'paper.c', 'report.c', 'resources.c'),
  dependencies: bench_common_dep,
)
# Not a timing: every contender's results are checked against swdft's.
test(
  'bench-results-agree',
  bench_program,
  args: [
    ['--scale', '0.001', '--rounds', '1', '--threads', '2'],
    ['8x8 stored', '6x5 f32 hann hop=2', '8x8 f64 peak', '4x4x4', '1x16', '16 c64 stored offset=8'],
  ],
  suite: 'bench',
  timeout: 120,
)

if import('fs').exists('scaling/meson.build')
  subdir('scaling')
endif
