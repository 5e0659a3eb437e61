//! A deduplicating graph of binary operations on scalars.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::algebra::expr::{Num, Numbers};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits;
use crate::base::lists::distinct;
use crate::base::monitor::checkpoint;
use crate::base::number::Function;

pub(super) type NodeId = u32;

/// An exact rational times a node. Keeping the factor apart lets signs and constants gather, so
/// that `2a · (-3b)` and `ab` share one multiplication.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value {
    pub(super) scale: Num,
    pub(super) node: NodeId,
}

impl Value {
    pub const ZERO: Self = Self { scale: Num::ZERO, node: 0 };
    pub const ONE: Self = Self::of(0);

    pub(super) const fn of(node: NodeId) -> Self {
        Self { scale: Num::ONE, node }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Constant {
    Rational(Num),
    Pi,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Input,
    Constant(Constant),
    /// Its operand, hidden from simplification so that one can differentiate with respect to it.
    Variable(NodeId),
    Add(NodeId, NodeId),
    Sub(NodeId, NodeId),
    Mul(NodeId, NodeId),
    Recip(NodeId),
    Sqrt(NodeId),
    Call(Function, NodeId),
    Atan2(NodeId, NodeId),
    Pow(NodeId, NodeId),
    /// The call of a function with no formula as far as one argument: the call up to the one before, and that one.
    Argument(NodeId, NodeId),
}

/// A function with no formula, by its number, and how often it is differentiated by each argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Callee {
    pub function: u16,
    pub orders: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct OpaqueCall {
    pub callee: Callee,
    pub arguments: Vec<Value>,
}

impl Op {
    pub fn operands(self) -> impl Iterator<Item = NodeId> {
        let (operands, count) = match self {
            Self::Input | Self::Constant(_) => ([0, 0], 0),
            Self::Variable(a) | Self::Recip(a) | Self::Sqrt(a) | Self::Call(_, a) => ([a, 0], 1),
            Self::Add(a, b)
            | Self::Sub(a, b)
            | Self::Mul(a, b)
            | Self::Atan2(a, b)
            | Self::Pow(a, b)
            | Self::Argument(a, b) => ([a, b], 2),
        };
        operands.into_iter().take(count)
    }
}

/// Operands come before their users, and node 0 is the constant 1. Once the budget is spent,
/// results are meaningless and [`check`](Self::check) says so.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub numbers: Numbers,
    pub(super) ops: Vec<Op>,
    known: FxHashMap<Op, NodeId>,
    /// Each call by the node of its last argument, which has its value. Those of the others come just before.
    pub(super) calls: BTreeMap<NodeId, OpaqueCall>,
    known_calls: FxHashMap<OpaqueCall, Value>,
    work: usize,
}

impl Default for Graph {
    fn default() -> Self {
        let one = Op::Constant(Constant::Rational(Num::ONE));
        Self {
            numbers: Numbers::default(),
            ops: vec![one],
            known: [(one, 0)].into_iter().collect(),
            calls: BTreeMap::new(),
            known_calls: FxHashMap::default(),
            work: 0,
        }
    }
}

impl Graph {
    /// Books some work, and says whether building may go on.
    pub fn spend(&mut self, work: usize) -> bool {
        checkpoint();
        self.work = self.work.saturating_add(work);
        self.work.saturating_add(self.numbers.work) <= limits::TAPE_STEPS && !self.numbers.overflowed
    }

    pub fn check(&mut self) -> Result<()> {
        if self.spend(0) {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Limit, "the system of equations grows too large").with_hint(format!(
            "the limit is {} operations; try fewer pieces, and keep sums and integrals out of one another",
            limits::TAPE_STEPS
        )))
    }

    fn fresh(&mut self, op: Op) -> Value {
        self.spend(1);
        self.ops.push(op);
        Value::of(self.ops.len() as NodeId - 1)
    }

    pub(super) fn node(&mut self, op: Op) -> NodeId {
        if !self.spend(1) {
            return 0;
        }
        *self.known.entry(op).or_insert_with(|| {
            self.ops.push(op);
            self.ops.len() as NodeId - 1
        })
    }

    pub fn input(&mut self) -> Value {
        self.fresh(Op::Input)
    }

