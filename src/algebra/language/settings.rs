//! The entries of a `.lag` file that hold a word or a count.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::algebra::syntax::{Ast, Construct, Key};
use crate::base::decimal;
use crate::base::error::{Error, ErrorKind, Result, Span};
use crate::base::geometry::Dim;
use crate::base::limits;

/// How the equations are got from the Lagrangian.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Scheme {
    /// The paper's theory: one equation for each unknown. Roots are stationary points of L.
    #[default]
    Stationary,
    /// The paper's worked examples: one equation for each invariant in L.
    Paper,
}

impl Scheme {
    pub fn name(self) -> &'static str {
        ["stationary", "paper"][self as usize]
    }
}

/// The coordinates in which L is evaluated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum FrameKind {
    #[default]
    Normalised,
    World,
}

/// What the gap shares with a neighbour: nothing, its end, also its tangent, also its curvature, and
/// also the rate at which that changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Continuity {
    Free,
    G0,
    #[default]
    G1,
    G2,
    G3,
}

impl Continuity {
    /// How many control points at that end it ties to the neighbour.
    pub fn points(self) -> usize {
        self as usize
    }
}

/// Where the nodes of the quadrature lie on a piece.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// Gauss-Legendre.
    #[default]
    Gauss,
    /// The same after the substitution t = 3s² - 2s³, which crowds the nodes towards the knots. It
    /// makes an integrand smooth that grows like 1/√t at an end.
    Graded,
}

impl Spacing {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gauss => "gauss",
            Self::Graded => "graded",
        }
    }
}

/// A degree or a number of pieces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Count {
    #[default]
    Unstated,
    Exactly(usize),
    /// Chosen by the paper's second algorithm.
    Auto,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub scheme: Scheme,
    pub degree: Count,
    pub pieces: Count,
    /// Whether a stated number of pieces is only the least, as a flag that adds a constraint makes it.
    pub adds_pieces: bool,
    pub dim: Option<Dim>,
    pub frame: FrameKind,
    pub continuity: [Continuity; 2],
    pub is_closed: bool,
    /// Whether a pattern in the visible curves gives a problem that takes the place of this one.
    pub learns_pattern: bool,
    /// Gauss nodes on each piece.
    pub nodes: Option<usize>,
    pub spacing: Option<Spacing>,
    /// In gaps. A longer curve has run away.
    pub max_length: Option<f64>,
    spans: FxHashMap<Key, Span>,
}

impl Settings {
    pub fn is_auto(&self) -> bool {
        self.degree == Count::Auto || self.pieces == Count::Auto
    }

    /// Where an entry's value was written.
    pub fn span(&self, key: Key) -> Option<&Span> {
        self.spans.get(&key)
    }

    pub(super) fn set(&mut self, key: Key, items: &[Ast], span: Span) -> Result<()> {
        use Continuity::{Free, G0, G1, G2, G3};
        let (item, other) = match items {
            [item] => (item, item),
            [left, right] if key == Key::Continuity => (left, right),
            _ => {
                return Err(Error::new(ErrorKind::Value, "too many values for this entry")
                    .with_hint("write decimals with a point; a comment starts with #")
                    .at(&span));
            }
        };
        match key {
            Key::Scheme => self.scheme = word(item, &[("stationary", Scheme::Stationary), ("paper", Scheme::Paper)])?,
            Key::Frame => {
                let normalised = FrameKind::Normalised;
                self.frame =
                    word(item, &[("normalised", normalised), ("normalized", normalised), ("world", FrameKind::World)])?;
            }
            Key::Continuity => {
                let words = [("G0", G0), ("G1", G1), ("G2", G2), ("G3", G3), ("free", Free)];
                self.continuity = [word(item, &words)?, word(other, &words)?];
            }
            Key::Closed => self.is_closed = word(item, &[("true", true), ("false", false)])?,
            Key::Pattern => self.learns_pattern = word(item, &[("true", true), ("false", false)])?,
            Key::Degree => self.degree = count(item, 1..=limits::DEGREE)?,
            Key::Pieces => self.pieces = count(item, 1..=limits::POINTS)?,
            Key::Dim => self.dim = Dim::from_count(whole(item, 2..=3)?),
            Key::Nodes => self.nodes = Some(whole(item, 1..=limits::NODES)?),
            Key::Quadrature => {
                let words = [Spacing::Gauss, Spacing::Graded].map(|spacing| (spacing.name(), spacing));
                self.spacing = Some(word(item, &words)?);
            }
            _ => match &item.construct {
                Construct::Number(value) if *value >= 1 => self.max_length = Some(decimal::nearest(value)),
                _ => return Err(expected("a number of at least 1".into(), item)),
            },
        }
        self.spans.insert(key, span);
        Ok(())
    }
}

fn expected(what: String, item: &Ast) -> Error {
    Error::new(ErrorKind::Value, "this entry cannot have that value").with_hint(format!("write {what}")).at(&item.span)
}

fn word<T: Copy>(item: &Ast, words: &[(&str, T)]) -> Result<T> {
    let found = words
        .iter()
        .find(|(word, _)| matches!(&item.construct, Construct::Name(name) if name.eq_ignore_ascii_case(word)));
    let choices = || words.iter().map(|(word, _)| format!("`{word}`")).collect::<Vec<_>>().join(" or ");
    found.map(|&(_, value)| value).ok_or_else(|| expected(choices(), item))
}

pub(super) fn whole(item: &Ast, range: RangeInclusive<usize>) -> Result<usize> {
    let value = match &item.construct {
        Construct::Number(value) if value.is_integer() => value.numer().to_usize(),
        _ => None,
    };
    let wanted = || format!("a whole number from {} to {}", range.start(), range.end());
    value.filter(|value| range.contains(value)).ok_or_else(|| expected(wanted(), item))
}

fn count(item: &Ast, range: RangeInclusive<usize>) -> Result<Count> {
    word(item, &[("auto", Count::Auto)]).or_else(|_| whole(item, range).map(Count::Exactly))
}
