core_sources += files(
  'callbacks.c',
  'check.c',
  'check_inverse.c',
  'check_job.c',
  'error.c',
  'execution.c',
  'machine.c',
  'planning.c',
  'room.c',
  'streaming.c',
  'synthesis.c',
)
