//! Curves, and files of them.

use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::errors::{OrRaise, guarded};
use crate::options::Writing;
use crate::watching::watched;

fn rows(points: &PyReadonlyArray2<f64>) -> Vec<Vec<f64>> {
    points.as_array().rows().into_iter().map(|row| row.to_vec()).collect()
}

#[pyclass(frozen, module = "varicurve._native")]
pub(crate) struct Curve(pub varicurve::Curve);

#[pymethods]
impl Curve {
    #[new]
    fn new(points: PyReadonlyArray2<f64>, knots: Option<Vec<f64>>, weights: Option<Vec<f64>>) -> PyResult<Self> {
        let points = rows(&points);
        let knots = match knots {
            Some(knots) => knots,
            None => guarded(|| varicurve::Curve::new(&points))?.or_raise()?.knots().to_vec(),
        };
        guarded(|| varicurve::Curve::with_knots(&points, &knots, weights.as_deref()))?.map(Self).or_raise()
    }

    #[getter]
    fn degree(&self) -> usize {
        self.0.degree()
    }

    #[getter]
    fn knots(&self) -> Vec<f64> {
        self.0.knots().to_vec()
    }

    #[getter]
    fn weights(&self) -> Option<Vec<f64>> {
        self.0.weights().map(Vec::from)
    }

    #[getter]
    fn control_points(&self) -> Vec<Vec<f64>> {
        self.0.control_points().map(Vec::from).collect()
    }

    /// Three coordinates for each parameter.
    fn points_at<'py>(
        &self,
        py: Python<'py>,
        parameters: PyReadonlyArray1<f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        guarded(|| PyArray1::from_iter(py, parameters.as_array().iter().flat_map(|&t| self.0.point_at(t))))
    }

    fn curvatures_at<'py>(
        &self,
        py: Python<'py>,
        parameters: PyReadonlyArray1<f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        guarded(|| PyArray1::from_iter(py, parameters.as_array().iter().flat_map(|&t| self.0.curvature_at(t))))
    }
}

#[pyclass(frozen, module = "varicurve._native")]
pub(crate) struct CurveFile(pub varicurve::CurveFile);

#[pymethods]
impl CurveFile {
    #[staticmethod]
    fn read(py: Python, path: PathBuf, columns: Vec<String>) -> PyResult<Self> {
        watched(py, None, || varicurve::CurveFile::read_columns(path, &columns)).map(Self)
    }

    #[staticmethod]
    fn from_bytes(py: Python, name: &str, content: &[u8]) -> PyResult<Self> {
        watched(py, None, || varicurve::CurveFile::from_bytes(name, content.into())).map(Self)
    }

    #[staticmethod]
    fn from_points(name: &str, points: PyReadonlyArray2<f64>) -> PyResult<Self> {
        guarded(|| varicurve::CurveFile::from_points(name, &rows(&points)).map(Self))?.or_raise()
    }

    #[staticmethod]
    fn from_curves(name: &str, curves: Vec<PyRef<Curve>>) -> PyResult<Self> {
        guarded(|| varicurve::CurveFile::from_curves(name, curves.iter().map(|curve| curve.0.clone())).map(Self))?
            .or_raise()
    }

    fn curves(&self) -> Vec<Curve> {
        self.0.curves().map(|own| Curve(own.curve.clone())).collect()
    }

    fn names(&self) -> Vec<&str> {
        self.0.curves().map(|own| own.name).collect()
    }

    /// What there is to say on how it was read, and on what was not.
    fn notes(&self) -> Vec<String> {
        let skipped = self.0.skipped().map(|(what, count)| format!("Not read as a curve: {count} × {what}."));
        self.0.notes().iter().cloned().chain(skipped).collect()
    }

    fn save(&self, py: Python, path: PathBuf, writing: Writing) -> PyResult<Vec<String>> {
        writing.save(py, path, |format, options| self.0.write(format, options))
    }
}
