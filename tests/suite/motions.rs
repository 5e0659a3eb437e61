//! Problems that are no shape across a gap: motions that stop or turn round, loops, orbits, and those with no unknown left.

use std::f64::consts::PI;

use varicurve::{
    Curve, Form, Kind, Outcome, OutputFormat, ParameterSweep, SolveOptions, Solver, Status, Verdict, WriteOptions,
};

use crate::common::{built_in, polygon, problem, run, solved};

const AT_REST: &str = "constraint at(0, r_1) = (0,0)\nconstraint at(1, r_1) = (0,0)\ncontinuity = G0\n";

fn has_note(outcome: &Outcome, words: &str) -> bool {
    outcome.notes().iter().any(|note| note.contains(words))
}

#[track_caller]
fn assert_near(ours: f64, expected: f64, tolerance: f64) {
    assert!((ours - expected).abs() <= tolerance * expected.abs().max(1.0), "{ours} is not {expected}");
}

#[test]
fn a_motion_from_rest_to_rest_is_the_cubic_even_with_no_unknown_left() {
    for (pieces, [x, y]) in [(1, [1.0, 0.0]), (1, [3.0, 4.0]), (4, [3.0, 4.0])] {
        let text = format!("L = integral_dt(norm2(r_2))\n{AT_REST}pieces = {pieces}\nleft = (0,0)\nright = ({x},{y})");
        let outcome = solved(&problem(&text));
        let root = outcome.solution().unwrap();
        assert_eq!((root.kind(), root.is_smooth(), root.inflections()), (Kind::Minimum, true, 0));
        assert_near(root.value(), 12.0 * (x * x + y * y), 1e-12);
        assert_near(root.length(), f64::hypot(x, y), 1e-9);
        assert_near(root.curve().point_at(0.25)[0], x * (3.0 / 16.0 - 2.0 / 64.0), 1e-12);
        assert!(root.peak_curvature().is_infinite() && has_note(&outcome, "comes to rest"));
        assert_eq!(outcome.notes().len(), 1, "{:?}", outcome.notes());
    }
}

#[test]
fn all_that_can_be_asked_works_with_no_unknown_left() {
    let mut options = SolveOptions::default();
    (options.all, options.digits, options.exact) = (true, Some(20), true);
    let no_unknown = format!("{AT_REST}pieces = 1\nleft = (0,0)\nright = (1,0)\n");
    for (rest, status) in [
        ("L = integral_dt(norm2(r_2))", Status::Solved),
        ("L = sum(i, cos(x_i))", Status::Solved),
        ("L = integral_dt(norm2(r_2))\nconstraint everywhere(speed <= 2)", Status::Solved),
        ("L = integral_dt(norm2(r_2))\nconstraint everywhere(speed <= 1)", Status::Infeasible),
        ("L = length", Status::Cusp),
    ] {
        let problem = problem(&(no_unknown.clone() + rest));
        assert_eq!(problem.solve().unwrap().status(), status, "{rest}");
        assert_eq!(problem.solve_with(&options).unwrap().status(), status, "{rest}");
        problem.derive(Form::Unknowns).unwrap();
        let check = problem.check().unwrap();
        assert_eq!((check.unknowns, check.verdict == Verdict::Determined), (0, status != Status::Infeasible), "{rest}");
    }
}

#[test]
fn the_least_jerk_is_the_quintic() {
    let still = "constraint at(0, r_2) = (0,0)\nconstraint at(1, r_2) = (0,0)\nleft = (0,0)\nright = (1,0)";
    let outcome = solved(&problem(&format!("L = integral_dt(norm2(r_3))\n{AT_REST}degree = 5\npieces = 3\n{still}")));
    let root = outcome.solution().unwrap();
    assert_near(root.value(), 720.0, 1e-10);
    assert_near(root.curve().point_at(0.2)[0], 10.0 * 0.008 - 15.0 * 0.0016 + 6.0 * 0.00032, 1e-10);
}

