#!/bin/sh
# Show the main commands on the sample data, and leave the results in the given folder: `make demo`.
set -eu
mkdir -p "$1"
cp "$(dirname "$0")"/*.sgy "$(dirname "$0")"/*.las "$1"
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

say "Estimate dip, remove noise along it, pick horizons and smooth them"
run "seiskit dip line.sgy -o dip.sgy --plot dip.png"
run "seiskit smooth line.sgy --method dip --dip dip.sgy -o clean.sgy --plot clean.png"
run "seiskit edges line.sgy --event peak --dip dip.sgy | seiskit smooth -o horizons.csv"
run "seiskit plot line.sgy --overlay horizons.csv -o horizons.png"

say "Find a well's trends, and how rough it is within one formation"
run "seiskit smooth well.las --curve GR,RHOB,DT -o trends.las --plot trends.png"
run "seiskit hurst well.las --curve RHOB --porosity --top 1630 --base 1705 --plot hurst.png"

say "The pictures are in $(pwd):"
ls -- *.png
