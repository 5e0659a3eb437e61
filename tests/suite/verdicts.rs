//! Problems that invite a false claim, each with its right answer.

use serde_json::{Value as Json, json};
use varicurve::{Kind, Outcome, SolveOptions, Status, Verdict};

use crate::common::*;
use crate::oracle::World;

const SPRINGS: &str = "sum(i, norm2(I_<i,1>))";
/// Keeps the control points of a curve from sliding along it.
const EVEN_SPEED: &str = "integral((r_1.r_2)^2/speed^5)/100";

/// A polygon with edges of length 1 along the x axis, if nothing bends it.
fn polygon_problem(l: &str, pieces: usize) -> String {
    format!(
        "L = {l}\nframe = world\ncontinuity = G0\ndegree = 1\npieces = {pieces}\nleft = (0,0)\nright = ({pieces},0)\n"
    )
}

fn outcome(text: &str) -> Outcome {
    problem(text).solve().unwrap()
}

fn every_root(text: &str) -> Outcome {
    let mut options = SolveOptions::default();
    options.all = true;
    problem(text).solve_with(&options).unwrap()
}

/// The value of L at the answer, which must be a minimum.
#[track_caller]
fn least(text: &str) -> f64 {
    let outcome = solved(&problem(text));
    let root = outcome.solution().unwrap();
    assert_eq!(root.kind(), Kind::Minimum, "{text}");
    root.value()
}

fn derived(text: &str, flags: &[&str]) -> Json {
    Folder::new().pipe(&[&["derive", "-", "--json"], flags].concat(), text.as_bytes()).json()
}

fn is_noted(outcome: &Outcome, words: &str) -> bool {
    outcome.notes().iter().any(|note| note.contains(words))
}

#[test]
fn a_general_equation_that_cannot_be_formed_is_left_out_with_the_reason() {
    for l in ["sum(i, sum(j, (x_i - x_j)^2))", "sum(i, prod(j, x_i + y_j))", "sum(i, norm2(p_i - p_<n+1-i>))"] {
        let json = derived(&polygon_problem(l, 8), &[]);
        assert_eq!(json["general"], json!([]), "{l}");
        assert!(json["notes"][0].as_str().unwrap().starts_with("There is no equation at a general index: "), "{l}");
    }
}

#[test]
fn a_law_skips_the_points_that_are_named_or_constrained() {
    let named = polygon_problem(&format!("{SPRINGS} + y_4^2"), 6);
    let constrained = polygon_problem(SPRINGS, 6) + "constraint y_4 = 1";
    for text in [named, constrained] {
        assert_eq!(derived(&text, &["--conserved"])["conserved"][0]["ranges"], json!([[2, 3], [5, 6]]), "{text}");
    }
}

#[test]
fn an_answer_lies_where_l_has_a_value() {
    let barrier = |pieces| polygon_problem(&format!("{SPRINGS} - sum(i = 2..n-1, log(y_i - 1))/10"), pieces);
    assert!((least(&barrier(4)) - 7.00863).abs() < 1e-5);
    let long = solved(&problem(&barrier(40)));
    assert!(polygon(long.solution().unwrap().curve())[1..40].iter().all(|point| point.y > 1.0));

    // A hole in the domain is filled by the limit, but its edge is not.
    assert_eq!(least(&polygon_problem("(x_2 - 1)^2 - sin(y_2)/y_2", 2)), -1.0);
    let edge = polygon_problem(&format!("{SPRINGS} + 3 prod(i = 2..n-1, (x_i + 1 - i) log(x_i + 1 - i))"), 5);
    let within = outcome(&edge);
    let root = within.solution().unwrap();
    assert_eq!(root.kind(), Kind::Saddle);
    assert!((1..5).all(|k| polygon(root.curve())[k].x > k as f64 + 0.1));

    // The square of a root is its argument only where that is not negative.
    let outside = polygon_problem("(x_2 - 1)^2 + y_2^2 + sqrt(y_2 - 1)^2", 2);
    assert_eq!(problem(&outside).solve().unwrap().status(), Status::NoRoot);
}

