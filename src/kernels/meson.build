# One source, built once per instruction set and precision: name, vector bytes, compiler flags.
instruction_sets = [['baseline', 16, []]]
if host_machine.cpu_family() == 'x86_64' and get_option('isa') != 'baseline'
  avx2_flags = ['-mavx2', '-mfma']
  avx512_flags = avx2_flags + ['-mavx512f', '-mavx512dq', '-mavx512bw', '-mavx512vl']
  foreach wider : [['avx2', 32, avx2_flags, 'avx2'], ['avx512', 64, avx512_flags, 'avx512f']]
    has = 'int main(void) { return __builtin_cpu_supports("@0@") == 0; }'.format(wider[3])
    if get_option('isa') == 'all' or cc.run(has, name: wider[0]).returncode() == 0
      instruction_sets += [wider]
    endif
  endforeach
endif

# Those on cvec.h alone serve both ways of holding complex values.
shared_sources = files(
  'shared/adjoint.c',
  'shared/level.c',
  'shared/moments.c',
  'shared/pieces.c',
  'shared/scan.c',
  'shared/sums.c',
  'shared/symmetric.c',
  'shared/table.c',
  'shared/taps.c',
  'shared/weigh.c',
)
bin_sources = files(
  'bins/holes.c',
  'bins/joined.c',
  'bins/load.c',
  'bins/matrix.c',
  'bins/output.c',
  'bins/reversed.c',
  'bins/slide.c',
  'bins/transposed.c',
  'bins/unpair.c',
  'bins/unscan.c',
  'lone/average.c',
  'lone/reduce.c',
)
# What becomes of the spectra of a bundle, at any width.
bundle_sources = files(
  'positions/gather.c',
  'positions/kept_lanes.c',
  'positions/refine.c',
  'positions/totals.c',
  'positions/unbundle.c',
)
position_sources = files(
  'positions/average.c',
  'positions/bounds.c',
  'positions/overlap.c',
  'positions/reduce.c',
  'positions/rules.c',
  'positions/short_fft.c',
  'positions/slide.c',
  'positions/solo.c',
  'positions/solo_reduce.c',
  'positions/solo_stem.c',
  'positions/solo_sums.c',
)

# Layout, name, instruction set, vector bytes, flags, single precision, sources.
kernel_builds = []
foreach precision : [['f64', 0, 8], ['f32', 1, 4]]
  foreach isa : instruction_sets
    build = [isa[0] + '_' + precision[0], isa[0], isa[1], isa[2], precision[1]]
    kernel_builds += [
      ['bins'] + build + [shared_sources + bin_sources],
      ['positions'] + build + [shared_sources + bundle_sources + position_sources],
    ]
  endforeach
  build = ['lone_' + precision[0], 'baseline', precision[2], [], precision[1]]
  kernel_builds += [['positions'] + build + [files('shared/table.c') + bundle_sources]]
endforeach

kernel_flags = scalar_flags + (get_option('b_sanitize') == 'none' ? [] : ['-DSW_CHECKED'])
# The fuzzers spend little time in the kernels, which would take half of their build.
kernel_flags += get_option('fuzz').enabled() ? ['-O0'] : []
# Clang's ASan aligns its frames to 32 bytes, and then passes 64-byte vectors on that stack.
if cc.get_id() == 'clang' and get_option('b_sanitize').contains('address')
  kernel_flags += ['-mllvm', '-asan-realign-stack=64']
endif
kernel_objects = []
foreach build : kernel_builds
  kernel_objects += static_library(
    build[0] + '_' + build[1],
    build[6],
    c_args: build[4] + kernel_flags + [
      '-DSW_BUILD=' + build[1],
      '-DSW_ISA=SW_ISA_' + build[2].to_upper(),
      '-DSW_VECTOR_BYTES=@0@'.format(build[3]),
      '-DSW_SINGLE=@0@'.format(build[5]),
      '-DSW_POSITIONS=@0@'.format(build[0] == 'positions' ? 1 : 0),
    ],
    include_directories: [public_include, internal_include],
    gnu_symbol_visibility: 'hidden',
    pic: true,
    # The intrinsics headers take longer to parse than most of these files take to compile.
    override_options: ['unity=on', 'unity_size=32'],
  ).extract_all_objects(recursive: false)
endforeach
