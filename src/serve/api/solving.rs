//! Curves for the page: the answer, those of other Lagrangians on its gap, all the roots, and files.

use serde::{Deserialize, Serialize};

use super::givens::{GivensJson, givens};
use super::obstacles::{ObstacleOutline, obstacles};
use super::solvers::{ReadProblem, SolverCache};
use super::stations::{Station, stations};
use super::text::{FaultJson, ProblemText, parse};
use crate::api::outcome::{ConstraintReport, Outcome, Root};
use crate::api::solve::SolveOptions;
use crate::base::error::{Result, usage};
use crate::base::geometry::Point;
use crate::engine::status::Status;
use crate::formats::{OutputFormat, WriteOptions, Written};

/// Nobody steps through more, and each is some tens of kilobytes.
const MOST_ROOTS: usize = 100;
/// A longer control polygon cannot be told from its curve.
const MOST_POLYGON_POINTS: usize = 1000;

#[derive(Serialize)]
pub(super) struct ResultJson {
    status: &'static str,
    notes: Vec<String>,
    /// Unless the status is `solved`, this is the root that was rejected.
    shape: Option<ShapeJson>,
    obstacles: Vec<Vec<ObstacleOutline>>,
}

#[derive(Serialize)]
struct ShapeJson {
    status: &'static str,
    kind: &'static str,
    stations: Vec<Station>,
    polygon: Vec<[f64; 3]>,
    is_polyline: bool,
    value: f64,
    length: f64,
    peak_curvature: f64,
    inflections: usize,
    constraints: Vec<ConstraintJson>,
}

#[derive(Serialize)]
struct ConstraintJson {
    text: String,
    is_active: bool,
}

impl ResultJson {
    fn of(outcome: &Outcome) -> Self {
        let shape = outcome.best().and_then(|root| ShapeJson::of(root, outcome.status()));
        let drawn = shape.iter().flat_map(|shape| &shape.stations).map(|station| Point::from(station.at));
        let obstacles = obstacles(outcome, drawn);
        Self { status: outcome.status().name(), notes: outcome.notes().into(), shape, obstacles }
    }
}

impl ShapeJson {
    /// `None` for a root so far out that floats cannot hold its curve.
    fn of(root: Root, status: Status) -> Option<Self> {
        let curve = root.curve();
        let constraint = |own: ConstraintReport| ConstraintJson { text: own.text.into(), is_active: own.is_active };
        let padded = |point: &[f64]| std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0));
        let has_polygon = root.polygon().len() <= MOST_POLYGON_POINTS;
        curve.points().all(|point| point.coords.norm().is_finite()).then(|| Self {
            status: status.name(),
            kind: root.kind().name(),
            stations: stations(curve),
            polygon: root.polygon().filter(|_| has_polygon).map(padded).collect(),
            is_polyline: curve.degree() == 1,
            value: root.value(),
            length: root.length(),
            peak_curvature: root.peak_curvature(),
            inflections: root.inflections(),
            constraints: root.constraints().map(constraint).collect(),
        })
    }
}

/// It brings the givens along, so that a step of a drag takes one request and is drawn in one frame.
#[derive(Serialize)]
pub(super) struct SolvedJson {
    #[serde(flatten)]
    result: ResultJson,
    givens: GivensJson,
}

pub(super) fn solve(solvers: &SolverCache, question: &ProblemText) -> Result<SolvedJson> {
    let read = ReadProblem::new(&question.text)?;
    Ok(SolvedJson { result: ResultJson::of(&solvers.solve(&read)?), givens: givens(&read) })
}

#[derive(Deserialize)]
pub(super) struct CompareQuestion {
    text: String,
    /// Texts of problems. Their own curves are set aside.
    rivals: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum RivalJson {
    Result(Box<ResultJson>),
    Fault(FaultJson),
}

pub(super) fn compare(solvers: &SolverCache, question: &CompareQuestion) -> Result<Vec<RivalJson>> {
    let curves = ReadProblem::new(&question.text)?
        .gap()
        .ok_or_else(|| usage("this problem has no gap to compare on", "that takes a `left` and a `right` curve"))?;
    let rival =
        |text: &String| match ReadProblem::new(text).and_then(|read| solvers.solve(&read.across(curves.clone()))) {
            Ok(outcome) => RivalJson::Result(Box::new(ResultJson::of(&outcome))),
            Err(error) => RivalJson::Fault(FaultJson::of(&error)),
        };
    Ok(question.rivals.iter().map(rival).collect())
}

#[derive(Serialize)]
pub(super) struct RootsJson {
    /// The first so many, in the order of `--root`.
    shapes: Vec<ShapeJson>,
    count: usize,
    is_complete: bool,
    has_continuum: bool,
    notes: Vec<String>,
}

pub(super) fn roots(question: &ProblemText) -> Result<RootsJson> {
    let outcome = question.parse()?.solve_with(&SolveOptions { all: true, ..SolveOptions::default() })?;
    let shape = |root: Root| ShapeJson::of(root, root.candidate.flaw().map_or(Status::Solved, |flaw| flaw.status));
    Ok(RootsJson {
        shapes: outcome.roots().take(MOST_ROOTS).map_while(shape).collect(),
        count: outcome.roots().count(),
        is_complete: outcome.is_complete(),
        has_continuum: outcome.listing().is_some_and(|listing| listing.has_continuum),
        notes: outcome.notes().into(),
    })
}

#[derive(Deserialize)]
pub(super) struct FileQuestion {
    text: String,
    /// As `--root` counts.
    root: Option<usize>,
    extension: String,
    with_neighbours: bool,
}

pub(super) fn curve_file(question: &FileQuestion) -> Result<Written> {
    let format = OutputFormat::of(format!("curve.{}", question.extension))?;
    let outcome =
        parse(&question.text)?.solve_with(&SolveOptions { root: question.root, ..SolveOptions::default() })?;
    outcome.write(format, &WriteOptions { with_neighbours: question.with_neighbours, ..WriteOptions::default() })
}
