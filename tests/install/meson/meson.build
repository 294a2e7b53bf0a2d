# A user's Meson project. scripts/check-install.sh adds consumer.c and subprojects/swdft to a copy.
project('consumer', 'c')
test('consumer', executable('consumer', 'consumer.c', dependencies: dependency('swdft')))
