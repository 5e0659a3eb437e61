//! What `derive` says holds at every index of a range: general equations, and conservation laws.

use fastrand::Rng;
use serde_json::{Value as Json, json};
use varicurve::Problem;

use super::case::{Case, Frame, Pin, pick};
use super::tally::{Fault, Judgement, Tally, fault_of};
use crate::common::{Folder, polygon};
use crate::oracle::{Formula, V, World};

const NOT_CONSERVED: &str = "a law that does not hold";
const NOT_EXPLICIT: &str = "a general equation that is not the explicit one";
const NOT_GRADIENT: &str = "a general equation that is not the derivative of L";

/// Relative: far above the residual of a root and the error of finite differences.
const TOLERANCE: f64 = 1e-6;

/// Smooth summands that need at most the points i-1..i+2. `@` stands for an axis.
const SUMMANDS: &[&str] = &[
    "norm2(I_<i,2>)",
    "norm2(I_<i-1,3>)",
    "norm2(I_<i,1>)^2/9",
    "norm(p_<i+2> - p_<i-1>)",
    "dot(I_<i-1,2>, I_<i,2>)/9",
    "dot(I_<i-1,1>, I_<i+1,1>)^2/9",
    "cos(dot(I_<i,1>, I_<i-1,2>))/9",
    "i*norm2(I_<i,1>)/9",
    "I_<i,1>.@^2",
    "I_<i,1>.x*I_<i+1,1>.y/9",
    "@_i/9",
    "sin(@_i)/9",
    "norm2(p_i)/999",
    "(norm2(I_<i,1>) - norm2(I_<i+1,1>))/9",
    "(y_<i+1>^2 - y_i^2)/99",
];

/// Terms that single out a point `#`, or that couple every index to every other.
const OTHER_TERMS: &[&str] = &[
    "(@_# - @_1 - 1)^2",
    "norm2(I_<#,1>)",
    "norm2(p_# - p_2)/9",
    "sum(i = 2..n-1, norm2(p_i - p_#))/99",
    "sum(i = 1..n-1, norm2(I_<i,1>)*sin(@_#))/9",
    "sum(i = 1..3, norm2(I_<2*i,1>))",
    "sum(i = 1..n, norm2(p_i - p_<n+1-i>))/99",
    "sum(i = 1..n, sum(j = 1..n, (@_i - @_j)^2))/99",
    "sum(i = 1..n-1, sum(j = 1..i, dot(I_<i,1>, I_<j,1>)))/99",
    "sum(i = 1..n-1, norm2(I_<i,1>)*sum(j = 2..4, norm2(I_<j,1>)))/99",
    "sum(i = 1..n-2, sum(j = 0..1, norm2(I_<i+j,1>)))",
];

fn series(random: &mut Rng, case: &Case) -> String {
    let summand = pick(random, SUMMANDS).replace('@', case.axis(random));
    let range = pick(random, &["2..n-2", "2..n-2", "1..n-1", "0..n", "2..5", "5..n-2", "4..4"]);
    match random.u8(..8) {
        0 => format!("prod(i = {range}, 1 + ({summand})/99)"),
        1 => format!("sum(i = {range}, {summand})^2/99"),
        _ => format!("sum(i = {range}, {summand})"),
    }
}

/// Moves the curves far from the origin, and gives a term that is felt only there.
fn far_feature(random: &mut Rng, case: &mut Case) -> String {
    let place = V::new(40.0, 30.0, 0.0);
    case.frame = Frame::World;
    case.line.points.iter_mut().for_each(|point| *point += place);
    match random.bool() {
        true => format!("sum(i = 1..n, exp(-norm2(p_i - {})))", case.literal(place + V::new(4.0, 1.0, 0.0))),
        false => "sum(i = 1..n, (abs(y_i - 29) + y_i - 29)^2)/99".into(),
    }
}

fn case(random: &mut Rng) -> Case {
    let pieces = random.usize(6..=9);
    let mut case = Case::random(random, 3, pieces);
    let mut terms = vec!["sum(i = 1..n-1, norm2(I_<i,1>))".to_owned()];
    for _ in 0..random.u8(1..=2) {
        terms.push(series(random, &case));
    }
    if random.u8(..3) == 0 {
        let point = random.i32(2..case.line.n).to_string();
        terms.push(pick(random, OTHER_TERMS).replace('#', &point).replace('@', case.axis(random)));
    }
    if random.u8(..6) == 0 {
        terms.push(far_feature(random, &mut case));
    }
    if random.u8(..4) == 0 {
        let point = random.i32(case.free_points());
        let axis = random.usize(..case.line.dim);
        case.pins.push(Pin { point, axis, value: case.line.point(point)[axis] + 0.5 });
    }
    if random.u8(..5) == 0 {
        case.scheme = "paper";
    }
    case.lagrangian = terms.join(" + ");
    case
}

/// A formula in i, and the indices at which it is said to hold.
struct Claim {
    name: String,
    formula: Formula,
    indices: Vec<i32>,
}

impl Claim {
    fn new(item: &Json) -> Self {
        let ranges: Vec<[i32; 2]> = serde_json::from_value(item["ranges"].clone()).unwrap();
        Self {
            name: item["name"].as_str().unwrap().into(),
            formula: Formula::parse(item["text"].as_str().unwrap()),
            indices: ranges.into_iter().flat_map(|[first, last]| first..=last).collect(),
        }
    }

