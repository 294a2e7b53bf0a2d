if not cli_common_dep.found()
  subdir_done()
endif

if get_option('fuzz').enabled()
  foreach name : ['arguments', 'binary', 'npy', 'stack', 'text']
    executable(
      'fuzz-' + name,
      'fuzz' / name + '.c',
      dependencies: cli_common_dep,
      link_args: '-fsanitize=fuzzer',
    )
  endforeach
endif

test(
  'cli-control-group',
  executable('test_control_group', 'test_control_group.c', dependencies: [formats_dep, cmocka_dep]),
  suite: 'cli',
)

# The Python on the PATH may be a private one that does not see the system's packages.
cli_python = disabler()
foreach modules : ['numpy, PIL, tifffile', 'numpy']
  foreach name : ['/usr/bin/python3', 'python3']
    candidate = find_program(name, required: false)
    if is_disabler(cli_python) and candidate.found()
      if run_command(candidate, '-c', 'import ' + modules, check: false).returncode() == 0
        cli_python = candidate
      endif
    endif
  endforeach
endforeach

foreach name : [
  'arguments',
  'average',
  'axes',
  'bitmaps',
  'filter',
  'fits',
  'hdf5',
  'holes',
  'images',
  'inverse',
  'live',
  'map',
  'missing',
  'netcdf',
  'npy',
  'output',
  'pictures',
  'sound',
  'text',
  'tiff',
  'transform',
  'two_inputs',
  'units',
  'volumes',
]
  test(
    'cli-' + name,
    cli_python,
    args: ['-B', files('test_' + name + '.py')],
    env: {'SWDFT_PROGRAM': swdft_program.full_path()},
    depends: swdft_program,
    suite: 'cli',
    timeout: 180,
  )
endforeach
