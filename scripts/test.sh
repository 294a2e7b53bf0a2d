#!/usr/bin/env bash
# Installs what is missing, builds in build/, and runs `meson test` with the given arguments.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/deps.sh

need_packages "${test_packages[@]}"
configure build -Dtests=enabled
meson compile -C build
meson test -C build --print-errorlogs "$@"
