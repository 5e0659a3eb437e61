//! The smooth form, against the variation of curves that are given by formulas.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};
use serde_json::Value;

use crate::common::*;
use crate::oracle::{Formula, World, derivative};

/// Coefficients of a Taylor series: enough for the sixth derivative of the torsion.
const TERMS: usize = 11;
/// The trapezoidal rule is all but exact on a closed analytic curve.
const NODES: usize = 400;

type Series = [f64; TERMS];
type Jet = [Series; 3];

fn times(a: &Series, b: &Series) -> Series {
    std::array::from_fn(|k| (0..=k).map(|j| a[j] * b[k - j]).sum())
}

fn power(a: &Series, exponent: f64) -> Series {
    let mut b = [0.0; TERMS];
    b[0] = a[0].powf(exponent);
    for k in 1..TERMS {
        b[k] =
            (1..=k).map(|j| (exponent * j as f64 - (k - j) as f64) * a[j] * b[k - j]).sum::<f64>() / (k as f64 * a[0]);
    }
    b
}

fn rate(a: &Series) -> Series {
    std::array::from_fn(|k| a.get(k + 1).map_or(0.0, |next| next * (k + 1) as f64))
}

fn dot(a: &Jet, b: &Jet) -> Series {
    std::array::from_fn(|k| (0..3).map(|axis| times(&a[axis], &b[axis])[k]).sum())
}

fn cross(a: &Jet, b: &Jet) -> Jet {
    [(1, 2), (2, 0), (0, 1)].map(|(j, k)| {
        let [plus, minus] = [times(&a[j], &b[k]), times(&a[k], &b[j])];
        std::array::from_fn(|n| plus[n] - minus[n])
    })
}

/// A point of a curve, with all that the equations may name there.
struct Place {
    position: V,
    speed: f64,
    frame: [V; 3],
    world: World,
}

impl Place {
    fn new(r: Jet, dim: usize) -> Self {
        let velocity = r.map(|part| rate(&part));
        let acceleration = velocity.map(|part| rate(&part));
        let normal = cross(&velocity, &acceleration);
        let square = dot(&velocity, &velocity);
        let area = if dim == 2 { normal[2] } else { power(&dot(&normal, &normal), 0.5) };
        let kappa = times(&area, &power(&square, -1.5));
        let twist = dot(&normal, &acceleration.map(|part| rate(&part)));
        let tau = if dim == 2 { [0.0; TERMS] } else { times(&twist, &power(&area, -2.0)) };

        let mut world = World::new(dim, 1, Vec::new());
        for (letter, mut series) in [("kappa", kappa), ("tau", tau)] {
            for order in 0..TERMS - 3 {
                world.names.insert(format!("{letter}_{}", "s".repeat(order)).trim_end_matches('_').into(), series[0]);
                series = times(&rate(&series), &power(&square, -0.5));
            }
        }
        let value = |jet: Jet| V::from(jet.map(|part| part[0]));
        let tangent = value(velocity).normalize();
        let binormal = value(normal) / area[0];
        Self {
            position: value(r),
            speed: square[0].sqrt(),
            frame: [tangent, binormal.cross(&tangent), binormal],
            world,
        }
    }
}

