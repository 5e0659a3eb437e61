//! The equations against finite differences of L, on random Lagrangians.

use fastrand::Rng;
use varicurve::{Form, Kind};

use crate::common::*;
use crate::generator::{Generator, N, curves};
use crate::oracle::{Formula, Rule, World, derivative};

fn is_close(a: f64, b: f64, size: f64) -> bool {
    (a - b).abs() <= 1e-6 * (1.0 + size.abs() + b.abs())
}

fn matches_differences(world: &World, lagrangian: &str, equation: &str, m: i32) -> bool {
    let (ours, expected) = (world.eval(equation).vector(), world.slope(lagrangian, m));
    is_close((ours - expected).norm(), 0.0, expected.norm() + world.eval(lagrangian).scalar().abs())
}

#[test]
fn the_adjoint_gives_the_finite_differences_of_l() {
    for seed in 0..150 {
        let mut generator = Generator::new(seed);
        let (l, world) = (generator.lagrangian(), generator.world());
        let problem = problem(&format!("L = {l}\nparam w\npieces = 4\ndim = {}", world.dim));
        let equations = problem.derive(Form::Invariants).unwrap().equations();
        assert_eq!(equations.len(), N as usize - 2);
        for (m, equation) in (2..).zip(equations) {
            assert!(matches_differences(&world, &l, &equation.text, m), "seed {seed}: L = {l}, {equation:?}");
        }
    }
}

#[test]
fn the_checker_rejects_a_wrong_sign_and_a_wrong_index() {
    let (world, l) = (Generator::new(0).world(), "dot(I_<1,2>, I_<2,2>)");
    assert!(matches_differences(&world, l, "I_<1,2> - 2*I_<2,2>", 2));
    assert!(!matches_differences(&world, l, "I_<1,2> + 2*I_<2,2>", 2));
    assert!(!matches_differences(&world, l, "I_<1,2> - 2*I_<2,2>", 3));
}

#[test]
fn the_points_form_gives_their_components() {
    for seed in 200..240 {
        let mut generator = Generator::new(seed);
        let (l, world) = (format!("{} + {}", generator.series(1), generator.scalar(1)), generator.world());
        let problem = problem(&format!("L = {l}\nparam w\npieces = 4\ndim = {}", world.dim));
        for (k, equation) in problem.derive(Form::Points).unwrap().equations().iter().enumerate() {
            let expected = world.slope(&l, 2 + (k / world.dim) as i32)[k % world.dim];
            assert!(
                is_close(world.eval(&equation.text).scalar(), expected, 10.0),
                "seed {seed}: L = {l}, {}",
                equation.name
            );
        }
    }
}

/// L with the boundary conditions and the constraint y_4 = alpha x_3 - beta, done by hand.
fn constrained(world: &World, l: &str) -> f64 {
    let mut world = world.clone();
    let (alpha, beta) = (world.names["alpha"], world.names["beta"]);
    *world.point(2) = -alpha * *world.point(0);
    *world.point(N - 1) = (1.0 + beta) * *world.point(N) - beta * *world.point(N + 1);
    for (name, value) in world.names.clone().into_iter().filter(|(name, _)| name.contains('_')) {
        world.point(name[2..].parse().unwrap())["xyz".find(&name[..1]).unwrap()] = value;
    }
    world.point(4).y = alpha * world.point(3).x - beta;
    world.eval(l).scalar()
}

#[test]
fn the_unknowns_form_is_the_derivative_after_substitution_with_or_without_curves() {
    for seed in 300..340 {
        let mut generator = Generator::new(seed);
        let (l, mut world) = (format!("{} + {}", generator.series(1), generator.scalar(1)), generator.world());
        let given = if seed % 4 < 2 { curves(&world) } else { format!("dim = {}", world.dim) };
        let text = format!("L = {l}\nparam w\npieces = 4\nconstraint y_4 = alpha x_3 - beta\n{given}");
        let derivation = problem(&text).derive(Form::Unknowns).unwrap();
        assert_eq!(derivation.unknowns().len(), 1 + 3 * world.dim);
        world.names.extend(derivation.unknowns().into_iter().map(|name| (name, 0.5 + generator.random.f64())));
        for (name, equation) in derivation.unknowns().iter().zip(derivation.equations()) {
            let expected = derivative(|h| {
                let mut moved = world.clone();
                *moved.names.get_mut(name).unwrap() += h;
                constrained(&moved, &l)
            });
            assert!(is_close(world.eval(&equation.text).scalar(), expected, 10.0), "seed {seed}: {text}, {name}");
        }
    }
}

