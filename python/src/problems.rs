//! Problems and solvers. They never change, so that threads can share them: a change gives a new problem.

use std::collections::BTreeMap;
use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;
use varicurve::{
    CodeLanguage, CurveArray, CurveFiles, DeriveOptions, Error, Form, JoinedEnds, ParameterSweep, Status, Tip,
};

use crate::curves::{Curve, CurveFile};
use crate::errors::{OrRaise, guarded};
use crate::options::{Solving, chosen};
use crate::results::{Derivation, Outcome};
use crate::watching::{Listener, watched};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Loading {
    both: Option<Py<CurveFile>>,
    left: Option<Py<CurveFile>>,
    right: Option<Py<CurveFile>>,
    through: Option<Py<CurveFile>>,
    start: Option<Py<CurveFile>>,
    pick: Option<[String; 2]>,
    ends: Option<String>,
    fit: bool,
}

impl Loading {
    fn files(self) -> PyResult<CurveFiles> {
        let ends = [
            ("nearest", JoinedEnds::Nearest),
            ("end,start", JoinedEnds::Given(Tip::End, Tip::Start)),
            ("end,end", JoinedEnds::Given(Tip::End, Tip::End)),
            ("start,start", JoinedEnds::Given(Tip::Start, Tip::Start)),
            ("start,end", JoinedEnds::Given(Tip::Start, Tip::End)),
        ];
        let own = |file: Option<Py<CurveFile>>| file.map(|file| file.get().0.clone());
        let mut files = CurveFiles::default();
        files.both = own(self.both);
        files.left = own(self.left);
        files.right = own(self.right);
        files.through = own(self.through);
        files.start = own(self.start);
        files.pick = self.pick;
        files.ends = self.ends.map(|word| chosen("ends", &word, &ends)).transpose()?;
        files.fit = self.fit;
        Ok(files)
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Report {
    json: String,
    text: String,
}

#[pyclass(frozen, module = "varicurve._native")]
pub(crate) struct Problem(pub varicurve::Problem);

impl Problem {
    fn changed(&self, change: impl FnOnce(&mut varicurve::Problem) -> Result<(), Error>) -> Result<Self, Error> {
        let mut problem = self.0.clone();
        change(&mut problem).map(|()| Self(problem))
    }
}

#[pymethods]
impl Problem {
    #[staticmethod]
    fn parse(py: Python, name: &str, text: &str) -> PyResult<Self> {
        watched(py, None, || varicurve::Problem::parse_named(name, text)).map(Self)
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        watched(py, None, || varicurve::Problem::read(path)).map(Self)
    }

    #[staticmethod]
    fn built_in(name: &str) -> PyResult<Self> {
        guarded(|| varicurve::Problem::built_in(name).map(Self))?.or_raise()
    }

    /// The name and the summary of each.
    #[staticmethod]
    fn built_ins() -> Vec<(&'static str, &'static str)> {
        varicurve::Problem::built_ins().map(|own| (own.name, own.summary)).collect()
    }

    fn with_entry(&self, py: Python, name: &str, entry: &str) -> PyResult<Self> {
        watched(py, None, || self.changed(|problem| problem.set_named(name, entry)))
    }

    fn with_param(&self, name: &str, value: f64) -> PyResult<Self> {
        guarded(|| self.changed(|problem| problem.set_param(name, value)))?.or_raise()
    }

    fn with_curves(&self, left: &Curve, right: &Curve) -> Self {
        let mut problem = self.0.clone();
        problem.set_curves(left.0.clone(), right.0.clone());
        Self(problem)
    }

    fn with_files(&self, py: Python, loading: Loading) -> PyResult<Self> {
        let files = loading.files()?;
        watched(py, None, || self.changed(|problem| problem.load(files)))
    }

    fn with_bounds(&self, min_radius: Option<f64>, length: Option<f64>, adds_pieces: bool) -> PyResult<Self> {
        let change = |problem: &mut varicurve::Problem| {
            if adds_pieces {
                problem.allow_more_pieces();
            }
            min_radius.map_or(Ok(()), |radius| problem.limit_radius(radius))?;
            length.map_or(Ok(()), |length| problem.fix_length(length))
        };
        guarded(|| self.changed(change))?.or_raise()
    }

    fn params(&self, py: Python) -> PyResult<BTreeMap<String, Option<f64>>> {
        let params = watched(py, None, || self.0.params())?;
        Ok(params.into_iter().map(|param| (param.name, param.value)).collect())
    }

    fn derive(&self, py: Python, form: &str, steps: bool, conserved: bool) -> PyResult<Derivation> {
        let forms = [
            ("invariants", Form::Invariants),
            ("compact", Form::Compact),
            ("points", Form::Points),
            ("unknowns", Form::Unknowns),
            ("smooth", Form::Smooth),
        ];
        let form = chosen("form", form, &forms)?;
        let mut options = DeriveOptions::default();
        options.steps = steps;
        options.conserved = conserved;
        watched(py, None, || self.0.derive_with(form, &options)).map(Derivation)
    }

    fn code(&self, py: Python, language: &str) -> PyResult<String> {
        let language = chosen("language", language, &[("c", CodeLanguage::C), ("rust", CodeLanguage::Rust)])?;
        watched(py, None, || self.0.code(language))
    }

    fn check(&self, py: Python) -> PyResult<Report> {
        let check = watched(py, None, || self.0.check())?;
        Ok(Report { json: check.to_json(), text: check.to_string() })
    }

    fn solve(&self, py: Python, solving: Solving, listener: Listener) -> PyResult<Outcome> {
        watched(py, listener, || self.0.solve_with(&solving.options())).map(Outcome)
    }

    /// Each value with its outcome.
    fn sweep(
        &self,
        py: Python,
        name: &str,
        ends: [f64; 2],
        count: usize,
        listener: Listener,
    ) -> PyResult<Vec<(f64, Outcome)>> {
        watched(py, listener, || {
            let sweep = ParameterSweep::new(name, ends[0], ends[1], count)?;
            let options = Default::default();
            self.0.sweep(&sweep, &options)?.map(|step| Ok((step.value, Outcome(step.outcome?)))).collect()
        })
    }
}

/// The lists of [`varicurve::Fills`], with each status as its place among the `names`.
#[derive(IntoPyObject)]
pub(crate) struct Arrays<'py> {
    names: Vec<&'static str>,
    statuses: Bound<'py, PyArray1<u8>>,
    values: Bound<'py, PyArray1<f64>>,
    degrees: Bound<'py, PyArray1<isize>>,
    counts: Bound<'py, PyArray1<isize>>,
    points: usize,
    control_points: Bound<'py, PyArray1<f64>>,
}

#[pyclass(frozen, module = "varicurve._native")]
pub(crate) struct Solver(varicurve::Solver);

#[pymethods]
impl Solver {
    #[new]
    fn new(py: Python, problem: &Problem) -> PyResult<Self> {
        watched(py, None, || varicurve::Solver::new(&problem.0)).map(Self)
    }

