# gfortran cannot supply the sanitizer or OpenMP runtime that another compiler's objects need.
needs_c_runtime = get_option('b_sanitize') != 'none' or get_option('default_library') == 'static'
fortran_option = get_option('fortran').disable_auto_if(needs_c_runtime and cc.get_id() != 'gcc')
have_fortran = add_languages('fortran', native: false, required: fortran_option)
if not have_fortran
  subdir_done()
endif

# At configuration, so that Meson finds its modules when it orders the sources.
fortran_declarations = configure_file(
  input: files('../../include/swdft.h', 'declarations.py'),
  output: 'swdft_declarations.f90',
  command: [find_program('python3', native: true), '@INPUT1@', '@INPUT0@'],
  capture: true,
)

# Static only: a module's binary interface belongs to the compiler that built it.
libswdft_fortran = static_library(
  'swdft_fortran',
  fortran_declarations,
  files(
    'swdft.f90',
    'swdft_c.f90',
    'swdft_dimensions.f90',
    'swdft_editing.f90',
    'swdft_errors.f90',
    'swdft_inverting.f90',
    'swdft_noise.f90',
    'swdft_plans.f90',
    'swdft_problem.f90',
    'swdft_storing.f90',
    'swdft_streams.f90',
    'swdft_visiting.f90',
  ),
  dependencies: swdft_dep,
  # The build directory holds the last build's copies of the module files.
  implicit_include_directories: false,
  install: true,
)
swdft_fortran_dep = declare_dependency(link_with: libswdft_fortran, dependencies: swdft_dep)
meson.override_dependency('swdft-fortran', swdft_fortran_dep)

# Meson has no rule that installs module files. Their own directory keeps pkg-config from dropping
# the -I as a system path, which a Fortran compiler does not search.
foreach module : ['swdft.mod', 'swdft_c.mod']
  custom_target(
    module,
    input: libswdft_fortran,
    output: module,
    command: ['cp', libswdft_fortran.full_path() + '.p' / module, '@OUTPUT@'],
    install: true,
    install_dir: get_option('includedir') / 'swdft',
  )
endforeach

import('pkgconfig').generate(
  name: 'swdft-fortran',
  description: 'Fortran modules for swdft, the sliding-window DFT',
  libraries: ['-L${libdir}', '-lswdft_fortran'],
  requires: 'swdft',
  subdirs: 'swdft',
)
