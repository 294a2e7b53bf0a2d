#!/usr/bin/env bash
# Installs what is missing, builds the program, and draws an image's local frequencies and spectra.
#   scripts/run.sh [FILE [OPTION...]]    without a file, on a generated sample
# The options, such as -w 16x16, go to both `swdft map` and `swdft transform`.
set -euo pipefail
caller=$PWD
cd "$(dirname "$0")/.."
source scripts/deps.sh

need_packages "${program_packages[@]}"
configure build -Dcli=enabled -Dpng=enabled
ninja -C build src/cli/swdft
build=$PWD/build
swdft=$build/src/cli/swdft
cd "$caller"

input=${1:-$build/sample.png}
if (($#)); then
    shift
else
    "$swdft" sample -o "$input"
fi
options=(-w 32x32 --taper hann --detrend mean "$@")
"$swdft" map "$input" "${options[@]}" --refine -f peak-frequency -o "$build/map.png"
"$swdft" transform "$input" "${options[@]}" -o "$build/spectra.png"
echo "Local frequency: $build/map.png"
echo "Local spectra:   $build/spectra.png"
