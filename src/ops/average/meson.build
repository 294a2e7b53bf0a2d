core_sources += files(
  'means.c',
  'op.c',
  'sums.c',
)
