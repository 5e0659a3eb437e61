//! Closing the gaps of a whole drawing. `docs/healing.md` states the rules for users.
//!
//! ```text
//! drawing → survey → loose ends → snaps, pairs and their fills → judge → splices → drawing
//! ```
//!
//! A pass goes round once, and passes are made until one changes nothing. Duplicates are then removed and contours joined,
//! if that is asked for, and the result is checked against the input.

mod chains;
mod check;
mod copies;
mod cost;
mod crossing;
mod dedupe;
mod doubt;
mod file;
mod fills;
mod graph;
mod healing;
mod history;
mod index;
mod islands;
mod join;
mod joining;
mod json;
mod judge;
mod landing;
mod loose;
mod matching;
mod mend;
mod notes;
mod options;
mod overlays;
mod pairing;
mod pairs;
mod pass;
mod patterns;
mod placing;
mod repair;
mod resting;
mod rows;
mod snaps;
mod suggestion;
mod survey;

pub use dedupe::Removal;
pub use healing::Healing;
pub(crate) use mend::OpenReason;
pub use mend::{Mend, MendKind, OpenEnd};
pub(crate) use notes::counted;
pub use options::HealOptions;
pub use suggestion::Suggestion;