    /// A new variable that has the value of `value`.
    pub fn variable(&mut self, value: Value) -> Value {
        let node = self.settle(value);
        self.fresh(Op::Variable(node))
    }

    pub fn number(&self, value: Num) -> Value {
        Value { scale: value, node: 0 }
    }

    pub fn integer(&mut self, value: i64) -> Value {
        Value { scale: self.numbers.integer(value), node: 0 }
    }

    /// The value, if it is a rational number.
    pub fn as_rational(&self, value: Value) -> Option<rug::Rational> {
        (value.node == 0).then(|| self.numbers.value(value.scale).into_owned())
    }

    pub(super) fn constant(&mut self, constant: Constant) -> Value {
        Value::of(self.node(Op::Constant(constant)))
    }

    /// The node that has the value, factor and all.
    pub(super) fn settle(&mut self, value: Value) -> NodeId {
        if value.scale == Num::ONE {
            return value.node;
        }
        let factor = self.node(Op::Constant(Constant::Rational(value.scale)));
        if value.node == 0 { factor } else { self.node(Op::Mul(factor, value.node)) }
    }

    pub fn scaled(&mut self, factor: Num, value: Value) -> Value {
        match self.numbers.mul(factor, value.scale) {
            Num::ZERO => Value::ZERO,
            scale => Value { scale, node: value.node },
        }
    }

    pub fn neg(&mut self, value: Value) -> Value {
        self.scaled(Num::MINUS_ONE, value)
    }

    pub fn add(&mut self, a: Value, b: Value) -> Value {
        if a == Value::ZERO || b == Value::ZERO {
            return if a == Value::ZERO { b } else { a };
        }
        if a.node == b.node {
            let scale = self.numbers.add(a.scale, b.scale);
            return self.scaled(scale, Value::of(a.node));
        }

        // A factor that both share, up to its sign, stays outside. Otherwise the factors become nodes.
        let (a, b) = if a.node < b.node { (a, b) } else { (b, a) };
        let minus_b = self.neg(b);
        let (scale, op) = match (a.scale, b.scale) {
            (s, t) if s == t => (s, Op::Add(a.node, b.node)),
            (s, _) if s == minus_b.scale => (s, Op::Sub(a.node, b.node)),
            (Num::MINUS_ONE, _) => (Num::ONE, Op::Sub(self.settle(b), a.node)),
            _ if self.numbers.is_negative(b.scale) => (Num::ONE, Op::Sub(self.settle(a), self.settle(minus_b))),
            _ => (Num::ONE, Op::Add(self.settle(a), self.settle(b))),
        };
        Value { scale, node: self.node(op) }
    }

    pub fn sub(&mut self, a: Value, b: Value) -> Value {
        let minus_b = self.neg(b);
        self.add(a, minus_b)
    }

    pub fn mul(&mut self, a: Value, b: Value) -> Value {
        let scale = self.numbers.mul(a.scale, b.scale);
        match (a.node.min(b.node), a.node.max(b.node)) {
            _ if scale == Num::ZERO => Value::ZERO,
            (0, node) => Value { scale, node },
            (first, second) => Value { scale, node: self.node(Op::Mul(first, second)) },
        }
    }

    /// `sum + a × b`.
    pub fn add_product(&mut self, sum: Value, a: Value, b: Value) -> Value {
        let product = self.mul(a, b);
        self.add(sum, product)
    }

    pub fn dot(&mut self, a: &[Value], b: &[Value]) -> Value {
        a.iter().zip(b).fold(Value::ZERO, |sum, (&a, &b)| self.add_product(sum, a, b))
    }

    pub fn recip(&mut self, value: Value) -> Value {
        match self.numbers.pow(value.scale, -1) {
            Some(scale) if value.node == 0 => self.number(scale),
            Some(scale) => Value { scale, node: self.node(Op::Recip(value.node)) },
            None => self.unary(value, Op::Recip),
        }
    }

    fn unary(&mut self, value: Value, op: impl Fn(NodeId) -> Op) -> Value {
        let operand = self.settle(value);
        Value::of(self.node(op(operand)))
    }

    pub fn call(&mut self, function: Function, value: Value) -> Value {
        self.unary(value, |operand| Op::Call(function, operand))
    }

