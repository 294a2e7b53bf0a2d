# scripts/check-install.sh builds this program against an installed library, in several ways.
consumer = executable(
  'consumer_c99',
  'consumer.c',
  dependencies: swdft_dep,
  override_options: ['c_std=c99', 'werror=true'],
)
test('header_in_c99', consumer, suite: 'install')
