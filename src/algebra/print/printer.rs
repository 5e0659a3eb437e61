//! One walk for every notation. A node gets brackets when it binds more loosely than its place asks.

use std::fmt::Write;

use smallvec::SmallVec;

use super::Notation::{self, Latex, Mathematica, Sympy, Text};
use super::names::{function_name, opaque_name, symbol_name, write_coordinate, write_symbol};
use super::printed::{Occurrence, Printed};
use crate::algebra::expr::{Arena, Fold, Id, Intrinsic, Invariant, Node, Num, Scalar, Symbol, Traits, Vector};
use crate::base::monitor::checkpoint;
use crate::base::number::Function;

/// Python cannot compile a very long chain of `+`, so a sum with more terms is a call of `Add`.
const LONGEST_PYTHON_SUM: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

/// A base with a positive exponent p/q.
#[derive(Clone, Copy)]
struct Raised {
    base: Scalar,
    p: i32,
    q: i32,
}

/// A term without its sign: a number and factors on each side of the bar.
struct Fraction<'a> {
    top: &'a str,
    above: SmallVec<[Raised; 6]>,
    bottom: &'a str,
    below: SmallVec<[Raised; 2]>,
}

impl<'a> Fraction<'a> {
    /// `digits` is the size of the coefficient, as `3` or `3/4`. Roots of numbers go next to it.
    #[inline]
    fn new(arena: &Arena, digits: &'a str, product: Scalar) -> Self {
        let (top, bottom) = digits.split_once('/').unwrap_or((digits, "1"));
        let mut above = SmallVec::new();
        let mut below = SmallVec::new();
        for (base, exponent) in arena.factors(product) {
            match arena.numbers.fraction(exponent).unwrap_or((1, 1)) {
                (p, q) if p < 0 => below.push(Raised { base, p: -p, q }),
                (p, q) if q > 1 && arena.as_number(base).is_some() => above.insert(0, Raised { base, p, q }),
                (p, q) => above.push(Raised { base, p, q }),
            }
        }
        Self { top, above, bottom, below }
    }

    /// How many things stand below the bar.
    fn divisors(&self) -> usize {
        self.below.len() + usize::from(self.bottom != "1")
    }
}

pub(crate) struct Printer<'a> {
    arena: &'a Arena,
    notation: Notation,
    out: &'a mut String,
    /// Whether there may be κ or τ, which go last in a product.
    is_smooth: bool,
    coordinates: Vec<Occurrence>,
    depth: usize,
}

impl<'a> Printer<'a> {
    pub fn string(arena: &Arena, notation: Notation, id: Id) -> String {
        Self::print(arena, notation, id).text
    }

    pub fn print(arena: &Arena, notation: Notation, id: Id) -> Printed {
        let mut text = String::new();
        let is_smooth = arena.has(id, Traits::ALONG | Traits::INTEGRAL);
        let mut printer = Printer { arena, notation, out: &mut text, is_smooth, coordinates: Vec::new(), depth: 0 };
        printer.node(id, Binding::Sum);
        let coordinates = printer.coordinates;
        Printed { notation, text, coordinates }
    }

    fn put(&mut self, text: &str) {
        self.out.push_str(text);
    }

    /// Writes one of two spellings: for LaTeX, or for the rest.
    fn either(&mut self, latex: &str, plain: &str) {
        self.put(if self.notation == Latex { latex } else { plain });
    }

    fn binding(&self, id: Id) -> Binding {
        let latex = self.notation == Latex;
        match self.arena.node(id) {
            Node::Number(value) if self.arena.numbers.is_negative(*value) => Binding::Sum,
            Node::Number(value) if !self.arena.numbers.value(*value).is_integer() => Binding::Product,
            Node::Sum(_) => Binding::Sum,
            Node::Held(_, inner) => self.binding(inner.id()),
            Node::Combination(terms) if !terms.is_empty() => Binding::Sum,
            Node::Product(_) => Binding::Product,
            Node::Power(..) => Binding::Power,
            Node::Dot(a, b) if latex && a == b => Binding::Power,
            Node::Dot(..) | Node::Cross(..) | Node::Series(..) if latex => Binding::Sum,
            Node::Perp(_) | Node::Integral(_) | Node::ArcIntegral(_) | Node::VectorIntegral(_) if latex => {
                Binding::Power
            }
            _ => Binding::Atom,
        }
    }