    /// It can be differentiated and exported. A tape gives it no value.
    pub(super) fn opaque(&mut self, call: OpaqueCall) -> Value {
        if let Some(&known) = self.known_calls.get(&call) {
            return known;
        }
        let nodes: Vec<NodeId> = call.arguments.iter().map(|&argument| self.settle(argument)).collect();
        let value = nodes.into_iter().fold(Value::ONE, |before, node| self.fresh(Op::Argument(before.node, node)));
        self.calls.insert(value.node, call.clone());
        self.known_calls.insert(call, value);
        value
    }

    pub fn atan2(&mut self, y: Value, x: Value) -> Value {
        let x = self.settle(x);
        self.unary(y, |y| Op::Atan2(y, x))
    }

    /// Whole and half powers become products, with one root and one reciprocal at most.
    pub fn pow(&mut self, base: Value, exponent: Value) -> Value {
        match self.numbers.fraction(exponent.scale).filter(|_| exponent.node == 0) {
            Some((p, 1)) => self.whole_power(base, p),
            Some((p, 2)) => {
                let root = self.unary(base, Op::Sqrt);
                let whole = self.whole_power(base, p / 2);
                let root = if p < 0 { self.recip(root) } else { root };
                self.mul(whole, root)
            }
            _ => {
                let exponent = self.settle(exponent);
                self.unary(base, |base| Op::Pow(base, exponent))
            }
        }
    }

    pub fn whole_power(&mut self, base: Value, exponent: i32) -> Value {
        match exponent {
            ..0 => {
                let reciprocal = self.recip(base);
                self.whole_power(reciprocal, exponent.saturating_neg())
            }
            0 => Value::ONE,
            1 => base,
            _ => {
                let half = self.whole_power(base, exponent / 2);
                let square = self.mul(half, half);
                if exponent % 2 == 0 { square } else { self.mul(square, base) }
            }
        }
    }

    /// Which nodes the `roots` need. Nodes in `stop` are needed, but not looked into.
    pub(super) fn needed(&self, roots: impl IntoIterator<Item = NodeId>, stop: impl Fn(NodeId) -> bool) -> Vec<bool> {
        let mut needed = vec![false; self.ops.len()];
        for root in roots {
            needed[root as usize] = true;
        }
        for (node, op) in self.ops.iter().enumerate().rev() {
            if needed[node] && !stop(node as NodeId) {
                op.operands().for_each(|operand| needed[operand as usize] = true);
            }
        }
        needed
    }

    /// A bound on the degree of each value in the variables, or `None` if one is no polynomial.
    pub fn degrees(&self, values: &[Value], variables: &[Value]) -> Option<Vec<u32>> {
        let degrees = self.degree_of_each_node(variables);
        values.iter().map(|value| degrees[value.node as usize]).collect()
    }

    /// The linear functions of the variables that a value multiplies, or takes a function of. If it is linear, that is itself.
    pub fn linear_parts(&self, value: Value, variables: &[Value]) -> Vec<Value> {
        let degrees = self.degree_of_each_node(variables);
        let is_linear = |node: NodeId| degrees[node as usize] == Some(1);
        let needed = self.needed([value.node], is_linear);
        let users = (0..).zip(&self.ops).filter(|&(node, op)| {
            needed[node as usize] && !is_linear(node) && !matches!(op, Op::Add(..) | Op::Sub(..))
        });
        let operands = users.flat_map(|(_, op)| op.operands()).chain([value.node]);
        distinct(operands.filter(|&node| is_linear(node))).into_iter().map(Value::of).collect()
    }

    fn degree_of_each_node(&self, variables: &[Value]) -> Vec<Option<u32>> {
        let mut degrees = vec![Some(0u32); self.ops.len()];
        for variable in variables {
            degrees[variable.node as usize] = Some(1);
        }
        for (node, op) in self.ops.iter().enumerate() {
            let of = |operand: NodeId| degrees[operand as usize];
            degrees[node] = match *op {
                Op::Input => continue,
                Op::Variable(a) => of(a),
                Op::Add(a, b) | Op::Sub(a, b) => of(a).zip(of(b)).map(|(a, b)| a.max(b)),
                Op::Mul(a, b) => of(a).zip(of(b)).map(|(a, b)| a.saturating_add(b)),
                _ => op.operands().all(|operand| of(operand) == Some(0)).then_some(0),
            };
        }
        degrees
    }
}