#[test]
fn an_oscillator_may_turn_round() {
    // x_i+1 + x_i-1 = (2 - 1/10) x_i, so x is a sum of two sines.
    let step = (1.0 - 0.05f64).acos();
    for last in [0.5, 1.25] {
        let l = "L = sum(i, (x_<i+1> - x_i)^2/2 - x_i^2/20 + (y_<i+1> - y_i)^2)";
        let ends = format!("frame = world\ncontinuity = G0\ndegree = 1\npieces = 6\nleft = (1,0)\nright = ({last},0)");
        let outcome = solved(&problem(&format!("{l}\n{ends}")));
        let root = outcome.solution().unwrap();
        let expected = |k: f64| (((6.0 - k) * step).sin() + last * (k * step).sin()) / (6.0 * step).sin();
        (0..).zip(polygon(root.curve())).for_each(|(k, point)| assert_near(point.x, expected(k.into()), 1e-10));
        let legs = (0..6).map(|k| (expected(f64::from(k + 1)) - expected(k.into())).abs());
        assert_near(root.length(), legs.sum(), 1e-10);
    }
}

#[test]
fn rest_is_a_cusp_only_where_the_tangent_is_needed() {
    let status = |l: &str| {
        problem(&format!("L = {l}\n{AT_REST}pieces = 3\nleft = (0,0)\nright = (1,0)")).solve().unwrap().status()
    };
    let effort = "integral_dt(norm2(r_2))";
    for rest in
        [" + integral_dt(speed^3)", " + integral_dt(sqrt(1 + speed^2))", "\nconstraint everywhere(speed <= 7/5)"]
    {
        assert_eq!(status(&format!("{effort}{rest}")), Status::Solved, "{rest}");
    }
    for rest in [" + length", " + integral(kappa^2)", "\nconstraint everywhere(abs(kappa) <= 1)"] {
        assert_ne!(status(&format!("{effort}{rest}")), Status::Solved, "{rest}");
    }

    // The same chain doubles back under a pull, which only a term with no derivative at rest minds.
    let chain = |term: &str| {
        let l = format!("L = sum(i, norm2(I_<i,1>) + {term} - 3 x_i)");
        problem(&format!("{l}\ncontinuity = G0\ndegree = 1\npieces = 4\nleft = (0,0)\nright = (1,0)")).solve().unwrap()
    };
    assert_eq!(chain("0").status(), Status::Solved);
    for length in ["norm(I_<i,1>)", "sqrt((x_<i+1> - x_i)^2 + (y_<i+1> - y_i)^2)"] {
        assert_eq!(chain(&format!("{length}/100")).status(), Status::Cusp, "{length}");
    }
    assert!(!has_note(&chain("I_<i,1>.y^2/I_<i,1>.x/100"), "comes to rest"));
}

#[test]
fn a_closed_orbit_is_reported_as_the_saddle_that_it_is() {
    // On a regular polygon of radius r, L = n (4 r² sin²(π/n) + 4/r).
    for (n, start) in
        [(4, "(1,0) (0,1) (-1,0) (0,-1)"), (4, "(1.1,0) (0,0.9) (-1,0.1) (0,-1)"), (3, "(1,0) (-0.5,0.8) (-0.5,-0.9)")]
    {
        let text = format!(
            "L = sum(i, norm2(I_<i,1>) + 4/norm(p_i))\nclosed = true\ndegree = 1\npieces = {n}\nstart = {start}"
        );
        let outcome = solved(&problem(&text));
        let root = outcome.solution().unwrap();
        let radius = (2.0 * (PI / f64::from(n)).sin().powi(2)).powf(-1.0 / 3.0);
        assert_eq!(root.kind(), Kind::Saddle);
        assert_near(root.value(), 6.0 * f64::from(n) / radius, 1e-10);
        assert!(has_note(&outcome, "saddle") && !has_note(&outcome, "constraint"), "{:?}", outcome.notes());
    }
}

#[test]
fn a_frame_that_nobody_asked_for_is_named_where_it_matters() {
    let is_named = |text: &str, ends: &str| {
        has_note(&solved(&problem(&format!("{text}\ncontinuity = G0\npieces = 4\n{ends}"))), "normalised frame")
    };
    let slanted = "left = (0,0)\nright = (2,1)";
    let springs = "L = sum(i, norm2(I_<i,1>))";
    for rest in [
        " + sum(i, y_i)/9",
        " + integral_dt(r_1.y^2)",
        "\nconstraint at(1/2, r_0) = (1,1)",
        "\nconstraint I_<1,1> = (1,1)",
    ] {
        let text = format!("{springs}{rest}");
        assert!(is_named(&text, slanted), "{rest}");
        assert!(!is_named(&text, "left = (0,0)\nright = (2,0)"), "{rest}");
        for frame in ["world", "normalised"] {
            assert!(!is_named(&format!("{text}\nframe = {frame}"), slanted), "{rest}");
        }
    }
    assert!(
        !run(&["solve", "pattern", concat!(env!("CARGO_MANIFEST_DIR"), "/examples/wave.json")]).err.contains("frame")
    );
    for rest in ["", " + sum(i, I_<i,2>.x^2 + I_<i,2>.y^2)", "\nconstraint norm(I_<1,1>) = 1/2"] {
        assert!(!is_named(&format!("{springs}{rest}"), slanted), "{rest}");
    }
}

