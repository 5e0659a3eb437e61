//! Names and functions: the user's, and the built-in ones.

use super::neighbours::END_DATA;
use super::operators::{Checker, Context, Remembered, Scope, type_error};
use crate::algebra::expr::{Expr, Intrinsic, Quantity, Scalar, Symbol};
use crate::algebra::language::Vocabulary;
use crate::algebra::language::boundary::{GAP, Handle};
use crate::algebra::syntax::{self, Ast, FUNCTIONS};
use crate::base::error::{Error, ErrorKind, Result, Source, Span, closest};
use crate::base::geometry::{Axis, Dim};
use crate::base::limits;
use crate::base::number::Function;

/// The quantities of the smooth curve that have a value at each of its points.
const ALONG_THE_CURVE: [&str; 5] = ["speed", "kappa", "kappa_s", "tau", "variation"];

/// Built-ins that are written in the language itself. A function's arguments are `a`, `b` and `c`.
fn built_in(name: &str, dim: Dim) -> Option<&'static str> {
    Some(match (name, dim) {
        ("length", _) => "integral(1)",
        ("speed", _) => "norm(r_1)",
        ("kappa", Dim::Two) => "cross(r_1, r_2) / speed^3",
        ("kappa", Dim::Three) => "norm(cross(r_1, r_2)) / speed^3",
        ("kappa_s", Dim::Two) => "(cross(r_1, r_3) speed^2 - 3 cross(r_1, r_2) dot(r_1, r_2)) / speed^6",
        ("kappa_s", Dim::Three) => {
            "(dot(cross(r_1, r_2), cross(r_1, r_3)) speed^2 - 3 norm2(cross(r_1, r_2)) dot(r_1, r_2))
             / (norm(cross(r_1, r_2)) speed^6)"
        }
        ("tau", _) => "det(r_1, r_2, r_3) / norm2(cross(r_1, r_2))",
        // |d(κB)/ds|² = κ_s² + κ²τ², which unlike its two terms is smooth where κ vanishes.
        ("variation", Dim::Two) => "kappa_s^2",
        ("variation", Dim::Three) => "norm2(cross(r_1, r_3) speed^2 - 3 cross(r_1, r_2) dot(r_1, r_2)) / speed^12",
        ("angle(", Dim::Two) => "atan2(cross(a, b), dot(a, b))",
        ("angle(", Dim::Three) => "atan2(norm(cross(a, b)), dot(a, b))",
        ("det(", Dim::Two) => "cross(a, b)",
        ("det(", Dim::Three) => "dot(cross(a, b), c)",
        ("sqrt(", _) => "a^(1/2)",
        ("ln(", _) => "log(a)",
        ("asin(", _) => "atan2(a, sqrt(1 - a^2))",
        ("acos(", _) => "atan2(sqrt(1 - a^2), a)",
        ("sinh(", _) => "(exp(a) - exp(-a)) / 2",
        ("cosh(", _) => "(exp(a) + exp(-a)) / 2",
        ("tanh(", _) => "1 - 2 / (exp(2 a) + 1)",
        _ => return None,
    })
}

/// `kappa`, `kappa_s`, `kappa_ss`, ..., and the same for `tau`.
fn intrinsic_named(name: &str) -> Option<Intrinsic> {
    let (letter, marks) = name.split_once('_').unwrap_or((name, ""));
    let of = [Quantity::Curvature, Quantity::Torsion][["kappa", "tau"].iter().position(|own| *own == letter)?];
    let is_derivative = marks.bytes().all(|mark| mark == b's') && marks.len() + 3 <= limits::ORDER;
    (is_derivative && !name.ends_with('_')).then_some(Intrinsic { of, order: marks.len() as u8 })
}

