//! Tests that look inside the crate, and use the suite's oracle. `src/lib.rs` includes them.
//!
//! Whatever a unit test can reach is compiled a second time, so none of them calls a search.

mod agreement;
#[allow(dead_code, reason = "the suite uses the rest")]
#[path = "../suite/generator.rs"]
mod generator;
#[allow(dead_code, reason = "the suite uses the rest")]
#[path = "../suite/oracle/mod.rs"]
mod oracle;
mod replaying;
mod simplifying;
