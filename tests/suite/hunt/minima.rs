//! What `solve` says of an answer: its value, that it is a root, and its kind.

use std::ops::Range;

use varicurve::Problem;

use super::awkward;
use super::case::Case;
use super::landscape::{Landscape, Move, Spread};
use super::tally::{Fault, Judgement, Tally, fault_of};
use crate::common::json_points;
use crate::oracle::{Formula, Rule, V, World};

const NO_VALUE: &str = "L has no finite value";
const DIVERGES: &str = "the integral diverges";
const WRONG_VALUE: &str = "wrong value";
const WRONG_INTEGRAL: &str = "wrong integral";
const NO_ROOT: &str = "the gradient is not zero";
const FADES: &str = "a slope that only fades";
const LEVEL: &str = "an extremum on level ground";
const NO_MINIMUM: &str = "a minimum with a lower neighbour";
const NO_MAXIMUM: &str = "a maximum with a higher neighbour";
const NO_SADDLE: &str = "a saddle that is an extremum";

/// Relative: how well the value of a sum must agree.
const VALUE_TOLERANCE: f64 = 1e-9;
/// Relative: an integral may be wrong by this much, whatever its estimated error.
const INTEGRAL_TOLERANCE: f64 = 1e-4;
/// And it may be wrong by this many times that estimate.
const ESTIMATE_FACTOR: f64 = 5.0;

struct Answer {
    world: World,
    value: f64,
    quadrature_error: f64,
    kind: String,
    is_strict: bool,
}

fn has_integral(case: &Case) -> bool {
    case.lagrangian.contains("integral")
}

/// How far the value may be from the true L.
fn allowance(case: &Case, answer: &Answer) -> f64 {
    let rounding = VALUE_TOLERANCE * (1.0 + answer.value.abs());
    let quadrature = (INTEGRAL_TOLERANCE * answer.value.abs()).max(ESTIMATE_FACTOR * answer.quadrature_error);
    if has_integral(case) { rounding + quadrature } else { rounding }
}

fn judge_value(case: &Case, l: &Formula, answer: &Answer) -> Judgement {
    /// The oracle leaves far less than this in any integral that converges.
    const DIVERGENT: f64 = 1e-2;
    let spread = Spread::around(l, &answer.world).filter(|_| answer.value.is_finite());
    let evidence = format!("{} is given as {}", l.eval(&answer.world).scalar(), answer.value);
    let Some(spread) = spread else { return Err(Fault::new(NO_VALUE, evidence)) };
    let doubt = l.integration_error(&answer.world);
    let margin = if doubt.is_finite() { doubt * (1.0 + answer.value.abs()) } else { 0.0 };
    if doubt.is_finite() && doubt > DIVERGENT {
        Err(Fault::new(DIVERGES, evidence))
    } else if spread.distance(answer.value) > allowance(case, answer) + margin {
        Err(Fault::new(if has_integral(case) { WRONG_INTEGRAL } else { WRONG_VALUE }, evidence))
    } else {
        Ok(())
    }
}

/// Along one axis, the slope must be zero to within what a kink or rounding could explain.
fn judge_slope(landscape: &Landscape, axis: &Move) -> Judgement {
    const STEP: f64 = 1e-5;
    /// In legs: a root this far from the answer would pass. It is ten steps, to cover kinks as well.
    const MISS: f64 = 10.0 * STEP;
    let at = |distance: f64| landscape.rise(&(axis * distance));
    let slope = |h: f64| (at(h) - at(-h)) / (2.0 * h);
    let bend = |h: f64| (at(h) + at(-h)) / (h * h);
    // A kink adds its jump in slope, over the step, to the bend.
    let curving = MISS * (1.0 + bend(STEP).abs() + bend(2.0 * STEP).abs());
    let truncation = 10.0 * (slope(STEP) - slope(2.0 * STEP)).abs();
    if slope(STEP).abs() > curving + truncation + landscape.noise / STEP {
        return Err(Fault::new(NO_ROOT, format!("{:e} along {:?}", slope(STEP), axis.as_slice())));
    }
    Ok(())
}