    fn node(&mut self, id: Id, place: Binding) {
        self.depth += 1;
        let bracket = self.binding(id) < place;
        if bracket {
            self.either("\\left(", "(");
        }
        self.bare(id);
        if bracket {
            self.either("\\right)", ")");
        }
        self.depth -= 1;
    }

    fn bare(&mut self, id: Id) {
        let arena = self.arena;
        match *arena.node(id) {
            Node::Symbol(Symbol::Coordinate(index, axis)) => {
                let start = self.out.len();
                write_coordinate(self.out, index, axis, self.notation);
                self.coordinates.push(Occurrence { place: start..self.out.len(), index, axis });
            }
            Node::Symbol(symbol) => write_symbol(self.out, arena, symbol, self.notation),

            Node::Number(value) => self.term(true, value, Scalar::ONE, None),
            Node::Product(_) => self.term(true, Num::ONE, Scalar(id), None),
            Node::Sum(ref terms) if self.notation == Sympy && terms.len() > LONGEST_PYTHON_SUM => {
                self.put("Add(");
                for &(term, coefficient) in terms {
                    self.term(true, coefficient, term, None);
                    self.put(", ");
                }
                self.put(")");
            }
            // A name for a constant sorts first, but ℓ - h reads better than -h + ℓ.
            Node::Sum(ref terms) if self.leads_with_negative_name(terms) => {
                self.term(true, terms[1].1, terms[1].0, None);
                self.term(false, terms[0].1, terms[0].0, None);
            }
            Node::Sum(ref terms) => {
                for (k, &(term, coefficient)) in terms.iter().enumerate() {
                    self.term(k == 0, coefficient, term, None);
                }
            }

            Node::Combination(ref terms) if terms.is_empty() => self.tuple(&[Scalar::ZERO; 3]),
            Node::Combination(ref terms) => {
                for (k, &(vector, coefficient)) in terms.iter().enumerate() {
                    // A coefficient of one term lends its sign and number to the vector's term.
                    let (term, number) = arena.as_term(coefficient);
                    self.term(k == 0, number, term, Some(vector));
                }
            }
            Node::Literal(ref entries) => self.tuple(entries),
            Node::VectorLabel(label) => write_symbol(self.out, arena, Symbol::Label(label), self.notation),
            Node::Held(_, inner) => self.bare(inner.id()),
            Node::Opaque(function, ref arguments) => {
                let head = opaque_name(arena, function, arguments, self.notation);
                self.call(&head, &arena.node(id).operands());
            }
            _ if self.notation == Latex => self.latex_operation(id),
            _ => self.plain_operation(id),
        }
    }

    fn leads_with_negative_name(&self, terms: &[(Scalar, Num)]) -> bool {
        let arena = self.arena;
        let [(first, own), (_, other)] = *terms else { return false };
        let is_named = arena.factors(first).any(|(base, _)| arena.node(base.0).as_label().is_some());
        is_named && arena.numbers.is_negative(own) && !arena.numbers.is_negative(other)
    }

