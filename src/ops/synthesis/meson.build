core_sources += files(
  'amounts.c',
  'column.c',
  'cut.c',
  'live.c',
  'noise.c',
  'op.c',
  'patch.c',
  'plan.c',
  'quotients.c',
  'rules.c',
  'space.c',
  'weak.c',
)
