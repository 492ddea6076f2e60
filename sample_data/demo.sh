#!/bin/sh
# Show the main commands on the sample data, and leave the results in the given folder: `make demo`.
set -eu
mkdir -p "$1"
cp "$(dirname "$0")"/*.sgy "$1"
cd "$1"

say() { printf '\n== %s\n' "$1"; }
run() { printf '$ %s\n' "$1"; sh -c "$1"; }

say "A made line: folds, a fault, an unconformity and noise"
run "seiskit info line.sgy"

say "Keep every 6th trace, rebuild the rest three ways, and score each against the truth"
run "seiskit decimate line.sgy --keep-every 6 -o sparse.sgy"
run "seiskit interpolate sparse.sgy --method sli -o sli.sgy"
run "seiskit interpolate sparse.sgy --method fractal -o fractal.sgy"
run "seiskit interpolate sparse.sgy --method dtwi -o dtwi.sgy --plot interpolate.png"
run "seiskit score -q sli.sgy fractal.sgy dtwi.sgy --reference line.sgy | cut -d, -f1,2,5"
run "seiskit score sli.sgy --reference line.sgy --plot score_sli.png -o score_sli.csv"
run "seiskit score dtwi.sgy --reference line.sgy --plot score_dtwi.png -o score_dtwi.csv"

say "Which method suits this data?"
run "seiskit study interpolation section.sgy --plot study.png -o study.csv"

say "The pictures are in $(pwd):"
ls -- *.png