#[test]
fn each_part_of_the_domain_is_searched_for_its_minimum() {
    // Both points at height 1 give 3 + 2 + 2. On opposite sides they give 3 + 4√3.
    assert!((least(&polygon_problem(&format!("{SPRINGS} + sum(i = 2..n-1, 1/y_i^2)"), 3)) - 7.0).abs() < 1e-9);
}

#[test]
fn a_slope_that_only_fades_has_no_root() {
    for fading in ["exp(-x_2)", "exp(-x_2^3 - x_2)", "1/sqrt(x_2)", "atan(x_2)", "log(1 + exp(x_2))"] {
        let text = polygon_problem(&format!("{fading} + (y_2 - 1)^2"), 2);
        assert_eq!(outcome(&text).status(), Status::NoRoot, "{fading}");
    }
}

#[test]
fn a_near_miss_is_no_root_and_a_near_hit_is_two() {
    // The slope by x is (x - 2)² + e.
    let cubic =
        |e: &str| polygon_problem("x_2^3/3 - 2 x_2^2 + (4 + e) x_2 + (y_2 - 1)^2", 2) + &format!("param e = {e}");
    for e in ["1e-16", "1e-25", "1e-40"] {
        assert_eq!(outcome(&cubic(e)).status(), Status::NoRoot, "{e}");
    }
    assert_eq!(outcome(&cubic("0")).solution().unwrap().kind(), Kind::Degenerate);
    let hit = solved(&problem(&cubic("-1e-16")));
    let root = hit.solution().unwrap();
    assert_eq!(root.kind(), Kind::Minimum);
    assert!((polygon(root.curve())[1].x - (2.0 + 1e-8)).abs() < 1e-12);
}

#[test]
fn a_ridge_is_left_for_the_minimum_beside_it() {
    for pieces in [2, 4, 9, 40] {
        // The heights are ±k(n - k)/4.
        let n = pieces as f64;
        let value = least(&polygon_problem("sum(i, norm2(I_<i,1>) - abs(y_i))", pieces));
        assert!((value - (n - (n.powi(3) - n) / 48.0)).abs() < 1e-9, "{pieces}: {value}");
    }
}

#[test]
fn a_corner_is_judged_by_what_l_does_around_it() {
    let kind =
        |term: &str| outcome(&polygon_problem(&format!("(x_2 - 1)^2 + {term}"), 2)).solution().map(|root| root.kind());
    assert_eq!(kind("y_2^2 + abs(y_2)"), Some(Kind::Minimum));
    assert_eq!(kind("y_2^2 + 2 y_2 abs(y_2)"), Some(Kind::Saddle));
    // Below the axis the sum takes a little more than the springs give to their slowest wave.
    for l in [format!("{SPRINGS} + sum(i, y_i abs(y_i))/10"), format!("-{SPRINGS} - sum(i, y_i abs(y_i))/10")] {
        assert_eq!(outcome(&polygon_problem(&l, 10)).solution().unwrap().kind(), Kind::Saddle, "{l}");
    }
    assert_eq!(kind("y_2^2 + sign(y_2)^2"), Some(Kind::Degenerate));
    // One is the edge of a plateau, and the other a step.
    assert_eq!(kind("(y_2 + abs(y_2))^2"), None);
    assert_eq!(kind("y_2^2 + sign(y_2)"), None);
}

#[test]
fn a_rod_that_is_too_long_buckles() {
    let rod = format!("L = integral(kappa^2) + 100000 (length - 1.2)^2 + {EVEN_SPEED}\npieces = 8\n");
    let plane = format!("{rod}left = (-1,0) (0,0)\nright = (1,0) (2,0)");
    // Euler's elastica between clamps has 11.454. Eight cubic pieces cost a little more.
    let value = least(&plane);
    assert!((11.45..11.47).contains(&value), "{value}");
    assert!((every_root(&plane).roots().next().unwrap().value() - value).abs() < 1e-9);

    // In space it can turn about its chord, and so can a rod between pins, which bends a quarter as hard.
    let space = format!("{rod}left = (-1,-2,-2) (0,0,0)\nright = (1/3,2/3,2/3) (1,2,2)\n");
    assert!((least(&space) - value).abs() < 1e-6);
    let pinned = least(&format!("{space}continuity = G0"));
    assert!((pinned / value - 0.25).abs() < 0.005, "{pinned}");
}

