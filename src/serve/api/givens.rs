//! What a text states, before anything is solved: its curves, and the numbers that the page may change.

use serde::Serialize;

use super::opening::sample_gap;
use super::solvers::ReadProblem;
use super::stations::{Station, stations};
use super::text::{StretchJson, Utf16Ruler};
use crate::algebra::language::{RewritableList, RewritableParam, RewritablePoint};
use crate::base::geometry::{Curve, Side};

/// The points of a longer list would hide the curve, and could not be told apart by a pointer.
const MOST_HANDLES: usize = 400;

#[derive(Serialize)]
pub(super) struct GivensJson {
    dimension: usize,
    lists: Vec<ListJson>,
    params: Vec<ParamJson>,
    left: Option<Vec<Station>>,
    right: Option<Vec<Station>>,
    gap_entries: Option<String>,
    sample_gap: Option<&'static str>,
}

#[derive(Serialize)]
struct ListJson {
    key: &'static str,
    points: Vec<PointJson>,
}

#[derive(Serialize)]
struct PointJson {
    at: [f64; 3],
    place: StretchJson,
}

#[derive(Serialize)]
struct ParamJson {
    name: String,
    value: Option<f64>,
    place: StretchJson,
}

pub(super) fn givens(ReadProblem { text, numbers, .. }: &ReadProblem) -> GivensJson {
    let ruler = Utf16Ruler::new(text);
    let point = |point: &RewritablePoint| PointJson { at: point.at.into(), place: ruler.stretch(&point.bytes) };
    let list = |list: &RewritableList| ListJson { key: list.key, points: list.points.iter().map(point).collect() };
    let param = |param: &RewritableParam| ParamJson {
        name: param.name.clone(),
        value: param.value,
        place: ruler.stretch(&param.bytes),
    };
    let [left, right] = numbers.curves.each_ref().map(Option::as_ref);
    let has_handles = |curve: &&Curve| (2..=MOST_HANDLES).contains(&curve.control_points().len());
    let gap = left.filter(has_handles).zip(right.filter(has_handles));
    GivensJson {
        dimension: numbers.dim.count(),
        lists: numbers.lists.iter().filter(|list| list.points.len() <= MOST_HANDLES).map(list).collect(),
        params: numbers.params.iter().map(param).collect(),
        left: left.map(stations),
        right: right.map(stations),
        gap_entries: gap.map(|(left, right)| entries(Side::Left, left) + &entries(Side::Right, right)),
        sample_gap: sample_gap(numbers),
    }
}

/// A curve as lines of a `.lag` file, in plain numbers.
fn entries(side: Side, curve: &Curve) -> String {
    let name = side.name();
    let spelt = |numbers: &[f64], between: &str| numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(between);
    let points: Vec<&[f64]> = curve.control_points().collect();
    let written: Vec<String> = points.iter().map(|point| format!("({})", spelt(point, ", "))).collect();

    let mut lines = format!("{name:5} = {}\n", written.join(" "));
    if !Curve::new(&points).is_ok_and(|usual| usual.knots() == curve.knots()) {
        lines += &format!("{name}_knots = {}\n", spelt(curve.knots(), " "));
    }
    if let Some(weights) = curve.weights() {
        lines += &format!("{name}_weights = {}\n", spelt(weights, " "));
    }
    lines
}
