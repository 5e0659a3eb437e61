//! A straight-line program on numbered slots. It is verified when it is made, so that machines can run it unchecked.

use rug::{Float, Rational};

use crate::base::error::{Error, ErrorKind, Result};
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

/// The slots hold the inputs, then the literals, then results. A tape cannot be changed, and [`Tape::new`] has verified:
///
/// - **bounds**: the inputs and the literals fit in the slots, and every slot of a step or an output is one of those;
/// - **no aliasing**: no step reads the slot that it writes;
/// - **order**: no step writes an input or a literal, and no result is read before it is written.
///
/// Memory safety rests on the first two.
#[derive(Clone, Debug)]
pub(crate) struct Tape {
    inputs: usize,
    literals: Vec<Literal>,
    steps: Vec<Step>,
    slots: usize,
    outputs: Vec<u32>,
}

/// For a fault of the compiler, which no input should be able to cause.
pub(super) fn malformed(fault: &str) -> Error {
    Error::new(ErrorKind::Value, format!("the compiled equations are malformed: {fault}"))
        .with_hint("this is a bug in varicurve; please report it with the problem that caused it")
}

impl Tape {
    pub(super) fn new(
        inputs: usize,
        literals: Vec<Literal>,
        steps: Vec<Step>,
        slots: usize,
        outputs: Vec<u32>,
    ) -> Result<Self> {
        let fixed = inputs.checked_add(literals.len()).filter(|&fixed| fixed <= slots);
        let fixed = fixed.ok_or_else(|| malformed("the inputs and the literals do not fit in the slots"))?;
        let mut has_value = vec![false; slots];
        has_value[..fixed].fill(true);
        let are_readable = |has_value: &[bool], read: &[u32]| {
            read.iter().all(|&slot| has_value.get(slot as usize).is_some_and(|&has| has))
        };

        for Step { to, from, .. } in &steps {
            if !are_readable(&has_value, from) {
                return Err(malformed("a step reads a slot that has no value"));
            }
            if from.contains(to) {
                return Err(malformed("a step reads the slot that it writes"));
            }
            if !(fixed..slots).contains(&(*to as usize)) {
                return Err(malformed("a step writes outside the results"));
            }
            has_value[*to as usize] = true;
        }
        if !are_readable(&has_value, &outputs) {
            return Err(malformed("an output has no value"));
        }
        Ok(Self { inputs, literals, steps, slots, outputs })
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// Where a [`Machine`](super::Machine) keeps output number `k`.
    #[inline]
    pub fn slot(&self, k: usize) -> usize {
        self.outputs[k] as usize
    }

    #[inline(always)]
    pub(super) fn inputs(&self) -> usize {
        self.inputs
    }

    pub(super) fn literals(&self) -> &[Literal] {
        &self.literals
    }

    #[inline(always)]
    pub(super) fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub(super) fn slots(&self) -> usize {
        self.slots
    }

    /// The slot of each.
    pub(super) fn outputs(&self) -> &[u32] {
        &self.outputs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::tape::{Graph, Machine};

    /// With an input in slot 0, π in slot 1, and steps that add.
    fn tape(slots: usize, steps: &[[u32; 4]], output: u32) -> Result<Tape> {
        let steps = steps.iter().map(|&[to, a, b, c]| Step { code: Code::Add, to, from: [a, b, c] });
        Tape::new(1, vec![Literal::Pi], steps.collect(), slots, vec![output])
    }

    #[test]
    fn a_sound_tape_runs() {
        let tape = tape(4, &[[2, 0, 1, 0], [3, 2, 2, 2], [2, 3, 0, 3]], 2).unwrap();
        let mut machine = Machine::<f64>::new(&tape, 1, 53);
        machine.inputs()[0] = 1.0;
        machine.run(1);
        assert_eq!(*machine.output(0), 2.0 * (1.0 + std::f64::consts::PI) + 1.0);
    }

    #[test]
    fn each_kind_of_bad_tape_is_refused() {
        for (made, fault) in [
            (tape(1, &[], 0), "do not fit"),
            (tape(3, &[[2, 0, 3, 0]], 2), "reads a slot that has no value"),
            (tape(3, &[[2, 0, 1, u32::MAX]], 2), "reads a slot that has no value"),
            (tape(4, &[[2, 3, 0, 3]], 2), "reads a slot that has no value"),
            (tape(3, &[[2, 0, 1, 0], [2, 0, 1, 2]], 2), "reads the slot that it writes"),
            (tape(3, &[[3, 0, 1, 0]], 0), "writes outside"),
            (tape(3, &[[1, 0, 0, 0]], 0), "writes outside"),
            (tape(3, &[[2, 0, 1, 0]], 3), "an output has no value"),
            (tape(3, &[], 2), "an output has no value"),
        ] {
            let message = made.unwrap_err().to_string();
            assert!(message.contains(fault), "{message}");
        }
    }

    #[test]
    fn a_graph_is_not_compiled_without_an_input_that_it_needs() {
        let mut graph = Graph::default();
        let [x, y] = [graph.input(), graph.input()];
        let product = graph.mul(x, y);
        assert!(graph.compile(&[x, y], &[product]).is_ok());
        for inputs in [&[][..], &[x], &[y, y]] {
            assert!(graph.compile(inputs, &[product]).unwrap_err().to_string().contains("an input is missing"));
        }
    }
}
