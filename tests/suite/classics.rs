//! The textbook problems in `lagrangians/`, against their closed forms.

use std::f64::consts::{FRAC_PI_2, PI};

use varicurve::{Kind, Outcome};

use crate::common::*;

/// The root of a function that changes sign once between these.
fn bisect(f: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    for _ in 0..100 {
        let middle = (low + high) / 2.0;
        *(if f(middle).signum() == f(low).signum() { &mut low } else { &mut high }) = middle;
    }
    low
}

/// Legendre's integrals F and E up to an amplitude, by Simpson's rule.
fn elliptic(amplitude: f64, m: f64) -> [f64; 2] {
    const STEPS: usize = 4000;
    let step = amplitude / STEPS as f64;
    let weight = |k: usize| if k.is_multiple_of(STEPS) { 1.0 } else { 2.0 + 2.0 * (k % 2) as f64 };
    [-0.5, 0.5].map(|power| {
        let term = |k: usize| weight(k) * (1.0 - m * (k as f64 * step).sin().powi(2)).powf(power);
        (0..=STEPS).map(term).sum::<f64>() * step / 3.0
    })
}

/// ∫κ² of one period of Euler's wavy elastica with this length, whose ends are this far apart.
fn elastica_energy(length: f64, distance: f64) -> f64 {
    let reach = |m: f64| {
        let [k, e] = elliptic(FRAC_PI_2, m);
        length * (2.0 * e / k - 1.0) - distance
    };
    let m = bisect(reach, 0.0, 0.9);
    let [k, e] = elliptic(FRAC_PI_2, m);
    64.0 * k * (e - (1.0 - m) * k) / length
}

#[track_caller]
fn minimum(name: &str, entries: &[&str]) -> Outcome {
    let outcome = solved(&built_in(name, entries));
    assert_eq!(outcome.solution().unwrap().kind(), Kind::Minimum);
    for constraint in outcome.constraints() {
        let allowed = if constraint.text.starts_with("everywhere") { 1e-6 } else { 1e-9 };
        assert!(constraint.violation <= allowed, "{constraint:?}");
    }
    outcome
}

#[track_caller]
fn least(name: &str, entries: &[&str]) -> f64 {
    minimum(name, entries).solution().unwrap().value()
}

fn points(outcome: &Outcome) -> Vec<V> {
    samples(outcome.solution().unwrap().curve(), 500)
}

fn multiplier(outcome: &Outcome) -> f64 {
    outcome.constraints().next().unwrap().multiplier[0]
}

fn worst(points: &[V], error: impl Fn(&V) -> f64) -> f64 {
    points.iter().map(|point| error(point).abs()).fold(0.0, f64::max)
}

/// From the first number of pieces to the second, the error of L must fall at this order, less a half.
#[track_caller]
fn assert_order(name: &str, entries: &[&str], exact: f64, pieces: [usize; 2], order: f64) {
    let errors = pieces.map(|count| (least(name, &[entries, &[&format!("pieces = {count}")]].concat()) - exact).abs());
    let seen = (errors[0] / errors[1]).ln() / (pieces[1] as f64 / pieces[0] as f64).ln();
    assert!(seen > order - 0.5, "{name}: errors {errors:?} fall at the order {seen}");
}

/// The a of y = a cosh(x/a), for this length between x = -1 and 1.
fn catenary_parameter(length: f64) -> f64 {
    bisect(|a| 2.0 * a * (1.0 / a).sinh() - length, 0.05, 100.0)
}

fn catenary_energy(length: f64) -> f64 {
    let a = catenary_parameter(length);
    a - length * a * (1.0 / a).cosh() / 2.0
}

#[test]
fn a_cable_hangs_in_a_catenary() {
    for total in [2.01, 3.0, 5.0] {
        let outcome = minimum("catenary", &[&format!("param total = {total}")]);
        let a = catenary_parameter(total);
        let directrix = -a * (1.0 / a).cosh();
        assert!(worst(&points(&outcome), |p| p.y - a * (p.x / a).cosh() - directrix) < 1e-3);
        assert!((multiplier(&outcome) / directrix - 1.0).abs() < 1e-5);
    }
    assert_order("catenary", &[], catenary_energy(3.0), [16, 32], 6.0);
}

#[test]
fn it_does_so_high_up_and_in_space() {
    let high = least("catenary", &["left = (999, 1e6)", "right = (1001, 1e6)"]);
    assert!((high - 3e6 - catenary_energy(3.0)).abs() < 1e-4);
    let turned = least("catenary", &["left = (0, 0, 0)", "right = (1.2, 0, 1.6)"]);
    assert!((turned - catenary_energy(3.0)).abs() < 1e-6);
}

