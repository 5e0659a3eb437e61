//! A sparse linear map whose entries are 1, or outputs of a tape.

use super::assembler::add;
use crate::numeric::Number;
use crate::tape::{Machine, Value};

#[derive(Clone, Copy)]
pub(super) struct Copying {
    pub from: u32,
    pub to: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Scaling {
    pub from: u32,
    pub to: u32,
    /// The output of the tape that is the factor.
    pub output: u32,
}

/// So many consecutive copies.
#[derive(Clone, Copy)]
pub(super) struct CopyRun {
    pub from: usize,
    pub to: usize,
    pub length: usize,
}

#[derive(Default)]
pub(super) struct SparseMap {
    /// Their targets rise, and do not overlap.
    runs: Vec<CopyRun>,
    pub copies: Vec<Copying>,
    pub scalings: Vec<Scaling>,
}

impl SparseMap {
    #[inline(always)]
    pub fn push(&mut self, from: usize, to: usize, factor: Value, outputs: &mut Vec<Value>) {
        if factor == Value::ONE {
            self.copies.push(Copying { from: from as u32, to: to as u32 });
        } else {
            self.scalings.push(Scaling { from: from as u32, to: to as u32, output: outputs.len() as u32 });
            outputs.push(factor);
        }
    }

    pub fn push_run(&mut self, run: CopyRun) {
        match self.runs.last_mut() {
            Some(last) if [last.from, last.to].map(|start| start + last.length) == [run.from, run.to] => {
                last.length += run.length;
            }
            Some(last) if run.to < last.to + last.length => {
                let copy = |k| Copying { from: (run.from + k) as u32, to: (run.to + k) as u32 };
                self.copies.extend((0..run.length).map(copy));
            }
            _ => self.runs.push(run),
        }
    }

    /// Replaces the target by the image of the source.
    #[inline(always)]
    pub fn write<T: Number>(&self, machine: &Machine<T>, source: &[T], target: &mut [T]) {
        let mut end = 0;
        for &CopyRun { from, to, length } in &self.runs {
            target[end..to].fill(T::zero());
            end = to + length;
            target[to..end].clone_from_slice(&source[from..][..length]);
        }
        target[end..].fill(T::zero());
        self.add_singles(machine, source, target);
    }

    /// Adds the image of the source, but for the runs.
    #[inline(always)]
    pub fn add_singles<T: Number>(&self, machine: &Machine<T>, source: &[T], target: &mut [T]) {
        for &Copying { from, to } in &self.copies {
            add(&mut target[to as usize], &source[from as usize]);
        }
        for &Scaling { from, to, output } in &self.scalings {
            target[to as usize].add_product(machine.output(output as usize), &source[from as usize]);
        }
    }
}
