//! A constrained problem, and its expansion about a point.

use crate::base::number::{Lanes, Number, Real};
use crate::numerics::Quadratic;

/// Floats or double-doubles. Decisions are made in floats, and the linear algebra in this kind of number.
pub(crate) trait Precise: Lanes + Real {}

impl<T: Lanes + Real> Precise for T {}

/// What a row must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    Zero,
    NotNegative,
    /// No unknown changes it, so it is left alone.
    Constant,
}

impl Sense {
    /// By how much a row of this value fails.
    #[inline(always)]
    pub fn violation(self, value: f64) -> f64 {
        match self {
            Self::Zero => value.abs(),
            Self::NotNegative if value >= 0.0 => 0.0,
            Self::NotNegative => -value,
            Self::Constant => 0.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RowKind {
    pub sense: Sense,
    /// The rows of one group have one unit, and share a penalty.
    pub group: usize,
}

/// The values of the constraints, and their sparse gradients one after another.
#[derive(Clone, Debug)]
pub(crate) struct SparseRows<T> {
    pub values: Vec<T>,
    starts: Vec<u32>,
    /// Within a row, in any order and each once.
    pub columns: Vec<u32>,
    pub entries: Vec<T>,
}

impl<T> Default for SparseRows<T> {
    fn default() -> Self {
        Self { values: Vec::new(), starts: vec![0], columns: Vec::new(), entries: Vec::new() }
    }
}

impl<T: Number> SparseRows<T> {
    pub fn clear(&mut self) {
        self.values.clear();
        self.starts.truncate(1);
        self.columns.clear();
        self.entries.clear();
    }

    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// Where the entries of the row that is being written start.
    #[inline(always)]
    pub fn open_start(&self) -> usize {
        self.starts[self.values.len()] as usize
    }

    #[inline(always)]
    pub fn end_row(&mut self, value: T) {
        self.values.push(value);
        self.starts.push(self.columns.len() as u32);
    }

    #[inline(always)]
    pub fn range(&self, i: usize) -> std::ops::Range<usize> {
        self.starts[i] as usize..self.starts[i + 1] as usize
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> impl Iterator<Item = (usize, &T)> + Clone {
        let range = self.range(i);
        self.columns[range.clone()].iter().map(|&j| j as usize).zip(&self.entries[range])
    }

    /// The gradient of a row times `v`.
    #[inline(always)]
    pub fn dot(&self, i: usize, v: &[T]) -> T {
        self.row(i).fold(T::zero(), |sum, (j, entry)| sum.plus(&entry.times(&v[j])))
    }

    /// Adds a multiple of the gradient of a row to `v`.
    #[inline(always)]
    pub fn add_to(&self, i: usize, factor: &T, v: &mut [T]) {
        self.row(i).for_each(|(j, entry)| v[j].add_product(factor, entry));
    }
}

/// An entry of the lower triangle of a Hessian that lies outside its profile. Several may add up.
#[derive(Clone, Debug)]
pub(crate) struct Coupling<T> {
    pub row: usize,
    pub column: usize,
    pub value: T,
}

/// With the rows c and their multipliers λ, the Lagrange function is f - λ·c.
#[derive(Clone, Debug)]
pub(crate) struct Expansion<'a, T> {
    /// Its value is that of f alone, and its derivatives are those of the Lagrange function.
    pub quadratic: Quadratic<'a, T>,
    pub couplings: Vec<Coupling<T>>,
    pub rows: SparseRows<T>,
    /// How many unknowns come in an order that keeps the Hessian banded. The others have couplings alone.
    pub banded: usize,
}

/// A problem with no rows.
impl<'a, T> From<Quadratic<'a, T>> for Expansion<'a, T> {
    fn from(quadratic: Quadratic<'a, T>) -> Self {
        Self { banded: quadratic.profile.size(), quadratic, couplings: Vec::new(), rows: SparseRows::default() }
    }
}

/// How near an iteration is to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Moving,
    Settling,
    /// Only a constraint that fails is a reason to go on.
    Converged,
}

pub(crate) trait Program<'a, T> {
    /// Memory for [`expand`](Self::expand).
    fn blank(&self) -> Expansion<'a, T>;

    fn kinds(&self) -> &[RowKind];

    fn expand(&mut self, x: &[T], multipliers: &[T], expansion: &mut Expansion<'a, T>);

    /// Lets the program change its rows at the point of its last expansion, which is the one to go on from. If it does, this
    /// gives for each old row the new one that takes on its multiplier.
    fn adapt(&mut self, here: &Expansion<'a, T>, phase: Phase) -> Option<Vec<Option<usize>>>;
}
