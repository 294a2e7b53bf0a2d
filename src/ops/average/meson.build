core_sources += files(
  'gains.c',
  'items.c',
  'means.c',
  'op.c',
  'sums.c',
)
