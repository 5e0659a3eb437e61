//! Hunts for false claims: random problems, whose answers are judged by the oracle.
//!
//! The suite runs a quick share. For a long hunt, in which each kind of claim gets this many rounds:
//!
//!     VARICURVE_HUNT_ROUNDS=2000 VARICURVE_HUNT_SEED=1000 cargo test --test suite hunt -- --nocapture
//!
//! Each false claim is printed as a `.lag` file, with the reason in a comment.

mod awkward;
mod case;
mod checks;
mod constrained;
mod landscape;
mod laws;
mod minima;
mod tally;
