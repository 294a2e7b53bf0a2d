scaling_probe = executable('scaling-probe', 'probe.c', dependencies: bench_common_dep)

python = find_program('python3', required: false)
if python.found() and not meson.is_cross_build()
  test(
    'scaling-tool',
    python,
    args: [files('../../tests/numa/test_scaling.py'), scaling_probe],
    env: {'PYTHONPATH': meson.current_source_dir(), 'PYTHONDONTWRITEBYTECODE': '1'},
    suite: 'numa',
    timeout: 120,
  )
endif
