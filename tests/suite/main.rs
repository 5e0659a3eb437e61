//! Tests of the library and the command line. They share one binary, which links once.

mod architecture;
mod auto;
mod batch;
mod calculus;
mod check;
mod common;
mod errors;
mod export;
mod files;
mod fuzz;
mod generator;
mod hard_geometry;
mod hunt;
mod invariance;
mod language;
mod mechanics;
mod oracle;
mod output;
mod paper;
mod parameters;
mod public_api;
mod release;
mod roots;
mod saved;
mod smooth;
mod verdicts;
