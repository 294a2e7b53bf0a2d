foreach name : ['live', 'losses', 'refusals']
  program = executable(
    'test_' + name,
    'test_@0@.c'.format(name),
    include_directories: '../core',
    dependencies: [support_dep, swdft_dep],
  )
  test('filters-' + name, program, suite: 'core', timeout: 600)
  if name == 'live'
    test('filters-live-lone', program, env: {'SWDFT_BUNDLES': 'lone'}, suite: 'core', timeout: 600)
  endif
endforeach
