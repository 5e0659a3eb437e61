//! A graph to a flat list of steps on reusable slots.

use rug::{Float, Rational};

use super::graph::{Constant, Graph, NodeId, Op, Value};
use crate::base::error::Result;
use crate::base::number::Function;

/// Spare precision, so that rounding a literal a second time does no harm.
const GUARD_BITS: u32 = 32;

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
    /// A step towards the call of a function with no formula. It has no value.
    Argument,
}

/// Operands that the code does not use repeat the first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub code: Code,
    pub to: u32,
    pub from: [u32; 3],
}

/// A step whose operands are still nodes.
struct Instruction {
    code: Code,
    operands: [NodeId; 3],
}

#[derive(Clone, Debug)]
pub(super) enum Literal {
    Rational(Rational),
    Pi,
}

impl Literal {
    /// The value, with more than `bits` correct bits.
    pub fn approximate(&self, bits: u32) -> Float {
        match self {
            Self::Rational(value) => Float::with_val(bits + GUARD_BITS, value),
            Self::Pi => Float::with_val(bits + GUARD_BITS, rug::float::Constant::Pi),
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

    /// Given a slot for each step, lets later steps write over results that are no longer needed.
    pub(super) fn reuse_slots(mut self) -> Self {
        // Find the last step that reads each slot.
        const NEVER_FREED: usize = usize::MAX;
        let mut last_use = vec![0; self.slots];
        for (k, step) in self.steps.iter().enumerate() {
            for from in step.from {
                last_use[from as usize] = k;
            }
        }
        for &output in &self.outputs {
            last_use[output as usize] = NEVER_FREED;
        }

        // A step takes its slot before it frees its operands, so it never writes what it reads.
        let fixed = (self.inputs + self.literals.len()) as u32;
        let mut slot_of: Vec<u32> = (0..self.slots as u32).collect();
        let mut free = Vec::new();
        let mut slots = fixed;
        for (k, step) in self.steps.iter_mut().enumerate() {
            let to = free.pop().unwrap_or_else(|| {
                slots += 1;
                slots - 1
            });
            slot_of[step.to as usize] = to;
            for from in step.from {
                if from >= fixed && last_use[from as usize] == k {
                    // An operand may be repeated, and must be freed only once.
                    last_use[from as usize] = NEVER_FREED;
                    free.push(slot_of[from as usize]);
                }
            }
            *step = Step { code: step.code, to, from: step.from.map(|from| slot_of[from as usize]) };
        }

        for output in &mut self.outputs {
            *output = slot_of[*output as usize];
        }
        Self { slots: slots as usize, ..self }
    }
}

impl Graph {
    /// `inputs` must list every input that the `outputs` depend on.
    pub fn compile(&mut self, inputs: &[Value], outputs: &[Value]) -> Result<Tape> {
        Ok(self.schedule(inputs, outputs)?.reuse_slots())
    }

    /// The tape on which each step has a slot of its own.
    pub(super) fn schedule(&mut self, inputs: &[Value], outputs: &[Value]) -> Result<Tape> {
        let roots: Vec<NodeId> = outputs.iter().map(|&output| self.settle(output)).collect();
        self.check()?;
        let needed = self.needed(roots.iter().copied(), |_| false);
        let live = || self.ops.iter().copied().enumerate().filter(|&(node, _)| needed[node]);
        let absorbed = self.absorbed_products(live().map(|(_, op)| op), &roots);

        // The inputs take the first slots.
        let mut slot_of = vec![0u32; self.ops.len()];
        for (slot, input) in inputs.iter().enumerate() {
            slot_of[input.node as usize] = slot as u32;
        }
        debug_assert!(live().all(|(node, op)| op != Op::Input || inputs[slot_of[node] as usize].node as usize == node));

        // The literals follow.
        let mut literals = Vec::new();
        for (node, op) in live() {
            if let Op::Constant(constant) = op {
                slot_of[node] = (inputs.len() + literals.len()) as u32;
                literals.push(self.literal(constant));
            }
        }

        // Then come the results. A variable shares the slot of its operand.
        let fixed = inputs.len() + literals.len();
        let mut steps = Vec::new();
        for (node, op) in live().filter(|&(node, _)| !absorbed[node]) {
            if let Op::Variable(operand) = op {
                slot_of[node] = slot_of[operand as usize];
            } else if let Some(Instruction { code, operands }) = self.instruction(op, &absorbed) {
                slot_of[node] = (fixed + steps.len()) as u32;
                steps.push(Step { code, to: slot_of[node], from: operands.map(|operand| slot_of[operand as usize]) });
            }
        }

        let outputs = roots.iter().map(|&root| slot_of[root as usize]).collect();
        Ok(Tape { inputs: inputs.len(), literals, slots: fixed + steps.len(), steps, outputs })
    }

    /// Marks the products whose only use is in a sum or a difference, which then computes them in
    /// its own step. Each takes in one at most.
    fn absorbed_products(&self, live: impl Iterator<Item = Op> + Clone, roots: &[NodeId]) -> Vec<bool> {
        let mut uses = vec![0u32; self.ops.len()];
        for node in live.clone().flat_map(Op::operands).chain(roots.iter().copied()) {
            uses[node as usize] += 1;
        }

        let is_lone_product = |&node: &usize| uses[node] == 1 && matches!(self.ops[node], Op::Mul(..));
        let mut absorbed = vec![false; self.ops.len()];
        for op in live {
            if let Op::Add(a, b) | Op::Sub(a, b) = op
                && let Some(product) = [b as usize, a as usize].into_iter().find(is_lone_product)
            {
                absorbed[product] = true;
            }
        }
        absorbed
    }

    /// `None` for an operation that computes nothing.
    fn instruction(&self, op: Op, absorbed: &[bool]) -> Option<Instruction> {
        let factors = |node: NodeId| match self.ops[node as usize] {
            Op::Mul(a, b) if absorbed[node as usize] => Some([a, b]),
            _ => None,
        };
        let (code, operands) = match op {
            Op::Input | Op::Constant(_) | Op::Variable(_) => return None,
            Op::Add(a, b) => match (factors(a), factors(b)) {
                (Some([x, y]), _) => (Code::MulAdd, [x, y, b]),
                (_, Some([x, y])) => (Code::MulAdd, [x, y, a]),
                _ => (Code::Add, [a, b, a]),
            },
            Op::Sub(a, b) => match (factors(a), factors(b)) {
                (Some([x, y]), _) => (Code::MulSub, [x, y, b]),
                (_, Some([x, y])) => (Code::SubMul, [x, y, a]),
                _ => (Code::Sub, [a, b, a]),
            },
            Op::Mul(a, b) => (Code::Mul, [a, b, a]),
            Op::Recip(a) => (Code::Recip, [a; 3]),
            Op::Sqrt(a) => (Code::Sqrt, [a; 3]),
            Op::Call(function, a) => (Code::Call(function), [a; 3]),
            Op::Atan2(a, b) => (Code::Atan2, [a, b, a]),
            Op::Pow(a, b) => (Code::Pow, [a, b, a]),
            Op::Argument(a, b) => (Code::Argument, [a, b, a]),
        };
        Some(Instruction { code, operands })
    }

    fn literal(&self, constant: Constant) -> Literal {
        match constant {
            Constant::Rational(value) => Literal::Rational(self.numbers.value(value).into_owned()),
            Constant::Pi => Literal::Pi,
        }
    }
}
