core_sources += files(
  'bounds.c',
  'gaps.c',
  'holes.c',
  'lone.c',
  'mirrors.c',
  'moments.c',
  'passes.c',
  'source.c',
  'stacks.c',
  'stages.c',
  'sweep.c',
  'turns.c',
)
