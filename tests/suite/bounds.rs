//! A bound along the curve is proved, or it is not claimed. Each is measured again here, at many places.

use std::f64::consts::TAU;

use varicurve::{ConstraintReport, ErrorKind, Outcome, Status};

use crate::common::{V, bend, problem, run, samples, solved};

const PATH: &str = "frame = world\ncontinuity = G0\nL = length\n";

/// By how much a bound fails at a point.
type Failure = fn(V) -> f64;

fn report(outcome: &Outcome) -> ConstraintReport<'_> {
    outcome.constraints().next().unwrap()
}

fn has_note(outcome: &Outcome, words: &str) -> bool {
    outcome.notes().iter().any(|note| note.contains(words))
}

/// Requires a proof, and that its violation covers the most by which the bound fails at many points. Returns L.
#[track_caller]
fn proved(text: &str, failure: impl Fn(V) -> f64) -> f64 {
    let outcome = solved(&problem(text));
    let root = outcome.solution().unwrap();
    let worst = samples(root.curve(), 200_000).into_iter().map(failure).fold(f64::NEG_INFINITY, f64::max);
    let ConstraintReport { violation, is_proved, is_active, .. } = report(&outcome);
    assert!(is_proved && is_active && worst <= violation + 1e-12 && violation <= 1e-6, "{worst} {violation}\n{text}");
    root.value()
}

#[test]
fn a_path_clears_a_hill_however_narrow() {
    for width in [2.0, 0.2, 0.002] {
        let hill = format!("constraint everywhere(r.y >= 5 exp(-((r.x - 371)/{width})^2))");
        let failure = |p: V| 5.0 * (-((p.x - 371.0) / width).powi(2)).exp() - p.y;
        let length = proved(&format!("{PATH}left = (0,1)\nright = (1000,1)\n{hill}"), failure);
        let taut = f64::hypot(371.0, 4.0) + f64::hypot(629.0, 4.0);
        assert!((taut - 1e-6..1000.036).contains(&length), "{length} over a width of {width}");
    }
}

#[test]
fn a_floor_whose_waves_fit_between_the_sites_is_kept() {
    let floor = "constraint everywhere(r.y >= 1 - cos(2 pi r.x/7.8125))";
    let failure = |p: V| 1.0 - (TAU * p.x / 7.8125).cos() - p.y;
    let length = proved(&format!("{PATH}left = (0,0.5)\nright = (1000,0.5)\n{floor}"), failure);
    assert!((1000.6..1001.1).contains(&length), "{length}");
}

#[test]
fn each_function_is_enclosed() {
    let bounds: [(&str, Failure); 5] = [
        ("atan2(r.y + 1, 1) >= atan(1 + sin(pi r.x/3)^2)", |p| {
            (1.0 + (TAU * p.x / 6.0).sin().powi(2)).atan() - (p.y + 1.0).atan()
        }),
        ("log(2 + r.y) >= tan(r.x (3 - r.x)/2.5)", |p| (p.x * (3.0 - p.x) / 2.5).tan() - (2.0 + p.y).ln()),
        ("abs(r.x - 1) + abs(r.y + 0.1) >= 0.6", |p| 0.6 - (p.x - 1.0).abs() - (p.y + 0.1).abs()),
        ("norm2(r - (2, -0.1))^(1/3) >= 0.7", |p| 0.7 - (p.x - 2.0).hypot(p.y + 0.1).powf(2.0 / 3.0)),
        ("sqrt(norm2(r - (1, 0)) - 0.01) >= 0.05", |p| 0.05 - ((p.x - 1.0).powi(2) + p.y * p.y - 0.01).sqrt()),
    ];
    for (bound, failure) in bounds {
        proved(&format!("{PATH}left = (0,0)\nright = (3,0)\nconstraint everywhere({bound})"), failure);
    }
}

#[test]
fn the_violation_of_a_least_radius_covers_the_curvature_in_any_frame() {
    for (x, y) in [(0.0, 0.0), (512_345.0, 5_432_100.0)] {
        let ends = format!("left = ({x}, {y} - 1) ({x}, {y})\nright = ({x} + 50, {y}) ({x} + 50, {y} - 1)");
        let outcome = solved(&problem(&format!("L = length\nconstraint everywhere(abs(kappa) <= 1/10)\n{ends}")));
        // Moved back exactly, so that differences of its points keep their digits.
        let curve = outcome.solution().unwrap().curve();
        let moved: Vec<[f64; 2]> = curve.control_points().map(|p| [p[0] - x, p[1] - y]).collect();
        let moved = varicurve::Curve::with_knots(&moved, curve.knots(), None).unwrap();
        let peak = samples(&moved, 4000).windows(3).map(|w| bend(w).norm()).fold(0.0, f64::max);
        let ConstraintReport { violation, is_proved, .. } = report(&outcome);
        assert!(
            is_proved && violation <= 1e-6 && (0.0999..0.1 + violation + 1e-8).contains(&peak),
            "{peak} {violation}"
        );
    }
}

