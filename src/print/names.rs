//! How each notation spells symbols and functions.

use super::Notation;
use crate::expr::{Among, Arena, Function, Index, Multiplier, Symbol};
use crate::geometry::Axis;
use crate::syntax::GREEK;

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

pub(super) fn write_symbol(out: &mut String, arena: &Arena, symbol: Symbol, notation: Notation) {
    use Notation::{Latex, Mathematica, Sympy};
    const HANDLES: [&str; 2] = ["alpha", "beta"];
    const SIGNS: [char; 2] = ['-', '+'];
    let name = match (symbol, notation) {
        (Symbol::Coordinate(index, axis), _) => return write_coordinate(out, index, axis, notation),
        (Symbol::Pi, Mathematica) => "Pi".into(),
        (Symbol::Pi, _) => "pi".into(),
        // A prefix keeps a parameter such as `E` or `lambda` apart from the other system's names.
        (Symbol::Param(k), Sympy) => format!("param_{}", arena.params[k as usize]),
        (Symbol::Param(k), Mathematica) => format!("param${}", arena.params[k as usize].replace('_', "$")),
        (Symbol::Param(k), _) => arena.params[k as usize].clone(),
        (Symbol::Gap, _) => "gap".into(),
        (Symbol::Counter, _) => "i".into(),
        (Symbol::Tabulated(k), _) => format!("table_{k}"),
        (Symbol::LeastFactor(k), _) => format!("least_{k}"),
        (Symbol::Handle(side), _) => HANDLES[side as usize].into(),
        (Symbol::SecondHandle(side), _) => format!("{}_2", HANDLES[side as usize]),
        (Symbol::ThirdHandle(side), _) => format!("{}_3", HANDLES[side as usize]),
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
        (Symbol::CurvatureRate(side, axis), Latex) => {
            return out.push_str(&format!("V_{{{}{}}}", axis.name(), SIGNS[side as usize]));
        }
        (Symbol::CurvatureRate(side, axis), _) => format!("{}_v{}", side.name(), axis.name()),
        (Symbol::Tangent(side, axis), Latex) => {
            return out.push_str(&format!("t_{{{}{}}}", axis.name(), SIGNS[side as usize]));
        }
        (Symbol::Tangent(side, axis), _) => format!("{}_t{}", side.name(), axis.name()),
        (Symbol::Curvature(side, axis), Latex) => {
            return out.push_str(&format!("K_{{{}{}}}", axis.name(), SIGNS[side as usize]));
        }
        (Symbol::Curvature(side, axis), _) => format!("{}_k{}", side.name(), axis.name()),
        (Symbol::Basis { point, order }, Latex) => return out.push_str(&format!("{{N_{{{point}}}^{{({order})}}}}")),
        (Symbol::Basis { point, order }, _) => format!("basis({point}, {order})"),
    };

    // An underscore starts a subscript in LaTeX, and a pattern in Mathematica.
    match (notation, name.split_once('_')) {
        (Latex, Some((letter, subscript))) => {
            out.push_str(&format!("{}_{{{}}}", latex_word(letter), latex_word(subscript)))
        }
        (Latex, None) => out.push_str(&latex_word(&name)),
        (Mathematica, _) => out.push_str(&name.replace('_', "")),
        _ => out.push_str(&name),
    }
}

/// The stem of a family of names, with as many `x` after it as keep it apart from the user's parameters.
fn unused(arena: &Arena, stem: &str) -> String {
    let mut stem = stem.to_owned();
    while arena.params.iter().any(|param| param.strip_prefix(&stem).is_some_and(|rest| rest.starts_with('_'))) {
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
        _ if GREEK.contains(&word) => format!("\\{word}"),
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
