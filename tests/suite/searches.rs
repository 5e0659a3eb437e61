//! Problems whose minimum the plainest start or the first gauge does not reach, with their known values.

use std::f64::consts::{PI, TAU};

use varicurve::{Kind, Outcome, Status};

use crate::common::{problem, samples, solved};

const PATH: &str = "frame = world\ncontinuity = G0\nL = length\n";
const LEVEL_ENDS: &str = "left = (-1,0) (0,0)\nright = (4,0) (5,0)\n";

#[track_caller]
fn minimum(text: &str) -> Outcome {
    let outcome = solved(&problem(text));
    assert_eq!(outcome.solution().unwrap().kind(), Kind::Minimum, "{outcome}");
    outcome
}

#[track_caller]
fn assert_least(text: &str, expected: f64, share: f64) {
    let value = minimum(text).solution().unwrap().value();
    assert!((value - expected).abs() <= share * expected.abs(), "{value} is not {expected}:\n{text}");
}

#[test]
fn a_belt_stays_on_its_pulleys() {
    let start = "start = (-80,0) (0,-90) (300,-140) (440,0) (300,140) (0,90)";
    for [small, large] in [[50.0, 100.0], [1.0, 2.0]] {
        let pulleys =
            format!("constraint everywhere(norm(r) >= {small})\nconstraint everywhere({large}/norm(r - (300,0)) <= 1)");
        let tilt = f64::asin((large - small) / 300.0);
        let belt = 600.0 * tilt.cos() + PI * (large + small) + 2.0 * tilt * (large - small);
        assert_least(&format!("L = length\nclosed = true\n{pulleys}\n{start}"), belt, 1e-3);
    }
}

#[test]
fn a_belt_does_not_slip_off_a_peg_that_it_has_drawn_tight_round() {
    let pulleys = "constraint everywhere(1/norm(r - (79.21, -20)) <= 1/7.03)
        constraint everywhere(1/norm(r - (48.67, 0.99)) <= 1/0.83)";
    let start = "start = (99,42) (50,60) (1,42) (-20,0) (1,-42) (50,-60) (99,-42) (120,0)";
    let tilt = f64::asin(6.2 / f64::hypot(30.54, 20.99));
    let belt = 2.0 * 6.2 / tilt.tan() + PI * 7.86 + 2.0 * tilt * 6.2;
    assert_least(&format!("L = length\nclosed = true\npieces = 40\n{pulleys}\n{start}"), belt, 5e-3);
}

#[test]
fn a_loop_that_shrinks_to_a_point_is_no_minimum() {
    let text = "L = length\nclosed = true\nconstraint everywhere(r.y <= 100)\nstart = (0,0) (10,0) (10,10) (0,10)";
    assert_ne!(problem(text).solve().unwrap().status(), Status::Solved);
}

#[test]
fn a_path_goes_round_a_region_in_which_its_bound_has_no_value() {
    let bound = "constraint everywhere(sqrt(norm2(r - (37,0)) - 1) >= 0.5)";
    // Two tangents and the arc between them.
    let radius = f64::sqrt(1.25);
    let side = |distance: f64| (distance * distance - 1.25).sqrt() + radius * (radius / distance).asin();
    assert_least(&format!("{PATH}{bound}\nleft = (0,0)\nright = (100,0)"), side(37.0) + side(63.0), 2e-5);
}

#[test]
fn a_path_finds_its_way_between_thin_walls() {
    let walls = "function larger(a, b) = (a + b + abs(a - b))/2
        constraint everywhere(larger(abs(r.x - 30) - 0.05, r.y - 20) >= 0)
        constraint everywhere(larger(abs(r.x - 60) - 1, -15 - r.y) >= 0)";
    let corners = [[0.0, 0.0], [29.95, 20.0], [30.05, 20.0], [59.0, -15.0], [61.0, -15.0], [100.0, 0.0]];
    let taut: f64 = corners.windows(2).map(|w| f64::hypot(w[1][0] - w[0][0], w[1][1] - w[0][1])).sum();
    assert_least(&format!("{PATH}{walls}\nleft = (0,0)\nright = (100,0)"), taut, 3e-3);
}

