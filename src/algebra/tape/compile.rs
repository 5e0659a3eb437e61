//! A graph to a flat list of steps on reusable slots.

use super::graph::{Constant, Graph, NodeId, Op, Value};
use super::program::{Code, Literal, Step, Tape, malformed};
use crate::base::error::Result;

/// A step whose operands are still nodes.
struct Instruction {
    code: Code,
    operands: [NodeId; 3],
}

/// Steps that each have a slot of their own, after those of the inputs and the literals. Only a [`Tape`] can be run.
pub(super) struct Schedule {
    inputs: usize,
    pub literals: Vec<Literal>,
    pub steps: Vec<Step>,
    /// The slot of each output.
    pub outputs: Vec<u32>,
}

impl Schedule {
    /// How many slots come before the results.
    pub fn fixed(&self) -> usize {
        self.inputs + self.literals.len()
    }

    /// Lets later steps write over results that are no longer needed.
    pub fn into_tape(mut self) -> Result<Tape> {
        // Find the last step that reads each slot.
        const NEVER_FREED: usize = usize::MAX;
        let mut last_use = vec![0; self.fixed() + self.steps.len()];
        for (k, step) in self.steps.iter().enumerate() {
            for from in step.from {
                last_use[from as usize] = k;
            }
        }
        for &output in &self.outputs {
            last_use[output as usize] = NEVER_FREED;
        }

        // A step takes its slot before it frees its operands, so it never writes what it reads.
        let fixed = self.fixed() as u32;
        let mut slot_of: Vec<u32> = (0..last_use.len() as u32).collect();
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
        Tape::new(self.inputs, self.literals, self.steps, slots as usize, self.outputs)
    }
}

impl Graph {
    /// It fails unless `inputs` lists every input that the `outputs` depend on.
    pub fn compile(&mut self, inputs: &[Value], outputs: &[Value]) -> Result<Tape> {
        self.schedule(inputs, outputs)?.into_tape()
    }

    pub(super) fn schedule(&mut self, inputs: &[Value], outputs: &[Value]) -> Result<Schedule> {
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
        let is_listed = |node: usize| inputs.get(slot_of[node] as usize).is_some_and(|own| own.node as usize == node);
        if live().any(|(node, op)| op == Op::Input && !is_listed(node)) {
            return Err(malformed("an input is missing"));
        }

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
        Ok(Schedule { inputs: inputs.len(), literals, steps, outputs })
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
