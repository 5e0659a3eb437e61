//! A graph to a flat list of steps on reusable slots.

use rug::{Float, Rational};

use super::graph::{Constant, Graph, NodeId, Op, Value};
use crate::error::Result;
use crate::expr::Function;
use crate::geometry::gauss_node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Code {
    Add,
    Sub,
    Mul,
    /// `a·b + c`, rounded twice. It saves a pass over memory, and changes no result.
    MulAdd,
    /// `a·b - c`.
    MulSub,
    /// `c - a·b`.
    SubMul,
    Recip,
    Sqrt,
    Call(Function),
    Atan2,
    Pow,
}

/// Operands that the code does not use repeat the first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub code: Code,
    pub to: u32,
    pub from: [u32; 3],
}

#[derive(Clone, Debug)]
pub(super) enum Literal {
    Rational(Rational),
    Pi,
    Gauss { count: u8, k: u8, is_weight: bool },
}

impl Literal {
    /// The value, with more than `bits` correct bits.
    pub fn approximate(&self, bits: u32) -> Float {
        match self {
            Self::Rational(value) => Float::with_val(bits + 32, value),
            Self::Pi => Float::with_val(bits + 32, rug::float::Constant::Pi),
            &Self::Gauss { count, k, is_weight } => {
                let [node, weight] = gauss_node(count.into(), k.into(), bits);
                if is_weight { weight } else { node }
            }
        }
    }
}

/// The slots hold the inputs, then the literals, then results. No step writes an input or a
/// literal, no step reads the slot that it writes, and every slot number is below `slots`.
#[derive(Clone, Debug)]
pub(crate) struct Tape {
    pub(super) inputs: usize,
    pub(super) literals: Vec<Literal>,
    pub(super) steps: Vec<Step>,
    pub(super) slots: usize,
    /// The slot of each output.
    pub(super) outputs: Vec<u32>,
}

impl Tape {
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// Where a [`Machine`](super::Machine) keeps output number `k`.
    pub fn slot(&self, k: usize) -> usize {
        self.outputs[k] as usize
    }
}

impl Graph {
    /// `inputs` must list every input that the `outputs` depend on.
    pub fn compile(&mut self, inputs: &[Value], outputs: &[Value]) -> Result<Tape> {
        let (mut tape, steps) = self.schedule(inputs, outputs)?;
        let mut last_use = vec![0; tape.slots];
        for (k, step) in steps.iter().enumerate() {
            step.from.iter().for_each(|&from| last_use[from as usize] = k);
        }
        tape.outputs.iter().for_each(|&output| last_use[output as usize] = usize::MAX);
        let fixed = (tape.inputs + tape.literals.len()) as u32;
        let (mut slot_of, mut free, mut slots): (Vec<u32>, Vec<u32>, _) =
            ((0..tape.slots as u32).collect(), Vec::new(), fixed);
        for (k, step) in steps.into_iter().enumerate() {
            let to = free.pop().unwrap_or_else(|| {
                slots += 1;
                slots - 1
            });
            slot_of[step.to as usize] = to;
            tape.steps.push(Step { code: step.code, to, from: step.from.map(|from| slot_of[from as usize]) });
            for from in step.from.into_iter().filter(|&from| from >= fixed) {
                if last_use[from as usize] == k {
                    last_use[from as usize] = usize::MAX;
                    free.push(slot_of[from as usize]);
                }
            }
        }
        tape.outputs.iter_mut().for_each(|output| *output = slot_of[*output as usize]);
        Ok(Tape { slots: slots as usize, ..tape })
    }

    /// The steps in order, each with a slot of its own, and the rest of the tape around them.
    pub(super) fn schedule(&mut self, inputs: &[Value], outputs: &[Value]) -> Result<(Tape, Vec<Step>)> {
        let roots: Vec<NodeId> = outputs.iter().map(|&output| self.settle(output)).collect();
        self.check()?;
        let needed = self.needed(roots.iter().copied(), |_| false);
        let live = || self.ops.iter().enumerate().filter(|&(node, _)| needed[node]);
        let (mut uses, mut slot_of) = (vec![0u32; self.ops.len()], vec![0u32; self.ops.len()]);
        live().flat_map(|(_, op)| op.operands()).chain(roots.iter().copied()).for_each(|node| uses[node as usize] += 1);
        for (slot, input) in inputs.iter().enumerate() {
            slot_of[input.node as usize] = slot as u32;
        }
        debug_assert!(
            live().all(|(node, op)| *op != Op::Input || inputs[slot_of[node] as usize].node as usize == node)
        );
        let (mut literals, mut absorbed) = (Vec::new(), vec![false; self.ops.len()]);
        for (node, op) in live() {
            match *op {
                Op::Constant(constant) => {
                    slot_of[node] = (inputs.len() + literals.len()) as u32;
                    literals.push(self.literal(constant));
                }
                Op::Add(a, b) | Op::Sub(a, b) => {
                    let is_lone_product = |&n: &usize| uses[n] == 1 && matches!(self.ops[n], Op::Mul(..));
                    if let Some(product) = [b as usize, a as usize].into_iter().find(is_lone_product) {
                        absorbed[product] = true;
                    }
                }
                _ => {}
            }
        }
        let (mut steps, fixed) = (Vec::new(), inputs.len() + literals.len());
        let factors = |node: NodeId| match self.ops[node as usize] {
            Op::Mul(a, b) if absorbed[node as usize] => Some((a, b)),
            _ => None,
        };
        for (node, op) in live().filter(|&(node, _)| !absorbed[node]) {
            let (code, from) = match *op {
                Op::Input | Op::Constant(_) => continue,
                Op::Variable(a) => {
                    slot_of[node] = slot_of[a as usize];
                    continue;
                }
                Op::Add(a, b) | Op::Sub(a, b) => {
                    let adds = matches!(op, Op::Add(..));
                    match (factors(a), factors(b)) {
                        (Some((x, y)), _) => (if adds { Code::MulAdd } else { Code::MulSub }, [x, y, b]),
                        (_, Some((x, y))) => (if adds { Code::MulAdd } else { Code::SubMul }, [x, y, a]),
                        _ => (if adds { Code::Add } else { Code::Sub }, [a, b, a]),
                    }
                }
                Op::Mul(a, b) => (Code::Mul, [a, b, a]),
                Op::Recip(a) => (Code::Recip, [a; 3]),
                Op::Sqrt(a) => (Code::Sqrt, [a; 3]),
                Op::Call(function, a) => (Code::Call(function), [a; 3]),
                Op::Atan2(a, b) => (Code::Atan2, [a, b, a]),
                Op::Pow(a, b) => (Code::Pow, [a, b, a]),
            };
            slot_of[node] = (fixed + steps.len()) as u32;
            steps.push(Step { code, to: slot_of[node], from: from.map(|operand| slot_of[operand as usize]) });
        }
        let outputs = roots.iter().map(|&root| slot_of[root as usize]).collect();
        Ok((Tape { inputs: inputs.len(), literals, steps: Vec::new(), slots: fixed + steps.len(), outputs }, steps))
    }

    fn literal(&self, constant: Constant) -> Literal {
        match constant {
            Constant::Rational(value) => Literal::Rational(self.numbers.value(value).into_owned()),
            Constant::Pi => Literal::Pi,
            Constant::GaussNode { count, k } => Literal::Gauss { count, k, is_weight: false },
            Constant::GaussWeight { count, k } => Literal::Gauss { count, k, is_weight: true },
        }
    }
}