#[test]
fn a_chain_of_links_tends_to_the_catenary() {
    let error = |links: f64| least("links", &[&format!("pieces = {links}")]) * 3.0 / links - catenary_energy(3.0);
    assert!((error(50.0) / error(100.0) - 4.0).abs() < 0.01);
    assert!((least("links", &["pieces = 10000"]) + 6053.7875).abs() < 1e-4);
}

#[test]
fn dido_lays_her_rope_in_a_circular_arc() {
    let radius = |rope: f64| rope / (2.0 * bisect(|half| rope * half.sin() / half - 2.0, 1e-3, PI));
    let area = |rope: f64| radius(rope).powi(2) * (rope / radius(rope) - (rope / radius(rope)).sin()) / 2.0;
    for rope in [2.05, 3.0, 12.0] {
        let outcome = minimum("dido", &[&format!("param rope = {rope}")]);
        let centre = V::new(0.0, -radius(rope) * (rope / (2.0 * radius(rope))).cos(), 0.0);
        assert!(worst(&points(&outcome), |p| (p - centre).norm() - radius(rope)) < 1e-3);
        assert!((multiplier(&outcome) / radius(rope) + 1.0).abs() < 1e-5);
    }
    assert_order("dido", &[], -area(3.0), [16, 32], 6.0);
}

#[test]
fn the_quickest_slide_is_a_cycloid() {
    let time = |x: f64, depth: f64| {
        let angle = bisect(|angle| x * (1.0 - angle.cos()) - depth * (angle - angle.sin()), 1e-3, 2.0 * PI);
        angle * (x / (angle - angle.sin()) / 9.81).sqrt()
    };
    for [x, depth] in [[3.0, 2.0], [10.0, 1.0], [1.0, 5.0]] {
        let found = least("brachistochrone", &[&format!("right = ({x}, -{depth})")]);
        assert!((found / time(x, depth) - 1.0).abs() < 1e-5, "{x}, {depth}");
    }
    // It starts with a cusp, which holds back any spline at even speed.
    assert_order("brachistochrone", &[], time(3.0, 2.0), [16, 64], 1.5);
}

#[test]
fn a_soap_film_is_a_catenoid_on_any_number_of_pieces() {
    let area = |half: f64| {
        let a = bisect(|a| a * (half / a).cosh() - 1.0, half / 1.2, 1.0);
        PI * a * (2.0 * half + a * (2.0 * half / a).sinh())
    };
    for pieces in [3, 5, 8, 13, 24, 25, 64, 200] {
        let found = least("catenoid", &[&format!("pieces = {pieces}")]);
        assert!((found - area(0.5)).abs() < 1e-8, "{pieces}");
    }
    assert!((least("catenoid", &["left = (-0.66, 1)", "right = (0.66, 1)"]) - area(0.66)).abs() < 1e-7);
    assert_order("catenoid", &["degree = 2"], area(0.5), [32, 64], 4.0);
    assert!(built_in("catenoid", &["right = (1, 1)", "pieces = 4"]).solve().unwrap().solution().is_none());
}

#[test]
fn horn_s_curve_is_found_on_any_number_of_pieces() {
    // With κ² = c sin θ over half a turn, the width fixes c.
    let [k, e] = elliptic(FRAC_PI_2, 0.5);
    let exact = 4.0 * (2.0 * e - k).powi(2);
    for pieces in 4..=12 {
        let excess = least("horn", &[&format!("pieces = {pieces}")]) - exact;
        assert!((0.0..5.0 / f64::from(pieces).powi(4)).contains(&excess), "{pieces}: {excess}");
    }
    assert_order("horn", &[], exact, [64, 128], 4.0);
}

#[test]
fn a_rod_buckles_into_euler_s_elastica() {
    assert!((elastica_energy(1.2, 1.0) - 11.45397).abs() < 1e-5);
    for rod in [1.001, 1.2, 1.6] {
        let found = least("buckling", &[&format!("param rod = {rod}")]);
        assert!((found / elastica_energy(rod, 1.0) - 1.0).abs() < 1e-5, "{rod}");
    }
    assert_order("buckling", &[], elastica_energy(1.2, 1.0), [16, 32], 8.0);
}

#[test]
fn a_chain_of_equal_edges_tends_to_it() {
    assert_order("discrete-elastica", &[], elastica_energy(1.2, 1.0), [41, 81], 2.0);
    let outcome = minimum("discrete-elastica", &["param rod = 1.5", "pieces = 201"]);
    let root = outcome.solution().unwrap();
    assert!((root.value() / elastica_energy(1.5, 1.0) - 1.0).abs() < 2e-4);
    assert!(polygon(root.curve()).windows(2).all(|edge| ((edge[1] - edge[0]).norm() - 1.5 / 200.0).abs() < 1e-12));
}

