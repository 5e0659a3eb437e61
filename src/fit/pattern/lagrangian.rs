//! A learnt filter as the text of a `.lag` file.
//!
//! The filter holds between the legs of any uniform cubic spline through the pattern. The gap's spline
//! is such a one from p_3 to p_n-2. Nearer to its ends, and beyond them, the legs are known vectors.

use std::fmt::Write;

use super::filter::Tap;
use super::trial::Trial;
use crate::base::geometry::{Curve, Datum, Dim, Ends, Point, Side, Vec3};

/// All of the file but its curves. Vectors are in the normalised frame.
pub(super) fn text(trial: &Trial, lead: Side, ends: &Ends) -> String {
    let mut points: Vec<Vec3> = trial.polygon.points.iter().map(|&point| ends.frame.local_vector(point)).collect();
    let mut taps = trial.filter.taps.clone();
    let span = trial.filter.span();
    let before = if lead == Side::Left {
        taps = taps.into_iter().rev().map(|tap| Tap { lag: span - tap.lag, ..tap }).collect();
        trial.polygon.joints[0]
    } else {
        points.reverse();
        points.len() - 1 - trial.polygon.joints[1]
    };

    // The point at the left join stands in the place of p_2.
    let first = 2 - before as i32;
    let last = first + points.len() as i32 - 1;
    let n = trial.steps as i32 + 3;
    let at = |index: i32| points[(index - first) as usize];
    let vector = |v: Vec3| tuple(&v.as_slice()[..ends.dim().count()]);

    let mut out = String::from("# A combination of legs that nearly vanishes along the visible curves.\n");
    let terms: Vec<String> = taps.iter().map(|tap| format!("a_{0} d_<i+{0}>", tap.lag)).collect();
    let _ = writeln!(out, "L = sum(i = {first}..{}, norm2({}))", last - 1 - span as i32, terms.join(" + "));
    for Tap { lag, weight } in taps {
        let _ = writeln!(out, "param a_{lag} = {weight:?}");
    }

    out += "\n# The legs of one uniform spline through both curves. Those outside the gap and at its ends are known.\n";
    out += "let d_i = I_<i,1>\n";
    for index in (first..=3).chain(n - 3..last) {
        let leg = match index {
            3 => format!("p_4 - {}", vector(at(3))),
            _ if index == n - 3 => format!("{} - p_{index}", vector(at(n - 2))),
            _ => vector(at(index + 1) - at(index)),
        };
        let _ = writeln!(out, "let d_{} = {leg}", index.to_string().replace('-', "m"));
    }

    out += "\n# The joins have the visible tangents and curvatures, at the pace of the pattern.\n";
    let continuity = Side::BOTH.map(|side| if ends.has_curvature(side) { "G2" } else { "G1" });
    let _ = writeln!(out, "continuity = {}\ndegree = 3\npieces = {}", continuity.join(" "), trial.steps);
    for (side, name, third) in [(Side::Left, "alpha", 3), (Side::Right, "beta", n - 2)] {
        let tangent = ends.world(Datum::Tangent(side)).norm();
        let [handle, next] = trial.handles[usize::from(side != lead)].legs.map(|leg| leg / tangent);
        let _ = writeln!(out, "constraint {name} = {handle:?}");
        let _ = match ends.has_curvature(side) {
            true => writeln!(out, "constraint {name}_2 = {next:?}"),
            false => writeln!(out, "constraint p_{third} = {}", vector(at(third))),
        };
    }
    out
}

/// The same for a polygon whose legs are copies of visible ones.
pub(super) fn polygon_text(mut vertices: Vec<Point>, ends: &Ends) -> String {
    // A problem needs a free point.
    if let [from, to] = vertices[..] {
        vertices.insert(1, from.lerp(&to, 0.5));
    }
    let legs = vertices.len() - 1;
    let mut out = String::from("# The visible curves repeat, and each leg is to be the copy of one of theirs.\n");
    let _ = writeln!(out, "L = sum(i = 1..{legs}, norm2(I_<i,1> - d_<i+0>))\nlet d_i = I_<i,1>");
    for (index, pair) in (1..).zip(vertices.windows(2)) {
        let leg = ends.frame.local_vector(pair[1] - pair[0]);
        let _ = writeln!(out, "let d_{index} = {}", tuple(&leg.as_slice()[..ends.dim().count()]));
    }
    out + &format!("\ncontinuity = G0\ndegree = 1\npieces = {legs}\n")
}

fn tuple(coordinates: &[f64]) -> String {
    format!("({})", coordinates.iter().map(|x| format!("{x:?}")).collect::<Vec<_>>().join(", "))
}

/// The entries for two curves.
pub(super) fn curve_entries(curves: &[Curve; 2], dim: Dim) -> String {
    let numbers = |list: &[f64]| list.iter().map(|x| format!("{x:?}")).collect::<Vec<_>>().join(" ");
    let mut out = String::new();
    for (side, curve) in Side::BOTH.into_iter().zip(curves) {
        let name = side.name();
        let points: Vec<String> = curve.control_points().map(|point| tuple(&point[..dim.count()])).collect();
        let _ = writeln!(out, "{name} = {}\n{name}_knots = {}", points.join(" "), numbers(curve.knots()));
        if let Some(weights) = curve.weights() {
            let _ = writeln!(out, "{name}_weights = {}", numbers(weights));
        }
    }
    out
}
