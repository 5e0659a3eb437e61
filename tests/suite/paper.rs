//! The six examples of Zhao and Mansfield. The expected roots were computed apart from this crate,
//! with SymPy and a multi-start search; the control points are those of the paper's figures.

use varicurve::{Form, Kind, SolveOptions, Status};

use crate::common::*;

const ROOTS: [(&str, &[&[f64]]); 6] = [
    ("example-1", &[&[1.25, -2.0]]),
    ("example-2", &[&[1.0, -0.166666666667]]),
    (
        "example-3",
        &[
            &[1.014135045278, 3.454167546706, 0.672257530329, 3.271754505586, -2.041536397381],
            &[1.486345762672, -0.61108166582, 3.861648666957, 2.965403501722, 1.17417276537],
            &[5.143072426491, -32.09174197898, 19.550521946068, 18.284403038502, 17.39406997541],
            &[12.744762234073, -97.534482615365, 47.43741950658, 145.643483904903, -39.673703995298],
        ],
    ),
    (
        "example-4",
        &[
            &[-0.838923260105, 3.219199584919, 0.036696059003, -6.757614644625, 2.845305898682],
            &[0.381217404889, 0.170452640072, -6.713089849696, 17.35509202272, -9.925369157088],
        ],
    ),
    (
        "example-5",
        &[
            &[-7.217551145184, 3.195366975723, -17.325497685191],
            &[0.997864870729, -1.292102666109, 1.762538593521],
            &[1.0, -0.5, 2.0],
            &[1.135359560134, -0.564027056048, 2.256460012918],
            &[1.309221780642, -2.191260341937, 2.776200577366],
        ],
    ),
    (
        "example-6",
        &[
            &[0.782575043627, -1.143052001924, 3.245000923572],
            &[0.796160134561, -1.136428069805, 3.256032714461],
            &[0.863974202335, -6.004842830126, 2.940367438379],
            &[1.0, -2.469881029091, 4.818464662217],
            &[1.0, -1.0, 3.162277660168],
            &[1.473788793991, -0.482744895917, 5.250181995852],
        ],
    ),
];

fn is_at(root: varicurve::Root, expected: &[f64]) -> bool {
    root.unknowns().count() == expected.len() && root.unknowns().zip(expected).all(|((_, x), y)| (x - y).abs() < 1e-10)
}

#[test]
fn every_root_is_found_and_certified_and_no_other_is_listed() {
    let quartics = [("example-5-quartic", ROOTS[4].1), ("example-6-quartic", ROOTS[5].1)];
    for (name, expected) in ROOTS.into_iter().chain(quartics) {
        let (problem, mut options) = (built_in(name, &[]), SolveOptions::default());
        options.all = true;
        let outcome = problem.solve_with(&options).unwrap();
        assert_eq!(outcome.roots().count(), expected.len(), "{name}");
        assert!(expected.iter().all(|x| outcome.roots().any(|root| is_at(root, x) && root.is_certified())), "{name}");
        assert_eq!(outcome.is_complete(), !name.contains('5'), "{name}");
        let plain: Vec<f64> = solved(&problem).solution().unwrap().unknowns().map(|(_, x)| x).collect();
        assert!(is_at(outcome.roots().next().unwrap(), &plain), "{name}");
        let check = problem.check().unwrap();
        assert_eq!(
            (check.equations, check.rank, check.invariant),
            (expected[0].len(), expected[0].len(), true),
            "{name}"
        );
    }
}

#[test]
fn the_list_of_roots_does_not_depend_on_where_the_curves_lie() {
    let left = [[-6.0, 0.0], [-5.0, -1.0], [-4.0, 0.0], [-3.0, 1.0], [-2.0, 0.0], [-1.0, -1.0], [0.0, 0.0]];
    let (right, mut options) = ([[3.0, 0.0], [4.0, 2.0], [5.0, 2.0], [6.0, 0.0]], SolveOptions::default());
    options.all = true;
    for turn in 1..25 {
        let place = |p: &[f64; 2]| {
            heading(turn.into()) * p[0] + V::z().cross(&heading(turn.into())) * p[1] + V::x() * f64::from(turn)
        };
        let mut problem = built_in("example-5", &[]);
        problem.set_curves(curve(&left.each_ref().map(place), 2), curve(&right.each_ref().map(place), 2));
        let outcome = problem.solve_with(&options).unwrap();
        assert!(
            outcome.roots().count() == 5 && is_at(outcome.solution().unwrap(), &[1.0, -0.5, 2.0]),
            "{turn}: {outcome}"
        );
    }
}

