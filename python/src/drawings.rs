//! Healing and smoothing.

use std::path::PathBuf;

use pyo3::prelude::*;
use varicurve::{HealOptions, MendKind, SmoothOptions, Smoothed};

use crate::curves::CurveFile;
use crate::errors::guarded;
use crate::options::{Plotting, Writing};
use crate::problems::Problem;
use crate::watching::{Listener, watched};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct HealRequest {
    snap: Option<f64>,
    max_gap: Option<f64>,
    layers: Vec<String>,
    problem: Option<Py<Problem>>,
    writing: Writing,
    allow: Option<Vec<String>>,
    dedupe: bool,
    join: bool,
}

#[pyfunction]
pub(crate) fn heal(py: Python, file: &CurveFile, request: HealRequest, listener: Listener) -> PyResult<Healing> {
    let mut options = HealOptions::default();
    options.snap = request.snap;
    options.max_gap = request.max_gap;
    options.layers = request.layers;
    options.problem = request.problem.map(|problem| problem.get().0.clone());
    options.write = request.writing.options()?;
    options.dedupe = request.dedupe;
    options.join = request.join;
    let heal = || {
        options.allow =
            request.allow.map(|names| names.iter().map(|name| MendKind::named(name)).collect()).transpose()?;
        file.0.clone().heal(&options)
    };
    watched(py, listener, heal).map(Healing)
}

#[pyclass(frozen, module = "varicurve._native")]
pub(crate) struct Healing(varicurve::Healing);

#[pymethods]
impl Healing {
    fn json(&self) -> PyResult<String> {
        guarded(|| self.0.to_json())
    }

    fn text(&self) -> PyResult<String> {
        guarded(|| self.0.to_string())
    }

    fn summary(&self) -> PyResult<String> {
        guarded(|| self.0.summary())
    }

    fn plot(&self, py: Python) -> PyResult<String> {
        guarded(|| py.detach(|| self.0.plot()))
    }

    fn save(&self, py: Python, path: PathBuf, writing: Writing) -> PyResult<Vec<String>> {
        writing.save(py, path, |format, options| self.0.write(format, options))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct SmoothRequest {
    tolerance: f64,
    closed: bool,
    fix_ends: bool,
    corner_angle: Option<f64>,
    drop_outliers: bool,
    pick: Vec<String>,
}

#[pyfunction]
pub(crate) fn smooth(py: Python, file: &CurveFile, request: SmoothRequest, listener: Listener) -> PyResult<Smoothing> {
    let mut options = SmoothOptions::within(request.tolerance);
    options.closed = request.closed;
    options.fix_ends = request.fix_ends;
    options.corner_angle = request.corner_angle.unwrap_or(options.corner_angle);
    options.drop_outliers = request.drop_outliers;
    options.pick = request.pick;
    watched(py, listener, || file.0.smooth(&options)).map(Smoothing)
}

#[pyclass(frozen, module = "varicurve._native")]
pub(crate) struct Smoothing(varicurve::Smoothing);

#[pymethods]
impl Smoothing {
    fn jsons(&self) -> PyResult<Vec<String>> {
        guarded(|| self.0.outlines().iter().map(Smoothed::to_json).collect())
    }

    fn texts(&self) -> PyResult<Vec<String>> {
        guarded(|| self.0.outlines().iter().map(Smoothed::to_string).collect())
    }

    fn plot(&self, py: Python, plotting: Plotting) -> PyResult<Option<String>> {
        guarded(|| py.detach(|| self.0.plot(&plotting.options())))
    }

    fn save(&self, py: Python, path: PathBuf, writing: Writing) -> PyResult<Vec<String>> {
        writing.save(py, path, |format, options| self.0.write(format, options))
    }
}