    fn solve(&self, py: Python, left: &Curve, right: &Curve) -> PyResult<Outcome> {
        watched(py, None, || self.0.solve(left.0.clone(), right.0.clone())).map(Outcome)
    }

    /// The arrays are in C order, and no one else has them.
    fn solve_arrays<'py>(
        &self,
        py: Python<'py>,
        lefts: PyReadonlyArray3<f64>,
        rights: PyReadonlyArray3<f64>,
        threads: Option<usize>,
        listener: Listener,
    ) -> PyResult<Arrays<'py>> {
        let (lefts, rights) = (curve_array(&lefts)?, curve_array(&rights)?);
        let fills = watched(py, listener, || self.0.solve_arrays(lefts, rights, threads))?;

        let mut seen: Vec<Option<Status>> = Vec::new();
        let number = |status| {
            let place = seen.iter().position(|&own| own == status).unwrap_or_else(|| {
                seen.push(status);
                seen.len() - 1
            });
            place as u8
        };
        let statuses = PyArray1::from_iter(py, fills.statuses.into_iter().map(number));
        let signed = |counts: Vec<usize>| PyArray1::from_iter(py, counts.into_iter().map(|count| count as isize));
        Ok(Arrays {
            names: seen.into_iter().map(|status| status.map_or("error", Status::name)).collect(),
            statuses,
            values: PyArray1::from_vec(py, fills.values),
            degrees: signed(fills.degrees),
            counts: signed(fills.counts),
            points: fills.points,
            control_points: PyArray1::from_vec(py, fills.control_points),
        })
    }
}

fn curve_array<'a>(array: &'a PyReadonlyArray3<f64>) -> PyResult<CurveArray<'a>> {
    let coordinates = array.as_slice()?;
    guarded(|| CurveArray::new(coordinates, array.shape()[1], array.shape()[2]))?.or_raise()
}
