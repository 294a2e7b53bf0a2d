core_sources += files(
  'columns.c',
  'edits.c',
  'op.c',
  'solo.c',
)