    fn plain_operation(&mut self, id: Id) {
        let arena = self.arena;
        match *arena.node(id) {
            Node::Power(base, exponent) => {
                self.node(base.0, Binding::Atom);
                self.caret();
                self.node(exponent.0, Binding::Atom);
            }
            Node::Call(function, argument) => self.call(function_name(function, self.notation), &[argument.0]),
            Node::Atan2(y, x) if self.notation == Mathematica => self.call("ArcTan", &[x.0, y.0]),
            Node::Atan2(y, x) => match (arena.as_angle(id), self.notation) {
                (Some(angle), Latex) => self.call("\\angle", &[angle.from.0, angle.to.0]),
                (Some(angle), _) => self.call("angle", &[angle.from.0, angle.to.0]),
                (None, Latex) => self.call("\\operatorname{atan2}", &[y.0, x.0]),
                (None, _) => self.call("atan2", &[y.0, x.0]),
            },

            Node::Dot(a, b) if a == b => self.call("norm2", &[a.0]),
            Node::Dot(a, b) => match arena.node(a.0) {
                Node::Perp(turned) => self.call("cross", &[turned.0, b.0]),
                _ => self.call("dot", &[a.0, b.0]),
            },
            Node::Cross(a, b) => self.call("cross", &[a.0, b.0]),
            Node::Perp(v) => self.call("perp", &[v.0]),
            Node::Component(v, axis) => {
                self.node(v.0, Binding::Atom);
                let _ = write!(self.out, ".{}", axis.name());
            }

            Node::Series(series, body) => {
                let name = if series.fold == Fold::Sum { "sum" } else { "prod" };
                let _ = write!(self.out, "{name}(i = {}..{}, ", series.first, series.last);
                self.node(body.0, Binding::Sum);
                self.put(")");
            }
            Node::Integral(Scalar(body)) | Node::VectorIntegral(Vector(body)) => self.call("integral_dt", &[body]),
            Node::ArcIntegral(body) => self.call("integral", &[body.0]),
            Node::Invariant(invariant) => self.invariant(invariant),
            Node::Jet(order) => drop(write!(self.out, "r_{order}")),
            _ => {}
        }
    }

    fn latex_operation(&mut self, id: Id) {
        let arena = self.arena;
        match *arena.node(id) {
            Node::Power(base, exponent) => {
                self.node(base.0, Binding::Atom);
                self.between("^{", exponent.0, "}");
            }
            Node::Call(Function::Abs, argument) => self.between("\\left|", argument.0, "\\right|"),

            Node::Dot(a, b) if a == b => self.factor(Raised { base: Scalar(id), p: 1, q: 1 }, Binding::Sum),
            Node::Dot(a, b) => match arena.node(a.0) {
                Node::Perp(turned) => self.infix(*turned, " \\times ", b),
                _ => self.infix(a, " \\cdot ", b),
            },
            Node::Cross(a, b) => self.infix(a, " \\times ", b),
            Node::Perp(v) => {
                self.node(v.0, Binding::Atom);
                self.put("^{\\perp}");
            }
            Node::Component(v, axis) => match *arena.node(v.0) {
                Node::Invariant(Invariant { index, order: 0 }) => drop(write!(self.out, "{}_{{{index}}}", axis.name())),
                _ => self.between("\\left(", v.0, &format!("\\right)_{{{}}}", axis.name())),
            },

            Node::Series(series, body) => {
                let name = if series.fold == Fold::Sum { "sum" } else { "prod" };
                let _ = write!(self.out, "\\{name}_{{i={}}}^{{{}}} ", series.first, series.last);
                self.node(body.0, Binding::Product);
            }
            Node::Integral(Scalar(body)) | Node::VectorIntegral(Vector(body)) => {
                self.put("\\int_0^1 ");
                self.node(body, Binding::Product);
                self.put(" \\,\\mathrm{d}t");
            }
            Node::ArcIntegral(body) => {
                self.put("\\int ");
                if body != Scalar::ONE {
                    self.node(body.0, Binding::Product);
                    self.put(" \\,");
                }
                self.put("\\mathrm{d}s");
            }
            // Beside a parameter r, these would read as that and as its powers.
            Node::Jet(order) if arena.params.iter().any(|param| param == "r") => self.put(&format!("r_{{{order}}}")),
            Node::Jet(order @ 0..=3) => drop(write!(self.out, "{{r{}}}", "'".repeat(order.into()))),
            Node::Jet(order) => drop(write!(self.out, "{{r^{{({order})}}}}")),
            _ => self.plain_operation(id),
        }
    }

