//! Constraints with multipliers: what `solve`, `check`, `derive` and `batch` make of them.

use serde_json::{Value, json};
use varicurve::{Form, Kind, SolveOptions, Status, Verdict};

use crate::common::*;
use crate::oracle::World;

const ARCH: &str = "left = (0,0) (1,1)\nright = (4,1) (5,0)\n";
const ARCH_FLAGS: [&str; 4] = ["--left", "(0,0) (1,1)", "--right", "(4,1) (5,0)"];
const POLYLINE: &str = "frame = world\ncontinuity = G0\ndegree = 1\nleft = (0,0)\nright = (2,0)\n";

/// One free point on a circle, between two springs. L is 2 + 2 |p_2 - (1,0)|².
fn bead() -> varicurve::Problem {
    problem(&format!("L = sum(i, norm2(I_<i,1>))\nconstraint norm2(p_2 - (1,1)) = 1/4\npieces = 2\n{POLYLINE}"))
}

#[test]
fn a_multiplier_is_the_derivative_of_the_least_l_by_the_right_side() {
    let cases = [
        ("integral(kappa^2)", "length = w", 4.0),
        ("integral(kappa^2)", "length <= w", 3.2),
        ("integral(kappa^2)", "integral_dt(r_0.y r_1.x) >= w", 2.5),
        ("integral_dt(norm2(r_2))", "everywhere(r_0.y <= w)", 0.3),
        ("length", "everywhere(abs(kappa) <= w)", 1.0),
        ("sum(i, norm2(I_<i,2>))", "all(i, norm(I_<i,1>) = w)", 0.5),
        ("sum(i, norm2(I_<i,2>))", "all(i, y_i <= w)", 0.3),
        ("sum(i, norm2(I_<i,2>))", "y_4 = w", 2.0),
        ("sum(i, norm2(I_<i,2>))", "x_4^2 + y_4^3 = w", 4.0),
        ("integral_dt(norm2(r_2))", "at(1/3, kappa) = w", 0.5),
    ];
    for (l, constraint, w) in cases {
        let at =
            |w: f64| solved(&problem(&format!("L = {l}\nconstraint {constraint}\nparam w = {w}\npieces = 6\n{ARCH}")));
        let outcome = at(w);
        let report = outcome.constraints().next().unwrap();
        assert_eq!((report.text, report.is_active), (constraint, true));
        let slope = (at(w + 1e-3).solution().unwrap().value() - at(w - 1e-3).solution().unwrap().value()) / 2e-3;
        assert!((report.multiplier[0] / slope - 1.0).abs() < 5e-3, "{constraint}: {report:?}, {slope}");
    }
}

#[test]
fn a_bound_that_is_slack_changes_nothing() {
    let free = run(&[&["solve", "--json"], &ARCH_FLAGS[..]].concat()).json();
    let bounded = run(&[&["solve", "--json", "--min-radius", "1"], &ARCH_FLAGS[..]].concat()).json();
    assert!(apart(&json_points(&free["control_points"]), &json_points(&bounded["control_points"])) < 1e-9);
    let expected = json!([{"text": "everywhere(abs(kappa) <= 1/1)", "violation": 0.0, "proved": true, "multiplier": 0.0, "active": false}]);
    assert_eq!((&free["constraints"], &bounded["constraints"]), (&json!([]), &expected));
}

#[test]
fn the_shorthands_hold_and_add_pieces_where_they_must() {
    let solve = |flags: &[&str]| json_curve(&run(&[&["solve", "--json"], &ARCH_FLAGS[..], flags].concat()).json());
    assert!((length(&samples(&solve(&["--length", "4.5"]), 20_000)) - 4.5).abs() < 1e-6);
    for radius in [1.7, 2.05, 5.0] {
        let curve = solve(&["--min-radius", &radius.to_string()]);
        let peak = samples(&curve, 5000).windows(3).map(|w| bend(w).norm()).fold(0.0, f64::max);
        assert!((peak - 1.0 / radius).abs() < 1e-5, "{radius}: {peak}");
    }

    // Three pieces cannot come so near to the circular arc, whose radius is 2.12.
    let flags = ["--min-radius", "2.11", "--constraint", "length <= 4"];
    assert!(solve(&flags).control_points().len() > 8);
    let stated = run(&[&["solve", "--json", "--pieces", "3"], &ARCH_FLAGS[..], &flags].concat());
    assert_eq!((stated.code, &stated.json()["status"]), (1, &json!("infeasible")));
}

