//! The curves that could fill a gap, the best first.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::loose::LooseEnd;
use super::mend::{MendKind, dim_of, polyline};
use super::survey::Survey;
use crate::api::batch::Solver;
use crate::api::outcome::Outcome;
use crate::api::problem::Problem;
use crate::base::error::Result;
use crate::base::geometry::{Curve, Point, Shape, Vec3};
use crate::base::monitor::{Progress, Stage};
use crate::base::parallel;
use crate::formats::Joint;

/// In radians over the gap: a curvature above this belongs to a short handle or a tiny fillet, and is not continued.
const SHARPEST: f64 = 30.0;
/// In thirds of the gap: the handles of the plain cubics that stand in for `fair`. Zero is the chord.
const HANDLES: [f64; 6] = [1.0, 0.5, 0.2, 0.0, 2.0, 3.5];

pub(super) struct Fill {
    pub kind: MendKind,
    pub curve: Curve,
    pub remark: Option<String>,
}

pub(super) struct CurveSource {
    /// `fair` is compiled when a gap first needs it.
    solver: OnceLock<Result<Solver>>,
    /// Whether the Lagrangian is the user's, for whose curve nothing else may stand in.
    pub is_own: bool,
    /// Whether a contour that plainly repeats is continued in place of that.
    pub seeks_patterns: bool,
}

fn is_sharp(end: &LooseEnd, width: f64) -> bool {
    end.curvature.is_none_or(|curvature| curvature.norm() * width > SHARPEST)
}

impl CurveSource {
    pub fn new(problem: Option<&Problem>) -> Result<Self> {
        let solver = OnceLock::new();
        if let Some(problem) = problem {
            let own = Solver::new(problem)?;
            solver.get_or_init(|| Ok(own));
        }
        Ok(Self {
            solver,
            is_own: problem.is_some(),
            seeks_patterns: problem.is_none_or(|own| own.document.settings.learns_pattern),
        })
    }

    /// The Lagrangian's curve for each gap, or why there is none.
    pub fn solve(
        &self,
        survey: &Survey,
        gaps: &[[&LooseEnd; 2]],
        progress: Progress,
    ) -> Result<Vec<Result<Fill, String>>> {
        if gaps.is_empty() {
            return Ok(Vec::new());
        }
        let solver =
            self.solver.get_or_init(|| Solver::new(&Problem::built_in("fair")?)).as_ref().map_err(Clone::clone)?;
        let done = AtomicUsize::new(0);
        let share = gaps.len().div_ceil(rayon::current_num_threads());
        let solve = |gaps: &[[&LooseEnd; 2]]| {
            let neighbours = gaps.iter().map(|&ends| self.neighbours(survey, ends).map(<(Curve, Curve)>::from));
            let outcomes = solver.solve_many(neighbours.collect::<Result<Vec<_>>>()?);
            progress(Stage {
                name: "gaps solved",
                done: done.fetch_add(gaps.len(), Ordering::Relaxed) + gaps.len(),
                total: 0,
            });
            Ok(gaps.iter().zip(outcomes).map(|(&ends, outcome)| self.fill(survey, ends, outcome)).collect::<Vec<_>>())
        };
        let tasks = parallel::map(gaps.chunks(solver.gaps_per_task().min(share)), solve).into_iter();
        Ok(tasks.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    /// The user's Lagrangian may reach into the curves themselves. For `fair` a parabola stands for each.
    fn neighbours(&self, survey: &Survey, ends: [&LooseEnd; 2]) -> Result<[Curve; 2]> {
        if self.is_own {
            let curves = Joint(ends.map(|end| end.end.tip)).orient(ends.map(|end| survey.curve(end.end).clone()));
            return Ok(if curves[0].dim() == curves[1].dim() { curves } else { curves.map(Curve::in_space) });
        }
        let width = (ends[1].point - ends[0].point).norm();
        let parabola = |end: &LooseEnd| {
            let curvature = end.curvature.filter(|_| !is_sharp(end, width)).unwrap_or_default();
            let back = end.heading * width;
            [end.point, end.point - back, end.point - back * 2.0 + curvature * (2.0 * width * width)]
                .map(|point| point - level(ends))
        };
        let [mut left, right] = ends.map(parabola);
        left.reverse();
        let dim = dim_of(&[left, right].concat());
        let curve = |points: [Point; 3]| Curve::from_points(dim, points.map(Into::into).into(), Shape::default());
        Ok([curve(left)?, curve(right)?])
    }

    fn fill(&self, survey: &Survey, ends: [&LooseEnd; 2], outcome: Result<Outcome>) -> Result<Fill, String> {
        let outcome = outcome.map_err(|error| error.to_string())?;
        let mut curve = outcome.solution().ok_or(outcome.status().name())?.curve().clone();
        let mut remark = self.is_own.then(|| outcome.notes().join(" ")).filter(|notes| !notes.is_empty());
        if !self.is_own {
            if level(ends) != Vec3::zeros() {
                curve = curve.in_space().mapped(|point| point + level(ends)).map_err(|error| error.to_string())?;
            }
            let width = (ends[1].point - ends[0].point).norm();
            remark = ends
                .iter()
                .any(|end| is_sharp(end, width))
                .then(|| "an end is too tight to continue, so that join is G1".into());
        }
        let misses = [curve.start() - ends[0].point, curve.end() - ends[1].point];
        if misses.iter().any(|miss| miss.norm() > survey.network.tolerance) {
            return Err("its ends are free".into());
        }
        Ok(Fill { kind: MendKind::Curve, curve, remark })
    }
}

/// A gap that is level is solved in the plane, and so stays exactly level.
fn level(ends: [&LooseEnd; 2]) -> Vec3 {
    let is_level = |end: &&LooseEnd| {
        end.point.z == ends[0].point.z && end.heading.z == 0.0 && end.curvature.unwrap_or_default().z == 0.0
    };
    if ends.iter().all(is_level) { Vec3::z() * ends[0].point.z } else { Vec3::zeros() }
}

/// The cubic along the two tangents, with handles of so many thirds of the gap.
pub(super) fn plain_cubic([first, second]: [&LooseEnd; 2], handle: f64) -> Option<Curve> {
    let length = handle * (second.point - first.point).norm() / 3.0;
    let points =
        [first.point, first.point + first.heading * length, second.point + second.heading * length, second.point];
    Curve::from_points(dim_of(&points), points.map(Into::into).into(), Shape::default()).ok()
}

/// What is tried where the fitting fill is not to be had, and why.
pub(super) fn stand_ins(ends: [&LooseEnd; 2], why: &str) -> Vec<Fill> {
    let fill = |handle: f64| {
        let (kind, curve, what) = if handle == 0.0 {
            (MendKind::Line, polyline(&ends.map(|end| end.point))?, "a line with corners")
        } else {
            (MendKind::Curve, plain_cubic(ends, handle)?, "a cubic with G1 joins")
        };
        Some(Fill { kind, curve, remark: Some(format!("{what}, since {why}")) })
    };
    HANDLES.into_iter().filter_map(fill).collect()
}
