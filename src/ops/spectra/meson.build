core_sources += files(
  'columns.c',
  'edits.c',
  'op.c',
  'powers.c',
  'solo.c',
)