    fn between(&mut self, open: &str, id: Id, close: &str) {
        self.put(open);
        self.node(id, Binding::Sum);
        self.put(close);
    }

    fn infix(&mut self, a: Vector, operator: &str, b: Vector) {
        self.node(a.0, Binding::Power);
        self.put(operator);
        self.node(b.0, Binding::Power);
    }

    fn call(&mut self, name: &str, arguments: &[Id]) {
        let brackets = match self.notation {
            Latex => ["\\left(", "\\right)"],
            Mathematica => ["[", "]"],
            Text | Sympy => ["(", ")"],
        };
        self.put(name);
        for (k, &argument) in arguments.iter().enumerate() {
            self.between(if k == 0 { brackets[0] } else { ", " }, argument, "");
        }
        self.put(brackets[1]);
    }

    fn tuple(&mut self, entries: &[Scalar; 3]) {
        self.call("", &entries.map(|entry| entry.0)[..self.arena.dim.count()]);
    }

    fn invariant(&mut self, invariant: Invariant) {
        self.either("I_{", "I_<");
        let _ = write!(self.out, "{},{}", invariant.index, invariant.order);
        self.either("}", ">");
    }

    fn caret(&mut self) {
        self.put(if self.notation == Sympy { "**" } else { "^" });
    }

    /// One term of a sum with its sign: coefficient × product × vector, as a single fraction.
    fn term(&mut self, is_first: bool, coefficient: Num, product: Scalar, vector: Option<Vector>) {
        checkpoint();
        let arena = self.arena;
        let is_outermost = self.depth == 1;
        self.put(match (is_first, arena.numbers.is_negative(coefficient)) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        });

        // The digits of a small integer need no allocation.
        let mut buffer = itoa::Buffer::new();
        let long;
        let digits = match coefficient.small() {
            Some(small) => buffer.format(small),
            None => {
                long = arena.numbers.value(coefficient).to_string();
                &long
            }
        };
        let mut fraction = Fraction::new(arena, digits.trim_start_matches('-'), product);
        if self.is_smooth {
            fraction.above.sort_by_key(|factor| match *arena.node(factor.base.0) {
                Node::Symbol(Symbol::Intrinsic(Intrinsic { of, order })) => (1, Some((of, order))),
                Node::Symbol(_) | Node::Number(_) => (0, None),
                _ => (2, None),
            });
        }

