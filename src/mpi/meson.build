libswdft_mpi_found = false
if get_option('python').enabled()
  subdir_done()
endif
# Meson 1.0 asks only the compiler wrapper, which answers for the build machine.
if meson.is_cross_build() and not get_option('mpi').enabled()
  subdir_done()
endif
mpi_dep = dependency('mpi', language: 'c', required: get_option('mpi'), include_type: 'system')
if not mpi_dep.found()
  subdir_done()
endif
libswdft_mpi_found = true

mpi_sources = files(
  'digest.c',
  'halo.c',
  'mean.c',
  'noise.c',
  'plan.c',
  'pulse.c',
  'request.c',
  'run.c',
  'shares.c',
  'status.c',
  'view.c',
)
libswdft_mpi = library(
  'swdft_mpi',
  mpi_sources,
  c_args: '-DSWDFT_BUILDING',
  include_directories: internal_include,
  dependencies: [swdft_dep, mpi_dep, math_dep],
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  soversion: 0,
  install: true,
  install_rpath: host_machine.system() == 'darwin' ? '@loader_path' : '$ORIGIN',
)
swdft_mpi_dep = declare_dependency(link_with: libswdft_mpi, dependencies: [swdft_dep, mpi_dep])
meson.override_dependency('swdft-mpi', swdft_mpi_dep)

install_headers('../../include/swdft_mpi.h')
# MPI's own flags are left to the caller's mpicc.
import('pkgconfig').generate(
  name: 'swdft-mpi',
  description: 'The sliding-window DFT over MPI; compile with mpicc',
  libraries: ['-L${libdir}', '-lswdft_mpi'],
  requires: 'swdft',
)

if cli_common_dep.found()
  swdft_mpi_program = executable(
    'swdft-mpi',
    'program/compute.c',
    'program/gather.c',
    'program/main.c',
    'program/share.c',
    'program/shared_file.c',
    'program/together.c',
    # Built in, since the program agrees on its own failures with the library's unexported code.
    objects: libswdft_mpi.extract_all_objects(recursive: false),
    dependencies: [cli_common_dep, mpi_dep, math_dep],
    install: true,
    install_rpath: cli_rpath,
  )
endif