    fn at(&self, world: &World, i: i32) -> V {
        let mut world = world.clone();
        world.names.insert("i".into(), i.into());
        self.formula.eval(&world).components()
    }

    fn expect(&self, world: &World, i: i32, expected: V, kind: &'static str) -> Judgement {
        let found = self.at(world, i);
        if (found - expected).norm() <= TOLERANCE * (1.0 + expected.norm()) {
            return Ok(());
        }
        let evidence = format!("{} at i = {i} is {:?}, not {:?}", self.name, found.as_slice(), expected.as_slice());
        Err(Fault::new(kind, evidence))
    }
}

fn judge_law(law: &Claim, solved: &World) -> Judgement {
    law.indices.iter().try_for_each(|&i| law.expect(solved, i, law.at(solved, i - 1), NOT_CONSERVED))
}

fn judge_general(case: &Case, general: &Claim, equations: &[Json]) -> Judgement {
    let world = case.shaken(&mut Rng::with_seed(0), 0.3);
    let l = Formula::parse(&case.lagrangian);
    for &i in &general.indices {
        let name = general.name.replace('i', &i.to_string());
        match equations.iter().find(|equation| equation["name"] == name) {
            Some(explicit) => {
                let explicit = world.eval(explicit["text"].as_str().unwrap()).components();
                // The paper's adjoint may reach past the points that the oracle has. Then both must.
                if !(case.scheme == "paper" && explicit.x.is_nan() && general.at(&world, i).x.is_nan()) {
                    general.expect(&world, i, explicit, NOT_EXPLICIT)?;
                }
            }
            // An invariant that cancels out of L has no equation in the paper's scheme.
            None if case.scheme == "paper" => general.expect(&world, i, V::zeros(), NOT_EXPLICIT)?,
            None => {}
        }
        if case.scheme == "stationary" {
            general.expect(&world, i, l.slope(&world, i), NOT_GRADIENT)?;
        }
    }
    Ok(())
}

/// `None` if `derive` refuses.
fn derive(case: &Case, flags: &[&str]) -> Option<String> {
    let run = Folder::new().pipe(&[&["derive", "-"], flags].concat(), case.text().as_bytes());
    (run.code == 0).then_some(run.out)
}

fn derive_and_judge(case: &Case, tally: &mut Tally) -> Judgement {
    let text = derive(case, &["--json", "--conserved"]).or_else(|| derive(case, &["--json"]));
    let derived: Json = serde_json::from_str(&text.expect("the equations of a smooth sum")).unwrap();
    let list = |key: &str| derived[key].as_array().unwrap();

    // The general equations, on a curve in general position.
    let general: Vec<_> = list("general").iter().map(Claim::new).collect();
    if general.iter().any(|claim| !claim.indices.is_empty()) {
        tally.count(&format!("general equation: {}", case.scheme));
    }
    general.iter().try_for_each(|claim| judge_general(case, claim, list("equations")))?;

    // The laws, on the solved curve.
    let laws: Vec<_> = list("conserved").iter().map(Claim::new).collect();
    if laws.iter().all(|law| law.indices.is_empty()) {
        tally.count("no law");
        return Ok(());
    }
    let outcome = Problem::parse(&case.text()).unwrap().solve().unwrap();
    let Some(root) = outcome.solution() else {
        tally.count("law without a solved curve");
        return Ok(());
    };
    tally.count("law on a solved curve");
    let solved = case.world_of(&polygon(root.curve()));
    laws.iter().try_for_each(|law| judge_law(law, &solved))
}

#[test]
fn printed_laws_and_general_equations_hold_on_their_ranges() {
    let tally = Tally::hunt(120, case, derive_and_judge);
    tally.expect_no_fault();
    tally.expect_share("general equation: stationary", 0.3);
    tally.expect_share("general equation: paper", 0.02);
    tally.expect_share("law on a solved curve", 0.25);
}

#[test]
fn the_judge_rejects_a_law_beyond_its_range() {
    // Two straight stretches, which meet at p_3.
    let points = [0.0, 1.0, 2.0, 1.0, 0.0].iter().zip(0..).map(|(&y, x)| V::new(x.into(), y, 0.0));
    let world = World::new(2, 1, points.collect());
    let judge = |ranges: Json| {
        fault_of(judge_law(&Claim::new(&json!({"name": "P_i", "text": "I_<i,1>", "ranges": ranges})), &world))
    };
    assert_eq!(judge(json!([[2, 2], [4, 4]])), None);
    assert_eq!(judge(json!([[2, 4]])), Some(NOT_CONSERVED));
    assert_eq!(judge(json!([[4, 5]])), Some(NOT_CONSERVED));
}

#[test]
fn the_judge_rejects_a_wrong_general_equation() {
    let case = Case::flat("sum(i = 1..n-1, norm2(I_<i,1>))", 2, 1, 4);
    let judge = |general: &str, explicit: &str| {
        let claim = Claim::new(&json!({"name": "E_i", "text": general, "ranges": [[3, 3]]}));
        fault_of(judge_general(&case, &claim, &[json!({"name": "E_3", "text": explicit})]))
    };
    assert_eq!(judge("-2*I_<i-1,2>", "-2*I_<2,2>"), None);
    assert_eq!(judge("-2*I_<i,2>", "-2*I_<2,2>"), Some(NOT_EXPLICIT));
    assert_eq!(judge("-I_<i-1,2>", "-I_<2,2>"), Some(NOT_GRADIENT));
}