#[test]
fn the_line_between_flat_ends_is_the_answer_only_if_it_is_a_root() {
    let flat = "left = (-1,0) (0,0)\nright = (4,0) (5,0)";
    assert_eq!(outcome(&format!("L = norm(I_<1,1>)\n{flat}")).status(), Status::Inconsistent);
    // The minima of this one fold a handle back, so no smooth curve is better than the line.
    let folding = format!("L = sum(i, norm2(I_<i,2>)) + 100 (sum(i, norm(I_<i,1>)) - 5)^2\npieces = 6\n{flat}");
    let line = solved(&problem(&folding));
    assert!(line.solution().unwrap().kind() == Kind::Saddle && is_noted(&line, "No smooth minimum"));
    for l in ["integral(kappa^2) + length", "length", "integral(sqrt(1 + kappa^2))"] {
        assert!((least(&format!("L = {l}\npieces = 3\n{flat}")) - 4.0).abs() < 1e-12, "{l}");
    }
}

#[test]
fn the_square_of_an_angle_is_smooth_where_it_vanishes() {
    let cosine = "I_<i,1>.I_<i+1,1>/(norm(I_<i,1>) norm(I_<i+1,1>))";
    for angle in [format!("acos({cosine})"), "angle(I_<i,1>, I_<i+1,1>)".into()] {
        let plane = polygon_problem(&format!("sum(i, {angle}^2) + {SPRINGS}"), 4);
        let space = plane.replace(",0)", ",0,0)");
        assert!([plane, space].iter().all(|text| (least(text) - 4.0).abs() < 1e-12), "{angle}");
    }
}

#[test]
fn the_error_of_a_quadrature_is_cured_or_told() {
    /// Of the descent along the cycloid, which no curve can beat.
    const LEAST_TIME: f64 = 4.3428;
    let slide = format!(
        "L = integral(1/sqrt(-r_0.y)) + {EVEN_SPEED}\nframe = world\ncontinuity = G0\npieces = 4\nleft = (0,0)\nright = (3,-2)\n"
    );
    let true_value = |outcome: &Outcome| {
        let world = World::new(2, 1, polygon(outcome.solution().unwrap().curve()));
        world.eval("integral(1/sqrt(-r_0.y)) + integral(dot(r_1, r_2)^2/speed^5)/100").scalar()
    };

    let cured = solved(&problem(&slide));
    let value = cured.solution().unwrap().value();
    assert!((LEAST_TIME..LEAST_TIME + 0.002).contains(&value) && (value - true_value(&cured)).abs() < 1e-4, "{value}");
    assert!(is_noted(&cured, "`quadrature = graded`"));

    // A rule that the user has chosen is kept.
    let told = solved(&problem(&format!("{slide}nodes = 30")));
    let root = told.solution().unwrap();
    let error = (root.value() - true_value(&told)).abs();
    assert!((root.quadrature_error().unwrap() / error - 1.0).abs() < 0.2, "{error}");
    assert!(is_noted(&told, "has an error of about"));
    assert_eq!(outcome(&format!("{slide}nodes = 6")).status(), Status::Unresolved);
}

#[test]
fn a_spike_that_hides_between_the_nodes_is_no_answer() {
    // The left curve is very tight, and bends the wrong way.
    let ends = ["left = (0.01,0.02) (0.01,0.01) (0,0)", "right = (1,0) (1.2,-0.1) (1.4,-0.2)"];
    let with = |rule: &str| built_in("fair", &[ends[0], ends[1], rule]).solve().unwrap();
    assert_eq!(with("nodes = 11").status(), Status::Unresolved);

    let outcome = solved(&built_in("fair", &ends));
    let root = outcome.solution().unwrap();
    assert!(root.kind() == Kind::Minimum && root.quadrature_error().unwrap() < 1e-6 * root.value());
}

