//! How each notation spells symbols and functions.

use super::Notation;
use crate::algebra::expr::{Among, Arena, Argument, Index, Intrinsic, Label, Multiplier, Quantity, Symbol};
use crate::algebra::syntax::is_latex_letter;
use crate::base::geometry::Axis;
use crate::base::number::Function;

pub(crate) fn symbol_name(arena: &Arena, symbol: Symbol, notation: Notation) -> String {
    let mut name = String::new();
    write_symbol(&mut name, arena, symbol, notation);
    name
}

/// x_-1 is `x_m1` outside LaTeX, so that it is a name in any system.
#[inline]
pub(super) fn write_coordinate(out: &mut String, index: i32, axis: Axis, notation: Notation) {
    out.push(char::from(b'x' + axis as u8));
    let is_latex = notation == Notation::Latex;
    match notation {
        Notation::Latex => out.push_str("_{"),
        Notation::Text | Notation::Sympy => out.push('_'),
        Notation::Mathematica => {}
    }
    if index < 0 {
        out.push(if is_latex { '-' } else { 'm' });
    }
    out.push_str(itoa::Buffer::new().format(index.unsigned_abs()));
    if is_latex {
        out.push('}');
    }
}

pub(crate) fn write_symbol(out: &mut String, arena: &Arena, symbol: Symbol, notation: Notation) {
    use Notation::{Latex, Mathematica, Sympy};
    let name = match (symbol, notation) {
        (Symbol::Coordinate(index, axis), _) => return write_coordinate(out, index, axis, notation),
        (Symbol::Pi, Mathematica) => "Pi".into(),
        (Symbol::Pi, _) => "pi".into(),
        // A prefix keeps a parameter such as `E` or `lambda` apart from the other system's names.
        (Symbol::Param(k), Sympy) => format!("param_{}", arena.params[k as usize]),
        (Symbol::Param(k), Mathematica) => format!("param${}", arena.params[k as usize].replace('_', "$")),
        // Upright, it is not the variable of an integral.
        (Symbol::Param(k), Latex) if matches!(&*arena.params[k as usize], "s" | "t") => {
            return out.push_str(&format!("\\mathrm{{{}}}", arena.params[k as usize]));
        }
        (Symbol::Param(k), _) => arena.params[k as usize].clone(),

        (Symbol::Intrinsic(intrinsic), _) => return out.push_str(&intrinsic_name(arena, intrinsic, notation)),
        (Symbol::Label(label @ Label { index: Some(index), .. }), _) => {
            return out.push_str(&member_name(arena.spelling(label), index, notation));
        }
        (Symbol::Label(label), _) => arena.spelling(label).into(),
        (Symbol::Argument(k), _) => format!("argument_{k}"),

        (Symbol::Size(own) | Symbol::Auxiliary(own) | Symbol::Given(own), _) => match (own.latex, notation) {
            (Some(latex), Latex) => return out.push_str(latex),
            _ => own.name.into(),
        },
        (Symbol::Counter, _) => "i".into(),
        (Symbol::Tabulated(k), _) => format!("table_{k}"),
        (Symbol::LeastFactor(k), _) => format!("least_{k}"),
        (Symbol::Along, _) => "t".into(),
        (Symbol::AddedWeight(k), _) => format!("weight_{k}"),
        (Symbol::Multiplier(multiplier), _) => return write_multiplier(out, arena, multiplier, notation),
        (Symbol::Passage(j), _) => format!("{}_{j}", unused(arena, "t")),
        (Symbol::Waypoint(j, axis), _) => format!("{}_{j}{}", unused(arena, "q"), axis.name()),
        (Symbol::BasisAtPassage { waypoint, point, order }, _) => {
            let [basis, passage] =
                [Symbol::Basis { point, order }, Symbol::Passage(waypoint)].map(|s| symbol_name(arena, s, notation));
            return out.push_str(&match notation {
                Latex => format!("{{{basis}({passage})}}"),
                _ => format!("at({passage}, {basis})"),
            });
        }

        (Symbol::Basis { point, order }, Latex) => return out.push_str(&format!("{{N_{{{point}}}^{{({order})}}}}")),
        (Symbol::Basis { point, order }, _) => format!("basis({point}, {order})"),
    };
    write_name(out, &name, notation);
}

/// An underscore starts a subscript in LaTeX, and a pattern in Mathematica.
fn write_name(out: &mut String, name: &str, notation: Notation) {
    use Notation::{Latex, Mathematica};
    match (notation, name.split_once('_')) {
        (Latex, Some((letter, subscript))) => {
            out.push_str(&format!("{}_{{{}}}", latex_word(letter), latex_word(subscript)))
        }
        (Latex, None) => out.push_str(&latex_word(name)),
        (Mathematica, _) => out.push_str(&name.replace('_', "")),
        _ => out.push_str(name),
    }
}

/// `theta_3`, `theta_i` or `theta_<i-1>`.
fn member_name(stem: &str, index: Index, notation: Notation) -> String {
    match index {
        _ if notation == Notation::Latex => format!("{}_{{{index}}}", latex_word(stem)),
        Index::Fixed(0..) | Index::Running(0) => format!("{stem}_{index}"),
        _ => format!("{stem}_<{index}>"),
    }
}

