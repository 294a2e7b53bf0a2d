if not have_fortran
  subdir_done()
endif

mirror_sources = custom_target(
  'fortran_mirror',
  input: files('../../include/swdft.h', '../../src/fortran/swdft_c.f90'),
  output: ['mirror_expected.c', 'mirror.f90'],
  command: [script_python, files('mirror.py'), '@INPUT@', '@OUTPUT@'],
)
manual_sources = []
foreach block : ['1', '3']
  manual_sources += custom_target(
    'fortran_manual_' + block,
    input: files('../../docs/fortran.md'),
    output: 'manual_@0@.f90'.format(block),
    command: [extract_code, '@INPUT@', 'fortran', block, '@OUTPUT@'],
  )
endforeach

foreach name, sources : {
  'mirror': mirror_sources,
  'manual': manual_sources[0],
  'channels': manual_sources[1],
  'module': files('support.f90', 'test_module.f90'),
  'filters': files('support.f90', 'test_filters.f90'),
  'holes': files('support.f90', 'test_holes.f90'),
  'pairs': files('support.f90', 'test_pairs.f90'),
  'inverse': files('support.f90', 'test_inverse.f90'),
  'terms': files('support.f90', 'test_terms.f90'),
}
  program = executable(
    'test_fortran_' + name,
    sources,
    dependencies: swdft_fortran_dep,
    # gfortran warns of its own copies of the bounds of unallocated components in a constructor.
    fortran_args: name == 'terms' ? meson.get_compiler('fortran').get_supported_arguments('-Wno-uninitialized') : [],
    link_language: 'fortran',
    # They take longer to optimise than to run.
    override_options: ['optimization=0'],
  )
  test('fortran_' + name, program, suite: 'fortran')
endforeach
