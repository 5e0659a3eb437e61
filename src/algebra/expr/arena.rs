//! The deduplicating store of expressions, and its budget.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::fault::Fault;
use super::radical::Radicals;
use super::{Among, Expr, Hold, Id, Index, Invariant, Label, Multiplier, Node, Num, Numbers, Scalar, Symbol, Vector};
use crate::base::error::Result;
use crate::base::geometry::Dim;
use crate::base::limits;
use crate::base::monitor::checkpoint;

/// The work of storing a new node, where visiting an operand counts as one step.
const NEW_NODE_WORK: usize = 6;

/// What an expression mentions, known without a walk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Traits(u8);

impl Traits {
    /// The `i` of a series outside it.
    pub const RUNNING: Self = Self(1);
    /// The parameter of an integral outside it.
    pub const ALONG: Self = Self(2);
    /// A control point or an unknown.
    pub const VARIABLE: Self = Self(4);
    /// Such a variable under a root, a denominator or a function.
    pub const NONPOLYNOMIAL: Self = Self(8);
    pub const SERIES: Self = Self(16);
    pub const INTEGRAL: Self = Self(32);
    /// A point by its number, as in `I_<1,2>`.
    pub const EXPLICIT: Self = Self(64);
    pub const PARAMETER: Self = Self(128);

    fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl std::ops::BitOr for Traits {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Holds each distinct expression once, so that equal expressions have equal handles.
///
/// Constructors simplify, and never fail. After a fault (a division by zero, a spent budget) they
/// return zero at once, so every stage must end with [`check`](Self::check).
#[derive(Clone, Debug)]
pub(crate) struct Arena {
    pub dim: Dim,
    pub numbers: Numbers,
    /// The names of the parameters, in alphabetical order.
    pub params: Vec<String>,
    /// The same for the user's functions.
    pub functions: Vec<String>,
    /// Whether one of them has been replaced by a stand-in.
    pub has_stand_ins: bool,
    labels: Vec<Stem>,
    pub(super) radicals: Radicals,
    entries: Vec<Stored>,
    table: HashTable<Id>,
    fault: Option<Fault>,
    work: usize,
    /// The work past which building stops.
    budget: usize,
}

/// What the labels with one number share.
#[derive(Clone, Debug)]
struct Stem {
    spelling: String,
    is_vector: bool,
    is_nonnegative: bool,
    traits: Traits,
}

/// A node with what is known of it without a walk.
#[derive(Clone, Debug)]
struct Stored {
    node: Node,
    hash: u64,
    traits: Traits,
    depth: u16,
}

impl Arena {
    pub fn new(dim: Dim, params: Vec<String>) -> Self {
        let mut arena = Self {
            dim,
            numbers: Numbers::default(),
            params,
            functions: Vec::new(),
            has_stand_ins: false,
            labels: Vec::new(),
            radicals: Radicals::default(),
            entries: Vec::new(),
            table: HashTable::new(),
            fault: None,
            work: 0,
            budget: limits::ALGEBRA_STEPS,
        };
        for constant in [Node::Number(Num::ZERO), Node::Number(Num::ONE), Node::Combination(Box::new([]))] {
            arena.intern(constant);
        }
        arena
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.entries[id.0 as usize].node
    }

    /// Whether the expression has any of these traits.
    pub fn has(&self, id: Id, traits: Traits) -> bool {
        self.entries[id.0 as usize].traits.0 & traits.0 != 0
    }

    pub fn as_number(&self, s: Scalar) -> Option<Num> {
        if let Node::Number(value) = self.node(s.0) { Some(*value) } else { None }
    }

    pub fn number(&mut self, value: Num) -> Scalar {
        Scalar(self.intern(Node::Number(value)))
    }

    pub fn integer(&mut self, value: i64) -> Scalar {
        let value = self.numbers.integer(value);
        self.number(value)
    }

    pub fn rational(&mut self, value: rug::Rational) -> Scalar {
        let value = self.numbers.intern(value);
        self.number(value)
    }

    pub fn symbol(&mut self, symbol: Symbol) -> Scalar {
        Scalar(self.intern(Node::Symbol(symbol)))
    }

    pub fn invariant(&mut self, invariant: Invariant) -> Vector {
        Vector(self.intern(Node::Invariant(invariant)))
    }

    pub fn jet(&mut self, order: u8) -> Vector {
        Vector(self.intern(Node::Jet(order)))
    }

    pub fn typed(&self, id: Id) -> Expr {
        if self.node(id).is_vector() { Expr::Vector(Vector(id)) } else { Expr::Scalar(Scalar(id)) }
    }

    /// Zero is never held, so that it still drops its term.
    pub fn held(&mut self, hold: Hold, value: Expr) -> Expr {
        let is_zero = [Scalar::ZERO.0, Vector::ZERO.0].contains(&value.id());
        if is_zero { value } else { value.with(self.intern(Node::Held(hold, value))) }
    }

    /// A new name for expressions like this one, with an index if that has a running one.
    pub fn new_label(&mut self, spelling: &str, like: Id) -> Label {
        let is_vector = self.node(like).is_vector();
        let own = self.entries[like.0 as usize].traits;
        self.labels.push(Stem {
            spelling: spelling.into(),
            is_vector,
            is_nonnegative: !is_vector && self.is_nonnegative(Scalar(like)),
            traits: Traits(own.0 & (Traits::ALONG | Traits::VARIABLE).0),
        });
        let number = u16::try_from(self.labels.len() - 1).unwrap_or_else(|_| {
            self.fail(Fault::Size);
            0
        });
        Label { number, index: self.has(like, Traits::RUNNING).then_some(Index::Running(0)) }
    }

    pub fn label(&mut self, label: Label) -> Id {
        let is_vector = self.labels[usize::from(label.number)].is_vector;
        self.intern(if is_vector { Node::VectorLabel(label) } else { Node::Symbol(Symbol::Label(label)) })
    }

    /// Without its index.
    pub fn spelling(&self, label: Label) -> &str {
        &self.labels[usize::from(label.number)].spelling
    }

    pub(super) fn is_nonnegative_label(&self, label: Label) -> bool {
        self.labels[usize::from(label.number)].is_nonnegative
    }

    /// Whether any node under `roots` passes the test.
    pub fn any_node(&self, roots: impl IntoIterator<Item = Id>, test: impl Fn(&Node) -> bool) -> bool {
        self.reachable(roots, |_| true).into_iter().any(|id| test(self.node(id)))
    }

    /// Whether it holds a basis function, which belongs to one control point.
    pub fn has_basis(&self, id: Id) -> bool {
        self.has(id, Traits::EXPLICIT) && self.any_node([id], |node| matches!(node, Node::Symbol(Symbol::Basis { .. })))
    }

    /// The nodes under `roots`, themselves included, operands first. `enter` says whether to look
    /// inside a node.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Id>, enter: impl Fn(&Node) -> bool) -> Vec<Id> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<Id> = roots.into_iter().filter(|&id| seen.insert(id)).collect();
        let mut next = 0;
        while let Some(node) = found.get(next).map(|&id| self.node(id)) {
            if enter(node) {
                found.extend(node.operands().into_iter().filter(|&id| seen.insert(id)));
            }
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// The symbols under `roots`, in order.
    pub fn symbols(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Symbol> {
        let pick = |id| if let Node::Symbol(symbol) = self.node(id) { Some(*symbol) } else { None };
        let mut symbols: Vec<_> = self.reachable(roots, |_| true).into_iter().filter_map(pick).collect();
        symbols.sort();
        symbols
    }

    /// The invariants in an expression, in order. Running ones of inner series are left out.
    pub fn invariants(&self, root: Id) -> Vec<Invariant> {
        let pick = |id| if let Node::Invariant(invariant) = self.node(id) { Some(*invariant) } else { None };
        let outside = self.reachable([root], |node| !matches!(node, Node::Series(..))).into_iter().filter_map(pick);
        let anywhere = self.reachable([root], |_| true).into_iter().filter_map(pick);
        let mut found: Vec<_> = outside.chain(anywhere.filter(|i| matches!(i.index, Index::Fixed(_)))).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    pub(super) fn intern(&mut self, node: Node) -> Id {
        let hash = FxBuildHasher.hash_one(&node);
        if let Some(&id) = self.table.find(hash, |&id| *self.node(id) == node) {
            return id;
        }
        let stored = self.annotate(node, hash);
        if usize::from(stored.depth) > limits::DEPTH {
            self.fail(Fault::Depth);
        }
        self.work += NEW_NODE_WORK;
        let id = Id(self.entries.len() as u32);
        self.entries.push(stored);
        self.table.insert_unique(hash, id, |id| self.entries[id.0 as usize].hash);
        id
    }

    fn annotate(&self, node: Node, hash: u64) -> Stored {
        // What the operands pass on.
        let mut traits = Traits::default();
        let mut depth = 0;
        for id in node.operands() {
            let operand = &self.entries[id.0 as usize];
            traits = traits | operand.traits;
            depth = operand.depth.saturating_add(1).max(depth);
        }

        // What the node itself adds or binds.
        let variable = traits.0 & Traits::VARIABLE.0 != 0;
        let is_root_or_denominator = |&(base, exponent): &(Scalar, Num)| {
            self.has(base.0, Traits::VARIABLE) && exponent.small().is_none_or(|k| k < 0)
        };
        let traits = match &node {
            Node::Symbol(Symbol::Counter) => Traits::RUNNING,
            Node::Symbol(Symbol::Param(_)) => Traits::PARAMETER,
            Node::Symbol(Symbol::Basis { .. }) => Traits::ALONG | Traits::EXPLICIT,
            Node::Symbol(Symbol::Along | Symbol::Multiplier(Multiplier { among: Among::Along, .. })) => Traits::ALONG,
            Node::Symbol(Symbol::Multiplier(Multiplier { among: Among::Numbered(Index::Running(_)), .. })) => {
                Traits::RUNNING
            }
            Node::Symbol(Symbol::Coordinate(..) | Symbol::Auxiliary(_) | Symbol::Passage(_) | Symbol::Argument(_)) => {
                Traits::VARIABLE
            }
            Node::Symbol(Symbol::Label(label)) | Node::VectorLabel(label) => {
                let own = self.labels[usize::from(label.number)].traits;
                if matches!(label.index, Some(Index::Running(_))) { own | Traits::RUNNING } else { own }
            }
            Node::Invariant(Invariant { index: Index::Fixed(_), .. }) => Traits::VARIABLE | Traits::EXPLICIT,
            Node::Invariant(_) => Traits::VARIABLE | Traits::RUNNING,
            Node::Jet(_) | Node::Symbol(Symbol::Intrinsic(_)) => Traits::VARIABLE | Traits::ALONG,
            Node::Series(..) => traits.without(Traits::RUNNING) | Traits::SERIES,
            Node::Integral(_) | Node::ArcIntegral(_) | Node::VectorIntegral(_) => {
                traits.without(Traits::ALONG) | Traits::INTEGRAL
            }
            Node::Product(factors) if factors.iter().any(is_root_or_denominator) => traits | Traits::NONPOLYNOMIAL,
            Node::Power(..) | Node::Call(..) | Node::Atan2(..) | Node::Opaque(..) if variable => {
                traits | Traits::NONPOLYNOMIAL
            }
            _ => traits,
        };
        Stored { node, hash, traits, depth }
    }

    pub(super) fn fail(&mut self, fault: Fault) -> Scalar {
        self.fault.get_or_insert(fault);
        Scalar::ZERO
    }

    /// Books some work, and says whether building may go on.
    pub fn spend(&mut self, work: usize) -> bool {
        checkpoint();
        self.work = self.work.saturating_add(work);
        if self.numbers.overflowed {
            self.fail(Fault::Number);
        } else if self.work_done() > self.budget {
            self.fail(Fault::Size);
        }
        self.fault.is_none()
    }

    pub fn work_done(&self) -> usize {
        self.work.saturating_add(self.numbers.work)
    }

    /// Builds something that one can do without, on a budget of its own. A fault in it is returned and
    /// then forgotten, so whatever `build` has remembered on the way must be dropped.
    pub fn attempt<T>(&mut self, budget: usize, build: impl FnOnce(&mut Self) -> T) -> Result<T> {
        self.check()?;
        let start = self.work_done();
        let outer_budget = std::mem::replace(&mut self.budget, start.saturating_add(budget));
        let built = build(self);
        let verdict = self.check();
        if self.fault.take().is_some() {
            self.numbers.overflowed = false;
            self.radicals = Radicals::default();
        }
        self.budget = outer_budget.saturating_add(self.work_done() - start);
        verdict.map(|()| built)
    }

    /// Reports the first fault, if there was one.
    pub fn check(&mut self) -> Result<()> {
        self.spend(0);
        self.fault.map_or(Ok(()), |fault| Err(fault.error()))
    }
}