/// From how fast the binormal turns between 200,000 places.
fn least_torsion(curve: &varicurve::Curve) -> f64 {
    let frame = |k: i32| {
        let t = f64::from(k) / 200_000.0;
        let [tangent, normal] = [curve.velocity_at(t), curve.curvature_at(t)].map(|own| V::from(own).normalize());
        (V::from(curve.point_at(t)), tangent, tangent.cross(&normal))
    };
    let torsion = |k: i32| {
        let [(from, tangent, before), (to, _, after)] = [k, k + 1].map(frame);
        before.cross(&after).dot(&tangent).atan2(before.dot(&after)) / (to - from).norm()
    };
    (0..200_000).map(torsion).fold(f64::INFINITY, f64::min)
}

#[test]
fn a_bound_on_torsion_holds_past_every_spike_or_is_not_solved() {
    let [torsion, curvature] = ["constraint everywhere(tau >= 0.1)", "constraint everywhere(kappa <= 1)"];
    for constraints in [[torsion, curvature], [curvature, torsion]].map(|both| both.join("\n")) {
        let ends = "left = (-1,0,0) (0,0,0)\nright = (5,1,1) (6,1,2)\ndegree = 5\npieces = 8";
        let outcome = problem(&format!("frame = world\nL = length\n{constraints}\n{ends}")).solve().unwrap();
        let is_proved = outcome.constraints().all(|constraint| constraint.is_proved);
        match outcome.solution() {
            Some(root) => assert!(is_proved && least_torsion(root.curve()) > 0.1 - 1e-4, "{outcome}"),
            None => assert!(outcome.status() == Status::Infeasible && !is_proved && has_note(&outcome, "no proof")),
        }
    }
}

#[test]
fn a_bound_that_cannot_be_enclosed_is_said_to_be_unproved() {
    // The formula is 0/0 where the line passes x = 1/3, which is no float.
    let bound = "constraint everywhere(sin(r.x - 1/3)/(r.x - 1/3) <= 2)";
    let outcome = solved(&problem(&format!("{PATH}left = (0,0)\nright = (1,0.3)\n{bound}")));
    assert!(!report(&outcome).is_proved && has_note(&outcome, "is not proved"), "{outcome}");
    assert!(outcome.to_json().contains(r#""proved":false"#) && outcome.to_string().contains("not proved to hold"));
}

#[test]
fn a_derivative_that_the_spline_lacks_cannot_be_bounded() {
    for (quantity, degree) in [("kappa", 1), ("norm(r_2)", 1), ("kappa_s", 2)] {
        let ends = "left = (0,-1) (0,0)\nright = (50,0) (50,-1)\npieces = 12";
        let text = format!("L = length\nconstraint everywhere(abs({quantity}) <= 1/10)\ndegree = {degree}\n{ends}");
        let error = problem(&text).solve().unwrap_err();
        assert!(error.kind() == ErrorKind::Value && error.to_string().contains("lacks at its knots"), "{error}");
    }
}

#[test]
fn only_what_is_fixed_proves_that_no_curve_meets_a_constraint() {
    let check = |constraint: &str| problem(&format!("{PATH}left = (0,0)\nright = (100,0)\nconstraint {constraint}"));
    let fixed = check("everywhere(r.x >= 1)");
    assert!(has_note(&fixed.solve().unwrap(), "No curve can meet"));
    assert!(fixed.check().unwrap().unproved.is_empty() && fixed.check().unwrap().to_string().contains("cannot hold"));

    let short = check("length = 99");
    assert!(has_note(&short.solve().unwrap(), "no proof"));
    let counted = short.check().unwrap();
    assert_eq!(counted.unproved, ["length = 99"]);
    assert!(!counted.to_string().contains("impossible") && counted.to_json().contains(r#""unproved":["length = 99"]"#));

    // On the line between the ends this has no slope in floats, though a curve can meet it.
    let flat = check("everywhere(exp(-norm2(r)) + exp(-norm2(r - (100,0))) + exp(-(r.y - 40)^2) >= 1e-300)");
    assert!(!has_note(&flat.solve().unwrap(), "No curve can meet"));
}

#[test]
fn thousands_of_pieces_are_solved_and_more_are_refused_if_the_bound_binds() {
    let dubins =
        |pieces: &str, radius: &str| run(&["solve", "dubins", "--pieces", pieces, "--param", radius, "--json"]);
    let fine = dubins("2000", "radius=1").json();
    assert!((fine["value"].as_f64().unwrap() - (3.0 + TAU / 2.0)).abs() < 2e-6, "{}", fine["value"]);
    assert_eq!(fine["constraints"][0]["proved"], true);
    let refused = dubins("5001", "radius=1");
    assert!(refused.code == 2 && refused.err.contains("the limit is 5000"), "{}", refused.err);
}
