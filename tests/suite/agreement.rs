//! The equations that are printed are those that are solved.

use serde_json::Value as Json;
use varicurve::{ErrorKind, Form, Problem, inspection};

use crate::generator::{Generator, curves};
use crate::oracle::{V, World};

/// Both sides are exact but for rounding, which long formulas add up.
const TOLERANCE: f64 = 1e-9;

/// Every few seeds go through each kind of term, join and constraint. Seed k + 1 is seed k in space.
fn random_problem(seed: u64, generator: &mut Generator) -> String {
    let round = seed as usize / 2;
    let mut terms = vec![generator.series(1), generator.scalar(1)];
    match round % 4 {
        0 => terms.push(generator.nested_series()),
        1 => terms.push(generator.integral()),
        2 => terms.push(format!("prod(i = 1..n-1, 1 + atan(norm2(I_<i,1>))/9)*{}", generator.scalar(0))),
        _ => terms.push(format!("{}*{}", generator.integral(), generator.series(0))),
    }
    let continuity = ["G2", "G1", "G1 G2", "G0 G1", "G2 G0"][round % 5];
    let constraint = ["", "constraint y_4 = x_4/9 + 1/5", "constraint y_4 = w x_4^2/20"][round % 3];
    format!(
        "L = {}\nparam w = 3/4\npieces = 4\nnodes = 3\ncontinuity = {continuity}\n{constraint}\n",
        terms.join(" + ")
    )
}

/// The solver's residuals at a random point near its start, in the order of the printed equations.
/// The point's unknowns become names in `world`.
fn residuals(problem: &Problem, world: &mut World, generator: &mut Generator) -> Vec<f64> {
    let residuals = inspection::residuals(problem, &mut || 0.2 * generator.random.f64()).unwrap();
    world.names.extend(residuals.point);
    residuals.values
}

/// The largest difference between the printed equations and the residuals, as a share of the largest residual.
fn disagreement(printed: &Problem, world: &World, residuals: &[f64]) -> f64 {
    let equations = printed.derive(Form::Unknowns).unwrap().equations();
    assert_eq!(equations.len(), residuals.len());
    let size = residuals.iter().fold(1.0, |size: f64, residual| size.max(residual.abs()));
    let shares = equations.iter().zip(residuals).map(|(e, r)| (world.eval(&e.text).scalar() - r).abs() / size);
    shares.fold(0.0, |worst, share| if share.is_nan() { f64::INFINITY } else { share.max(worst) })
}

#[test]
fn the_printed_equations_are_the_residuals() {
    let mut too_large = 0;
    for seed in 0..120 {
        let mut generator = Generator::new(seed);
        let mut world = generator.world();
        let text = random_problem(seed, &mut generator) + &curves(&world);
        let problem = Problem::parse(&text).unwrap();
        if problem.derive(Form::Unknowns).is_err_and(|error| error.kind() == ErrorKind::Limit) {
            too_large += 1;
            continue;
        }
        let residuals = residuals(&problem, &mut world, &mut generator);
        let share = disagreement(&problem, &world, &residuals);
        assert!(share < TOLERANCE, "seed {seed}: off by {share}\n{text}");
    }
    assert!(too_large <= 3, "{too_large} systems were too large to write out");
}

#[test]
fn so_they_are_in_the_paper_s_scheme() {
    for seed in 200..240 {
        let mut generator = Generator::new(seed);
        let mut world = generator.world();
        let l = "sum(i = 2..4, norm2(I_<i,1>)*dot(I_<i,1>, I_<i+1,1>)) + w*sin(I_<3,1>.y)*prod(i = 2..4, I_<i,1>.x)";
        let continuity = ["G0", "G1", "G2"][seed as usize % 3];
        let text = format!("L = {l}\nparam w = 3/4\nscheme = paper\npieces = 4\ncontinuity = {continuity}\n");
        let problem = Problem::parse(&(text + &curves(&world))).unwrap();
        let residuals = residuals(&problem, &mut world, &mut generator);
        let share = disagreement(&problem, &world, &residuals);
        assert!(share < TOLERANCE, "seed {seed}: off by {share}");
    }
}

#[test]
fn the_comparison_sees_another_rule_and_another_parameter() {
    let mut generator = Generator::new(0);
    let mut world = generator.world();
    let text = format!("L = integral(kappa^2) + w length\nparam w = 3/4\npieces = 4\nnodes = 3\n{}", curves(&world));
    let problem = Problem::parse(&text).unwrap();
    let residuals = residuals(&problem, &mut world, &mut generator);
    for entry in ["nodes = 4", "quadrature = graded", "param w = 0.7501"] {
        let mut other = problem.clone();
        other.set(entry).unwrap();
        assert!(disagreement(&other, &world, &residuals) > 100.0 * TOLERANCE, "{entry}");
    }
}

#[test]
fn the_general_equation_is_each_explicit_one_in_its_range() {
    let mut compared = 0;
    for seed in 300..900 {
        let mut generator = Generator::new(seed);
        let dim = generator.dim;
        let point = |m| V::from_fn(|axis, _| f64::from(axis < dim) * generator.random.f64()) + V::x() * f64::from(m);
        let mut world = World { n: 17, ..World::new(dim, -2, (-2..=20).map(point).collect()) };
        world.names.insert("w".into(), 0.75);

        // The generator names points up to p_8. A longer curve, with longer sums, has general points beyond.
        let text = random_problem(seed, &mut generator) + &format!("dim = {dim}");
        let text = text.replace("pieces = 4", "pieces = 14").replace("..4,", "..n-3,");
        let derivation = Problem::parse(&text).unwrap().derive(Form::Invariants).unwrap();
        let json = serde_json::from_str::<serde_json::Value>(&derivation.to_json()).unwrap();
        let equations = derivation.equations();
        let general = json["general"].as_array().unwrap();
        let has_reason = json["notes"] != Json::Array(Vec::new());
        assert!(!general.is_empty() || has_reason || !text.contains("I_<i"), "seed {seed} has no reason\n{text}");

        for item in general {
            let ranges: Vec<[i32; 2]> = serde_json::from_value(item["ranges"].clone()).unwrap();
            for i in ranges.into_iter().flat_map(|[first, last]| first..=last) {
                let explicit = world.eval(&equations[i as usize - 2].text).vector();
                world.names.insert("i".into(), i.into());
                let difference = world.eval(item["text"].as_str().unwrap()).vector() - explicit;
                world.names.remove("i");
                assert!(difference.norm() < TOLERANCE * (1.0 + explicit.norm()), "seed {seed}, i = {i}\n{text}");
                compared += 1;
            }
        }
    }
    assert!(compared >= 1000, "only {compared} equations were compared");
}
