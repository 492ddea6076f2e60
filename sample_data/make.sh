#!/bin/sh
# Make the sample data in the given folder: `make sample-data`.
set -eu
cd "$1"
seiskit synth section --traces 129 --samples 201 --seed 3 -o section.sgy
seiskit synth section --max-dip 1.5 --seed 1 -o line.sgy
seiskit synth gather -o shot.sgy
seiskit synth cube --lines 17 --traces 25 --samples 121 -o cube.sgy
seiskit synth log --samples 3000 -o well.las --tops-out tops.csv
