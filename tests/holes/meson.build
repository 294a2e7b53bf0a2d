foreach name : ['fill', 'modes', 'turns']
  program = executable(
    'test_' + name,
    'test_@0@.c'.format(name),
    'filled.c',
    include_directories: '../core',
    dependencies: [support_dep, swdft_dep],
  )
  test('holes-' + name, program, suite: 'core', timeout: 600)
endforeach