impl Checker<'_> {
    pub fn name(&mut self, name: &str, span: &Span) -> Result<Expr> {
        if let Some(&(_, value)) = self.scope.bindings.iter().rev().find(|(bound, _)| bound == name) {
            return Ok(value);
        }
        if let Some(&Remembered { value, uses_n }) = self.scope.known.get(name) {
            self.uses_of_n += usize::from(uses_n);
            self.counts_points |= name == "n";
            return Ok(value);
        }
        let uses_of_n = self.uses_of_n;
        let value = match self.scope.sealed || !self.document.definitions.contains_key(name) {
            true => self.predefined(name, span)?,
            false => self.defined(name, span)?,
        };
        self.scope.known.insert(name.into(), Remembered { value, uses_n: self.uses_of_n > uses_of_n });
        Ok(value)
    }

    /// Whether the user has given this name a value here.
    pub fn has_own(&self, name: &str) -> bool {
        self.document.defines(name) || self.scope.bindings.iter().any(|(bound, _)| bound == name)
    }

    fn predefined(&mut self, name: &str, span: &Span) -> Result<Expr> {
        if let Some(axis) = Axis::named(name).filter(|_| self.scope.context == Context::Integrand) {
            let position = self.arena.jet(0);
            return self.component_of(position, axis, span);
        }
        if let Some(intrinsic) = intrinsic_named(name) {
            self.require_integrand(span)?;
            return self.intrinsic(intrinsic).map(Expr::Scalar);
        }
        if ALONG_THE_CURVE.contains(&name) {
            self.require_integrand(span)?;
        }
        if let Some(&(_, side, datum)) = END_DATA.iter().find(|(own, ..)| *own == name) {
            return self.end_datum(side, datum, span).map(Expr::Vector);
        }
        let unknown = Handle::named(name);
        self.counts_points |= name == "n" || unknown.is_some();
        let symbol = match (name, unknown) {
            ("t", _) => self.require_integrand(span).map(|()| Symbol::Along)?,
            ("r", _) if self.scope.context == Context::Integrand => return Ok(Expr::Vector(self.arena.jet(0))),
            ("pi", _) => Symbol::Pi,
            ("gap", _) => GAP,
            ("n", _) => {
                self.uses_of_n += 1;
                return Ok(Expr::Scalar(self.arena.integer(self.n.into())));
            }
            (_, Some(handle)) if self.scope.context == Context::Constraint => handle.symbol(),
            (_, Some(_)) => {
                return Err(Error::new(ErrorKind::Name, format!("the unknown `{name}` cannot appear in L"))
                    .with_hint("L is written in the invariants I_<i,k>; unknowns may appear in constraints"));
            }
            _ => return self.expand_built_in(name, &[]).unwrap_or_else(|| Err(self.unknown_name(name))),
        };
        Ok(Expr::Scalar(self.arena.symbol(symbol)))
    }

    /// κ, τ or a derivative of one. Those with no formula above are derivatives of the last that has one.
    fn intrinsic(&mut self, Intrinsic { of, order }: Intrinsic) -> Result<Scalar> {
        self.wants_space |= of == Quantity::Torsion;
        let (name, lowest) = match (of, order) {
            (Quantity::Torsion, _) if self.arena.dim == Dim::Two => return Ok(Scalar::ZERO),
            _ if self.vocabulary == Vocabulary::Intrinsic => return Ok(self.arena.intrinsic(of, order)),
            (Quantity::Torsion, _) => ("tau", 0),
            (_, 0) => ("kappa", 0),
            _ => ("kappa_s", 1),
        };
        let value = self.expand_built_in(name, &[]).unwrap_or_else(|| Err(self.unknown_name(name)))?;
        Ok((lowest..order).fold(Scalar(value.id()), |value, _| self.arena.along_arc(value)))
    }

    fn unknown_name(&self, name: &str) -> Error {
        let own = self.document.definitions.keys().chain(self.scope.bindings.iter().map(|(bound, _)| bound));
        let others = ["pi", "gap", "length", "sum", "prod", "alpha", "beta"];
        let others = others.into_iter().chain(END_DATA.map(|(name, ..)| name));
        let known = own.map(String::as_str).chain(FUNCTIONS).chain(ALONG_THE_CURVE).chain(others);
        let name: String = name.chars().take(limits::NAME).collect();
        let hint = match closest(&name, known) {
            _ if name.starts_with("I_") || ["I", "i_"].contains(&&*name) => "an invariant is written I_<1,2>".into(),
            _ if ["all", "everywhere"].contains(&&*name) => {
                "write constraint all(i, a <= b) or constraint everywhere(a <= b), with the comparison inside".into()
            }
            _ if self.document.functions.contains_key(&name) => {
                "declare a function before the entries that use it".into()
            }
            _ if ["i", "j"].contains(&&*name) => format!("an index needs a sum around it: sum({name}, ...)"),
            Some(near) if near == name => format!("it is a function: write {name}(...)"),
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("define it with `param {name} = ...`, `let {name} = ...` or `function {name}`"),
        };
        Error::new(ErrorKind::Name, format!("unknown name `{name}`")).with_hint(hint)
    }

    pub fn require_integrand(&self, span: &Span) -> Result<()> {
        if self.scope.context == Context::Integrand {
            return Ok(());
        }
        let name = span.text();
        Err(type_error(
            format!("`{name}` varies along the curve"),
            "use it inside integral(...), at(1/2, ...) or everywhere(...)",
            span,
        ))
    }

    fn expand_built_in(&mut self, name: &str, arguments: &[Expr]) -> Option<Result<Expr>> {
        let text = match (name, self.vocabulary, self.arena.dim) {
            ("variation", Vocabulary::Intrinsic, Dim::Three) => "kappa_s^2 + kappa^2 tau^2",
            _ => built_in(name, self.arena.dim)?,
        };
        let seal = |scope: &mut Scope| {
            scope.sealed = true;
            scope.bindings = ["a", "b", "c"].map(String::from).into_iter().zip(arguments.iter().copied()).collect();
        };
        let ast = syntax::expression(&Source::new("the definition of a built-in name", text));
        self.arena.spend(4 * text.len());
        Some(ast.and_then(|ast| self.within(seal, |checker| checker.expression(&ast))))
    }

    pub fn call(&mut self, name: &str, arguments: &[Ast], span: &Span) -> Result<Expr> {
        if !self.scope.sealed && self.document.definitions.contains_key(name) {
            return Err(type_error(
                format!("`{name}(...)` is ambiguous"),
                format!("write {name}*(...) or (...).{name}"),
                span,
            ));
        }

        let dim = self.arena.dim;
        let count = match name {
            "det" if arguments.len() == 3 && dim == Dim::Two => {
                return Err(self.needs_space("det of three vectors", span));
            }
            "det" => dim.count(),
            "dot" | "cross" | "angle" | "atan2" | "basis" | "at" => 2,
            _ => 1,
        };
        if arguments.len() != count {
            let wanted = if count == 1 { "1 argument".into() } else { format!("{count} arguments") };
            let message = format!("`{name}` takes {wanted}, not {}", arguments.len());
            return Err(type_error(message, "arguments are parted by commas, and decimals have a point", span));
        }

        // These read their arguments in ways of their own.
        match (name, Axis::named(name)) {
            (_, Some(axis)) => return self.component(&arguments[0], axis, span),
            ("integral" | "integral_dt", _) => return self.integral(&arguments[0], name == "integral"),
            ("at", _) => return self.at(&arguments[0], &arguments[1]),
            ("basis", _) => return self.basis(arguments, span),
            _ => {}
        }

        let takes_vectors = ["dot", "cross", "norm", "norm2", "det", "angle", "perp"].contains(&name);
        let mut values = Vec::new();
        for argument in arguments {
            values.push(if takes_vectors {
                Expr::Vector(self.vector(argument)?)
            } else {
                Expr::Scalar(self.scalar(argument)?)
            });
        }

        let function = Function::ALL.into_iter().find(|function| function.name() == name);
        Ok(match (name, &values[..], function) {
            (_, &[Expr::Scalar(a)], Some(function)) => Expr::Scalar(self.arena.call(function, a)),
            ("atan2", &[Expr::Scalar(y), Expr::Scalar(x)], _) => Expr::Scalar(self.arena.atan2(y, x)),
            ("dot", &[Expr::Vector(a), Expr::Vector(b)], _) => Expr::Scalar(self.arena.dot(a, b)),
            ("cross", &[Expr::Vector(a), Expr::Vector(b)], _) => self.arena.wedge(a, b),
            ("norm", &[Expr::Vector(a)], _) => Expr::Scalar(self.arena.norm(a)),
            ("norm2", &[Expr::Vector(a)], _) => Expr::Scalar(self.arena.dot(a, a)),
            ("perp", &[Expr::Vector(a)], _) if dim == Dim::Two => Expr::Vector(self.arena.perp(a)),
            _ => self.expand_built_in(&format!("{name}("), &values).unwrap_or_else(|| {
                Err(type_error(format!("mixed dimensions: `{name}` has no meaning in {dim}"), "use cross(a, b)", span))
            })?,
        })
    }

    fn integral(&mut self, body: &Ast, over_arc_length: bool) -> Result<Expr> {
        let guards = self.guards.len();
        let body = self.within(|scope| scope.context = Context::Integrand, |checker| checker.expression(body))?;
        self.total_guards(guards, |arena, guard| arena.integral(guard));
        let velocity = self.arena.jet(1);
        let measure = if over_arc_length { self.arena.norm(velocity) } else { Scalar::ONE };
        Ok(self.componentwise(body, |arena, s| {
            let integrand = arena.mul(s, measure);
            arena.integral(integrand)
        }))
    }
}