#[test]
fn what_cannot_be_met_is_infeasible_and_is_named() {
    let cases = [
        ("length = 2.9", "length = 2.9"),
        ("length >= 3.1\nconstraint x_1 = 2", "x_1 = 2"),
        ("everywhere(r_0.y <= -1)", "everywhere(r_0.y <= -1)"),
        ("all(i, norm(I_<i,1>) <= 1/10)", "all(i, norm(I_<i,1>) <= 1/10)"),
        ("length >= 3.1\nconstraint norm2(p_3) = -1", "norm2(p_3) = -1"),
    ];
    for (constraints, guilty) in cases {
        let problem = problem(&format!("L = integral_dt(norm2(r_2))\nconstraint {constraints}\npieces = 4\n{ARCH}"));
        let outcome = problem.solve().unwrap();
        assert_eq!(outcome.status(), Status::Infeasible, "{constraints}");
        assert!(outcome.notes()[0].contains(guilty) && !outcome.notes()[0].contains("3.1"), "{:?}", outcome.notes());
        assert!(outcome.constraints().any(|own| own.text == guilty && own.violation > 0.05));
        let check = problem.check().unwrap();
        assert_eq!(check.verdict, Verdict::Inconsistent);
        assert!(check.impossible.iter().any(|name| name == guilty), "{:?}", check.impossible);
    }
}

#[test]
fn check_counts_constraints_and_names_one_that_follows_from_others() {
    let links = built_in("links", &["pieces = 10", "constraint all(i, y_i >= -5)"]).check().unwrap();
    assert_eq!((links.verdict, links.unknowns, links.rank), (Verdict::Determined, 28, 28));
    assert_eq!((links.constraints, links.equalities, links.inequalities), (2, 10, 11));
    assert_eq!(built_in("circle", &[]).check().unwrap().symmetries, 3);

    let twice = built_in("links", &["pieces = 10", "constraint sum(i, norm(I_<i,1>)) = total"]);
    assert_eq!(twice.check().unwrap().dependent, ["sum(i, norm(I_<i,1>)) = total"]);
    let outcome = solved(&twice);
    let once = solved(&built_in("links", &["pieces = 10"]));
    assert!((outcome.solution().unwrap().value() - once.solution().unwrap().value()).abs() < 1e-10);
    assert!(outcome.notes()[0].contains("one choice of many"));
}

#[test]
fn all_roots_are_judged_on_the_moves_that_the_constraint_allows() {
    let mut options = SolveOptions::default();
    options.all = true;
    options.digits = Some(40);
    let outcome = bead().solve_with(&options).unwrap();
    assert!(outcome.is_complete());
    let roots: Vec<_> = outcome.roots().map(|root| (root.kind(), root.is_certified(), root.value())).collect();
    assert!(matches!(roots[..], [(Kind::Minimum, true, _), (Kind::Maximum, true, _)]), "{roots:?}");
    assert!((roots[0].2 - 2.5).abs() < 1e-12 && (roots[1].2 - 6.5).abs() < 1e-12);
    let digits: Vec<_> = outcome.digits().collect();
    assert_eq!(digits[2], ("lambda_1", &*format!("-2.{}", "0".repeat(39))));
}

#[test]
fn a_start_on_a_saddle_goes_on_down() {
    // Upside down, the chain is an arch: a root, and no minimum.
    let hanging = solved(&built_in("links", &["pieces = 6"]));
    let points = polygon(hanging.solution().unwrap().curve());
    let arch: Vec<_> = points.iter().map(|p| format!("({}, {})", p.x, -p.y)).collect();
    let fallen = solved(&built_in("links", &["pieces = 6", &format!("start = {}", arch.join(" "))]));
    assert!(apart(&points, &polygon(fallen.solution().unwrap().curve())) < 1e-9);
}