#[test]
fn a_gauge_that_shapes_the_answer_is_lowered() {
    // Parabolas have no affine curvature, and are not run through at even speed.
    let outcome = minimum(
        "let mu = kappa^(4/3) + kappa_ss/(3 kappa^(5/3)) - 5 kappa_s^2/(9 kappa^(8/3))
        L = integral(mu^2 kappa^(1/3))\nleft = (-1,2) (0,0)\nright = (2,0) (3,1)\ndegree = 5\npieces = 4",
    );
    let root = outcome.solution().unwrap();
    assert!(root.value() < 1e-6 && (root.length() - 2.50309).abs() < 1e-5, "{outcome}");
}

#[test]
fn a_closed_curve_runs_in_the_sense_and_at_the_place_that_its_constraints_ask_for() {
    for area in [1, -1] {
        assert_least(
            &format!("L = length\nconstraint integral_dt(r.y r_1.x) = {area}\nclosed = true"),
            2.0 * PI.sqrt(),
            1e-7,
        );
    }
    let held = "L = integral(kappa^2)\nconstraint length = 1\nconstraint at(0, r) = (2,1)\nclosed = true";
    assert_least(held, TAU * TAU, 1e-5);
    assert!(problem(held).check().unwrap().impossible.is_empty());
    let ring = "constraint everywhere(180 <= norm(r - (395000, 5810000)) <= 220)";
    assert_least(&format!("L = integral(kappa^2)\n{ring}\nclosed = true"), TAU / 220.0, 1e-5);
}

#[test]
fn a_track_keeps_to_its_corridor_on_any_number_of_pieces() {
    for pieces in [36, 47, 48, 52] {
        let corridor = "constraint everywhere(0.9 <= sqrt((r.x/300)^2 + (r.y/120)^2) <= 1.1)";
        assert_least(&format!("L = integral(kappa^2)\n{corridor}\nclosed = true\npieces = {pieces}"), 0.045136, 1e-4);
    }
}

#[test]
fn the_total_turning_chooses_the_class_of_the_curve() {
    for turning in ["2 pi", "-2 pi"] {
        let constraints = format!("constraint length = 10\nconstraint integral(kappa) = {turning}");
        assert_least(&format!("L = integral(kappa^2)\n{constraints}\n{LEVEL_ENDS}pieces = 16"), 5.39198, 1e-5);
    }
    // A circle run through twice, and Euler's figure of eight.
    for (turning, energy) in [("4 pi", 16.0 * PI * PI), ("0", 112.44)] {
        let constraints = format!("constraint length = 1\nconstraint integral(kappa) = {turning}");
        assert_least(&format!("L = integral(kappa^2)\n{constraints}\nclosed = true"), energy, 2e-4);
    }
    let between_classes =
        format!("L = integral(kappa^2)\nconstraint length = 10\nconstraint integral(kappa) = 3\n{LEVEL_ENDS}");
    assert_eq!(problem(&between_classes).solve().unwrap().status(), Status::Infeasible);
}

#[test]
fn a_fine_chain_hangs_alike_from_any_fair_start() {
    let parabola: String = (-10..=10).map(|k| format!("({k}/10, {}/100) ", k * k - 100)).collect();
    for start in [&parabola, "(-1,0) (0,-1.1) (1,0)", "(-1,-0.5) (1,-0.5)"] {
        for link in ["norm(I_<i,1>) = 3/10000", "norm2(I_<i,1>) = 9/10^8"] {
            let ends = "frame = world\ncontinuity = G0\ndegree = 1\npieces = 10000\nleft = (-1,0)\nright = (1,0)";
            let outcome = minimum(&format!("L = sum(i, y_i)\nconstraint all(i, {link})\n{ends}\nstart = {start}"));
            assert!((outcome.solution().unwrap().value() + 6053.7875).abs() < 1e-4 && outcome.notes().is_empty());
        }
    }
}

#[test]
fn a_start_that_leads_nowhere_gives_way_to_the_others() {
    let turning = "constraint length = 10\nconstraint integral(kappa) = 2 pi";
    let outcome = minimum(&format!("L = integral(kappa^2)\n{turning}\n{LEVEL_ENDS}pieces = 16\nstart = (1,1) (3,1)"));
    assert!((outcome.solution().unwrap().value() - 5.39198).abs() < 1e-4);
    assert!(outcome.notes().iter().any(|note| note.contains("other starts")), "{outcome}");
}

