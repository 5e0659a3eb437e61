//! The kinds of expression, and the typed handles that refer to them.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use smallvec::SmallVec;

use super::Num;
use crate::base::geometry::Axis;
use crate::base::number::Function;

/// A node of an [`Arena`](super::Arena). A node's operands always have smaller ids than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scalar(pub Id);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Vector(pub Id);

impl Scalar {
    pub const ZERO: Self = Self(Id(0));
    pub const ONE: Self = Self(Id(1));
}

impl Vector {
    pub const ZERO: Self = Self(Id(2));
}

/// An expression of either type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Scalar(Scalar),
    Vector(Vector),
}

impl Expr {
    pub fn id(self) -> Id {
        match self {
            Self::Scalar(Scalar(id)) | Self::Vector(Vector(id)) => id,
        }
    }

    /// Another expression of the same type.
    pub fn with(self, id: Id) -> Self {
        match self {
            Self::Scalar(_) => Self::Scalar(Scalar(id)),
            Self::Vector(_) => Self::Vector(Vector(id)),
        }
    }
}

/// The number of a control point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Index {
    Fixed(i32),
    /// This far from the `i` of the nearest enclosing series, or of a general equation.
    Running(i32),
}

impl Index {
    pub fn plus(self, steps: i32) -> Self {
        match self {
            Self::Fixed(index) => Self::Fixed(index + steps),
            Self::Running(offset) => Self::Running(offset + steps),
        }
    }

    /// The index, or its offset from `i`.
    pub fn number(self) -> i32 {
        let (Self::Fixed(number) | Self::Running(number)) = self;
        number
    }
}

impl std::fmt::Display for Index {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Fixed(index) => write!(f, "{index}"),
            Self::Running(0) => write!(f, "i"),
            Self::Running(offset) => write!(f, "i{offset:+}"),
        }
    }
}

/// `I_<index,order>`, which is (S - id)^order p_index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Invariant {
    pub index: Index,
    pub order: u8,
}

impl Invariant {
    pub fn point(index: i32) -> Self {
        Self { index: Index::Fixed(index), order: 0 }
    }

    /// The index, or its offset from `i`.
    pub fn first(self) -> i32 {
        self.index.number()
    }

    pub fn last(self) -> i32 {
        self.first() + i32::from(self.order)
    }

    /// The points that it combines, each with its signed binomial coefficient.
    pub fn stencil(self) -> impl Iterator<Item = (i32, i64)> {
        let k = i64::from(self.order);
        (0..=k).scan(if k % 2 == 0 { 1 } else { -1 }, move |weight, j| {
            let next = -*weight * (k - j) / (j + 1);
            Some((self.first() + j as i32, std::mem::replace(weight, next)))
        })
    }
}

/// Which of the multipliers of one scalar constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Among {
    /// It has only one.
    Only,
    /// That of an index, of a point to pass through, or of a place along the curve.
    Numbered(Index),
    /// A function of the parameter, under an integral.
    Along,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Multiplier {
    /// The number of the constraint as it was stated, from 1.
    pub constraint: u16,
    pub among: Among,
    /// If that is an equation between vectors.
    pub axis: Option<Axis>,
}

/// A function of arc length on a smooth curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Quantity {
    /// That of the constraint with this number, which holds everywhere.
    Multiplier(u16),
    Curvature,
    Torsion,
    Speed,
}

/// A derivative of such a quantity by arc length, as κ_ss is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Intrinsic {
    pub of: Quantity,
    pub order: u8,
}

impl Ord for Intrinsic {
    /// The highest derivative leads an equation.
    fn cmp(&self, other: &Self) -> Ordering {
        other.order.cmp(&self.order).then(self.of.cmp(&other.of))
    }
}

impl PartialOrd for Intrinsic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A name that stands for an expression, as θ_i does. The arena keeps its spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Label {
    pub number: u16,
    /// If it is one of a family of shifts.
    pub index: Option<Index>,
}

/// A scalar that means something only to the builder of a formulation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Declared {
    /// Its place among those of its kind.
    pub number: usize,
    pub name: &'static str,
    /// Unless that follows from the name.
    pub latex: Option<&'static str>,
}

