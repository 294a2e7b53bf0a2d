core_sources += files(
  'column.c',
  'cut.c',
  'noise.c',
  'op.c',
  'patch.c',
  'plan.c',
  'quotients.c',
  'rules.c',
  'space.c',
)
