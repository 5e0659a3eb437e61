//! The syntax tree of an expression.

use rug::Rational;

use crate::algebra::expr::Fold;
use crate::base::error::Span;
use crate::base::geometry::Axis;

#[derive(Clone, Debug)]
pub(crate) struct Ast {
    pub construct: Construct,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Construct {
    Number(Rational),
    Name(String),
    /// `I_<i,k>`, `p_3`, `x_{i+1}` or `r_2`.
    Indexed(Family, Vec<Ast>),
    /// `theta_<i+1>`: the definition of this name, with that index for its `i`.
    Member(String, Box<Ast>),
    Call(String, Vec<Ast>),
    /// One of the user's functions, with how often it is differentiated by each argument. Without a derivative that list is empty.
    Application {
        function: String,
        orders: Vec<Ast>,
        arguments: Vec<Ast>,
    },
    Tuple(Vec<Ast>),
    Negative(Box<Ast>),
    /// Operators of one precedence, from left to right. Flat, so that long sums are not deep.
    Chain(Box<Ast>, Vec<Link>),
    Power(Box<[Ast; 2]>),
    Component(Box<Ast>, Axis),
    Bars(Box<Ast>),
    /// A derivative along the curve.
    Rate {
        of: Box<Ast>,
        by: Variable,
        order: Box<Ast>,
    },
    Series {
        fold: Fold,
        counter: String,
        range: Option<Box<[Ast; 2]>>,
        body: Box<Ast>,
    },
}

/// An operator of a chain, its place, and the operand after it.
pub(crate) type Link = (Operator, Span, Ast);

/// What runs along the curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    ArcLength,
    Parameter,
}

impl Variable {
    pub fn named(name: &str) -> Option<Self> {
        [Self::ArcLength, Self::Parameter].into_iter().find(|variable| variable.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["s", "t"][self as usize]
    }
}

/// `i` or `i = first..last`.
#[derive(Clone, Debug)]
pub(crate) struct Counting {
    pub counter: String,
    pub range: Option<Box<[Ast; 2]>>,
}

/// The letters that take a subscript.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Invariant,
    Point,
    Coordinate(Axis),
    Jet,
}

impl Family {
    pub fn named(letter: &str) -> Option<Self> {
        match letter {
            "I" => Some(Self::Invariant),
            "p" => Some(Self::Point),
            "r" => Some(Self::Jet),
            _ => Axis::named(letter).map(Self::Coordinate),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Plus,
    Minus,
    Times,
    Over,
    Dot,
    Cross,
}

impl Ast {
    pub(super) fn whole(value: usize, span: &Span) -> Self {
        Self { construct: Construct::Number(value.into()), span: span.clone() }
    }

    pub(super) fn number(&self) -> Option<&Rational> {
        if let Construct::Number(value) = &self.construct { Some(value) } else { None }
    }

    /// Whether it is a chain of `·` or `×` with no brackets around it.
    pub fn is_bare_product(&self) -> bool {
        matches!(&self.construct, Construct::Chain(first, rest)
            if matches!(rest[0].0, Operator::Dot | Operator::Cross) && first.span.range.start == self.span.range.start)
    }

    /// The first factor of such a chain, and anything else itself.
    pub(super) fn first_factor(&self) -> &Ast {
        match &self.construct {
            Construct::Chain(first, _) if self.is_bare_product() => first.first_factor(),
            _ => self,
        }
    }

    pub(super) fn last_factor(&self) -> &Ast {
        match &self.construct {
            Construct::Chain(_, rest) if self.is_bare_product() => rest[rest.len() - 1].2.last_factor(),
            _ => self,
        }
    }

    pub(super) fn unsigned(&self) -> &Ast {
        if let Construct::Negative(inner) = &self.construct { inner } else { self }
    }

    /// Without the exponent, if that stands outside any brackets.
    pub(super) fn base(&self) -> &Ast {
        match &self.construct {
            Construct::Power(pair) if pair[0].span.range.start == self.span.range.start => &pair[0],
            _ => self,
        }
    }

    /// Whether it or anything under it passes the test.
    pub fn any(&self, test: &impl Fn(&Ast) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    pub fn children(&self) -> Vec<&Ast> {
        match &self.construct {
            Construct::Number(_) | Construct::Name(_) => Vec::new(),
            Construct::Indexed(_, list) | Construct::Call(_, list) | Construct::Tuple(list) => list.iter().collect(),
            Construct::Application { arguments, .. } => arguments.iter().collect(),
            Construct::Negative(inner)
            | Construct::Component(inner, _)
            | Construct::Bars(inner)
            | Construct::Member(_, inner) => vec![inner],
            Construct::Chain(first, rest) => [&**first].into_iter().chain(rest.iter().map(|link| &link.2)).collect(),
            Construct::Power(pair) => pair.iter().collect(),
            Construct::Rate { of, order, .. } => vec![of, order],
            Construct::Series { range, body, .. } => {
                range.iter().flat_map(|ends| ends.iter()).chain([&**body]).collect()
            }
        }
    }
}
