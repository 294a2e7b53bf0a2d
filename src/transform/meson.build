core_sources += files(
  'bounds.c',
  'holes.c',
  'lone.c',
  'mirrors.c',
  'moments.c',
  'passes.c',
  'source.c',
  'stages.c',
  'sweep.c',
  'turns.c',
)