#[test]
fn a_polygon_has_the_curvature_and_the_inflections_of_its_corners() {
    let measured = |l: &str| {
        let ends = "continuity = G0\ndegree = 1\npieces = 40\nleft = (0,0)\nright = (1,0)";
        let outcome = solved(&problem(&format!("L = sum(i, norm2(I_<i,1>)/2 + {l}/1600)\n{ends}")));
        outcome.solution().map(|root| (root.peak_curvature(), root.inflections())).unwrap()
    };
    // y'' is the load: that of a parabola, and then one that changes sign twice.
    let (peak, inflections) = measured("y_i");
    assert_near(peak, 1.0, 1e-3);
    assert_eq!(inflections, 0);
    assert_eq!(measured("y_i cos((i - 1) pi/19)").1, 2);
    assert_eq!(measured("0").1, 0);
}

#[test]
fn the_ripple_of_a_spline_along_a_line_is_no_inflection() {
    let inflections = |name, entries: &[&str]| solved(&built_in(name, entries)).solution().unwrap().inflections();
    for pieces in ["pieces = 8", "pieces = 32"] {
        assert_eq!(inflections("around-disc", &[pieces]), 0, "{pieces}");
    }
    assert_eq!(inflections("dubins", &[]), 0);
    assert_eq!(inflections("dubins", &["right = (5,3) (6,3)"]), 0);
    assert_eq!(inflections("cantilever", &[]), 0);
    assert_eq!(inflections("dubins", &["right = (6,0) (6,1)"]), 1);
}

#[test]
fn a_coordinate_may_be_irrational_and_digits_say_that_it_was_rounded() {
    let problem =
        problem("L = sum(i, norm2(I_<i,1>))\ncontinuity = G0\npieces = 2\nleft = (sin(pi), 0)\nright = (40, 2 pi)");
    let outcome = solved(&problem);
    let points = polygon(outcome.solution().unwrap().curve());
    assert_eq!((points[0].x, points[4].y), (0.0, 2.0 * PI));
    assert!(outcome.notes().is_empty());

    let mut options = SolveOptions::default();
    options.digits = Some(30);
    assert!(has_note(&problem.solve_with(&options).unwrap(), "rounded to a float"));
    assert!(problem.derive(Form::Unknowns).unwrap().to_string().contains("rounded to a float"));
}

#[test]
fn two_ends_that_coincide_make_a_loop() {
    // A stone thrown straight up comes back after unit time: y = 4 t (1 - t), and L = 8/3 - 16/3.
    let throw = problem("L = integral_dt(norm2(r_1)/2 - 8 (r_0.y - 7))\nframe = world\ncontinuity = G0");
    let here = || Curve::new(&[[5.0, 7.0]]).unwrap();
    let mut single = throw.clone();
    single.set_curves(here(), here());
    let solver = Solver::new(&throw).unwrap();
    let mut outcomes = solver.solve_many([(here(), here())]);
    outcomes.extend([solver.solve(here(), here()), single.solve()]);
    for outcome in outcomes.into_iter().map(Result::unwrap) {
        let root = outcome.solution().unwrap();
        assert_near(root.value(), -8.0 / 3.0, 1e-10);
        assert_near(root.curve().point_at(0.5)[1], 8.0, 1e-10);
        assert_near(root.length(), 2.0, 1e-8);
    }

    // With nothing to move it, it stays, and that too can be drawn and written.
    let outcome = solved(&problem("L = integral_dt(norm2(r_1))\ncontinuity = G0\nleft = (5,7)\nright = (5,7)"));
    assert_eq!(outcome.solution().unwrap().length(), 0.0);
    assert!(!outcome.plot().unwrap().contains("NaN") && !outcome.to_string().contains("NaN"));
    outcome.write(OutputFormat::Svg, &WriteOptions::default()).unwrap();
}

