//! Closing the gaps of a whole drawing. `docs/healing.md` states the rules for users.
//!
//! ```text
//! drawing → survey → loose ends → snaps → candidate pairs → matching → fills → splices → drawing
//! ```
//!
//! A pass goes round once, and passes are made until one changes nothing.

mod cost;
mod crossing;
mod file;
mod fills;
mod healing;
mod index;
mod islands;
mod joining;
mod json;
mod loose;
mod matching;
mod mend;
mod options;
mod pairs;
mod pass;
mod patterns;
mod placing;
mod snaps;
mod survey;

pub use healing::Healing;
pub use mend::{Mend, MendKind, OpenEnd};
pub use options::HealOptions;