        // Python would take 1/3 for a float, and a lone 2 for an integer of its own.
        let is_number = product == Scalar::ONE;
        let has_bar = fraction.divisors() > 0;
        match self.notation {
            Latex if has_bar => self.stacked_fraction(&fraction, vector),
            Sympy if is_number && has_bar => drop(write!(self.out, "Rational({}, {})", fraction.top, fraction.bottom)),
            Sympy if is_number && is_outermost && is_first => drop(write!(self.out, "Integer({})", fraction.top)),
            _ => self.inline_fraction(&fraction, vector),
        }
    }

    /// A bracket that holds fractions stands after the bar, where it keeps its size.
    fn stacked_fraction(&mut self, fraction: &Fraction, vector: Option<Vector>) {
        let arena = self.arena;
        let has_bar = |(term, _)| arena.factors(term).any(|(_, power)| arena.numbers.is_negative(power));
        let is_tall = |factor: &Raised| factor.q == 1 && arena.terms(factor.base).any(has_bar);
        let (after, above): (SmallVec<[Raised; 2]>, SmallVec<[Raised; 2]>) =
            fraction.above.iter().copied().partition(is_tall);

        self.put("\\frac{");
        self.row(fraction.top, &above, None, true);
        self.put("}{");
        self.row(fraction.bottom, &fraction.below, None, true);
        self.put("}");
        for factor in after {
            self.put(" ");
            self.factor(factor, Binding::Power);
        }
        if let Some(vector) = vector {
            self.put(" ");
            self.node(vector.0, Binding::Power);
        }
    }

    /// Parts two factors. In LaTeX a name of several letters needs some space to be told from its neighbours.
    fn between_factors(&mut self, before: Option<Scalar>, after: Id) {
        let is_word = |id: Id| match *self.arena.node(id) {
            Node::Symbol(symbol @ (Symbol::Size(_) | Symbol::Param(_) | Symbol::Label(_))) => {
                symbol_name(self.arena, symbol, Latex).starts_with("\\mathrm")
            }
            _ => false,
        };
        let needs_space = self.notation == Latex && (before.is_some_and(|before| is_word(before.0)) || is_word(after));
        self.either(if needs_space { " \\, " } else { " " }, "*");
    }

    fn inline_fraction(&mut self, fraction: &Fraction, vector: Option<Vector>) {
        self.row(fraction.top, &fraction.above, vector, false);
        if fraction.divisors() > 0 {
            let bracket = fraction.divisors() > 1;
            self.put(if bracket { "/(" } else { "/" });
            self.row(fraction.bottom, &fraction.below, None, false);
            self.put(if bracket { ")" } else { "" });
        }
    }

    /// A product. If it is `fenced`, as above a fraction bar, a lone factor needs no brackets.
    fn row(&mut self, number: &str, factors: &[Raised], vector: Option<Vector>, fenced: bool) {
        let count = factors.len() + usize::from(vector.is_some());
        let mut started = number != "1" || count == 0;
        if started {
            self.put(number);
        }
        let is_sum = |id: Id| matches!(self.arena.node(id), Node::Sum(_) | Node::Held(..));
        let mut operands = factors.iter().map(|factor| factor.base.0).chain(vector.map(|vector| vector.0));
        let alone = count == 1 && !started && (fenced || !operands.any(is_sum));
        let place = if alone { Binding::Sum } else { Binding::Power };

        let mut before = None;
        for &factor in factors {
            if std::mem::replace(&mut started, true) {
                // Digits side by side would read as one number.
                let is_number = |s: Scalar| self.arena.as_number(s).is_some();
                let is_digit = match *self.arena.node(factor.base.0) {
                    Node::Power(base, _) => is_number(base),
                    _ => is_number(factor.base) && (factor.p, factor.q) != (1, 2),
                };
                if is_digit { self.either(" \\cdot ", "*") } else { self.between_factors(before, factor.base.0) }
            }
            before = Some(factor.base);
            self.factor(factor, place);
        }
        if let Some(vector) = vector {
            if started {
                self.between_factors(before, vector.0);
            }
            self.node(vector.0, place);
        }
    }

    fn factor(&mut self, Raised { base, mut p, mut q }: Raised, place: Binding) {
        match *self.arena.node(base.0) {
            // (a·a)^(p/q) is |a|^(2p/q).
            Node::Dot(a, b) if a == b && (q == 2 || self.notation == Latex) => {
                (p, q) = if q % 2 == 0 { (p, q / 2) } else { (2 * p, q) };
                match self.notation {
                    Latex => self.between("\\left\\|", a.0, "\\right\\|"),
                    _ => self.call("norm", &[a.0]),
                }
            }
            _ if (p, q) == (1, 1) => self.node(base.0, place),
            _ if (p, q) == (1, 2) => {
                return match self.notation {
                    Latex => self.between("\\sqrt{", base.0, "}"),
                    Mathematica => self.call("Sqrt", &[base.0]),
                    _ => self.call("sqrt", &[base.0]),
                };
            }
            _ => self.node(base.0, Binding::Atom),
        }

        if (p, q) != (1, 1) {
            self.caret();
            let _ = match (self.notation, q) {
                (Latex, 1) => write!(self.out, "{{{p}}}"),
                (Latex, _) => write!(self.out, "{{{p}/{q}}}"),
                (_, 1) => self.out.write_str(itoa::Buffer::new().format(p)),
                (Sympy, _) => write!(self.out, "Rational({p}, {q})"),
                _ => write!(self.out, "({p}/{q})"),
            };
        }
    }
}
