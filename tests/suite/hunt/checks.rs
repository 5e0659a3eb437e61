//! What `check` says: whether L is invariant, and what would make it solvable.

use fastrand::Rng;
use nalgebra::Rotation3;
use varicurve::{Problem, Status};

use super::case::{Case, Frame, pick, random_vector};
use super::tally::{Fault, Judgement, Tally, fault_of};
use crate::oracle::{Formula, Rule, V, World};

const NOT_INVARIANT: &str = "said to be invariant, but a rigid motion changes L";
const INVARIANT: &str = "said not to be invariant, but no rigid motion changes L";
const NO_REMEDY: &str = "a remedy after which solve fails";

/// Unchanged by rigid motions, some only because their parts cancel. Many leave unknowns free.
const INVARIANT_TERMS: &[&str] = &[
    "sum(i = 1..n-1, norm2(I_<i,1>))",
    "sum(i = 1..n-2, norm2(I_<i,2>))",
    "sum(i = 1..n-3, norm2(I_<i,3>))",
    "sum(i = 1..n-1, norm(I_<i,1>))",
    "sum(i = 1..n-1, (norm(I_<i,1>) - 1.25)^2)",
    "sum(i = 1..n-2, angle(I_<i,1>, I_<i+1,1>)^2)",
    "sum(i = 1..n-2, abs(dot(I_<i,1>, I_<i,2>)))",
    "sum(i = 1..n-1, dot(p_<i+1>, p_<i+1>) - 2*dot(p_i, p_<i+1>) + norm2(p_i))",
    "prod(i = 1..n-1, 1 + norm2(I_<i,1>)/gap^2)",
    "dot(I_<1,2>, I_<2,2>)",
    "norm2(I_<1,2>)",
    "norm(I_<1,1>)",
    "dot(I_<0,1>, I_<2,1>)^2",
    "sign(dot(I_<1,2>, I_<2,1>))",
    "(y_3 - y_2 - I_<2,1>.y)",
    "length",
    "integral(kappa^2)",
    "integral_dt(norm2(r_2))",
];

/// Changed by some rigid motion, though perhaps only a little, by a jump, or near the landmark `#`.
const FIXED_TERMS: &[&str] = &[
    "sum(i = 1..n, y_i)",
    "sum(i = 1..n, norm2(p_i))/1000000",
    "sum(i = 1..n-1, I_<i,1>.x^2)",
    "sum(i = 1..n-1, abs(I_<i,1>.x) + abs(I_<i,1>.y))",
    "sum(i = 1..n-1, I_<i,1>.y)",
    "sum(i = 1..n, exp(-norm2(p_i - #)))",
    "exp(-norm2(p_2 - #))",
    "1/(1 + norm2(p_2 - #))^9",
    "(abs(1 - norm2(p_2 - #)) + 1 - norm2(p_2 - #))^2",
    "tanh((p_2 - #).y)",
    "sign(y_2)",
    "sign(I_<2,1>.x)*norm2(I_<1,1>)",
    "y_0",
    "x_1^2",
    "integral(exp(-norm2(r_0 - #)))",
];

fn case(random: &mut Rng) -> Case {
    let degree = random.usize(2..=3);
    let pieces = random.usize(2..=4);
    let mut case = Case::random(random, degree, pieces);
    let mut terms: Vec<String> = (0..pick(random, &[1, 1, 2])).map(|_| pick(random, INVARIANT_TERMS).into()).collect();
    if random.u8(..3) == 0 {
        let landmark = V::new(1.0, pick(random, &[-1.0, 1.0]), 0.0) * pick(random, &[2.0, 9.0, 40.0, 1000.0]);
        terms.push(pick(random, FIXED_TERMS).replace('#', &case.literal(landmark)));
        case.landmarks.push(landmark);
        case.frame = Frame::World;
    }
    case.lagrangian = terms.join(" + ");
    case
}