#[test]
fn the_chosen_root_has_the_least_length_times_bending() {
    for name in ["example-3", "example-5", "example-6"] {
        let json = run(&["solve", name, "--all", "--json"]).json();
        let score = |root: &serde_json::Value| {
            let points = samples(&curve(&json_points(&root["control_points"]), 3), 20_000);
            length(&points)
                * points.windows(3).map(|w| bend(w).norm_squared() * (w[2] - w[0]).norm() / 2.0).sum::<f64>()
        };
        let smooth = json["roots"].as_array().unwrap().iter().filter(|root| root["smooth"] == true);
        let scores: Vec<f64> = smooth.map(score).collect();
        let chosen = score(&json);
        assert!(scores.iter().all(|other| chosen <= other * (1.0 + 1e-9)), "{name}: {scores:?}");
        assert!(scores.iter().any(|other| chosen < other * 0.99), "{name} has no worse root to pass over: {scores:?}");
        assert_eq!(json["continuum"], name == "example-5");
    }
}

#[test]
fn examples_1_and_2_give_the_control_points_of_the_figures() {
    for (name, inner) in
        [("example-1", [[6.5, 5.5], [5.0, 0.0]]), ("example-2", [[6.0, 5.0], [41.0 / 6.0, 11.0 / 6.0]])]
    {
        let json = run(&["solve", name, "--json"]).json();
        let expected = [[4.0, 3.0], inner[0], inner[1], [7.0, 2.0]].map(|p| vector(&p));
        assert!(apart(&json_points(&json["control_points"]), &expected) < 1e-12);
        assert_eq!((&json["reflected"][0], &json["kind"]), (&"beta".into(), &"not-stationary".into()));
    }
    let text = run(&["solve", "example-1"]).out;
    assert!(text.contains("alpha = 5/4") && text.contains("beta = -2\n"), "{text}");
}

#[test]
fn constraints_are_applied_again_after_reflection() {
    let points = polygon(solved(&built_in("example-5", &[])).solution().unwrap().curve());
    assert!(apart(&points[1..4], &[[1.0, 1.0], [1.75, 2.0], [2.5, -1.0]].map(|p| vector(&p))) < 1e-12);
}

#[test]
fn the_theory_gives_a_saddle_for_example_1_and_no_curve_for_example_2() {
    let first = built_in("example-1", &["scheme = stationary"]);
    assert_eq!(first.derive(Form::Invariants).unwrap().equations()[0].text, "I_<1,2> - 2*I_<2,2>");
    let outcome = solved(&first);
    assert!(is_at(outcome.solution().unwrap(), &[1.0 / 6.0, 1.0 / 3.0]));
    assert_eq!(outcome.solution().unwrap().kind(), Kind::Saddle);
    assert_eq!(built_in("example-2", &["scheme = stationary"]).solve().unwrap().status(), Status::Cusp);
    for (name, code) in [("example-1", 0), ("example-2", 1)] {
        let run = run(&["solve", name, "--scheme", "stationary", "--json"]);
        assert!(
            run.code == code && run.err.contains("--scheme paper") && run.json()["kind"] == "saddle",
            "{}",
            run.err
        );
    }
}

#[test]
fn flat_aligned_ends_give_the_straight_line() {
    let ends = ["left = (-2,5) (-4,-3) (-0.8,-0.6) (0,0)", "right = (4,3) (8,6) (9,9)"];
    for name in ["example-1", "example-2", "example-5", "example-6", "chain", "fair", "bending", "minimum-variation"] {
        for scheme in
            ["scheme = stationary", "scheme = paper"].into_iter().take(if name.starts_with("example") { 2 } else { 1 })
        {
            let straight = ["left = (-8,-6) (-4,-3) (-0.8,-0.6) (0,0)", "right = (4,3) (8,6) (12,9)"];
            let [left, right] = if name.starts_with("example") { ends } else { straight };
            let problem = built_in(name, &[scheme, left, right]);
            if (name, scheme) == ("example-2", "scheme = stationary") {
                // L is a multiple of alpha*beta, which is stationary only where both vanish.
                assert_eq!(problem.solve().unwrap().status(), Status::Cusp);
                continue;
            }
            let outcome = solved(&problem);
            let root = outcome.solution().unwrap();
            assert!((root.length() - 5.0).abs() < 1e-9 && root.inflections() == 0, "{name}, {scheme}");
        }
    }
    let forced = built_in("chain", &["left = (-1,0) (0,0)", "right = (7,0) (8,0)", "constraint y_4 = 1"]);
    assert!(solved(&forced).solution().unwrap().length() > 7.1);
}

#[test]
fn derivations_read_as_they_should() {
    let text = |args: &[&str]| Some(run(args)).filter(|run| run.code == 0).unwrap().out;
    insta::assert_snapshot!(
        [
            text(&["derive", "example-1", "--scheme", "stationary", "--steps"]),
            text(&["derive", "example-1", "--steps", "--format", "latex"]),
            text(&["derive", "example-3"]),
            text(&["derive", "-L", "sum(i, 5 * 2^(1/3) * 3^y_i)", "--format", "latex"]),
            text(&["derive", "example-2", "--form", "points"]),
            text(&["derive", "-L", "sum(i, angle(I_<i,1>, I_<i+1,1>)^2)", "--conserved"]),
            text(&["derive", "-L", "w_max * integral(kappa^2)", "--param", "w_max", "--format", "latex"]),
        ]
        .join("\n----\n")
    );
}
