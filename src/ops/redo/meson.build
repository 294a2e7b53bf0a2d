core_sources += files(
  'ladder.c',
  'offsets.c',
  'redo.c',
)