#[test]
fn a_term_of_weight_zero_changes_nothing() {
    let rod = |load: &str| {
        let ends = "left = (-1,0) (0,0)\nright = (1,0) (2,0)\ndegree = 5\npieces = 10";
        let text =
            format!("frame = world\nparam w = 0\nL = integral(kappa^2)/2 {load}\nconstraint length = 1.1\n{ends}");
        minimum(&text).solution().unwrap().value()
    };
    assert!((rod("") - 3.339465).abs() < 1e-6);
    assert_eq!([rod("+ w at(1/2, r.y)"), rod("+ w y_4")], [rod(""); 2]);
}

#[test]
fn a_rod_that_is_too_long_for_its_channel_meanders() {
    let constraints = "constraint length = 30\nconstraint everywhere(abs(r.y) <= 2)";
    let ends = "left = (-1,0) (0,0)\nright = (20,0) (21,0)\npieces = 50";
    let outcome = minimum(&format!("frame = world\nL = integral(kappa^2)\n{constraints}\n{ends}"));
    let root = outcome.solution().unwrap();
    assert!(root.value() <= 7.7002 && (root.length() - 30.0).abs() < 1e-6, "{outcome}");
    assert!(samples(root.curve(), 20_000).iter().all(|point| point.y.abs() <= 2.0 + 1e-6));
}

#[test]
fn a_descent_does_not_jump_over_a_pole() {
    let l = "L = sum(i, (y_<i+1> - y_i)^2/(2 (x_<i+1> - x_i)) - (x_<i+1> - x_i)/(2 y_i y_<i+1>))";
    let ends = "frame = world\ncontinuity = G0\ndegree = 1\npieces = 4\nleft = (0,1)\nright = (1,3/2)";
    assert_least(&format!("{l}\n{ends}"), -0.221_757_777_3, 1e-9);
}

#[test]
fn twice_the_pieces_do_no_worse() {
    let least = |pieces: usize| {
        let ends = "left = (-1,-1,0) (0,0,0)\nright = (3,0,1) (4,1,2)\ndegree = 7";
        minimum(&format!("L = integral(kappa_s^2 + tau_s^2)\n{ends}\npieces = {pieces}")).solution().unwrap().value()
    };
    assert!(least(8) <= least(4) && least(4) < 0.003_003_6);
}

#[test]
fn a_free_end_curls_round_to_where_it_must_go() {
    let constraints = "constraint everywhere(abs(kappa) <= 1/50)\nconstraint at(1, r.y) >= 200";
    let text = format!("frame = world\nL = length\ncontinuity = G1 free\nleft = (-1,0) (0,0)\n{constraints}");
    assert_least(&text, 25.0 * PI + 150.0, 2e-3);
}

#[test]
fn an_area_is_kept_far_from_the_origin() {
    let strip = |y: f64| {
        let area = format!("constraint integral_dt((r.x - 500000) r_1.y - (r.y - {y}) r_1.x)/2 = 2000");
        format!("L = length\nclosed = true\n{area}\nconstraint everywhere({y} - 15 <= r.y <= {y} + 15)")
    };
    // Two half circles, and the straights that make up the area.
    let stadium = 30.0 * PI + (2000.0 - 225.0 * PI) / 15.0;
    [0.0, 5_400_000.0].into_iter().for_each(|y| assert_least(&strip(y), stadium, 1e-4));
}

#[test]
fn timed_waypoints_may_lie_just_past_a_knot() {
    // The least jerk has continuous fourth derivatives, so quintics with knots at the waypoints hold it exactly.
    let least = |pieces: usize| {
        let waypoints = "constraint at(0.35, r) = (3,0)\nconstraint at(0.65, r) = (4,5)";
        let ends =
            format!("frame = world\ncontinuity = G0\nleft = (0,0)\nright = (8,6)\ndegree = 5\npieces = {pieces}");
        minimum(&format!("L = integral_dt(norm2(r_3))\n{waypoints}\n{ends}")).solution().unwrap().value()
    };
    let exact = least(20);
    for pieces in [11, 12, 23] {
        assert!((exact..1.01 * exact).contains(&least(pieces)), "{} on {pieces}, for {exact}", least(pieces));
    }
}

#[test]
fn pieces_that_are_left_open_grow_while_that_pays() {
    // Dubins' path for a turn into a lane that is nearer than the turning circle.
    let text =
        "L = length\nconstraint everywhere(abs(kappa) <= 0.08)\nleft = (90,40) (100,40)\nright = (100,50) (90,50)";
    assert_least(text, 12.5 * (PI + 4.0 * f64::acos(0.7)), 2e-3);
}
