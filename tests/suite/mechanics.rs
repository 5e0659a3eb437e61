//! Conservation laws, and systems from mechanics whose solutions are known.

use std::f64::consts::PI;

use crate::common::*;
use crate::oracle::{Value, World};

/// The name of each conserved quantity, with its values along the solved curve.
fn conserved(args: &[&str], margin: usize) -> Vec<(String, Vec<V>)> {
    let [derived, result] = [&["derive", "--conserved"][..], &["solve"]]
        .map(|command| run(&[command, args, &["--frame", "world", "--json"]].concat()).json());
    let mut world =
        World::new(result["control_points"][0].as_array().unwrap().len(), 1, json_points(&result["control_points"]));
    let along = |quantity: &serde_json::Value| {
        let value = |i| {
            world.names.insert("i".into(), i as f64);
            match world.eval(quantity["text"].as_str().unwrap()) {
                Value::Scalar(x) => V::x() * x,
                Value::Vector(v) => v,
            }
        };
        (
            quantity["name"].as_str().unwrap().into(),
            (margin..=result["control_points"].as_array().unwrap().len() - margin).map(value).collect(),
        )
    };
    derived["conserved"].as_array().unwrap().iter().map(along).collect()
}

fn is_constant(values: &[V]) -> bool {
    values.len() > 3
        && values[0].norm() > 1e-6
        && values.iter().all(|v| (v - values[0]).norm() < 1e-8 * (1.0 + values[0].norm()))
}

#[test]
fn noether_s_momenta_are_constant_along_solved_curves() {
    let spatial = ["--left", "(0,1,2) (1,2,2)", "--right", "(13,3,4) (14,3,3.5)"];
    for (l, curves, names) in [
        ("sum(i, norm2(I_<i,2>)) + sum(i, norm2(I_<i,1>)^2)", &[][..], "P_i J_i"),
        ("sum(i, angle(I_<i-1,1>, I_<i,1>)^2) + sum(i, norm2(p_<i+1> - p_i))", &[], "P_i J_i"),
        ("sum(i, norm2(I_<i,3>) + I_<i,2> . I_<i+1,2>/9) * sum(i, norm2(I_<i,1>))", &spatial, "P_i J_i"),
        ("sum(i, norm2(I_<i,2>) + sin(det(I_<i,1>, I_<i+1,1>, I_<i+2,1>))/9)", &spatial, "P_i J_i"),
        ("sum(i, norm2(I_<i,2>) + z_i/99)", &spatial, "P_i.x P_i.y J_i.z"),
        ("sum(i, norm2(I_<i,2>) + I_<i,1>.x^2)", &[], "P_i"),
    ] {
        let found = conserved(&[&["chain", "-L", l, "--pieces", "11"], curves].concat(), 4);
        assert_eq!(found.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(" "), names, "{l}");
        assert!(found.iter().all(|(_, values)| is_constant(values)), "{l}: {found:?}");
    }
    // A constraint pushes on the curve, and momentum jumps there.
    assert!(!is_constant(&conserved(&["chain", "--pieces", "11", "--constraint", "y_7 = 2"], 4)[0].1));
}

#[test]
fn the_hanging_chain_tends_to_the_catenary() {
    // With horizontal tension a and stiffness k, the point at length s from the bottom of an elastic
    // catenary is (a asinh(s/a) + a s/k, √(a² + s²) + s²/2k). Its end, at s = 3/2, has x = 1.
    let shape = |a: f64, s: f64| V::new(a * (s / a).asinh() + a * s / 1000.0, a.hypot(s) + s * s / 2000.0, 0.0);
    let a = (0..200).fold(0.6, |a, _| a / shape(a, 1.5).x);
    let error = |pieces: i32| {
        let points =
            polygon(solved(&built_in("hanging-chain", &[&format!("pieces = {pieces}")])).solution().unwrap().curve());
        let exact =
            (0..=pieces).map(|k| shape(a, 3.0 * f64::from(k) / f64::from(pieces) - 1.5) - V::y() * shape(a, 1.5).y);
        apart(&points, &exact.collect::<Vec<_>>())
    };
    let (coarse, fine) = (error(40), error(80));
    assert!(fine < 2e-4 && (3.9..4.1).contains(&(coarse / fine)), "{coarse} {fine}");
    let tension = &conserved(&["hanging-chain"], 1)[0];
    assert!(tension.0 == "P_i.x" && is_constant(&tension.1) && (tension.1[0].x - a).abs() < 2e-3);
}

#[test]
fn the_pendulum_follows_the_separatrix() {
    // With just the energy to reach the top, θ = 2 asin(tanh t).
    let angle = |t: f64| 2.0 * t.tanh().asin();
    let error = |pieces: i32| {
        let swing = built_in("pendulum", &[&format!("right = (time, {})", angle(1.5)), &format!("pieces = {pieces}")]);
        let exact = (0..=pieces).map(|k| 1.5 * f64::from(k) / f64::from(pieces)).map(|t| V::new(t, angle(t), 0.0));
        apart(&polygon(solved(&swing).solution().unwrap().curve()), &exact.collect::<Vec<_>>())
    };
    let (coarse, fine) = (error(100), error(200));
    assert!(fine < 1e-5 && (3.9..4.1).contains(&(coarse / fine)), "{coarse} {fine}");
}

#[test]
fn kepler_s_orbit_is_an_ellipse_that_sweeps_equal_areas() {
    // From perihelion to the end of the minor axis, with a = 1 and e = 1/2, takes π/2 - e.
    let time = format!("param time = {}", PI / 2.0 - 0.5);
    let right = format!("right = (-0.5, {})", 0.75f64.sqrt());
    let points = polygon(
        solved(&built_in("kepler", &[&time, "left = (0.5, 0)", &right, "pieces = 200"])).solution().unwrap().curve(),
    );
    assert!(points.iter().all(|p| (p.norm() + (p + V::x()).norm() - 2.0).abs() < 1e-4));
    assert!(is_constant(&points.windows(2).map(|w| w[0].cross(&w[1])).collect::<Vec<_>>()));
    let found = conserved(&["kepler"], 1);
    assert!(found.len() == 1 && found[0].0 == "J_i" && is_constant(&found[0].1));
}
