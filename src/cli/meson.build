cli_common_dep = dependency('', required: false)
if not formats_dep.found()
  subdir_done()
endif

cli_sources = files(
  'arguments.c',
  'axes.c',
  'commands.c',
  'compute.c',
  'flags.c',
  'help.c',
  'info.c',
  'interrupt.c',
  'inverse.c',
  'lines.c',
  'live.c',
  'load.c',
  'losses.c',
  'names.c',
  'options.c',
  'picture/axis.c',
  'picture/canvas.c',
  'picture/colours.c',
  'picture/figure.c',
  'picture/maps.c',
  'picture/means.c',
  'picture/picture.c',
  'picture/spectra.c',
  'picture/view.c',
  'problem.c',
  'progress.c',
  'results.c',
  'rules.c',
  'sample.c',
  'second.c',
  'slabs.c',
  'tapers.c',
  'units.c',
  'values.c',
  'weights.c',
)

cli_common_dep = declare_dependency(
  link_with: static_library(
    'cli_common',
    cli_sources,
    c_args: '-D_FILE_OFFSET_BITS=64',
    dependencies: formats_dep,
  ),
  include_directories: include_directories('.'),
  dependencies: formats_dep,
)

# The run path lets a program under any prefix find its library without ldconfig.
cli_rpath = get_option('prefix') == '/usr' ? '' : get_option('prefix') / get_option('libdir')
swdft_program = executable(
  'swdft',
  'main.c',
  dependencies: cli_common_dep,
  install: true,
  install_rpath: cli_rpath,
)
install_man('swdft.1')