#[test]
fn printed_text_parses_back_to_the_same_value() {
    for seed in 400..460 {
        let mut generator = Generator::new(seed);
        let (l, mut world) = (generator.lagrangian(), generator.world());
        let text = problem(&format!("L = {l}\nparam w\npieces = 4\ndim = {}", world.dim))
            .derive(Form::Invariants)
            .unwrap()
            .equations()[1]
            .text
            .clone();
        // With every point fixed, the value that `solve` reports is just that of its Lagrangian.
        let mut fixed = format!("L = ({text}).y\nparam w = 3/4\npieces = 4\ncontinuity = G0\n{}", curves(&world));
        for (m, axis) in (2..N).flat_map(|m| (0..generator.dim).map(move |axis| (m, axis))) {
            fixed += &format!("constraint {}_{m} = {}\n", &"xyz"[axis..=axis], world.point(m)[axis]);
        }
        let (ours, expected) = (solved(&problem(&fixed)).solution().unwrap().value(), world.eval(&text).vector().y);
        assert!((ours - expected).abs() <= 1e-10 * (1.0 + expected.abs()), "seed {seed}: {text}: {ours} {expected}");
    }
}

#[test]
fn a_solved_curve_is_stationary_by_finite_differences() {
    for seed in 500..560 {
        let mut generator = Generator::new(seed);
        let l = format!(
            "sum(i = 1..5, norm2(I_<i,2>)) + sum(i = 1..6, norm2(I_<i,1>)) + atan(({})/9)/9",
            generator.lagrangian()
        );
        let mut world = generator.world();
        let outcome = solved(&problem(&format!("L = {l}\nparam w = 3/4\npieces = 4\n{}", curves(&world))));
        let root = outcome.solution().unwrap();
        (1..).zip(polygon(root.curve())).for_each(|(m, point)| *world.point(m) = point);
        assert!((root.value() - world.eval(&l).scalar()).abs() < 1e-10, "seed {seed}");
        let tangents = [(2, -*world.point(0)), (N - 1, *world.point(N) - *world.point(N + 1))];
        assert!(tangents.iter().all(|(m, tangent)| world.slope(&l, *m).dot(tangent).abs() < 1e-7), "seed {seed}");
        assert!((3..N - 1).all(|m| world.slope(&l, m).norm() < 1e-7), "seed {seed}");
    }
}

#[test]
fn long_curves_with_coupled_sums_products_and_distant_terms_are_stationary() {
    let springs = "sum(i = 1..n-1, norm2(I_<i,1>))";
    for extra in [
        "(sum(i = 1..n-1, norm(I_<i,1>)) - 60)^2/20 + sum(i = 1..n-2, norm2(I_<i,2>))^2",
        "prod(i = 1..n-2, -1 - norm2(I_<i,2>)/9)^2 + I_<9,1>.y*sum(i = 1..n-1, I_<i,1>.y^2)/9",
        "norm2(I_<3,1> - I_<n-4,1>) + (I_<40,0>.y - 3)^2",
    ] {
        let l = format!("{springs} + {extra}");
        let outcome = solved(&problem(&format!("L = {l}\npieces = 77\nleft = (-1,-1) (0,0)\nright = (79,0) (80,1)")));
        let root = outcome.solution().unwrap();
        let world = World::new(2, 1, polygon(root.curve()));
        assert_eq!(root.kind(), Kind::Minimum, "{l}");
        assert!((root.value() - world.eval(&l).scalar()).abs() < 1e-9, "{l}");
        assert!([3, 4, 9, 10, 40, 76, 78].iter().all(|&m| world.slope(&l, m).norm() < 1e-7), "{l}");
    }
}

