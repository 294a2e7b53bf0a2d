project(
  'swdft',
  'c',
  version: '0.3.0',
  license: 'MIT',
  meson_version: '>=0.61.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=3', 'default_library=both'],
)

cc = meson.get_compiler('c')
# Fused multiply-adds appear only where the source asks for them: the bits of a result must not
# depend on which copy of a loop the compiler contracted.
add_project_arguments(
  '-D_GNU_SOURCE',
  cc.get_supported_arguments('-ffp-contract=off', '-Wshadow', '-Wstrict-prototypes', '-Wvla'),
  language: 'c',
)
# Old GCC forgets that an initialiser is designated when it meets a compound literal in it.
designated = 'struct s { int *a, b; } f(void) { struct s x = {.a = &(int){1}}; return x; }'
if not cc.compiles(designated, args: '-Werror=missing-field-initializers', name: 'designated initialiser')
  add_project_arguments('-Wno-missing-field-initializers', language: 'c')
endif

# A subproject takes its parent's build type, which by default does not optimise. `plain` leaves the
# flags to the packager.
if meson.is_subproject() and get_option('buildtype') != 'plain'
  add_project_arguments('-O3', language: 'c')
endif

public_include = include_directories('include')
math_dep = cc.find_library('m', required: false)

subdir('src')
# These look into the process through Linux's own interfaces.
foreach part : ['tests', 'bench']
  if host_machine.system() == 'linux'
    subdir(part)
  elif get_option(part).enabled()
    error('-D@0@=enabled needs Linux'.format(part))
  endif
endforeach