#[test]
fn the_closed_elasticae_are_the_circle_and_the_figure_eight() {
    for total in [0.01, 2.0 * PI, 1000.0] {
        let entry = format!("param total = {total}");
        let outcome = minimum("circle", &[&entry]);
        let root = outcome.solution().unwrap();
        assert!((root.value() * total / (4.0 * PI * PI) - 1.0).abs() < 1e-8);
        assert!((root.peak_curvature() * total / (2.0 * PI) - 1.0).abs() < 1e-3);
        assert!((least("figure-eight", &[&entry]) / elastica_energy(total, 0.0) - 1.0).abs() < 1e-6);
    }
    assert_order("circle", &[], 2.0 * PI, [8, 16], 8.0);
    assert_order("figure-eight", &[], elastica_energy(2.0 * PI, 0.0), [32, 64], 8.0);
}

#[test]
fn the_shortest_way_on_a_sphere_is_a_great_circle() {
    for end in [V::new(0.0, 0.6, 0.8), V::new(-0.96, 0.0, 0.28)] {
        let outcome = minimum("geodesic", &[&format!("right = ({}, {}, {})", end.x, end.y, end.z)]);
        let normal = V::x().cross(&end).normalize();
        assert!(worst(&points(&outcome), |p| (p.norm() - 1.0).abs() + p.dot(&normal).abs()) < 1e-6);
        assert!((outcome.solution().unwrap().value() - end.x.acos()).abs() < 1e-5);
    }
    assert!((least("geodesic", &["param radius = 6371"]) - 6371.0 * FRAC_PI_2).abs() < 1e-3);
    assert_order("geodesic", &[], FRAC_PI_2, [16, 32], 5.0);
}

#[test]
fn a_cantilever_bends_as_bisshopp_and_drucker_found() {
    // The place of the tip, and the energy.
    let exact = |load: f64| {
        let parts = |m: f64| {
            let [whole, part] = [FRAC_PI_2, (0.5 / m).sqrt().asin()].map(|amplitude| elliptic(amplitude, m));
            [whole[0] - part[0], whole[1] - part[1]]
        };
        let m = bisect(|m| parts(m)[0] - load.sqrt(), 0.5001, 0.9999);
        let sine = 2.0 * m - 1.0;
        let drop = 1.0 - 2.0 * parts(m)[1] / load.sqrt();
        (V::new((2.0 * sine / load).sqrt(), -drop, 0.0), load * (sine - 2.0 * drop))
    };
    for load in [0.5, 2.0, 10.0] {
        let outcome = minimum("cantilever", &[&format!("param load = {load}")]);
        assert!((points(&outcome)[500] - exact(load).0).norm() < 1e-6, "{load}");
        assert!((outcome.solution().unwrap().value() - exact(load).1).abs() < 1e-6, "{load}");
    }
    assert_order("cantilever", &[], exact(2.0).1, [7, 12], 6.0);
}

#[test]
fn the_shortest_path_round_a_disc_hugs_it() {
    let arc = |radius: f64| PI - 2.0 * (radius / 2.0).acos();
    let exact = |radius: f64| 2.0 * (4.0 - radius * radius).sqrt() + radius * arc(radius);
    for radius in [0.1, 1.0, 1.9] {
        let outcome = minimum("around-disc", &[&format!("param radius = {radius}")]);
        assert!((-1e-5..3e-4).contains(&(outcome.solution().unwrap().value() - exact(radius))), "{radius}");
        assert!(points(&outcome).iter().all(|p| p.norm() > radius - 1e-6));
        assert!((multiplier(&outcome) - arc(radius)).abs() < 0.01);
    }
    assert_order("around-disc", &[], exact(1.0), [16, 200], 3.0);

    // The shorter way is below the disc.
    assert!(points(&minimum("around-disc", &["left = (-3, -0.3)", "right = (2, -0.1)"])).iter().all(|p| p.y < 0.0));
}

#[test]
fn a_car_drives_dubins_path() {
    let cases = [
        ("(5, 0) (5, -1)", PI + 3.0),
        ("(5, 0) (5, 1)", 5f64.sqrt() + PI + 2.0 * (2.0f64 / 3.0).asin()),
        // Too near for a line between the arcs.
        ("(1, 0) (1, -1)", PI + 4.0 * 0.75f64.acos()),
        ("(0.5, 1) (0.5, 2)", 2.0 * PI + 1.25f64.sqrt()),
    ];
    for (right, exact) in cases {
        let outcome = minimum("dubins", &[&format!("right = {right}")]);
        let excess = outcome.solution().unwrap().value() - exact;
        assert!((-1e-5..0.02).contains(&excess), "{right}: {excess}");
        assert!(points(&outcome).windows(3).all(|w| bend(w).norm() < 1.0 + 1e-5));
    }
    assert_order("dubins", &[], PI + 3.0, [192, 384], 2.0);
}
