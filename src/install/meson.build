# A wheel holds the Python package alone.
if get_option('python').enabled()
  subdir_done()
endif

install_headers(meson.project_source_root() / 'include' / 'swdft.h')
import('pkgconfig').generate(
  libswdft,
  description: 'The discrete Fourier transform of every overlapping window of an array',
)

# Written from templates, since Meson's cmake module would need CMake to build the library.
cmake_dir = get_option('libdir') / 'cmake' / 'swdft'
cmake_values = {
  'VERSION': meson.project_version(),
  'POINTER_BYTES': cc.sizeof('void *'),
  'OPENMP': ' '.join(openmp_link_args),
  'LIBDIR': get_option('prefix') / get_option('libdir'),
  'INCLUDEDIR': get_option('prefix') / get_option('includedir'),
}
foreach name : ['swdftConfig.cmake', 'swdftConfigVersion.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    format: 'cmake@',
    configuration: cmake_values,
    install_dir: cmake_dir,
  )
endforeach