/// Near a root the slope grows with the distance from it. Here it must not just go on shrinking downhill or uphill.
fn judge_fading(landscape: &Landscape, direction: &Move, is_extremum: bool) -> Judgement {
    const STEP: f64 = 1e-4;
    const DISTANCES: [f64; 7] = [-STEP, 0.0, 0.003, 0.01, 0.03, 0.1, 0.3];
    /// A slope that changes by another factor between the first distances has crossed a kink or a jump.
    const STEADY: Range<f64> = 0.5..1.0;
    let changes = DISTANCES.map(|at| landscape.fine_change(&(direction * at), &(direction * (at + STEP))));
    let is_steady = changes[..3].windows(2).all(|pair| STEADY.contains(&(pair[1] / pair[0])));
    let shrinks = changes[1..].windows(2).all(|pair| (0.0..1.0).contains(&(pair[1] / pair[0])));
    if is_steady && shrinks {
        return Err(Fault::new(FADES, format!("{:e} along {:?}", changes[1] / STEP, direction.as_slice())));
    }
    let is_level = |&at: &f64| landscape.fine_change(&(direction * STEP), &(direction * at.abs())) == 0.0;
    if is_extremum && DISTANCES.iter().chain(&[1.0, 10.0]).all(is_level) {
        return Err(Fault::new(LEVEL, format!("along {:?}", direction.as_slice())));
    }
    Ok(())
}

/// Whether a fall at this radius goes all the way in to the answer. It does not if it is beyond a
/// ridge or a jump that the answer is merely close to.
fn falls_from_the_answer(height: impl Fn(f64) -> f64, mut radius: f64, noise: f64) -> bool {
    /// A jump that is nearer than this is within the accuracy of the root.
    const INNERMOST: f64 = 1e-11;
    /// Halving the radius takes even a fall of the sixth order from below this many noises into the noise.
    const GRADUAL: f64 = 100.0;
    /// A fall of fewer noises than this is not worth following.
    const CLEAR: f64 = 10.0;
    let mut fall = -height(radius);
    if fall.is_nan() || fall < CLEAR * noise {
        return false;
    }
    while radius > INNERMOST {
        radius /= 2.0;
        let next = -height(radius);
        if next.is_nan() || next < -noise {
            return false;
        } else if next <= noise {
            // A kink's slope or a well may still lie further in, below a fall that faded by chance.
            let mut inner = std::iter::successors(Some(radius), |r| Some(r / 2.0)).take_while(|&r| r > INNERMOST);
            return fall < GRADUAL * noise && !inner.any(|r| height(r) > noise);
        }
        fall = next;
    }
    true
}

/// `sign` × L must not fall in any direction. With an integral, the answer is a root of a Gauss sum, so the
/// true L may tilt: it may fall by `tilt` on one side, if it rises as much on the other. Along a
/// curved valley, a tilt makes it fall on both sides, by at most `sag`.
fn judge_extremum(landscape: &Landscape, sign: f64, tilt: f64, sag: f64) -> Judgement {
    const RADII: [f64; 3] = [1e-3, 1e-4, 1e-6];
    for direction in landscape.directions() {
        let at = |distance: f64| sign * landscape.rise(&(&direction * distance));
        let height = |r: f64| if tilt > 0.0 { (at(r) + tilt).min(at(r) + at(-r) + sag) } else { at(r) };
        if let Some(radius) = RADII.into_iter().find(|&radius| falls_from_the_answer(height, radius, landscape.noise)) {
            let evidence = format!("by {:e} at {radius:e} along {:.3?}", -at(radius), direction.as_slice());
            return Err(Fault::new(if sign > 0.0 { NO_MINIMUM } else { NO_MAXIMUM }, evidence));
        }
    }
    Ok(())
}

