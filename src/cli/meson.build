cli_common_dep = dependency('', required: false)