#[test]
fn the_general_equation_holds_at_every_interior_index() {
    let general = |l: &str, dim: usize| {
        let json = run(&["derive", "-L", l, "--pieces", "12", "--dim", &dim.to_string(), "--json"]).json();
        json["general"][0]["text"].as_str().unwrap().to_owned()
    };
    assert_eq!(general("sum(i, norm2(I_<i,2>))", 2), "2*I_<i-2,4>");
    let mut random = Rng::with_seed(1);
    for l in [
        "sum(i = 1..12, dot(I_<i,2>, I_<i+1,2>)^2) + sum(i = 2..14, i*norm(I_<i-1,1>))",
        "sqrt(sum(i = 1..13, norm2(I_<i,2>))) + prod(i = 1..14, 1 + I_<i,1>.x^2/9)",
    ] {
        let mut world = World::new(3, 1, (0..15).map(|_| V::from_fn(|_, _| random.f64())).collect());
        let equation = general(l, 3);
        for m in 4..=12 {
            world.names.insert("i".into(), m.into());
            assert!(matches_differences(&world, l, &equation, m), "{l} at {m}");
        }
    }
}

#[test]
fn nested_sums_and_integrals_give_the_finite_differences_of_l() {
    for seed in 600..630 {
        let mut generator = Generator::new(seed);
        let l = format!("{} + {}", generator.nested_series(), generator.integral());
        let world = World { rule: Rule::Gauss(6), ..generator.world() };
        let problem = problem(&format!("L = {l}\npieces = 4\ndim = {}", world.dim));
        for (m, equation) in (2..).zip(problem.derive(Form::Invariants).unwrap().equations()) {
            assert!(matches_differences(&world, &l, &equation.text, m), "seed {seed}: L = {l}, {equation:?}");
        }
    }
}

#[test]
fn the_oracle_gives_known_values() {
    // Both splines are the twisted cubic (t, t², t³): their points are its blossoms at the knots.
    let blossom = |k: &[f64]| {
        V::new((k[0] + k[1] + k[2]) / 3.0, (k[0] * k[1] + k[0] * k[2] + k[1] * k[2]) / 3.0, k[0] * k[1] * k[2])
    };
    for knots in [&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0][..], &[0.0, 0.0, 0.0, 0.25, 0.5, 0.75, 1.0, 1.0, 1.0]] {
        let world = World::new(3, 1, knots.windows(3).map(blossom).collect());
        for (text, expected) in [
            ("sum(j = 1..3, prod(k = 1..j, k)) + sign(0) + 2e-1", 9.2),
            ("gap^2 + x_n + p_<n-1+1>.y + acos(z_1)/pi", 5.5),
            ("integral_dt(r_0.z + r_1.y + r_3.z)", 7.25),
            ("sum(m = 1..n, integral_dt(basis(m, 0) + y_m*basis(m, 2)))", 3.0),
            ("integral_dt(tau*(9*r_0.x^4 + 9*r_0.x^2 + 1))", 3.0),
            ("integral_dt(kappa^2*speed^6)", 23.2),
            ("integral(kappa_s)", 76f64.sqrt() / 14f64.powf(1.5) - 2.0),
            ("integral(variation - kappa_s^2 - kappa^2*tau^2) + integral(1/length)", 1.0),
            ("integral_dt(abs(r_0.x - 0.3) + sign(r_0.x - 0.499))", 0.292),
            ("integral_dt(1/sqrt(r_0.x) + 1/sqrt(1 - r_0.x) + log(r_0.x))", 3.0),
        ] {
            let value = world.eval(text).scalar();
            assert!((value - expected).abs() < 1e-7, "{text} = {value}");
        }
        assert!(world.eval("integral(sqrt(r_0.x - 0.001))").scalar().is_nan());
        assert!(Formula::parse("integral_dt(1/r_0.x)").integration_error(&world) > 1e-2);
    }
}
