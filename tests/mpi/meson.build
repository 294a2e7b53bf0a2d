mpiexec = find_program('mpiexec', 'mpirun', required: false)
if not libswdft_mpi_found or not mpiexec.found()
  subdir_done()
endif

# Open MPI on this one machine: more ranks than cores, shared memory and loopback only, and as root
# in a container. Other implementations ignore these.
mpi_env = {
  'OMPI_ALLOW_RUN_AS_ROOT': '1',
  'OMPI_ALLOW_RUN_AS_ROOT_CONFIRM': '1',
  'OMPI_MCA_rmaps_base_oversubscribe': '1',
  'PRTE_MCA_rmaps_default_mapping_policy': ':oversubscribe',
  'OMPI_MCA_hwloc_base_binding_policy': 'none',
  'OMPI_MCA_mpi_yield_when_idle': '1',
  'OMPI_MCA_plm': 'isolated',
  'OMPI_MCA_pml': 'ob1',
  'OMPI_MCA_btl': 'self,vader',
  'OMPI_MCA_btl_vader_single_copy_mechanism': 'none',
  'OMPI_MCA_oob_tcp_if_include': 'lo',
  'OMPI_MCA_odls_base_sigkill_timeout': '0',
  'HWLOC_COMPONENTS': '-gl,-opencl',
  'OMP_WAIT_POLICY': 'passive',
  'ASAN_OPTIONS': 'allocator_may_return_null=1',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'leaks.supp',
}

mpi_test_sources = files(
  'averages.c',
  'broken_sends.c',
  'failures.c',
  'main.c',
  'problems.c',
  'released.c',
  'same_bits.c',
)
test_mpi = executable('test_mpi', mpi_test_sources, dependencies: [swdft_mpi_dep, math_dep])
foreach ranks : ['1', '2', '3', '5']
  # The sanitizers leave out the slow suite.
  suites = ranks in ['2', '5'] ? ['mpi', 'slow'] : ['mpi']
  test('mpi-' + ranks, mpiexec, args: ['-n', ranks, test_mpi], env: mpi_env, suite: suites, timeout: 120)
endforeach

# Transfers above 1 GiB go in parts; here nearly all do.
test_mpi_parts = executable(
  'test_mpi_parts',
  mpi_sources,
  objects: test_mpi.extract_all_objects(recursive: false),
  c_args: '-DSWDFT_MPI_MESSAGE_BYTES=4001',
  include_directories: internal_include,
  dependencies: [swdft_dep, mpi_dep, math_dep],
)
test('mpi-parts', mpiexec, args: ['-n', '2', test_mpi_parts], env: mpi_env, suite: 'mpi', timeout: 120)

example_source = custom_target(
  input: meson.project_source_root() / 'docs' / 'mpi.md',
  output: 'example.c',
  command: [find_program('sed'), '-n', '/^```c$/,/^```$/{/^```/!p;}', '@INPUT@'],
  capture: true,
)
test(
  'mpi-example',
  mpiexec,
  args: ['-n', '2', executable('mpi_example', example_source, dependencies: swdft_mpi_dep)],
  env: mpi_env + {'ASAN_OPTIONS': 'detect_leaks=0'},
  suite: 'mpi',
)

if cli_common_dep.found()
  test(
    'mpi-program',
    import('python').find_installation(),
    args: [files('test_program.py'), mpiexec.full_path(), swdft_mpi_program, swdft_program],
    env: mpi_env + {'ASAN_OPTIONS': 'detect_leaks=0'},
    suite: 'mpi',
    timeout: 120,
  )
endif