/// A way down can be too narrow or too shallow to find. So a saddle is refuted only if `sign` × L clearly
/// rises in every direction, and no descent from nearby gets below it.
fn judge_saddle(landscape: &Landscape, sign: f64) -> Judgement {
    const RADIUS: f64 = 1e-4;
    /// A second derivative of 0.002 gives this at that radius, and a term of the fourth order far less.
    const CLEAR_RISE: f64 = 1e-11;
    const DESCENTS: usize = 6;
    const START: f64 = 0.01;
    const REACH: f64 = 0.1;
    let directions = landscape.directions();
    let rises = |direction: &Move, radius: f64| {
        sign * landscape.rise(&(direction * radius)) > CLEAR_RISE * (radius / RADIUS).powi(2) + landscape.noise
    };
    if landscape.is_rough || !directions.iter().all(|direction| rises(direction, RADIUS) && rises(direction, 1e-5)) {
        return Ok(());
    }
    let mut starts = directions.iter().rev().step_by(3).take(DESCENTS);
    if starts.any(|direction| landscape.descends_below(sign, direction * START, REACH)) {
        return Ok(());
    }
    Err(Fault::new(NO_SADDLE, if sign > 0.0 { "no neighbour is lower" } else { "no neighbour is higher" }))
}

fn judge_kind(case: &Case, l: &Formula, answer: &Answer, world: World) -> Judgement {
    let landscape = Landscape::new(case, l, world, answer.value).ok_or_else(|| Fault::new(NO_VALUE, ""))?;
    let tilt = if has_integral(case) { allowance(case, answer) } else { 0.0 };
    let sag = if answer.is_strict { 0.0 } else { answer.quadrature_error };
    if !has_integral(case) {
        // An extremum on a jump may well have level ground around it.
        let is_extremum = matches!(answer.kind.as_str(), "minimum" | "maximum") && !landscape.is_rough;
        for axis in landscape.axes() {
            judge_slope(&landscape, &axis)?;
            judge_fading(&landscape, &axis, is_extremum)?;
            judge_fading(&landscape, &-&axis, is_extremum)?;
        }
    }
    match answer.kind.as_str() {
        "minimum" => judge_extremum(&landscape, 1.0, tilt, sag),
        "maximum" => judge_extremum(&landscape, -1.0, tilt, sag),
        "saddle" => judge_saddle(&landscape, 1.0).and_then(|()| judge_saddle(&landscape, -1.0)),
        "degenerate" => Ok(()),
        kind => panic!("unknown kind {kind}"),
    }
}

fn judge_answer(case: &Case, answer: &Answer) -> Judgement {
    let l = Formula::parse(&case.lagrangian);
    judge_value(case, &l, answer)?;
    if answer.kind == "not-stationary" {
        return Err(Fault::new("solved, but not stationary", "by its own account"));
    }
    // A fault counts only if it shows both ways, so that it owes nothing to how a zero was rounded.
    // The first way is quick, and clears most answers.
    let blurred = World { rule: Rule::Gauss(12), is_blurred: true, ..answer.world.clone() };
    judge_kind(case, &l, answer, blurred).or_else(|_| judge_kind(case, &l, answer, answer.world.clone()))
}

fn solve_and_judge(case: &Case, tally: &mut Tally) -> Judgement {
    let Ok(outcome) = Problem::parse(&case.text()).unwrap().solve() else {
        tally.count("refused as input");
        return Ok(());
    };
    let json: serde_json::Value = serde_json::from_str(&outcome.to_json()).unwrap();
    if json["status"] != "solved" {
        tally.count(json["status"].as_str().unwrap());
        return Ok(());
    }
    let answer = Answer {
        world: case.world_of(&json_points(&json["control_points"])),
        value: json["value"].as_f64().unwrap_or(f64::NAN),
        quadrature_error: json["quadrature_error"].as_f64().unwrap_or(0.0),
        kind: json["kind"].as_str().unwrap().into(),
        is_strict: !outcome.notes().iter().any(|note| note.contains("not strict")),
    };
    tally.count(&format!("solved: {}{}", answer.kind, if has_integral(case) { " of an integral" } else { "" }));
    judge_answer(case, &answer)
}

