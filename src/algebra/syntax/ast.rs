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
    Chain(Box<Ast>, Vec<(Operator, Span, Ast)>),
    Power(Box<[Ast; 2]>),
    Component(Box<Ast>, Axis),
    Bars(Box<Ast>),
    Series {
        fold: Fold,
        counter: String,
        range: Option<Box<[Ast; 2]>>,
        body: Box<Ast>,
    },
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
            Construct::Series { range, body, .. } => {
                range.iter().flat_map(|ends| ends.iter()).chain([&**body]).collect()
            }
        }
    }
}
