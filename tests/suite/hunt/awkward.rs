//! Random Lagrangians with kinks, jumps, poles, edges to their domain, and slopes that fade.
//!
//! In the templates, `U` and `W` stand for scalars, `#` for an index and `@` for an axis.

use fastrand::Rng;

use super::case::{Case, pick};

const FUNCTIONS: &[&str] = &[
    // Kinks and cusps.
    "abs(U)",
    "abs(U)",
    "abs(U)*W",
    "abs(abs(U) - 0.5)",
    "(abs(U) + U/2)",
    "(abs(U) - U^2)",
    "(abs(U) + U)^2",
    "U*abs(U)",
    "sqrt(U^2 + W^2)",
    "sqrt(abs(U))",
    "abs(U)^(3/2)",
    "(U^2)^(1/3)",
    "exp(-abs(U))",
    // Jumps.
    "sign(U)",
    "sign(U)*W",
    "sign(U)*U^2",
    "atan2(U, W)",
    // Edges of the domain.
    "log(U)",
    "log(U + 1)",
    "log(abs(U))",
    "U*log(U)",
    "(log(U) + log(W))",
    "sqrt(U)",
    "sqrt(1 - U^2)",
    "sqrt(U)^2",
    "U^(3/2)",
    "U^(5/2)",
    "acos(U)",
    "acos(cos(U))^2",
    "asin(U/2)",
    // Ratios and poles.
    "1/U",
    "1/U^2",
    "U/W",
    "U^2/(U^2 + W^2)",
    "sin(U)/U",
    "tan(U)",
    // Slopes that fade.
    "exp(-U)",
    "exp(-U^2)",
    "U*exp(-U)",
    "1/(1 + U^2)",
    "tanh(U)",
    "atan(U)",
    "log(1 + exp(U))",
    // Smooth, with a flat spot or a ridge at zero.
    "U^2",
    "U^3",
    "U^4",
    "U*W",
    "U^2*W",
    "cos(3*U)",
    "cosh(U)",
    "log(1 + U^2)",
];

/// Of the points #-1, # and #+1. Most are zero on a straight line with even legs.
const LOCAL_SCALARS: &[&str] = &[
    "@_<#>",
    "@_<#>",
    "y_<#>",
    "(x_<#> + 1 - #)",
    "I_<#,1>.@",
    "I_<#-1,2>.@",
    "(norm(I_<#,1>) - 1)",
    "norm(I_<#-1,2>)",
    "dot(I_<#-1,2>, I_<#,1>)",
    "angle(I_<#-1,1>, I_<#,1>)",
    "acos(dot(I_<#-1,1>, I_<#,1>)/(norm(I_<#-1,1>)*norm(I_<#,1>)))",
    "(y_<#> - y_<#-1>*y_<#+1>)",
];

const INTEGRANDS: &[&str] = &[
    "kappa^2",
    "abs(kappa)",
    "sqrt(1 + 99*kappa^2)",
    "exp(-kappa^2)",
    "r_0.@",
    "abs(r_0.y)",
    "abs(r_0.y - 0.25)",
    "sign(r_0.y - 0.25)",
    "1/sqrt(abs(r_0.y))",
    "sqrt(r_0.y)",
    "log(r_0.y + 0.5)",
    "log(speed)",
    "1/(r_0.y + 1)",
    "1/((r_0.x - 1.3)^2 + r_0.y^2)",
    "exp(-400*((r_0.x - 1.3)^2 + r_0.y^2))",
    "cos(20*r_0.x)*r_0.y",
    "(length - 1.2*gap)^2",
];

const SPRINGS: &str = "sum(i = 1..n-1, norm2(I_<i,1>))";
const STIFFNESS: &str = "sum(i = 1..n-2, norm2(I_<i,2>))";

fn weight(random: &mut Rng) -> &'static str {
    pick(random, &["+ ", "+ ", "- ", "+ 0.1*", "- 0.1*", "+ 3*", "- 3*", "+ 0.01*"])
}

fn shifted(random: &mut Rng, scalar: &str) -> String {
    match pick(random, &["", "", "", "", "+ 1", "- 1", "- 0.25", "+ 0.001"]) {
        "" => scalar.into(),
        shift => format!("({scalar} {shift})"),
    }
}

fn function_of(random: &mut Rng, u: &str, w: &str) -> String {
    let u = shifted(random, u);
    let w = shifted(random, w);
    format!("({})", pick(random, FUNCTIONS).replace('U', &u).replace('W', &w))
}

fn local_function(random: &mut Rng, case: &Case, index: &str) -> String {
    let mut scalar = || pick(random, LOCAL_SCALARS).replace('#', index).replace('@', case.axis(random));
    let u = scalar();
    let w = scalar();
    function_of(random, &u, &w)
}

fn term(random: &mut Rng, case: &Case) -> String {
    let point = random.i32(2..case.line.n).to_string();
    match random.u8(..10) {
        0..5 => format!("sum(i = 2..n-1, {})", local_function(random, case, "i")),
        5..8 => local_function(random, case, &point),
        8 => format!("prod(i = {}..n-1, {})", random.i32(1..=2), local_function(random, case, "i")),
        _ => {
            let total = format!("sum(i = 2..n-1, {}_i)", case.axis(random));
            function_of(random, &total, "(sum(i = 1..n-1, norm(I_<i,1>)) - gap)")
        }
    }
}

/// Springs that hold every point, and one or two awkward terms.
fn chain(random: &mut Rng) -> Case {
    let degree = pick(random, &[1, 1, 2, 3]);
    let pieces = pick(random, &[2, 2, 3, 3, 4, 4, 5, 6, 8]);
    let mut case = Case::random(random, degree, pieces);
    case.lagrangian = match random.u8(..12) {
        0 => format!("-{SPRINGS}"),
        1 | 2 => STIFFNESS.into(),
        3 | 4 => format!("{SPRINGS} + {STIFFNESS}"),
        _ => SPRINGS.into(),
    };
    for _ in 0..pick(random, &[1, 1, 2]) {
        case.lagrangian += &format!(" {}{}", weight(random), term(random, &case));
    }
    case
}

/// One free point, with no spring to hold it along y.
fn loose_point(random: &mut Rng) -> Case {
    let mut l = String::from("(x_2 - 1)^2");
    for _ in 0..random.u8(1..=2) {
        let w = pick(random, &["y_2", "x_2", "(x_2 - 1)"]);
        l += &format!(" {}{}", weight(random), function_of(random, "y_2", w));
    }
    Case::flat(&l, 2, 1, 2)
}

fn with_integral(random: &mut Rng) -> Case {
    let pieces = random.usize(2..=3);
    let mut case = Case::random(random, 3, pieces);
    let base = pick(random, &[SPRINGS, "integral_dt(norm2(r_1) + norm2(r_2)/99)"]);
    let measure = pick(random, &["integral", "integral_dt"]);
    let integrand = pick(random, INTEGRANDS).replace('@', case.axis(random));
    case.lagrangian = format!("{base} {}{measure}({integrand})", weight(random));
    case
}

pub fn case(random: &mut Rng) -> Case {
    match random.u8(..10) {
        0 => with_integral(random),
        1 | 2 => loose_point(random),
        _ => chain(random),
    }
}
