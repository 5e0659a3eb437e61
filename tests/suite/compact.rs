//! The compact form: with its names put back, it is the plain form.

use serde_json::Value;

use crate::common::*;
use crate::generator::Generator;
use crate::oracle::World;

const ANGLES: &str = "sum(i, angle(I_<i,1>, I_<i+1,1>)^2)";

fn derive(source: &str, form: &str, flags: &[&str]) -> Value {
    let run = Folder::new().pipe(&[&["derive", "-", "--json", "--form", form], flags].concat(), source.as_bytes());
    assert_eq!(run.code, 0, "{source}\n{}", run.err);
    run.json()
}

fn items<'a>(result: &'a Value, list: &str) -> Vec<(&'a str, &'a str)> {
    let pair = |item: &'a Value| (item["name"].as_str().unwrap(), item["text"].as_str().unwrap());
    result[list].as_array().unwrap().iter().map(pair).collect()
}

/// Puts each definition for its name, and `index` for `i`. A definition sees only the earlier ones. A
/// multiplier becomes some function of its index.
fn expanded(text: &str, definitions: &[(&str, &str)], index: Option<&str>) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut out = String::new();
    let mut rest = text;
    while let Some(start) = rest.find(is_word) {
        out += &rest[..start];
        rest = &rest[start..];
        let mut end = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
        let word = &rest[..end];
        let (stem, mut subscript) = word.rsplit_once('_').unwrap_or((word, ""));
        if word.ends_with('_') && word != "I_" {
            subscript = &rest[end + 1..rest.find('>').unwrap()];
            end += subscript.len() + 2;
        }
        let own_index = || expanded(subscript.rsplit(',').next().unwrap(), &[], index);
        let find = |name: &str| definitions.iter().position(|own| own.0 == name);
        out += &match (find(word).filter(|_| subscript != "i"), find(&format!("{stem}_i"))) {
            (Some(k), _) => format!("({})", expanded(definitions[k].1, &definitions[..k], None)),
            (_, Some(k)) => format!("({})", expanded(definitions[k].1, &definitions[..k], Some(&own_index()))),
            _ if stem.starts_with("lambda") => {
                format!("sin({})", if subscript == "t" { "r_0.x".into() } else { own_index() })
            }
            _ if ["p", "x", "y", "z"].contains(&stem) && !subscript.is_empty() => format!("{stem}_<{}>", own_index()),
            _ if word == "i" && index.is_some() => format!("({})", index.unwrap()),
            _ => word.into(),
        };
        rest = &rest[end..];
    }
    out + rest
}

/// Points with no symmetry from p_-5 on, which repeat after `period`.
fn world(dim: usize, period: i32) -> World {
    let point = |m: i32| {
        let m = f64::from(m.rem_euclid(period));
        V::new(0.4 * m + 0.1 * m.cos(), (0.9 * m).sin() - 3.0, if dim == 3 { (0.7 * m).cos() } else { 0.0 })
    };
    let mut world =
        World { n: 9, rule: crate::oracle::Rule::Gauss(2), ..World::new(dim, -5, (-5..60).map(point).collect()) };
    world.names.extend([("i".into(), 4.0), ("w".into(), 0.75)]);
    // The tangents, curvatures and rates of the neighbours.
    let end_data =
        ["left", "right"].into_iter().flat_map(|side| ["t", "k", "v"].map(|datum| format!("{side}_{datum}")));
    let components = end_data.flat_map(|vector| ["x", "y", "z"].map(|axis| format!("{vector}{axis}")));
    world.names.extend(components.zip(1..).map(|(name, k)| (name, f64::from(k).sin())));
    world
}

fn agree(a: V, b: V) -> bool {
    (a - b).norm() <= 1e-8 * (1.0 + b.norm())
}