#[test]
fn the_printed_equations_and_laws_hold_at_the_root_with_its_multipliers() {
    let problem = built_in("links", &["pieces = 7", "constraint sum(i, x_i^2) = 4"]);
    let outcome = solved(&problem);
    let root = outcome.solution().unwrap();
    let mut world = World::new(2, 1, polygon(root.curve()));
    world.names.extend(root.unknowns().map(|(name, value)| (name.into(), value)));
    for form in [Form::Invariants, Form::Points, Form::Unknowns] {
        let equations = problem.derive(form).unwrap().equations();
        assert!(equations.iter().filter(|equation| equation.name.starts_with('C')).count() == 8);
        for equation in equations {
            assert!(world.eval(&equation.text).components().norm() < 1e-9, "{}", equation.name);
        }
    }

    // The horizontal part of the tension is the same in every link.
    let outcome = solved(&built_in("links", &["pieces = 7"]));
    let root = outcome.solution().unwrap();
    let mut world = World::new(2, 1, polygon(root.curve()));
    let law = run(&["derive", "links", "--pieces", "7", "--conserved", "--json"]).json()["conserved"][0].clone();
    let tensions = root.unknowns().filter(|(name, _)| name.starts_with("lambda"));
    let momentum = |(i, (_, tension)): (i32, (&str, f64))| {
        world.names.extend([("i".into(), i.into()), ("tension".into(), tension)]);
        world.eval(&law["text"].as_str().unwrap().replace("lambda_<1,i>", "tension")).scalar()
    };
    let momenta: Vec<f64> = (1..).zip(tensions).map(momentum).collect();
    assert!(momenta.len() == 7 && momenta[0] > 1.0 && momenta.iter().all(|p| (p - momenta[0]).abs() < 1e-9));
}

#[test]
fn a_batch_gives_what_solve_gives() {
    let lefts = ["[[0,0],[1,1]]", "[[0,1],[1,1]]", "[[-9,0],[-8,1]]"];
    let lines: String = lefts.iter().map(|left| format!("{{\"left\": {left}, \"right\": [[4,1],[5,0]]}}\n")).collect();
    let flags = ["--length", "3.5", "--min-radius", "1", "--pieces", "3"];
    let batch = Folder::new().pipe(&[&["batch", "fair", "-"], &flags[..]].concat(), lines.as_bytes());
    let results: Vec<Value> = batch.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(results.iter().map(|own| own["status"].clone()).collect::<Vec<_>>(), ["solved", "solved", "infeasible"]);
    for (left, result) in lefts.into_iter().zip(results) {
        let alone = run(&[&["solve", "--json", "--left", left, "--right", "(4,1) (5,0)"], &flags[..]].concat()).json();
        assert_eq!(
            [&alone["control_points"], &alone["constraints"]],
            [&result["control_points"], &result["constraints"]]
        );
    }
}

#[test]
fn a_constrained_curve_follows_a_rigid_motion() {
    let problem = built_in("fair", &["constraint everywhere(abs(kappa) <= 0.7)", "constraint length = 3.9"]);
    let ends = [[V::new(0.0, 0.0, 0.0), V::new(1.0, 1.0, 0.0)], [V::new(4.0, 1.0, 1.0), V::new(5.0, 0.0, 1.0)]];
    let turn = nalgebra::Rotation3::from_euler_angles(0.4, -1.1, 2.0);
    let moved = |p: &V| turn * p + V::new(7.0, -3.0, 20.0);
    let [here, there] = [ends, ends.map(|end| end.each_ref().map(moved))]
        .map(|[left, right]| polygon(&filled(&problem, &curve(&left, 3), &curve(&right, 3))));
    assert!(apart(&here.iter().map(moved).collect::<Vec<_>>(), &there) < 1e-5);
}

#[test]
fn a_plot_shows_obstacles_contacts_and_points_to_pass() {
    let folder = Folder::new();
    let plot = |args: &[&str]| {
        assert_eq!(folder.run(&[&["solve", "--plot", "a.svg"], args].concat()).code, 0);
        folder.read("a.svg")
    };
    let disc = plot(&["around-disc", "--pieces", "8"]);
    assert!(disc.contains("class=\"obstacle\"") && disc.contains("class=\"active\""));
    assert!(!plot(&["around-disc", "--pieces", "8", "--left", "(2,3)"]).contains("class=\"active\""));
    assert_eq!(plot(&["--through", "(0,0) (2,1.5) (4,0) (5,2)"]).matches("class=\"through\"").count(), 4);
}
