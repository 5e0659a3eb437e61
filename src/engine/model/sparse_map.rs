//! A sparse linear map whose entries are 1, or outputs of a tape.

use super::assembler::add;
use crate::algebra::tape::{Machine, Value};
use crate::base::number::Number;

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

/// Fewer consecutive copies than these are done one by one.
const SHORTEST_RUN: usize = 16;

/// So many consecutive copies.
#[derive(Clone, Copy)]
pub(super) struct CopyRun {
    pub from: usize,
    pub to: usize,
    pub length: usize,
}

impl Copying {
    pub fn is_followed_by(&self, next: &Self) -> bool {
        next.from == self.from + 1 && next.to == self.to + 1
    }
}

impl CopyRun {
    /// There is at least one copy, and each follows the one before.
    pub fn of(stretch: &[Copying]) -> Self {
        Self { from: stretch[0].from as usize, to: stretch[0].to as usize, length: stretch.len() }
    }

    fn copies(&self) -> impl Iterator<Item = Copying> {
        (0..self.length).map(|k| Copying { from: (self.from + k) as u32, to: (self.to + k) as u32 })
    }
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
            Some(last) if run.to < last.to + last.length => self.copies.extend(run.copies()),
            _ => self.runs.push(run),
        }
    }

    /// Makes runs of the long stretches of its copies. It must have no runs yet.
    pub fn find_runs(&mut self) {
        for stretch in std::mem::take(&mut self.copies).chunk_by(Copying::is_followed_by) {
            if stretch.len() < SHORTEST_RUN {
                self.copies.extend_from_slice(stretch);
            } else {
                self.push_run(CopyRun::of(stretch));
            }
        }
    }

    /// Each entry that is 1.
    pub fn ones(&self) -> impl Iterator<Item = Copying> {
        self.runs.iter().flat_map(CopyRun::copies).chain(self.copies.iter().copied())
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
