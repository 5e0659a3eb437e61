//! The same problem gets the same answer, however it is put, and that answer keeps its bounds.
//!
//! `VARICURVE_RESTATING_ROUNDS` and `VARICURVE_RESTATING_SEED` ask for more problems, or others.

mod scenes;
mod wording;

use fastrand::Rng;
use varicurve::{Kind, Outcome};

use crate::common::{problem, samples};
use scenes::{KINDS, Scene};
use wording::{P, Wording};

/// Two values of L agree to this share, or to the second if their pieces differ.
const SAME: f64 = 5e-4;
const SAME_ON_OTHER_PIECES: f64 = 5e-3;
/// In metres. A bound that is worded in kilometres holds to a millimetre.
const BREACH: f64 = 2e-3;

struct Answer {
    /// As for metres.
    value: f64,
    points: Vec<P>,
}

fn answer(scene: &Scene, wording: &Wording) -> Result<Answer, String> {
    let outcome: Outcome = problem(&(scene.text)(wording)).solve().map_err(|error| error.to_string())?;
    let root = outcome.solution().filter(|root| root.kind() == Kind::Minimum);
    let root = root.ok_or_else(|| format!("{}: {:?}", outcome.status().name(), outcome.notes()))?;
    if let Some(unproved) = root.constraints().find(|constraint| !constraint.is_proved) {
        return Err(format!("`{}` is not proved", unproved.text));
    }
    let points: Vec<P> = samples(root.curve(), 4000).iter().map(|point| wording.in_metres(point.xy())).collect();
    let clearance = points.iter().map(|&point| (scene.clearance)(point)).fold(f64::INFINITY, f64::min);
    if clearance < -BREACH {
        return Err(format!("a bound is broken by {}", -clearance));
    }
    Ok(Answer { value: root.value() / wording.metre.powi(scene.dimension), points })
}

/// As a user might sketch the answer: a few rounded points, and round a closed curve with some room.
fn fair_start(points: &[P]) -> Vec<P> {
    let centre = points.iter().sum::<P>() / points.len() as f64;
    let is_closed = (points[0] - points[points.len() - 1]).norm() < 1e-6;
    let sketched = |point: &P| centre + (point - centre) * if is_closed { 1.1 } else { 1.0 };
    points.iter().step_by(125).map(|point| sketched(point).map(|x| (x * 100.0).round() / 100.0)).collect()
}

/// What went wrong, each with the text of its problem.
fn faults(scene: &Scene, wordings: usize, random: &mut Rng) -> Vec<String> {
    let fault = |wording: &Wording, what: String| format!("# {what}\n{}", (scene.text)(wording));
    let plain = match answer(scene, &Wording::plain()) {
        Ok(plain) => plain,
        Err(what) => return vec![fault(&Wording::plain(), what)],
    };
    let start = fair_start(&plain.points);
    let try_one = |_| {
        let wording = Wording::random(random, &start);
        let allowed = if wording.more_pieces > 0 { SAME_ON_OTHER_PIECES } else { SAME };
        match answer(scene, &wording) {
            Ok(own) if (own.value - plain.value).abs() <= allowed * plain.value.abs() => None,
            Ok(own) => Some(fault(&wording, format!("L is {} for {}", own.value, plain.value))),
            Err(what) => Some(fault(&wording, what)),
        }
    };
    (0..wordings).filter_map(try_one).collect()
}

#[test]
fn the_same_problem_gets_the_same_answer() {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let mut found = Vec::new();
    for round in 0..setting("VARICURVE_RESTATING_ROUNDS", 2) {
        for (kind, draw) in (0..).zip(KINDS) {
            let mut random = Rng::with_seed((setting("VARICURVE_RESTATING_SEED", 0) * 1000 + round) * 100 + kind);
            let scene = draw(&mut random);
            found.extend(
                faults(&scene, 4, &mut random)
                    .into_iter()
                    .map(|fault| format!("# kind {kind}, round {round}\n{fault}")),
            );
        }
    }
    assert!(found.is_empty(), "{} faults:\n\n{}", found.len(), found.join("\n"));
}
