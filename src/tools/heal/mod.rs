//! Closing the gaps of a whole drawing. `docs/healing.md` states the rules for users.
//!
//! ```text
//! drawing → survey → loose ends → snaps, pairs and their fills → judge → splices → drawing
//! ```
//!
//! A pass goes round once, and passes are made until one changes nothing. Duplicates are then removed and contours joined,
//! if that is asked for, and the result is checked against the input.
//!
//! | step | modules |
//! |---|---|
//! | survey | `selection`, `survey`, `chains`, `overlays`, `copies`, `index` |
//! | snaps and pairs | `snaps`, `loose`, `pairing`, `pairs`, `joining`, `contact`, `lead`, `cost`, `matching`, `islands`, `landing` |
//! | fills | `placing`, `fills`, `patterns`, `crossing`, `proposing`, `repair` |
//! | judge | `judge`, `graph`, `rows`, `doubt`, `pass`, `resting` |
//! | the file | `healing`, `history`, `dedupe`, `merging`, `check` |
//! | the report | `mend`, `suggestion`, `notes`, `json` |

mod chains;
mod check;
mod contact;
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
mod joining;
mod json;
mod judge;
mod landing;
mod lead;
mod loose;
mod matching;
mod mend;
mod merging;
mod notes;
mod options;
mod overlays;
mod pairing;
mod pairs;
mod pass;
mod patterns;
mod placing;
mod proposing;
mod repair;
mod resting;
mod rows;
mod selection;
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