#[test]
fn answers_to_awkward_lagrangians_are_what_they_claim_to_be() {
    let tally = Tally::hunt(200, awkward::case, solve_and_judge);
    tally.expect_no_fault();
    tally.expect_share("solved: minimum", 0.25);
    tally.expect_share("solved: minimum of an integral", 0.02);
}

/// The judgement on a claim about the point (1, y) between (0, 0) and (2, 0).
fn judge_point(l: &str, y: f64, kind: &str, value: f64) -> Option<&'static str> {
    let case = Case::flat(&format!("(x_2 - 1)^2 + {l}"), 2, 1, 2);
    let world = case.world_of(&[V::zeros(), V::new(1.0, y, 0.0), V::x() * 2.0]);
    fault_of(judge_answer(&case, &Answer { world, value, quadrature_error: 0.0, kind: kind.into(), is_strict: true }))
}

#[test]
fn the_judge_rejects_wrong_answers() {
    assert_eq!(judge_point("log(y_2 - 1)", 0.0, "minimum", 0.0), Some(NO_VALUE));
    assert_eq!(judge_point("y_2^2", 0.0, "minimum", 1e-6), Some(WRONG_VALUE));
    assert_eq!(judge_point("integral_dt(1/sqrt(r_0.y))", 1.0, "degenerate", 1.99), Some(WRONG_INTEGRAL));
    assert_eq!(judge_point("integral_dt(1/r_0.y)", 1.0, "degenerate", 9.0), Some(DIVERGES));
    assert_eq!(judge_point("y_2^2", 0.01, "degenerate", 1e-4), Some(NO_ROOT));
    assert_eq!(judge_point("1 + exp(-y_2)", 48.0, "minimum", 1.0), Some(FADES));
    assert_eq!(judge_point("-tanh(y_2)", 48.0, "minimum", -1.0), Some(LEVEL));
    for l in ["y_2^2 - abs(y_2)/999", "sign(y_2)", "y_2^3", "-y_2^(3/2)", "y_2^2 + 3*(x_2 - 1)*y_2"] {
        assert_eq!(judge_point(l, 0.0, "minimum", 0.0), Some(NO_MINIMUM), "{l}");
    }
    assert_eq!(judge_point("integral_dt(9 - abs(r_0.y))", 0.0, "minimum", 9.0), Some(NO_MINIMUM));
    assert_eq!(judge_point("-y_2^2", 0.0, "maximum", 0.0), Some(NO_MAXIMUM));
    assert_eq!(judge_point("abs(y_2) - y_2^2", 0.0, "saddle", 0.0), Some(NO_SADDLE));
}

#[test]
fn the_judge_accepts_awkward_right_answers() {
    for l in ["abs(y_2) + y_2/2", "abs(y_2)^(1/3)", "sqrt(y_2)", "sign(y_2)^2", "acos(cos(y_2))", "y_2^4"] {
        assert_eq!(judge_point(l, -1e-17, "minimum", 0.0), None, "{l}");
    }
    assert_eq!(judge_point("y_2^2 + sign(y_2 + 1e-8)", 0.0, "minimum", 1.0), None);
    assert_eq!(judge_point("exp(-y_2) + exp(y_2 - 96)", 48.0, "minimum", 0.0), None);
    assert_eq!(judge_point("integral_dt(1/sqrt(r_0.y))", 1.0, "degenerate", 2.0), None);
    assert_eq!(judge_point("y_2^2 + y_1/y_1", 0.0, "minimum", 1.0), None);
    // The only way down is along the curved floor of a kinked valley.
    assert_eq!(judge_point("abs(y_2 - sin(x_2 - 1) - (x_2 - 1)^2)*9 - 2*y_2^2", 0.0, "saddle", 0.0), None);
}
