if not get_option('python').enabled()
  subdir_done()
endif

python = import('python').find_installation()
# In the self-contained wheel the program shares libswdft with the extension, and auditwheel adds it.
if get_option('default_library') == 'shared' and not get_option('wheel')
  error('The Python package holds its own copy of libswdft: set default_library to static or both')
endif

python.extension_module(
  '_core',
  files(
    'description.c',
    'edit.c',
    'module.c',
    'noise.c',
    'plan.c',
    'stream.c',
    'support.c',
    'tables.c',
  ),
  include_directories: [public_include, internal_include],
  link_with: get_option('default_library') == 'both' ? libswdft.get_static_lib() : libswdft,
  # Keeps this copy apart from a libswdft.so that the process may load too.
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  dependencies: python.dependency(),
  gnu_symbol_visibility: 'hidden',
  install: true,
  subdir: 'swdft',
  # The buffer protocol joined the stable ABI in 3.11. This keyword needs Meson 1.3.
  kwargs: get_option('wheel') ? {'limited_api': '3.11'} : {},
)
python.install_sources(
  'swdft/__init__.py',
  'swdft/_arrays.py',
  'swdft/_average.py',
  'swdft/_axes.py',
  'swdft/_core.pyi',
  'swdft/_cross.py',
  'swdft/_features.py',
  'swdft/_functions.py',
  'swdft/_losses.py',
  'swdft/_memory.py',
  'swdft/_options.py',
  'swdft/_pieces.py',
  'swdft/_plan.py',
  'swdft/_problem.py',
  'swdft/_recent.py',
  'swdft/_regions.py',
  'swdft/_rules.py',
  'swdft/_runtime.py',
  'swdft/_stored.py',
  'swdft/_stream.py',
  'swdft/_synthesis.py',
  'swdft/_tapers.py',
  'swdft/_values.py',
  'swdft/py.typed',
  pure: false,
  subdir: 'swdft',
)
python.install_sources(
  'swdft/xarray/__init__.py',
  'swdft/xarray/_calls.py',
  'swdft/xarray/_chunks.py',
  'swdft/xarray/_coordinates.py',
  'swdft/xarray/_frame.py',
  'swdft/xarray/_lazy.py',
  pure: false,
  subdir: 'swdft/xarray',
)