#[test]
fn a_loop_of_given_length_with_the_least_bending_is_a_circle() {
    let ends = "frame = world\nleft = (2,3) (3,3)\nright = (3,3) (4,3)";
    let outcome = solved(&problem(&format!("L = integral(kappa^2)\nconstraint length = 4 pi\npieces = 16\n{ends}")));
    assert_near(outcome.solution().unwrap().value(), PI, 1e-3);
}

#[test]
fn the_teardrop_is_a_minimum_at_any_size() {
    // Euler's figure of eight has length × ∫κ² ds = 112.4396, and one of its two lobes a quarter of that.
    let pinned = "continuity = G0\npieces = 16\nleft = (2,3)\nright = (2,3)";
    for length in [0.01, 1.0, 1000.0] {
        let outcome = solved(&problem(&format!("L = integral(kappa^2)\nconstraint length = {length}\n{pinned}")));
        let root = outcome.solution().unwrap();
        assert_eq!((root.kind(), root.inflections()), (Kind::Minimum, 0), "{length}");
        assert_near(root.value() * length, 28.1099, 1e-4);
    }
    let free = solved(&problem(&format!("L = integral(kappa^2) + length\n{pinned}")));
    assert_near(free.solution().unwrap().value(), 2.0 * 28.1099f64.sqrt(), 1e-4);
}

#[test]
fn a_ball_may_rise_far_above_two_ends_that_are_near() {
    let text =
        "L = integral_dt(norm2(r_1)/2 - 8 r_0.y)\nframe = world\ncontinuity = G0\nleft = (0,0)\nright = (0.001,0)";
    assert_near(solved(&problem(text)).solution().unwrap().curve().point_at(0.5)[1], 1.0, 1e-10);
    assert_eq!(problem(&format!("{text}\nmax_length = 100")).solve().unwrap().status(), Status::Runaway);
}

#[test]
fn constraints_that_use_up_the_unknowns_get_more_pieces() {
    // Each half is the motion from rest to rest in y, and the whole is that in x.
    let text =
        format!("L = integral_dt(norm2(r_2))\n{AT_REST}constraint at(1/2, r_0) = (1,1)\nleft = (0,0)\nright = (2,0)");
    assert_near(solved(&problem(&text)).solution().unwrap().value(), 12.0 * 4.0 + 2.0 * 12.0 * 8.0, 1e-10);
    let cramped = problem(&format!("{text}\npieces = 1")).solve().unwrap();
    assert!(cramped.status() == Status::Infeasible && has_note(&cramped, "More `pieces`"), "{:?}", cramped.notes());
}

#[test]
fn a_pendulum_s_swing_is_found_on_many_points() {
    // It swings to 1.28457 in a period of 7: that is where 4 K(sin(θ/2)) = 7.
    for pieces in [24, 40, 100] {
        let l = "let h = 7/n\nL = sum(i, norm2(I_<i,1>)/(2 h) + h*(cos(x_i) + y_i^2))";
        let text = format!("{l}\nclosed = true\ndegree = 1\npieces = {pieces}\nstart = (1.3,0) (0,0) (-1.3,0) (0,0)");
        let outcome = solved(&problem(&text));
        assert_near(outcome.solution().unwrap().length() / 4.0, 1.28457, 8.0 / f64::from(pieces * pieces));
    }
}

#[test]
fn a_sweep_through_a_loop_gives_what_each_value_gives_alone() {
    let throw =
        problem("param h = 0\nL = integral_dt(norm2(r_1)/2 - 8 r_0.y)\ncontinuity = G0\nleft = (0,0)\nright = (0,h)");
    let options = SolveOptions::default();
    for first in [0.0, -1.0] {
        let sweep = ParameterSweep::new("h", first, first + 2.0, 3).unwrap();
        for step in throw.sweep(&sweep, &options).unwrap() {
            let mut alone = throw.clone();
            alone.set_param("h", step.value).unwrap();
            let expected = solved(&alone).solution().unwrap().value();
            assert_near(step.outcome.unwrap().solution().unwrap().value(), expected, 1e-10);
        }
    }
}
