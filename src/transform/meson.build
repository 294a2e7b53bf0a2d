core_sources += files(
  'bounds.c',
  'mirrors.c',
  'moments.c',
  'passes.c',
  'source.c',
  'stages.c',
  'sweep.c',
  'turns.c',
)
