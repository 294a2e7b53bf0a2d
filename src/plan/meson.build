core_sources += files(
  'build.c',
  'describe.c',
  'geometry.c',
)
