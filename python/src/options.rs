//! The library's options, from dictionaries with the same keys.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use varicurve::{DxfVersion, Error, OutputFormat, PlotOptions, Rendering, SolveOptions, WriteOptions, Written};

use crate::watching::watched;

/// The value that a word stands for.
pub(crate) fn chosen<T: Copy>(what: &str, word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|&(_, value)| value).ok_or_else(|| {
        let words: Vec<_> = choices.iter().map(|(known, _)| *known).collect();
        PyValueError::new_err(format!("{what} is one of {}, and not {word:?}", words.join(", ")))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Solving {
    all: bool,
    root: Option<usize>,
    digits: Option<usize>,
}

impl Solving {
    pub fn options(&self) -> SolveOptions {
        let mut options = SolveOptions::default();
        options.all = self.all;
        options.root = self.root;
        options.digits = self.digits;
        options
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Plotting {
    labels: bool,
    grid: bool,
    comb: bool,
    polygon: bool,
    legend: bool,
    title: bool,
}

impl Plotting {
    pub fn options(&self) -> PlotOptions {
        let mut options = PlotOptions::default();
        options.labels = self.labels;
        options.grid = self.grid;
        options.comb = self.comb;
        options.polygon = self.polygon;
        options.legend = self.legend;
        options.title = self.title;
        options
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Writing {
    rendering: Option<String>,
    tolerance: Option<f64>,
    dxf_version: Option<String>,
    samples: Option<usize>,
    with_neighbours: bool,
    keep: bool,
}

impl Writing {
    pub fn options(&self) -> PyResult<WriteOptions> {
        use Rendering::{Arcs, Cubic, Exact, Polyline};
        let renderings = [("cubic", Cubic), ("exact", Exact), ("arcs", Arcs), ("polyline", Polyline)];
        let versions = [("R12", DxfVersion::R12), ("R2000", DxfVersion::R2000)];
        let mut options = WriteOptions::default();
        options.rendering = self.rendering.as_ref().map(|word| chosen("rendering", word, &renderings)).transpose()?;
        options.dxf_version =
            self.dxf_version.as_ref().map(|word| chosen("dxf_version", word, &versions)).transpose()?;
        options.tolerance = self.tolerance;
        options.samples = self.samples;
        options.with_neighbours = self.with_neighbours;
        options.keep = self.keep;
        Ok(options)
    }

    /// Saves what `write` makes in the format of this path, and returns the notes on it.
    pub fn save(
        &self,
        py: Python,
        path: PathBuf,
        write: impl FnOnce(OutputFormat, &WriteOptions) -> Result<Written, Error> + Send,
    ) -> PyResult<Vec<String>> {
        let options = self.options()?;
        watched(py, None, || {
            let written = write(OutputFormat::of(&path)?, &options)?;
            written.save(&path).map(|()| written.notes)
        })
    }
}
