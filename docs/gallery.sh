#!/usr/bin/env bash
# Draws the pictures of the README and the docs.
set -euo pipefail
cd "$(dirname "$0")/images"
draw() { cargo run --quiet --release -- solve "${@:2}" --plot "$1.svg" > /dev/null; }

draw example-1 example-1
draw example-3 example-3
draw example-5-roots example-5 --all
draw wave product
draw hanging-chain hanging-chain --pieces 16
draw line-to-arc --left '(-2,0) (0,0)' --right '(3,1) (4,2) (3,3)' --right-weights '1 0.70710678 1'
draw u-turn --left '(-1.5,0) (0,0)' --right '(0,1) (-1.5,1)'
draw behind --left '(-0.6,0) (0,0)' --right '(-3,0) (-2.4,0)'
draw elastica elastica --left '(-0.3,-0.8) (0,0)' --right '(3,0) (3.1,0.8)'
draw through --through '(0,0) (4,-0.5) (5,1.5) (2.5,1.5) (0.5,2.5)' --closed
draw figure-eight figure-eight
draw around-disc around-disc
draw cantilever cantilever --sweep load=0..10:11
cargo run --quiet --release -- heal ../../examples/drawing.dxf --plot healed.svg > /dev/null
cargo run --quiet --release -- heal ../../examples/gear.svg --plot gear.svg > /dev/null
draw fit ../../examples/left.csv ../../examples/right.csv --fit
cargo run --quiet --release -- smooth ../../examples/scan.csv --closed --tolerance 0.8 --plot scan.svg > /dev/null
sed -n '/^    # cable.lag$/,/^$/p' ../tutorial.md | draw tutorial-cable -
