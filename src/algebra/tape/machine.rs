//! Runs a tape on a block of terms at a time, so that the cost of reading a step is shared and the
//! inner loops use the widest vector instructions that the processor has.
//!
//! There is no JIT. It could save at most the tapes' share of a run, which is 4 to 21% on chains. On `fair` it could save
//! only a part of their share, since those loops are already in vector instructions.

use super::program::{Code, Step, Tape};
use crate::base::monitor::checkpoint;
use crate::base::number::{Number, vectorised};

/// A tape with the memory to run it. Slot `s` of term `t` is at `s * block + t`.
#[derive(Clone)]
pub(crate) struct Machine<'a, T> {
    tape: &'a Tape,
    block: usize,
    slots: Vec<T>,
}

impl<'a, T: Number> Machine<'a, T> {
    pub fn new(tape: &'a Tape, block: usize, bits: u32) -> Self {
        // A product that wrapped round would leave too few slots. One that saturates cannot be allocated.
        let mut slots = vec![T::zero(); tape.slots().saturating_mul(block)];
        for (literal, row) in tape.literals().iter().zip(slots[tape.inputs() * block..].chunks_mut(block)) {
            row.fill(T::from_float(&literal.approximate(bits), bits));
        }
        Self { tape, block, slots }
    }

    /// The outputs of a tape that has no inputs.
    pub fn constants(tape: &'a Tape, bits: u32) -> Vec<T> {
        let mut machine = Self::new(tape, 1, bits);
        machine.run(1);
        (0..tape.outputs().len()).map(|k| machine.output(k).clone()).collect()
    }

    #[inline(always)]
    pub fn block(&self) -> usize {
        self.block
    }

    /// All the inputs, each a block long.
    #[inline(always)]
    pub fn inputs(&mut self) -> &mut [T] {
        &mut self.slots[..self.tape.inputs() * self.block]
    }

    #[inline(always)]
    pub fn slots(&self) -> &[T] {
        &self.slots
    }

    /// Output number `k` of the first term.
    #[inline(always)]
    pub fn output(&self, k: usize) -> &T {
        &self.slots[self.tape.slot(k) * self.block]
    }

    /// Evaluates the first `terms` terms of the block.
    #[inline(never)]
    pub fn run(&mut self, terms: usize) {
        assert!(terms <= self.block);
        checkpoint();
        let Self { tape, block, ref mut slots } = *self;
        // SAFETY: `Tape::new` verified the bounds and that there is no aliasing. `Self::new` made a block of numbers for
        // each slot, and no method changes their count. `terms` was checked above.
        vectorised::<T, _>(
            #[inline(always)]
            move || unsafe { run(tape.steps(), slots, block, terms) },
        )
    }
}

/// # Safety
/// The `steps` are among those of a [`Tape`], `slots` has `block` numbers for each of its slots, and `terms <= block`.
#[inline(always)]
pub(super) unsafe fn run<T: Number>(steps: &[Step], slots: &mut [T], block: usize, terms: usize) {
    let start = slots.as_mut_ptr();
    for step in steps {
        // SAFETY: by the check of bounds in `Tape::new`, each row lies within `slots`. By its check of aliasing, and since
        // no row is longer than a block, the one that is written overlaps none that is read.
        let (to, a, b, c) = unsafe {
            let row = |slot: u32| std::slice::from_raw_parts(start.add(slot as usize * block), terms);
            let to = std::slice::from_raw_parts_mut(start.add(step.to as usize * block), terms);
            (to, row(step.from[0]), row(step.from[1]), row(step.from[2]))
        };
        match step.code {
            Code::Add => T::each(to, a, b, c, |a, b, _| a.plus(b)),
            Code::Sub => T::each(to, a, b, c, |a, b, _| a.minus(b)),
            Code::Mul => T::each(to, a, b, c, |a, b, _| a.times(b)),
            Code::MulAdd => T::each(to, a, b, c, |a, b, c| a.times(b).plus(c)),
            Code::MulSub => T::each(to, a, b, c, |a, b, c| a.times(b).minus(c)),
            Code::SubMul => T::each(to, a, b, c, |a, b, c| c.minus(&a.times(b))),
            Code::Recip => T::each(to, a, b, c, |a, _, _| a.recip()),
            Code::Sqrt => T::each(to, a, b, c, |a, _, _| a.sqrt()),
            Code::Call(function) => T::each(to, a, b, c, |a, _, _| a.call(function)),
            Code::Atan2 => T::each(to, a, b, c, |a, b, _| a.atan2(b)),
            Code::Pow => T::each(to, a, b, c, |a, b, _| a.pow(b)),
            Code::Argument => to.fill(T::from_f64(f64::NAN)),
        }
    }
}