#[test]
fn an_integral_through_a_pole_or_a_jump_is_no_answer() {
    let ends = "pieces = 3\ncontinuity = G1 G2\nleft = (-2,0) (-1,0) (0,0)\nright = (5,0) (6,0) (7,0)";
    for term in ["-1/((r_0.x - 1.3)^2 + r_0.y^2)/10", "100 sign(r_0.x - 1.3)"] {
        let text = format!("L = integral_dt(norm2(r_1) + norm2(r_2)/99) + integral_dt({term})\n{ends}");
        assert_eq!(outcome(&text).status(), Status::Unresolved, "{term}");
    }
}

#[test]
fn only_an_integral_has_a_quadrature_error() {
    let error = |l: &str| solved(&problem(&format!("L = {l}\n{CURVES}"))).solution().unwrap().quadrature_error();
    assert_eq!(error(SPRINGS), None);
    assert!(error("integral_dt(norm2(r_2))").unwrap() < 1e-12);
}

#[test]
fn the_new_entry_leaves_its_words_free_as_names() {
    let text = polygon_problem("sum(i, norm2(I_<i,1>)) + quadrature * graded", 2);
    assert_eq!(least(&(text + "param quadrature = 3\nlet graded = 2")), 8.0);
}

#[test]
fn an_integral_that_the_ends_fix_has_rank_zero() {
    for l in ["integral(kappa)", "integral(kappa kappa_s)", "integral_dt(cos(r_0.x) r_1.x)"] {
        let text = format!("L = {l}\npieces = 4\ndegree = 4\ncontinuity = G2\n{CURVES}");
        let check = problem(&text).check().unwrap();
        assert_eq!((check.verdict, check.rank), (Verdict::Underdetermined, 0), "{l}");
        assert_eq!(outcome(&text).status(), Status::Underdetermined, "{l}");
    }
}

#[test]
fn a_feature_that_is_fixed_in_space_breaks_invariance_however_far_it_is() {
    for feature in ["exp(-norm2(p_i - (9,9)))", "exp(-norm2(p_i - (900,0)))", "(abs(y_i - 50) + y_i - 50)^2"] {
        let text =
            format!("L = sum(i, norm2(I_<i,1>) + {feature})\nframe = world\ncontinuity = G0\ndegree = 1\npieces = 3");
        assert!(!problem(&text).check().unwrap().invariant, "{feature}");
    }
}

#[test]
fn a_factor_of_a_long_product_may_be_zero() {
    for pieces in [29, 30, 100, 1000] {
        let text =
            format!("L = {SPRINGS} + prod(i, y_i)\ncontinuity = G0\npieces = {pieces}\nleft = (0,0)\nright = (10,0)");
        assert!((least(&text) - 100.0 / f64::from(pieces + 2)).abs() < 1e-10, "{pieces}");
    }
}

#[test]
fn a_root_far_out_is_listed() {
    for k in [1e3, 1e6, 1e9] {
        let outcome = every_root(&polygon_problem(&format!("x_2^2 y_2/{k} + 3 x_2^2 + 7 x_2 y_2^2 + 2 x_2 y_2"), 2));
        assert!(outcome.is_complete(), "{k}");
        let heights: Vec<f64> = outcome.roots().map(|root| polygon(root.curve())[1].y).collect();
        // With x = -k(14 y + 2), the far root of 21 y² + (84 k + 2) y + 12 k is near -4 k.
        assert_eq!(heights.len(), 4, "{k}");
        assert!(heights.iter().any(|y| (y / k + 4.0).abs() < 1e-3), "{k}: {heights:?}");
    }
}

#[test]
fn fair_on_many_pieces_is_the_limit_of_fair_on_few() {
    let value = |pieces: usize| {
        let entries = ["left = (0,0) (1,1)", "right = (4,1) (5,0)", &format!("pieces = {pieces}")];
        let outcome = solved(&built_in("fair", &entries));
        assert_eq!(outcome.notes(), [""; 0], "{pieces}");
        outcome.solution().unwrap().value()
    };
    let [few, many] = [140, 4000].map(value);
    assert!((few - many).abs() < 1e-9 * few, "{few} {many}");
}