/// `kappa_ss`, and for the multiplier of a constraint that holds everywhere `lambda_1_ss`.
fn intrinsic_name(arena: &Arena, Intrinsic { of, order }: Intrinsic, notation: Notation) -> String {
    let (letter, number) = match of {
        Quantity::Curvature => ("kappa".into(), None),
        Quantity::Torsion => ("tau".into(), None),
        Quantity::Speed => ("speed".into(), None),
        Quantity::Multiplier(constraint) => (unused(arena, "lambda"), Some(constraint.to_string())),
    };
    let subscripts: Vec<String> = number.iter().cloned().chain((order > 0).then(|| "s".repeat(order.into()))).collect();
    match notation {
        Notation::Mathematica if order == 0 => format!("{letter}{}[s]", number.unwrap_or_default()),
        Notation::Mathematica => format!("Derivative[{order}][{letter}{}][s]", number.unwrap_or_default()),
        Notation::Latex if subscripts.is_empty() => latex_word(&letter),
        Notation::Latex => format!("{}_{{{}}}", latex_word(&letter), subscripts.join(",")),
        Notation::Text | Notation::Sympy => [vec![letter], subscripts].concat().join("_"),
    }
}

/// A prefix keeps a function such as `E` or `N` apart from the other system's names.
pub(crate) fn own_function_name(arena: &Arena, function: u16, notation: Notation) -> String {
    let own = &arena.functions[usize::from(function)];
    let mut name = String::new();
    match notation {
        Notation::Sympy => name = format!("function_{own}"),
        Notation::Mathematica => name = format!("function${}", own.replace('_', "$")),
        Notation::Text | Notation::Latex => write_name(&mut name, own, notation),
    }
    name
}

/// What stands before the arguments of a function with no formula: `V`, `V''` or `W^(1,0)`.
pub(super) fn opaque_name(arena: &Arena, function: u16, arguments: &[Argument], notation: Notation) -> String {
    let name = own_function_name(arena, function, notation);
    let orders = arguments.iter().map(|argument| argument.order.to_string()).collect::<Vec<_>>().join(",");
    match (notation, arguments) {
        _ if arguments.iter().all(|argument| argument.order == 0) => name,
        (Notation::Sympy, _) => format!("derivative({name}, {orders})"),
        (Notation::Mathematica, _) => format!("Derivative[{orders}][{name}]"),
        (_, [Argument { order: order @ ..=3, .. }]) => name + &"'".repeat(usize::from(*order)),
        (Notation::Latex, _) => format!("{name}^{{({orders})}}"),
        (Notation::Text, _) => format!("{name}^({orders})"),
    }
}

/// The stem of a family of names, with as many `x` after it as keep it apart from the user's names.
fn unused(arena: &Arena, stem: &str) -> String {
    let mut stem = stem.to_owned();
    while arena
        .params
        .iter()
        .chain(&arena.functions)
        .any(|own| own.strip_prefix(&stem).is_some_and(|rest| rest.starts_with('_')))
    {
        stem.push('x');
    }
    stem
}

/// `lambda_2`, for a vector `lambda_2x`, and in a family `lambda_2_5` or `lambda_<2,i-1>`.
fn write_multiplier(out: &mut String, arena: &Arena, multiplier: Multiplier, notation: Notation) {
    let stem = unused(arena, "lambda");
    let label = format!("{}{}", multiplier.constraint, multiplier.axis.map_or("", Axis::name));
    let plain = |index: i32| format!("{}{}", if index < 0 { "m" } else { "" }, index.unsigned_abs());
    out.push_str(&match (notation, multiplier.among) {
        (Notation::Latex, Among::Only) => format!("{}_{{{label}}}", latex_word(&stem)),
        (Notation::Latex, Among::Numbered(index)) => format!("{}_{{{label},{index}}}", latex_word(&stem)),
        (Notation::Latex, Among::Along) => format!("{{{}_{{{label}}}(t)}}", latex_word(&stem)),
        (Notation::Mathematica, Among::Numbered(Index::Fixed(index))) => format!("{stem}{label}${}", plain(index)),
        (Notation::Mathematica, _) => format!("{stem}{label}"),
        (_, Among::Only) => format!("{stem}_{label}"),
        (_, Among::Numbered(Index::Fixed(index))) => format!("{stem}_{label}_{}", plain(index)),
        (_, Among::Numbered(index)) => format!("{stem}_<{label},{index}>"),
        (_, Among::Along) => format!("{stem}_{label}_t"),
    });
}

/// Names hold only ASCII letters, digits and `_`, so `_` is all that needs escaping.
fn latex_word(word: &str) -> String {
    match word {
        _ if word.len() <= 1 && word != "_" || word.bytes().all(|b| b.is_ascii_digit()) => word.into(),
        _ if is_latex_letter(word) => format!("\\{word}"),
        _ => format!("\\mathrm{{{}}}", word.replace('_', "\\_")),
    }
}

pub(super) fn function_name(function: Function, notation: Notation) -> &'static str {
    let spellings = match function {
        Function::Exp => ["\\exp", "Exp"],
        Function::Log => ["\\log", "Log"],
        Function::Sin => ["\\sin", "Sin"],
        Function::Cos => ["\\cos", "Cos"],
        Function::Tan => ["\\tan", "Tan"],
        Function::Atan => ["\\arctan", "ArcTan"],
        Function::Abs => ["\\operatorname{abs}", "Abs"],
        Function::Sign => ["\\operatorname{sgn}", "Sign"],
    };
    match notation {
        Notation::Latex => spellings[0],
        Notation::Mathematica => spellings[1],
        Notation::Sympy if function == Function::Abs => "Abs",
        _ => function.name(),
    }
}
