//! Derivations and outcomes.

use std::path::PathBuf;

use pyo3::prelude::*;
use varicurve::{AlgebraSystem, LatexOptions};

use crate::errors::guarded;
use crate::options::{Plotting, Writing, chosen};
use crate::watching::watched;

#[pyclass(frozen, module = "varicurve._native")]
pub(crate) struct Derivation(pub varicurve::Derivation);

#[pymethods]
impl Derivation {
    fn json(&self, py: Python) -> PyResult<String> {
        guarded(|| py.detach(|| self.0.to_json()))
    }

    fn text(&self, py: Python) -> PyResult<String> {
        guarded(|| py.detach(|| self.0.to_string()))
    }

    fn latex(&self, py: Python, standalone: bool, width: Option<u32>) -> PyResult<String> {
        let mut options = LatexOptions::default();
        options.standalone = standalone;
        options.width = width.unwrap_or(options.width);
        guarded(|| py.detach(|| self.0.latex(&options)))
    }

    fn script(&self, py: Python, system: &str) -> PyResult<String> {
        let systems = [("sympy", AlgebraSystem::Sympy), ("mathematica", AlgebraSystem::Mathematica)];
        let system = chosen("the system", system, &systems)?;
        watched(py, None, || self.0.script(system))
    }
}

#[pyclass(frozen, module = "varicurve._native")]
pub(crate) struct Outcome(pub varicurve::Outcome);

#[pymethods]
impl Outcome {
    fn json(&self) -> PyResult<String> {
        guarded(|| self.0.to_json())
    }

    fn text(&self) -> PyResult<String> {
        guarded(|| self.0.to_string())
    }

    fn plot(&self, py: Python, plotting: Plotting) -> PyResult<Option<String>> {
        watched(py, None, || Ok(self.0.plot_with(&plotting.options())))
    }

    fn save(&self, py: Python, path: PathBuf, writing: Writing) -> PyResult<Vec<String>> {
        writing.save(py, path, |format, options| self.0.write(format, options))
    }
}
