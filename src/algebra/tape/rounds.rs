//! Running a tape on one term, with no choice to make at each step.
//!
//! A processor guesses badly which operation comes next, and a wrong guess costs more than the step. So the steps are put
//! in rounds, in each of which all those of one kind follow each other.

use std::collections::VecDeque;

use super::compile::Schedule;
use super::machine::run;
use super::program::{Code, Step, Tape};
use crate::base::monitor::checkpoint;
use crate::base::number::{Lanes, unrolled};

/// The order within a round. All other steps come after these.
const ARITHMETIC: [Code; 6] = [Code::Sub, Code::Mul, Code::MulAdd, Code::SubMul, Code::MulSub, Code::Add];

fn turn(code: Code) -> usize {
    ARITHMETIC.iter().position(|&own| own == code).unwrap_or(ARITHMETIC.len())
}

impl Schedule {
    /// Takes each step in the first round in which its operands are ready.
    pub(super) fn in_rounds(mut self) -> Self {
        let fixed = self.fixed();
        let mut users = vec![Vec::new(); self.steps.len()];
        let mut awaited = vec![0; self.steps.len()];
        let mut ready: [VecDeque<usize>; ARITHMETIC.len() + 1] = Default::default();
        for (k, step) in self.steps.iter().enumerate() {
            for maker in step.from.iter().filter_map(|&slot| (slot as usize).checked_sub(fixed)) {
                users[maker].push(k);
                awaited[k] += 1;
            }
            if awaited[k] == 0 {
                ready[turn(step.code)].push_back(k);
            }
        }

        let mut steps = Vec::with_capacity(self.steps.len());
        while steps.len() < self.steps.len() {
            for kind in 0..ready.len() {
                while let Some(k) = ready[kind].pop_front() {
                    steps.push(self.steps[k]);
                    for &user in &users[k] {
                        awaited[user] -= 1;
                        if awaited[user] == 0 {
                            ready[turn(self.steps[user].code)].push_back(user);
                        }
                    }
                }
            }
        }
        self.steps = steps;
        self
    }
}

/// Where a step writes and reads, in bytes from the first slot.
#[derive(Clone, Copy)]
struct Offsets {
    to: u32,
    from: [u32; 3],
}

#[derive(Default)]
struct Round {
    arithmetic: [Vec<Offsets>; ARITHMETIC.len()],
    others: Vec<Step>,
}

/// A tape with the memory to run it. Any tape will do, but one that is [in rounds](Schedule::in_rounds) runs fastest.
pub(crate) struct RoundMachine<T> {
    rounds: Vec<Round>,
    /// The inputs come first.
    slots: Box<[T]>,
    /// The offset of each.
    outputs: Vec<u32>,
}

impl<T: Lanes> RoundMachine<T> {
    /// `None` if the tape has literals, or more slots than offsets can reach.
    pub fn new(tape: &Tape) -> Option<Self> {
        u32::try_from(tape.slots().checked_mul(size_of::<T>())?).ok().filter(|_| tape.literals().is_empty())?;
        let offset = |slot: u32| slot * size_of::<T>() as u32;
        let round = |steps: &[Step]| {
            let mut round = Round::default();
            for step in steps {
                match round.arithmetic.get_mut(turn(step.code)) {
                    Some(alike) => alike.push(Offsets { to: offset(step.to), from: step.from.map(offset) }),
                    None => round.others.push(*step),
                }
            }
            round
        };
        let rounds = tape.steps().chunk_by(|a, b| turn(a.code) <= turn(b.code)).map(round).collect();
        let outputs = tape.outputs().iter().copied().map(offset).collect();
        Some(Self { rounds, slots: vec![T::zero(); tape.slots()].into(), outputs })
    }

    #[inline(always)]
    pub fn slots(&mut self) -> &mut [T] {
        &mut self.slots
    }

    /// Fills `results` with the outputs from number `first` on.
    #[inline(always)]
    pub fn copy_outputs(&self, first: usize, results: &mut [T]) {
        let offsets = &self.outputs[first..][..results.len()];
        for (result, &offset) in results.iter_mut().zip(offsets) {
            // SAFETY: `Tape::new` verified the bounds of the outputs. `Self::new` made a number for each slot, and checked
            // that no offset overflows.
            *result = unsafe { *self.slots.as_ptr().byte_add(offset as usize) };
        }
    }

    /// The caller chooses the vector instructions.
    #[inline(always)]
    pub fn run(&mut self) {
        checkpoint();
        let slots = &mut self.slots;
        for Round { arithmetic: [sub, mul, mul_add, sub_mul, mul_sub, add], others } in &self.rounds {
            // SAFETY: `Tape::new` verified the bounds of these steps, and that there is no aliasing. `Self::new` made a
            // number for each slot, and checked that no offset overflows.
            unsafe {
                apply(sub, slots, |a, b, _| a - b);
                apply(mul, slots, |a, b, _| a * b);
                apply(mul_add, slots, |a, b, c| a * b + c);
                apply(sub_mul, slots, |a, b, c| c - a * b);
                apply(mul_sub, slots, |a, b, c| a * b - c);
                apply(add, slots, |a, b, _| a + b);
                run(others, slots, 1, 1);
            }
        }
    }
}

/// # Safety
/// Every offset is that of one of the `slots`.
#[inline(always)]
unsafe fn apply<T: Copy>(steps: &[Offsets], slots: &mut [T], operation: impl Fn(T, T, T) -> T) {
    let start = slots.as_mut_ptr();
    unrolled(
        steps,
        #[inline(always)]
        |_, &Offsets { to, from: [a, b, c] }| {
            // SAFETY: the caller's promise, from the check of bounds in `Tape::new`. No reference to a slot is made.
            unsafe {
                let read = |offset: u32| *start.byte_add(offset as usize);
                *start.byte_add(to as usize) = operation(read(a), read(b), read(c));
            }
        },
    );
}
