header_rows = custom_target(
  'header_rows',
  input: files('header_rows.py', '../../include/swdft.h'),
  output: 'header_rows.h',
  command: [script_python, '@INPUT@'],
  capture: true,
)
test(
  'option_tables',
  executable(
    'test_tables',
    'test_tables.c',
    header_rows,
    include_directories: [public_include, internal_include],
    dependencies: cmocka_dep,
  ),
  suite: 'options',
)

if cli_common_dep.found()
  test_flags = executable('test_flags', 'test_flags.c', dependencies: cli_common_dep)
  test('option_flags', test_flags, suite: 'options')
endif

test(
  'option_fortran',
  script_python,
  args: [files('test_fortran.py'), header_rows, meson.project_source_root() / 'src' / 'fortran'],
  suite: 'options',
)
