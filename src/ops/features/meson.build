core_sources += files(
  'bands.c',
  'columns.c',
  'kinds.c',
  'losses.c',
  'op.c',
  'peak.c',
  'planes.c',
  'range.c',
  'reducers.c',
  'solo.c',
  'terms.c',
)