/// The largest relative change of L that some rigid motions bring. They take p_2 near the origin and each landmark.
fn change_under_motions(case: &Case) -> f64 {
    const MOTIONS: usize = 12;
    let l = Formula::parse(&case.lagrangian);
    let mut random = Rng::with_seed(0);
    let mut largest: f64 = 0.0;
    for target in [V::zeros()].iter().chain(&case.landmarks).cycle().take(MOTIONS) {
        // A Gauss sum is as invariant as its integrand.
        let world = World { rule: Rule::Gauss(6), ..case.shaken(&mut random, 0.3) };
        let axis = if world.dim == 3 { random_vector(&mut random, 3).normalize() } else { V::z() };
        let turn = Rotation3::new(axis * std::f64::consts::TAU * random.f64());
        let shift = target + random_vector(&mut random, world.dim) / 2.0;
        let points = world.points.iter().map(|point| turn * (point - world.invariant(2, 0)) + shift).collect();
        let before = l.eval(&world).scalar();
        let after = l.eval(&World { points, ..world }).scalar();
        largest = largest.max((after - before).abs() / (1.0 + before.abs()));
    }
    largest
}

fn judge_invariance(case: &Case, is_said_invariant: bool) -> Judgement {
    /// Rounding changes L by less than this, even a thousand legs from the origin.
    const CHANGED: f64 = 1e-7;
    /// And near the origin, by less than this. In between there is no telling.
    const UNCHANGED: f64 = 1e-12;
    let change = change_under_motions(case);
    match is_said_invariant {
        true if change > CHANGED => Err(Fault::new(NOT_INVARIANT, format!("by {change:e}"))),
        false if change < UNCHANGED => Err(Fault::new(INVARIANT, format!("by more than {change:e}"))),
        _ => Ok(()),
    }
}

/// The entries that a remedy gives in backticks.
fn entries(remedy: &str) -> Vec<&str> {
    remedy.split('`').skip(1).step_by(2).collect()
}

fn judge_remedy(case: &Case, remedy: &str) -> Judgement {
    let mut problem = Problem::parse(&case.text()).unwrap();
    let applied = entries(remedy).into_iter().try_for_each(|entry| problem.set(entry));
    match applied.and_then(|()| problem.solve()).map(|outcome| outcome.status()) {
        Ok(Status::Solved) => Ok(()),
        Ok(status) => Err(Fault::new(NO_REMEDY, format!("{remedy} gives {}", status.name()))),
        Err(error) => Err(Fault::new(NO_REMEDY, format!("{remedy} gives the error: {error}"))),
    }
}

fn check_and_judge(case: &Case, tally: &mut Tally) -> Judgement {
    let Ok(check) = Problem::parse(&case.text()).unwrap().check() else {
        tally.count("refused as input");
        return Ok(());
    };
    tally.count(check.verdict.name());
    tally.count(if check.invariant { "invariant" } else { "not invariant" });
    let remedies: Vec<_> = check.remedies.iter().filter(|remedy| !entries(remedy).is_empty()).collect();
    if !remedies.is_empty() {
        tally.count("remedy");
    }
    judge_invariance(case, check.invariant)?;
    remedies.into_iter().try_for_each(|remedy| judge_remedy(case, remedy))
}

#[test]
fn invariance_and_remedies_are_as_check_says() {
    let tally = Tally::hunt(100, case, check_and_judge);
    tally.expect_no_fault();
    tally.expect_share("invariant", 0.4);
    tally.expect_share("not invariant", 0.15);
    tally.expect_share("remedy", 0.03);
}

#[test]
fn the_judge_rejects_wrong_claims_of_invariance() {
    let springs = Case::flat("sum(i = 1..n-1, norm2(I_<i,1>))", 3, 1, 3);
    assert_eq!(fault_of(judge_invariance(&springs, true)), None);
    assert_eq!(fault_of(judge_invariance(&springs, false)), Some(INVARIANT));
    let mut bump = Case::flat("exp(-norm2(p_2 - (99, 99)))", 2, 1, 3);
    bump.landmarks.push(V::new(99.0, 99.0, 0.0));
    assert_eq!(fault_of(judge_invariance(&bump, false)), None);
    assert_eq!(fault_of(judge_invariance(&bump, true)), Some(NOT_INVARIANT));
}

#[test]
fn the_judge_rejects_a_remedy_that_does_not_work() {
    let case = Case::flat("norm2(I_<1,2>)", 2, 1, 3);
    assert_eq!(fault_of(judge_remedy(&case, "add `constraint x_3 = 2` and `constraint y_3 = 0`")), None);
    assert_eq!(fault_of(judge_remedy(&case, "use `pieces = 4`")), Some(NO_REMEDY));
}
