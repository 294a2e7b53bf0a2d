script_python = find_program('python3', native: true)
extract_code = [script_python, files('extract_code.py')]

# Each example checks its own answers and exits with 0.
examples = {
  'hum': files('../../docs/examples/hum.c'),
  'line_scan': files('../../docs/examples/line_scan.c'),
  'texture': files('../../docs/examples/texture.c'),
  'two_sensors': files('../../docs/examples/two_sensors.c'),
}
pages = {'api': '../../docs/api.md', 'readme': '../../README.md'}
foreach name, page : pages
  examples += {
    name: custom_target(
      'example_' + name + '_source',
      input: page,
      output: name + '.c',
      command: [extract_code, '@INPUT@', 'c', '1', '@OUTPUT@'],
    ),
  }
endforeach

foreach name, source : examples
  program = executable('example_' + name, source, dependencies: [swdft_dep, math_dep])
  test('example_' + name, program, suite: 'examples')
endforeach

test(
  'example_paper',
  executable(
    'test_paper',
    files('../../docs/examples/paper.c', 'test_paper.c'),
    include_directories: ['../../docs/examples', '../core'],
    dependencies: [support_dep, swdft_dep, openmp_dep],
  ),
  suite: 'examples',
)

test(
  'api_reference',
  script_python,
  args: files('check_reference.py', '../../include/swdft.h', '../../docs/api.md'),
  suite: 'examples',
)

test(
  'links',
  script_python,
  args: [files('check_links.py'), meson.current_source_dir() / '../..'],
  suite: 'examples',
)