/// Gives the compact form, and how many equations in the moving frame it has.
#[track_caller]
fn assert_is_plain_form(source: &str, flags: &[&str], world: &World) -> (Value, usize) {
    let [compact, plain] = ["compact", "invariants"].map(|form| derive(source, form, flags));
    let definitions = items(&compact, "where");
    // A constraint along the curve has a value only under an integral, which leaves all else as it is.
    let value = |text: &str, definitions| {
        world.eval(&format!("integral_dt({})", expanded(text, definitions, None))).components()
    };
    let mut in_frame = 0;
    for list in ["equations", "general", "conserved"] {
        let (framed, own): (Vec<_>, Vec<_>) =
            items(&compact, list).into_iter().partition(|(name, _)| ["E_i.T", "E_i.N"].contains(name));
        let expected = items(&plain, list);
        assert_eq!(own.len(), expected.len(), "{source}");
        for ((name, text), (plain_name, plain_text)) in own.into_iter().zip(&expected) {
            assert!(
                name == *plain_name && agree(value(text, &definitions), value(plain_text, &[])),
                "{source}\n{name} = {text}"
            );
        }
        for (name, text) in framed {
            let tangent = world.invariant(4, 1).normalize();
            let axis = if name == "E_i.T" { tangent } else { V::z().cross(&tangent) };
            assert!(
                agree(value(text, &definitions), V::x() * value(expected[0].1, &[]).dot(&axis)),
                "{source}\n{name} = {text}"
            );
            in_frame += 1;
        }
    }
    (compact, in_frame)
}

#[test]
fn the_angle_equation_is_as_one_writes_it_by_hand() {
    for (dim, momentum) in [
        (2, "2*(theta_<i-1> - theta_i)*perp(T_i)/ell_i"),
        (3, "-2*cross(T_i, theta_<i-1>*B_<i-1> - theta_i*B_i)/ell_i"),
    ] {
        let source = format!("L = {ANGLES}\npieces = 6\ndim = {dim}");
        let (compact, in_frame) = assert_is_plain_form(&source, &["--conserved"], &world(dim, 99));
        assert_eq!(items(&compact, "general")[0], ("E_i", "P_<i-1> - P_i"));
        assert!(items(&compact, "where").contains(&("P_i", momentum)), "{compact}");
        assert!(items(&compact, "where").contains(&("theta_i", "angle(e_i, e_<i+1>)")));
        assert_eq!(in_frame, if dim == 2 { 2 } else { 0 });
        assert!(!derive(&source, "invariants", &[])["general"][0]["text"].as_str().unwrap().contains("atan2"));
    }
}

#[test]
fn every_built_in_lagrangian_keeps_its_equations() {
    for line in run(&["list"]).out.lines() {
        let source = run(&["list", line.split(' ').next().unwrap()]).out;
        let is_closed = source.contains("closed = true");
        let dim = if derive(&source, "invariants", &[])["unknowns"].to_string().contains("z_") { 3 } else { 2 };
        // The oracle knows neither periodic basis functions nor those at a waypoint.
        if !is_closed && !source.contains("\nthrough") {
            assert_is_plain_form(&source, &["--pieces", "4", "--constraint", "none"], &world(dim, 99));
        }
    }
    for name in ["links", "discrete-elastica", "dubins", "buckling"] {
        assert_is_plain_form(&run(&["list", name]).out, &["--pieces", "6"], &world(2, 99));
    }
    assert_is_plain_form(&run(&["list", "fair"]).out, &["--dim", "3"], &world(3, 99));
}

#[test]
fn random_lagrangians_keep_their_equations() {
    for seed in 700..760 {
        let mut generator = Generator::new(seed);
        let term = [generator.series(2), generator.scalar(2), generator.integral()][seed as usize / 2 % 3].clone();
        let source = format!(
            "let u = {}\nlet h = 3/7\nL = {} + h*u^2 + {term}\nparam w\npieces = 6\ndim = {}",
            generator.scalar(1),
            generator.series(2),
            generator.dim
        );
        assert_is_plain_form(&source, &[], &world(generator.dim, 99));
    }
}

#[test]
fn the_moving_frame_is_given_for_any_sum_of_lengths_and_angles() {
    for (lagrangian, expected) in [
        ("sum(i, norm2(I_<i,3>) + cross(I_<i,1>, I_<i+2,1>)/norm(p_<i+2> - p_i))", 2),
        ("sum(i, angle(I_<i+1,1>, I_<i,1>)^3/(norm(I_<i,1>) + norm(I_<i+1,1>)))*sum(i, i*norm(I_<i,1>))", 2),
        ("prod(i, 2 + dot(perp(I_<i,2>) - I_<i,1>, I_<i+1,1>)/9)", 2),
        ("sum(i, norm2(I_<i,1>) + y_i)", 0),
        ("sum(i, norm2(I_<i,1>) + norm(p_i))", 0),
        ("sum(i, dot(I_<i,1>, I_<1,1>)^2)", 0),
    ] {
        let (compact, in_frame) = assert_is_plain_form(&format!("L = {lagrangian}\npieces = 9"), &[], &world(2, 99));
        assert_eq!(in_frame, expected, "{lagrangian}");
        for (_, text) in items(&compact, "general").into_iter().skip(1) {
            assert!(
                ["I_<", "e_", "T_", "P_", "perp", "dot", "cross"].iter().all(|vector| !text.contains(vector)),
                "{text}"
            );
        }
    }
}