/// These stand in the order in which they are printed within a product, except that the first kind is printed last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Symbol {
    /// Only the smooth form has these.
    Intrinsic(Intrinsic),
    Pi,
    /// A parameter, by its place in alphabetical order.
    Param(u32),
    /// A length that a builder supplies. It is not negative.
    Size(&'static Declared),
    Multiplier(Multiplier),
    Label(Label),
    /// An argument of a user's function, while its formula is differentiated.
    Argument(u8),
    /// The `i` of the nearest enclosing series, used as a number.
    Counter,
    /// The spline's parameter t, under an integral.
    Along,

    /// An unknown that a builder offers in place of a point's coordinates.
    Auxiliary(&'static Declared),
    Coordinate(i32, Axis),
    /// The parameter at which the curve meets a point of `through`. Those are numbered from 1.
    Passage(u32),
    /// A coordinate of that point.
    Waypoint(u32, Axis),
    /// Any other number that a builder supplies.
    Given(&'static Declared),
    /// A derivative of the basis function of a control point at a `Passage`. Only printed equations have these.
    BasisAtPassage {
        waypoint: u32,
        point: i32,
        order: u8,
    },
    /// A derivative of the basis function of a control point, under an integral.
    Basis {
        point: i32,
        order: u8,
    },
    /// An entry of the table of Gauss weights and basis functions. Only tapes have these.
    Tabulated(u32),
    /// The index at which a long product has one of its two least factors. Only tapes have these.
    LeastFactor(u32),
    /// The weight of a term that a solver adds to L. Only tapes have these.
    AddedWeight(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Fold {
    Sum,
    Product,
}

/// A sum or product over `i = first..last`, kept rolled up so that its size does not grow with n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Series {
    pub fold: Fold,
    pub first: i32,
    pub last: i32,
}

impl Series {
    pub fn range(self) -> RangeInclusive<i32> {
        self.first..=self.last
    }

    pub fn len(self) -> usize {
        usize::try_from(self.last - self.first + 1).unwrap_or(0)
    }
}

/// An argument of a function with no formula, and how often the function is differentiated by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Argument {
    pub value: Scalar,
    pub order: u8,
}

/// Why an expression is kept in one piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Hold {
    /// A factor has been taken out of it.
    Bracket,
    /// It is the value of the user's name with this number.
    OwnName(u16),
}

/// Lists are in structural order, hold no operand twice and no zero weight, and are never nested
/// in a list of their own kind where they could be merged into it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Number(Num),
    Symbol(Symbol),
    /// Terms with their coefficients. The constant is the coefficient of `Scalar::ONE`.
    Sum(Box<[(Scalar, Num)]>),
    /// Bases with their exponents. A rational factor is never here, but in a `Sum` around it.
    Product(Box<[(Scalar, Num)]>),
    /// A power whose exponent is not a number.
    Power(Scalar, Scalar),
    Call(Function, Scalar),
    Atan2(Scalar, Scalar),
    /// A function with no formula, by its place in alphabetical order, or a derivative of it.
    Opaque(u16, Box<[Argument]>),
    /// The planar cross product of a and b is `Dot(Perp(a), b)`.
    Dot(Vector, Vector),
    Component(Vector, Axis),
    Series(Series, Scalar),
    /// Over the spline's parameter, from 0 to 1.
    Integral(Scalar),
    /// Over the arc length of a smooth curve. It is only printed.
    ArcIntegral(Scalar),

    Invariant(Invariant),
    /// This derivative of the spline with respect to its parameter, under an integral.
    Jet(u8),
    Literal([Scalar; 3]),
    /// A quarter turn anticlockwise, in 2D.
    Perp(Vector),
    Cross(Vector, Vector),
    Combination(Box<[(Vector, Scalar)]>),
    VectorIntegral(Vector),
    VectorLabel(Label),

    /// Its operand, which constructors do not take apart. Only what is printed has these.
    Held(Hold, Expr),
}

impl Node {
    pub fn is_vector(&self) -> bool {
        matches!(
            self,
            Self::Invariant(_)
                | Self::Jet(_)
                | Self::Literal(_)
                | Self::Perp(_)
                | Self::Cross(..)
                | Self::Combination(_)
                | Self::VectorIntegral(_)
                | Self::VectorLabel(_)
                | Self::Held(_, Expr::Vector(_))
        )
    }

    pub fn as_label(&self) -> Option<Label> {
        if let Self::Symbol(Symbol::Label(label)) | Self::VectorLabel(label) = *self { Some(label) } else { None }
    }

    pub fn operands(&self) -> SmallVec<[Id; 8]> {
        match self {
            Self::Number(_) | Self::Symbol(_) | Self::Invariant(_) | Self::Jet(_) | Self::VectorLabel(_) => {
                SmallVec::new()
            }
            Self::Opaque(_, arguments) => arguments.iter().map(|argument| argument.value.0).collect(),
            Self::Held(_, inner) => SmallVec::from_slice(&[inner.id()]),
            Self::Sum(list) | Self::Product(list) => list.iter().map(|(s, _)| s.0).collect(),
            Self::Combination(list) => list.iter().flat_map(|(v, s)| [v.0, s.0]).collect(),
            Self::Literal(entries) => entries.iter().map(|s| s.0).collect(),
            Self::Power(Scalar(a), Scalar(b))
            | Self::Atan2(Scalar(a), Scalar(b))
            | Self::Dot(Vector(a), Vector(b))
            | Self::Cross(Vector(a), Vector(b)) => SmallVec::from_slice(&[*a, *b]),
            Self::Call(_, Scalar(a))
            | Self::Series(_, Scalar(a))
            | Self::Integral(Scalar(a))
            | Self::ArcIntegral(Scalar(a))
            | Self::Component(Vector(a), _)
            | Self::Perp(Vector(a))
            | Self::VectorIntegral(Vector(a)) => SmallVec::from_slice(&[*a]),
        }
    }
}
