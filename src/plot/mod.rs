//! Pictures of outcomes, as SVG. The only text of the user's in them is the name of a swept parameter,
//! which is made of letters, digits and `_`.

mod healing;
mod panel;
mod pen;
mod regions;
mod sheet;
mod teeth;
mod view;

pub(crate) use sheet::{FamilyMember, Upright, plot_family, plot_smoothed};
