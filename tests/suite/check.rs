//! Counting by rank.

use varicurve::{Check, Verdict};

use crate::common::*;

/// The same verdict must come with curves and without.
fn checked(text: &str) -> Check {
    let [bare, given] = [text.to_owned(), format!("{text}\n{CURVES}")].map(|text| problem(&text).check().unwrap());
    assert_eq!((bare.verdict, bare.rank, bare.invariant), (given.verdict, given.rank, given.invariant), "{text}");
    given
}

#[test]
fn zero_equations_and_free_unknowns_are_named() {
    let check = checked("L = norm2(I_<1,1>) + norm2(I_<4,1>) + x_3^2");
    assert_eq!((check.verdict, check.equations, check.unknowns, check.rank), (Verdict::Underdetermined, 4, 4, 3));
    assert_eq!((check.zero, check.free), (vec!["E_3.y".to_owned()], vec!["y_3".to_owned()]));
}

#[test]
fn an_identity_in_disguise_has_rank_zero() {
    for l in ["norm2(I_<1,2> - I_<2,1> + I_<1,1>)", "sin(x_2/3)^2 + cos(x_2/3)^2", "(x_2 + 0.1)^2 - x_2^2 - x_2/5"] {
        let check = problem(&format!("L = {l}\n{CURVES}")).check().unwrap();
        assert_eq!((check.rank, check.zero.len()), (0, 2), "{l}");
    }
}

#[test]
fn as_many_lines_as_unknowns_can_still_be_too_few() {
    // Only the distance from p_1 to p_3 counts, so p_3 can turn about p_1.
    let check = checked("L = (norm2(p_3 - p_1) - 1)^2 + norm2(I_<1,1>) + norm2(I_<4,1>)\nconstraint alpha = beta");
    assert_eq!(
        (check.verdict, check.rank),
        (Verdict::Determined, 3),
        "the circle of roots is singular, but generic points are not"
    );
    let check = checked("L = (x_3 + y_3)^2 + norm2(I_<1,1>) + norm2(I_<4,1>)");
    assert_eq!((check.verdict, check.dependent), (Verdict::Underdetermined, vec!["E_3.y".to_owned()]));
    assert_eq!(checked("L = sum(i, norm(I_<i,1>))\npieces = 3").rank, 3);
    assert_eq!(checked("L = sum(i, norm(I_<i,1>))\npieces = 300").rank, 300);
    assert_eq!(checked("L = sum(i, norm2(I_<i,1>))^2\npieces = 300").verdict, Verdict::Determined);
}

#[test]
fn constants_are_impossible_alone_or_together() {
    let check = checked("L = x_3 + y_3^2 + norm2(I_<1,1>) + norm2(I_<4,1>)");
    assert_eq!((check.verdict, check.impossible), (Verdict::Inconsistent, vec!["E_3.x".to_owned()]));
    let check = checked("L = (x_3 + y_3)^4 + x_3 + norm2(I_<1,1>) + norm2(I_<4,1>)");
    assert_eq!((check.verdict, check.impossible), (Verdict::Inconsistent, vec!["E_3.y".to_owned()]));
}

#[test]
fn the_paper_s_scheme_can_have_too_many() {
    let check = checked("L = sum(i, norm2(I_<i,1>)^2)\nscheme = paper");
    assert_eq!(
        (check.verdict, check.equations, check.unknowns, check.surplus.len()),
        (Verdict::Overdetermined, 3, 2, 1)
    );
}

#[test]
fn each_suggested_remedy_works() {
    let shortest = "L = sum(i, norm(I_<i,1>))\nframe = world\ncontinuity = G0\ndegree = 1\npieces = 4\n";
    for (text, count) in [
        (format!("L = I_<1,2> . I_<2,2>\nscheme = paper\npieces = 2\n{CURVES}"), 2),
        (format!("L = sum(i, norm2(I_<i,1>)^2)\nscheme = paper\n{CURVES}"), 1),
        (format!("{shortest}left = (0,0)\nright = (4,3)"), 1),
        (format!("{shortest}left = (0,0)\nright = (0,3)"), 1),
    ] {
        let remedies = problem(&text).check().unwrap().remedies;
        assert_eq!(remedies.len(), count, "{text}: {remedies:?}");
        for remedy in remedies {
            let mut changed = problem(&text);
            remedy.split('`').skip(1).step_by(2).for_each(|entry| changed.set(entry).unwrap());
            assert_eq!(changed.check().unwrap().verdict, Verdict::Determined, "{remedy}");
            solved(&changed);
        }
    }
}

#[test]
fn invariance_under_rigid_motions_is_told() {
    for (l, expected) in [
        ("I_<1,1> × I_<2,1> * norm2(I_<2,1>) / gap", true),
        ("integral(kappa^2)", true),
        ("(x_3 - x_1)^2 + (y_3 - y_1)^2", true),
        ("I_<2,1>.x^2", false),
        ("norm2(I_<2,0>)", false),
        ("norm2(I_<2,1>) + y_1^2", false),
        ("norm2(I_<2,1>) + I_<2,1>.x/10^9", false),
    ] {
        for curves in ["", CURVES] {
            assert_eq!(problem(&format!("L = {l}\n{curves}")).check().unwrap().invariant, expected, "{l}");
        }
    }
}

#[test]
fn a_system_that_is_not_determined_exits_with_1_and_still_prints_json() {
    for (command, key) in [("check", "verdict"), ("solve", "status")] {
        let run = run(&[command, "example-5", "--constraint", "none", "--json"]);
        assert_eq!((run.code, run.json()[key].as_str()), (1, Some("underdetermined")));
    }
}
