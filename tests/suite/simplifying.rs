//! Simplifying keeps the value, and never makes an expression longer.

use varicurve::{Problem, inspection};

use crate::generator::Generator;

/// The text of an expression as the algebra holds it, and simplified.
fn before_and_after(text: &str, dim: usize) -> [String; 2] {
    let problem = Problem::parse(&format!("L = {text}\nparam w\nparam a\nparam b\npieces = 4\ndim = {dim}")).unwrap();
    let [before, after] = inspection::before_and_after_simplifying(&problem).unwrap();
    assert!(after.length <= before.length, "{text}");
    [before.text, after.text]
}

/// One that some rewrite is likely to apply to. Its roots and denominators may have either sign.
fn inviting(generator: &mut Generator) -> String {
    let [a, b, c] = [(); 3].map(|()| generator.scalar(1));
    let [u, v] = [(); 2].map(|()| generator.vector(1));
    let cross = if generator.dim == 3 { format!("norm2(cross({u}, {v}))") } else { format!("cross({u}, {v})^2") };
    match generator.random.usize(..12) {
        0 => format!("({a}^2 - {b}^2)/({a}*{c} + {b}*{c} + 3*{a} + 3*{b})"),
        1 => format!("({a}^3 - 8)/({a}^2 - 4) + {b}/({a} + 2)"),
        2 => format!("{c}*sin({a})^2 + {c}*cos({a})^2 + 3*sin({b})^4 + 3*sin({b})^2*cos({b})^2"),
        3 => format!("{a}*{cross} + {a}*dot({u}, {v})^2 - {b}"),
        4 => format!("(9 + norm2({u})*norm2({v}) - dot({u}, {v})^2)^(3/2)"),
        5 => format!("{a}/({b} + 7)^3 - 4*{c}/({b} + 7)^2 + {a}*{c}/({b} + 7)"),
        6 => format!("(4*{a}^2 + 4)^(3/2)/({a}^2 + 1) + (-{a}^4 + 1)/sqrt({a}^2 + 1)"),
        7 => format!("dot({a}*{b}*{u} - 2*{a}*{b}*{v} + {c}*{u}, {v}) + {c}*sign({c}) - 2*abs({c})"),
        8 => format!("sum(i = 1..4, {a}*sin(x_i)^2 + {a}*cos(x_i)^2 + y_i^2) + sum(i = 2..4, cos(y_i)^2)"),
        9 => format!("angle(I_<1,1>/norm(I_<1,1>), -3*I_<3,1>) + atan2(-norm({u})*{a} + 1, -2*norm({u}) - 1)"),
        10 if generator.dim == 3 => {
            format!("cross({v}, cross(cross({u}, {v}), {v})).y + ({a}*cross({u}, {v}) + {a}*cross(I_<2,1>, {u})).x")
        }
        _ => format!("({a} + {b})^2 - {a}^2 - ({b} - {c})*({b} + {c})"),
    }
}

#[test]
fn the_value_stays() {
    let mut changed = 0;
    for seed in 0..600 {
        let mut generator = Generator::new(seed);
        let text = if seed % 6 < 4 { inviting(&mut generator) } else { generator.lagrangian() };
        let [before, after] = before_and_after(&text, generator.dim);
        let world = generator.world();
        let [expected, ours] = [&text, &after].map(|text| world.eval(text).scalar());
        // A random denominator may vanish on the grid of the points, and there is no value to keep.
        assert!(
            !expected.is_finite() || (ours - expected).abs() <= 1e-8 * (1.0 + expected.abs()),
            "seed {seed}: {text} became {after}"
        );
        changed += usize::from(expected.is_finite() && after.len() < before.len());
    }
    assert!(changed > 300, "only {changed} were shortened");
}

#[test]
fn each_rewrite_gives_what_one_would_write() {
    for (text, dim, expected) in [
        ("a^3 b + a^2 b^2 w", 2, "a^2*b*(a + b*w)"),
        ("(a^2 - b^2)/(a - b)", 2, "a + b"),
        ("(a^3 - b^3)/(a^2 w - b^2 w + 2 a - 2 b)", 2, "(a^2 + a*b + b^2)/(a*w + b*w + 2)"),
        ("(norm2(I_<1,1>) - 1)/(norm(I_<1,1>) + 1)", 2, "norm(I_<1,1>) - 1"),
        ("a/(a + b) + b/(a + b)", 2, "1"),
        ("3 sin(a)^2 + 2 cos(a)^2", 2, "sin(a)^2 + 2"),
        ("sum(i = 1..4, w sin(x_i)^2 + w cos(x_i)^2)", 2, "4*w"),
        ("cross(I_<1,1>, I_<2,1>)^2 + dot(I_<1,1>, I_<2,1>)^2", 2, "norm2(I_<1,1>)*norm2(I_<2,1>)"),
        ("norm2(cross(I_<1,1>, I_<2,1>)) + dot(I_<1,1>, I_<2,1>)^2", 3, "norm2(I_<1,1>)*norm2(I_<2,1>)"),
        ("angle(I_<1,1>/norm(I_<1,1>), 2 I_<2,1>)", 3, "angle(I_<1,1>, I_<2,1>)"),
        // A root of a product is not the product of the roots, and |a + b| is not a + b.
        ("sqrt(a^2 - b^2)/sqrt(a - b)", 2, "sqrt(a^2 - b^2)/sqrt(a - b)"),
        ("(a + b)^9", 2, "(a + b)^9"),
    ] {
        assert_eq!(before_and_after(text, dim)[1], expected, "{text}");
    }
}

#[test]
fn what_is_too_large_to_simplify_is_left_as_it_is() {
    let terms: Vec<String> = (1..400).map(|k| format!("(a + {k} b + w^{k})^40/(a^{k} - b^{k} + w)")).collect();
    let [before, after] = before_and_after(&terms.join(" + "), 2);
    assert!(after.len() <= before.len() && after.contains("^40"));
}
