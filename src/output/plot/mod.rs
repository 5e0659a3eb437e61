//! Pictures of outcomes, as SVG. The only text of the user's in them is the name of a swept parameter,
//! which is made of letters, digits and `_`.
//!
//! A panel is one view of some curves, before it has a scale. A sheet lays panels out, paints them and adds the legend.

mod axes;
mod captions;
mod healing;
mod inks;
mod legend;
mod marks;
mod options;
mod painting;
mod panel;
mod pen;
mod pictures;
mod regions;
mod root_panel;
mod sheet;
mod smoothed_panel;
mod teeth;
mod view;

pub use options::PlotOptions;
