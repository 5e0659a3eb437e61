//! What a picture shows.

/// The parts of a picture besides its curves. By default it has them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlotOptions {
    /// The names of the control points.
    pub labels: bool,
    /// The grid with its numbers, or in an oblique view the directions of the axes.
    pub grid: bool,
    /// The curvature comb.
    pub comb: bool,
    /// The control polygon, with its points and their names.
    pub polygon: bool,
    /// The legend, with the comb's scale.
    pub legend: bool,
    /// The title, with the length and the peak curvature.
    pub title: bool,
}

impl Default for PlotOptions {
    fn default() -> Self {
        Self { labels: true, grid: true, comb: true, polygon: true, legend: true, title: true }
    }
}
