core_sources += files(
  'affinity.c',
  'cpu.c',
  'fork.c',
  'fp_env.c',
  'memory.c',
  'progress.c',
  'stores.c',
  'text.c',
  'topology.c',
)