/// A sum of waves on each axis: amplitude, frequency and phase.
type Waves = [&'static [[f64; 3]]; 3];
const LOOP: Waves = [
    &[[1.3, 1.0, TAU / 4.0], [0.08, 2.0, 0.4]],
    &[[1.0, 1.0, 0.0], [0.03, 3.0, 1.0]],
    &[[0.15, 2.0, 0.3], [0.02, 3.0, 2.0]],
];
const PUSH: Waves =
    [&[[0.1, 2.0, 0.5], [0.2, 1.0, 1.0]], &[[0.1, 3.0, 2.0], [0.1, 1.0, 0.2]], &[[0.1, 2.0, 1.1], [0.03, 4.0, 0.7]]];

fn jet_of(waves: Waves, t: f64, dim: usize) -> Jet {
    let coefficient = |[size, frequency, phase]: [f64; 3], k: usize| {
        let falling: f64 = (1..=k).map(|j| frequency / j as f64).product();
        size * falling * (frequency * t + phase + k as f64 * TAU / 4.0).sin()
    };
    std::array::from_fn(|axis| {
        std::array::from_fn(|k| waves[axis].iter().filter(|_| axis < dim).map(|&wave| coefficient(wave, k)).sum())
    })
}

fn place(t: f64, push: f64, dim: usize) -> Place {
    let [own, added] = [LOOP, PUSH].map(|waves| jet_of(waves, t, dim));
    Place::new(std::array::from_fn(|axis| std::array::from_fn(|k| own[axis][k] + push * added[axis][k])), dim)
}

fn around(push: f64, dim: usize, f: impl Fn(f64, &mut Place) -> f64) -> f64 {
    let share = |t: f64| {
        let mut place = place(t, push, dim);
        f(t, &mut place) * place.speed * TAU / NODES as f64
    };
    (0..NODES).map(|k| share(TAU * k as f64 / NODES as f64)).sum()
}

fn integral(integrand: &str, push: f64, dim: usize) -> f64 {
    let formula = Formula::parse(integrand);
    around(push, dim, |_, place| formula.eval(&place.world).scalar())
}

fn smooth(lagrangian: &str, dim: usize, flags: &[&str]) -> Value {
    let run =
        run(&[&["derive", "-L", lagrangian, "--dim", &dim.to_string(), "--form", "smooth", "--json"], flags].concat());
    assert_eq!(run.code, 0, "{lagrangian}: {}", run.err);
    run.json()
}

fn texts(result: &Value, list: &str) -> Vec<String> {
    result[list].as_array().unwrap().iter().map(|item| item["text"].as_str().unwrap().into()).collect()
}

/// The variational derivative at a place, as a vector.
fn variation(result: &Value, place: &Place) -> V {
    let part = |(equation, axis): (&Value, &V)| {
        let [factor, text] = ["factor", "text"].map(|key| place.world.eval(equation[key].as_str().unwrap()).scalar());
        factor * text * axis
    };
    result["equations"].as_array().unwrap().iter().zip(&place.frame[1..]).map(part).sum()
}

/// How far the change of L by a push is from what the equations say, as a share of it.
fn mismatch(result: &Value, dim: usize, lagrangian: impl Fn(f64) -> f64) -> f64 {
    let mut constants: Vec<(String, f64)> = Vec::new();
    for item in result["where"].as_array().unwrap() {
        let formula = Formula::parse(item["text"].as_str().unwrap().strip_prefix("integral").unwrap());
        let value = around(0.0, dim, |_, place| {
            place.world.names.extend(constants.clone());
            formula.eval(&place.world).scalar()
        });
        constants.push((item["name"].as_str().unwrap().into(), value));
    }
    let predicted = around(0.0, dim, |t, place| {
        place.world.names.extend(constants.clone());
        place.world.names.insert("lambda_1".into(), 0.7);
        variation(result, place).dot(&V::from(jet_of(PUSH, t, dim).map(|part| part[0])))
    });
    let expected = derivative(lagrangian);
    (predicted - expected).abs() / (expected.abs() + 1e-3)
}

#[test]
fn the_classics_read_as_in_the_books() {
    for (lagrangian, dim, expected) in [
        ("integral(kappa^2)", 2, &["2*kappa_ss + kappa^3"][..]),
        ("integral(kappa^2)", 3, &["2*kappa_ss + kappa^3 - 2*kappa*tau^2", "2*kappa_s*tau + kappa*tau_s"]),
        ("integral(kappa_s^2)", 2, &["2*kappa_ssss + 2*kappa^2*kappa_ss - kappa*kappa_s^2"]),
        ("integral(kappa)", 2, &["0"]),
        ("length", 3, &["kappa", "0"]),
        ("integral(tau)", 3, &["kappa*tau", "kappa_s"]),
        ("integral_dt(cross(r_1, r_2)^2/speed^5) + integral((r_1 . r_2)^2/speed^5)", 2, &["2*kappa_ss + kappa^3"]),
    ] {
        assert_eq!(texts(&smooth(lagrangian, dim, &[]), "equations"), expected, "{lagrangian}");
    }
}

#[test]
fn the_equations_give_the_variation_of_the_integral() {
    let planar = [
        "kappa^2",
        "kappa_s^2",
        "kappa_ss^2 + kappa^3*kappa_s^2",
        "sqrt(1 + kappa^2 + kappa_s^2)",
        "exp(kappa)*sin(kappa_s)^2",
        "kappa^(1/3)",
    ];
    let spatial = [
        "tau",
        "tau^2",
        "kappa_s^2 + kappa^2*tau^2",
        "tau_s^2/kappa + kappa*tau",
        "kappa^2*(1 + tau^2/kappa^2)^2",
        "kappa_s*tau_ss*tau",
    ];
    for (dim, integrands) in [(2, planar.to_vec()), (3, [&planar[..], &spatial].concat())] {
        for integrand in integrands {
            let result = smooth(&format!("integral({integrand})"), dim, &[]);
            let mismatch = mismatch(&result, dim, |push| integral(integrand, push, dim));
            assert!(mismatch < 1e-6, "{integrand} in {dim}D: {mismatch}");
        }
    }
    let wrong = smooth("integral(kappa^2 + 1/100)", 3, &[]);
    assert!(mismatch(&wrong, 3, |push| integral("kappa^2", push, 3)) > 1e-3);
}

#[test]
fn so_they_do_for_functions_of_integrals_and_with_multipliers() {
    for dim in [2, 3] {
        let of = |integrand: &str, push: f64| integral(integrand, push, dim);
        let product = smooth("length^3 integral(variation) + log(integral(kappa^2))", dim, &[]);
        assert!(
            mismatch(&product, dim, |h| of("1", h).powi(3) * of("kappa_s^2 + kappa^2*tau^2", h)
                + of("kappa^2", h).ln())
                < 1e-6
        );

        let nested = smooth("integral(cos(kappa length/9))", dim, &[]);
        assert!(mismatch(&nested, dim, |h| of(&format!("cos(kappa*{}/9)", of("1", h)), h)) < 1e-6);

        let fixed = smooth("integral(kappa^2)", dim, &["--length", "3"]);
        assert!(mismatch(&fixed, dim, |h| of("kappa^2", h) - 0.7 * of("1", h)) < 1e-6);
    }
}

#[test]
fn the_force_and_the_moment_change_only_where_the_equations_fail() {
    for (integrand, dim) in
        [("kappa^2 + 3", 2), ("kappa_s^2*kappa", 2), ("kappa^2", 3), ("variation + tau_s^2 + kappa*tau", 3)]
    {
        let result = smooth(&format!("integral({integrand})"), dim, &["--conserved"]);
        let laws = texts(&result, "conserved");
        let values = |t: f64| {
            let place = place(t, 0.0, dim);
            let literal = |v: V| format!("({:?}, {:?}, {:?})", v.x, v.y, v.z);
            let value = |text: &str, force: V| {
                let names = [
                    ("T", place.frame[0]),
                    ("N", place.frame[1]),
                    ("B", place.frame[2]),
                    ("F", force),
                    ("r_0", place.position),
                ];
                place
                    .world
                    .eval(&names.iter().fold(text.to_owned(), |text, (name, v)| text.replace(name, &literal(*v))))
            };
            let force = value(&laws[0], V::zeros()).vector();
            let moment =
                if dim == 2 { value(&laws[1], force).scalar() * V::z() } else { value(&laws[1], force).vector() };
            assert!((value(&laws[2], force).scalar() - force.norm_squared()).abs() < 1e-9 * force.norm_squared());
            assert!(
                dim == 2
                    || (value(&laws[3], force).scalar() - force.dot(&moment)).abs()
                        < 1e-9 * force.norm() * moment.norm()
            );
            [force, moment]
        };
        for t in [0.3, 2.0, 4.4] {
            let place = place(t, 0.0, dim);
            let load = -variation(&result, &place);
            for (k, expected) in [load, place.position.cross(&load)].into_iter().enumerate() {
                let change = V::from_fn(|axis, _| derivative(|h| values(t + h)[k][axis])) / place.speed;
                assert!((change - expected).norm() < 1e-6 * load.norm(), "{integrand}: {change} {expected}");
            }
        }
    }
}

/// The root mean square of the smooth equations on the middle half of a solved spline, over that of κ³.
fn defect(source: &str, pieces: usize, dim: usize) -> f64 {
    const DEGREE: usize = 6;
    let folder = Folder::new();
    let run =
        |args: &[&str]| folder.pipe(args, format!("{source}\ndegree = {DEGREE}\npieces = {pieces}").as_bytes()).json();
    let solution = run(&["solve", "-", "--json"]);
    let equations = run(&["derive", "-", "--form", "smooth", "--json"]);
    let curve = json_curve(&solution);

    let mut sums = [0.0; 2];
    for piece in pieces / 4..3 * pieces / 4 {
        // A piece is a polynomial, so its values give its series.
        let offsets = DVector::from_fn(DEGREE + 1, |k, _| (k as f64 + 0.5) / (DEGREE + 1) as f64 - 0.3);
        let powers = DMatrix::from_fn(DEGREE + 1, DEGREE + 1, |j, k| offsets[j].powi(k as i32)).lu();
        let jet = [0, 1, 2].map(|axis| {
            let series =
                powers.solve(&offsets.map(|u| curve.point_at((piece as f64 + 0.3 + u) / pieces as f64)[axis])).unwrap();
            std::array::from_fn(|k| series.get(k).copied().unwrap_or(0.0))
        });
        let mut place = Place::new(jet, dim);
        place.world.names.insert("lambda_1".into(), solution["constraints"][0]["multiplier"].as_f64().unwrap());
        sums[0] += variation(&equations, &place).norm_squared();
        sums[1] += place.world.names["kappa"].powi(6);
    }
    (sums[0] / sums[1]).sqrt()
}

#[test]
fn solved_splines_satisfy_the_smooth_equations_better_as_pieces_grow() {
    for (curves, dim) in
        [("left = (-1,-1) (0,0)\nright = (2,0) (3,-2)", 2), ("left = (-1,-1,0) (0,0,0)\nright = (2,0,0) (3,-2,1)", 3)]
    {
        let source = format!("L = integral(kappa^2)\nconstraint length = 5/2\n{curves}");
        let defects = [8, 16, 32].map(|pieces| defect(&source, pieces, dim));
        println!("{dim}D: {defects:?}");
        assert!(defects.windows(2).all(|pair| pair[1] < pair[0] / 3.0) && defects[2] < 1e-2, "{dim}D: {defects:?}");
    }
}

#[test]
fn higher_derivatives_of_the_curvature_and_the_torsion_have_their_values_on_a_spline() {
    let points: Vec<V> =
        (0..7).map(f64::from).map(|m| V::new(m + 0.2 * m.cos(), (0.5 * m).sin() * 3.0, (0.7 * m).cos())).collect();
    let world = World { degree: 6, ..World::new(3, 1, points) };
    for (higher, lower) in [("kappa_ss", "kappa_s"), ("tau_s", "tau"), ("tau_ss", "tau_s")] {
        let value = |text: String| {
            let result = run(&["derive", "-L", &text, "--degree", "6", "--dim", "3", "--json"]).json();
            world.eval(result["lagrangian"]["text"].as_str().unwrap()).scalar()
        };
        let expected = value(format!("at(1, {lower}) - at(0, {lower})"));
        assert!((value(format!("integral({higher})")) - expected).abs() < 1e-7 * expected.abs(), "{higher}");
    }
}

#[test]
fn a_form_that_does_not_apply_says_why_and_names_one_that_does() {
    for (args, reason) in [
        (&["chain"][..], "control points"),
        (&["catenary"], "position"),
        (&["fair"], "parametrised"),
        (&["geodesic"], "a constraint depends"),
        (&["-L", "integral_dt(kappa^2)"], "parametrised"),
        (&["-L", "integral(kappa^2 r_1.x/speed)"], "direction"),
        (&["-L", "integral(t kappa^2)"], "parameter"),
        (&["-L", "integral((kappa - at(0, kappa))^2)"], "position"),
        (&["-L", "y_n integral(kappa^2)"], "end point"),
        (&["-L", "integral(kappa^2)", "--constraint", "y_3 = 1"], "control points"),
    ] {
        let run = run(&[&["derive", "--form", "smooth"], args].concat());
        assert!(
            run.code == 2 && run.err.contains(reason) && run.err.contains("--form compact"),
            "{args:?}: {}",
            run.err
        );
    }
}
