formats_dep = dependency('', required: false)
if get_option('cli').disabled() or (get_option('cli').auto() and meson.is_subproject())
  subdir_done()
endif

png_dep = dependency('libpng', required: get_option('png'), include_type: 'system')
tiff_dep = dependency('libtiff-4', required: get_option('tiff'), include_type: 'system')
jpeg_dep = dependency('libjpeg', required: get_option('jpeg'), include_type: 'system')
# By pkg-config, or else by h5cc, except that this would bring the build machine's into a cross build.
hdf5_dep = dependency(
  'hdf5',
  version: '>=1.10.3',
  method: meson.is_cross_build() ? 'pkg-config' : 'auto',
  required: get_option('hdf5'),
  include_type: 'system',
)
netcdf_dep = dependency(
  'netcdf',
  version: '>=4.6.2',
  required: get_option('netcdf'),
  include_type: 'system',
)
sndfile_dep = dependency('sndfile', required: get_option('sndfile'), include_type: 'system')
cfitsio_dep = dependency('cfitsio', required: get_option('cfitsio'), include_type: 'system')

formats_sources = files(
  'array.c',
  'control_group.c',
  'error.c',
  'read/arrivals.c',
  'read/bmp.c',
  'read/bytes.c',
  'read/cells.c',
  'read/channel.c',
  'read/coding.c',
  'read/encoding.c',
  'read/esri.c',
  'read/heading.c',
  'read/mrc.c',
  'read/npy.c',
  'read/pixels.c',
  'read/pnm.c',
  'read/raw.c',
  'read/read.c',
  'read/scalar.c',
  'read/signatures.c',
  'read/text.c',
  'read/text_lines.c',
  'read/wav.c',
  'scratch.c',
  'spacing.c',
  'table.c',
  'words.c',
  'write/growing.c',
  'write/image.c',
  'write/npy_header.c',
  'write/output.c',
  'write/recording.c',
  'write/text_writer.c',
  'write/writer.c',
)
if png_dep.found()
  formats_sources += files('read/png.c', 'write/png_writer.c')
else
  formats_sources += files('write/no_png.c')
endif
if tiff_dep.found()
  formats_sources += files(
    'read/tiff.c',
    'tiff/blocks.c',
    'tiff/calibration.c',
    'tiff/description.c',
    'tiff/directory.c',
    'tiff/geotiff.c',
    'tiff/mask.c',
    'tiff/messages.c',
    'tiff/names.c',
    'tiff/nodata.c',
    'tiff/ome.c',
    'tiff/page.c',
    'tiff/pages.c',
    'tiff/plane.c',
    'tiff/scale.c',
    'tiff/source.c',
    'tiff/stack.c',
    'tiff/survey.c',
    'tiff/tags.c',
    'tiff/xml.c',
    'tiff/ycbcr.c',
    'write/tiff_writer.c',
  )
else
  formats_sources += files('write/no_tiff.c')
endif
if jpeg_dep.found()
  formats_sources += files('read/jpeg.c')
endif
if hdf5_dep.found()
  formats_sources += files(
    'read/hdf5.c',
    'read/hdf5_attributes.c',
    'read/hdf5_choice.c',
    'read/hdf5_spacing.c',
    'read/hdf5_types.c',
    'read/hdf5_virtual.c',
  )
endif
if netcdf_dep.found()
  formats_sources += files(
    'read/netcdf.c',
    'read/netcdf_attributes.c',
    'read/netcdf_choice.c',
    'read/netcdf_grid.c',
  )
endif
if hdf5_dep.found() or netcdf_dep.found()
  formats_sources += files('read/candidates.c', 'read/conventions.c', 'read/coordinates.c')
endif
if sndfile_dep.found()
  formats_sources += files('read/sound.c', 'write/wav_writer.c')
else
  formats_sources += files('write/no_wav.c')
endif
if cfitsio_dep.found()
  formats_sources += files('read/fits.c', 'read/fits_spacing.c', 'read/isolated.c')
endif

formats_deps = [swdft_dep, math_dep]
formats_args = ['-D_FILE_OFFSET_BITS=64']
foreach name, codec : {
  'PNG': png_dep,
  'TIFF': tiff_dep,
  'JPEG': jpeg_dep,
  'HDF5': hdf5_dep,
  'NETCDF': netcdf_dep,
  'SNDFILE': sndfile_dep,
  'CFITSIO': cfitsio_dep,
}
  formats_deps += codec
  formats_args += '-DCLI_HAVE_@0@=@1@'.format(name, codec.found().to_int())
endforeach
has_fallocate = meson.get_compiler('c').has_header_symbol(
  'fcntl.h',
  'posix_fallocate',
  args: '-D_GNU_SOURCE',
)
formats_args += '-DCLI_HAVE_FALLOCATE=@0@'.format(has_fallocate.to_int())
if get_option('fuzz').enabled()
  coverage = '-fsanitize=fuzzer-no-link'
  formats_deps += declare_dependency(compile_args: coverage, link_args: coverage)
endif

formats_dep = declare_dependency(
  link_with: static_library(
    'formats',
    formats_sources,
    c_args: formats_args,
    include_directories: internal_include,
    dependencies: formats_deps,
  ),
  include_directories: internal_include,
  dependencies: formats_deps,
)