#[test]
fn indices_wrap_round_a_closed_curve() {
    for lagrangian in [ANGLES, "sum(i, (1 + i)*norm(I_<i,2>))", "sum(i, norm(I_<i,1>)^3) + norm2(I_<7,2>)^2"] {
        let (compact, _) =
            assert_is_plain_form(&format!("L = {lagrangian}\nclosed = true\npieces = 7"), &[], &world(2, 7));
        assert_eq!(items(&compact, "equations")[0].1.replace("-P_1 + P_7", "P_7 - P_1"), "P_7 - P_1");
    }
}

#[test]
fn the_index_as_a_number_does_not_wrap_round() {
    for lagrangian in [
        "sum(i, u_i u_<i+1>)\nlet u_i = i + norm(I_<i,1>)",
        "sum(i, (i + norm2(I_<i,1>))^3 + sin(i + norm2(I_<i,1>)))",
        "sum(i, i*angle(I_<i,1>, I_<i+1,1>)^2)",
        "sum(i = 0..n-1, norm(I_<i,2>)) + sum(i = 2..5, norm(I_<i,1>)^3)",
    ] {
        assert_is_plain_form(&format!("L = {lagrangian}\nclosed = true\npieces = 7"), &[], &world(2, 7));
    }
}

#[test]
fn the_user_s_names_come_first_and_are_never_taken_for_others() {
    let source = "let bend = angle(I_<i-1,1>, I_<i,1>)\nlet strain = norm(I_<i,1>) - h\nparam h = 1/4\nparam ell\nparam P\n\
                  L = sum(i, ell bend^2 + P strain^2)\npieces = 6";
    let mut world = world(2, 99);
    world.names.extend([("ell".into(), 0.3), ("P".into(), 1.7)]);
    let (compact, _) = assert_is_plain_form(source, &["--conserved"], &world);
    let definitions = items(&compact, "where");
    for expected in [("bend_i", "angle(e_<i-1>, e_i)"), ("strain_i", "l_i - h"), ("h", "1/4"), ("l_i", "norm(e_i)")] {
        assert!(definitions.contains(&expected), "{definitions:?}");
    }
    assert_eq!(items(&compact, "general")[0].1, "Q_<i-1> - Q_i");
    assert!(definitions.iter().all(|(name, _)| !name.starts_with("theta")));
}

#[test]
fn the_checker_sees_a_wrong_definition() {
    let world = world(2, 99);
    let value = |definition| world.eval(&expanded("e_<i-1> - e_i", &[("e_i", definition)], None)).vector();
    assert!(agree(value("I_<i,1>"), -world.invariant(3, 2)));
    assert!(!agree(value("I_<i+1,1>"), -world.invariant(3, 2)));
}

#[test]
fn the_definitions_read_back_as_let_entries() {
    for dim in [2, 3] {
        let source = format!("L = {ANGLES} + sum(i, (norm(I_<i,1>) - 1)^2)\npieces = 6\ndim = {dim}");
        let [compact, plain] = ["compact", "invariants"].map(|form| derive(&source, form, &[]));
        for notation in ["text", "latex"] {
            let entry = |item: &Value| {
                format!("let {} = {}\n", item["name"].as_str().unwrap(), item[notation].as_str().unwrap())
            };
            let entries: String = compact["where"].as_array().unwrap().iter().map(entry).collect();
            let read = |item: &Value, around: &str| {
                let lagrangian = around.replace('#', item[notation].as_str().unwrap());
                let again = derive(&format!("{entries}L = {lagrangian}\npieces = 6\ndim = {dim}"), "invariants", &[]);
                world(dim, 99).eval(again["lagrangian"]["text"].as_str().unwrap()).scalar()
            };
            let expected = |k: usize| world(dim, 99).eval(plain["equations"][k]["text"].as_str().unwrap()).vector().y;
            assert!((read(&compact["equations"][0], "(#).y") - expected(0)).abs() < 1e-10);
            assert!((read(&compact["general"][0], "sum(i, (#).y)") - (1..6).map(expected).sum::<f64>()).abs() < 1e-10);
        }
    }
}
