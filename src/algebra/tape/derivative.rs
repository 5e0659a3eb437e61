//! Symbolic derivatives of a graph, as more nodes of the same graph.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{Constant, Graph, NodeId, Op, Value};
use crate::base::number::Function;

/// The derivatives that are not zero by structure, by rising number of the variable.
pub(crate) type SparseRow = SmallVec<[(usize, Value); 2]>;

impl Graph {
    /// Every partial derivative of `f` in one reverse sweep.
    pub fn gradient(&mut self, f: Value, variables: &[Value]) -> Vec<Value> {
        let numbers = numbering(variables);

        // Mark the nodes that depend on a variable.
        let mut moves = vec![false; self.ops.len()];
        self.spend(moves.len() / 8);
        for (node, op) in self.ops.iter().enumerate() {
            moves[node] = numbers.contains_key(&(node as NodeId)) || op.operands().any(|a| moves[a as usize]);
        }

        // Pass the derivative of `f` by each node on to its operands.
        let mut shares = vec![Value::ZERO; self.ops.len()];
        shares[f.node as usize] = self.number(f.scale);
        for node in (0..=f.node).rev().filter(|node| !numbers.contains_key(node)) {
            let share = shares[node as usize];
            for (place, operand) in self.ops[node as usize].operands().enumerate() {
                if share != Value::ZERO && moves[operand as usize] {
                    let slope = self.slope(node, place);
                    shares[operand as usize] = self.add_product(shares[operand as usize], share, slope);
                }
            }
        }
        variables.iter().map(|variable| shares[variable.node as usize]).collect()
    }

    /// One row for each of the `values`, by a sparse forward sweep.
    pub fn jacobian(&mut self, values: &[Value], variables: &[Value]) -> Vec<SparseRow> {
        let numbers = numbering(variables);
        let needed = self.needed(values.iter().map(|value| value.node), |node| numbers.contains_key(&node));

        // The row of each node follows from those of its operands.
        let mut rows = vec![SparseRow::new(); needed.len()];
        for node in (0..needed.len()).filter(|&node| needed[node]) {
            match numbers.get(&(node as NodeId)) {
                Some(&number) => rows[node].push((number, Value::ONE)),
                None => rows[node] = self.chain_rule(node as NodeId, &rows),
            }
        }

        // A value is a multiple of its node.
        let scaled = |value: &Value| {
            let row = &rows[value.node as usize];
            if !self.spend(row.len()) {
                return SparseRow::new();
            }
            row.iter().map(|&(variable, entry)| (variable, self.scaled(value.scale, entry))).collect()
        };
        values.iter().map(scaled).collect()
    }

    /// The row of a node, given the `rows` of all earlier nodes.
    fn chain_rule(&mut self, node: NodeId, rows: &[SparseRow]) -> SparseRow {
        let mut row = SparseRow::new();
        for (place, operand) in self.ops[node as usize].operands().enumerate() {
            let inner = &rows[operand as usize];
            if !inner.is_empty() && self.spend(inner.len()) {
                let slope = self.slope(node, place);
                row.extend(inner.iter().map(|&(variable, value)| (variable, self.mul(slope, value))));
            }
        }

        // Add up the entries of each variable, and drop those that cancel.
        row.sort_by_key(|entry| entry.0);
        row.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 = self.add(kept.1, next.1);
            }
            is_same
        });
        row.retain(|entry| entry.1 != Value::ZERO);
        row
    }

    /// The derivative of a node with respect to its operand at `place`.
    fn slope(&mut self, node: NodeId, place: usize) -> Value {
        let this = Value::of(node);
        let of = Value::of;
        match self.ops[node as usize] {
            Op::Input | Op::Constant(_) | Op::Call(Function::Sign, _) => Value::ZERO,
            Op::Sub(..) if place == 1 => self.integer(-1),
            Op::Variable(_) | Op::Add(..) | Op::Sub(..) => Value::ONE,
            Op::Mul(a, b) => self.opened(if place == 0 { b } else { a }),
            Op::Recip(_) => {
                let minus = self.neg(this);
                self.mul(minus, this)
            }
            Op::Sqrt(_) => {
                let twice = self.add(this, this);
                self.recip(twice)
            }

            Op::Call(Function::Exp, _) => this,
            Op::Call(Function::Log, a) => self.recip(of(a)),
            Op::Call(Function::Sin, a) => self.call(Function::Cos, of(a)),
            Op::Call(Function::Cos, a) => {
                let sine = self.call(Function::Sin, of(a));
                self.neg(sine)
            }
            Op::Call(Function::Tan, _) => self.add_product(Value::ONE, this, this),
            Op::Call(Function::Atan, a) => {
                let denominator = self.add_product(Value::ONE, of(a), of(a));
                self.recip(denominator)
            }
            Op::Call(Function::Abs, a) => self.call(Function::Sign, of(a)),

            Op::Argument(..) if place == 0 => Value::ONE,
            Op::Argument(..) => {
                let Some((&last, call)) = self.calls.range(node..).next() else { return Value::ZERO };
                let mut call = call.clone();
                let order = &mut call.callee.orders[call.arguments.len() - 1 - (last - node) as usize];
                *order = order.saturating_add(1);
                self.opaque(call)
            }

            Op::Atan2(y, x) => {
                let radius2 = self.dot(&[of(x), of(y)], &[of(x), of(y)]);
                let numerator = if place == 0 { of(x) } else { self.neg(of(y)) };
                let factor = self.recip(radius2);
                self.mul(numerator, factor)
            }
            Op::Pow(base, exponent) if place == 0 => {
                let exponent = self.opened(exponent);
                let lower = self.sub(exponent, Value::ONE);
                let power = self.pow(of(base), lower);
                self.mul(exponent, power)
            }
            Op::Pow(base, _) => {
                let log = self.call(Function::Log, of(base));
                self.mul(this, log)
            }
        }
    }

    /// The node as a value, with a rational constant moved back into the factor.
    fn opened(&self, node: NodeId) -> Value {
        match self.ops[node as usize] {
            Op::Constant(Constant::Rational(value)) => self.number(value),
            _ => Value::of(node),
        }
    }
}

fn numbering(variables: &[Value]) -> FxHashMap<NodeId, usize> {
    variables.iter().enumerate().map(|(number, variable)| (variable.node, number)).collect()
}
