//! Adds up the gradient and the Hessian of an [`Energy`], term by term.

use super::energy::{Energy, Target, place_in_band};
use super::kernel::Kernel;
use super::product::FactorScanner;
use super::terms::{Block, TermRunner};
use super::wires::Sources;
use crate::algebra::tape::Machine;
use crate::base::number::{Number, unrolled, vectorised};

#[inline(always)]
pub(super) fn add<T: Number>(sum: &mut T, term: &T) {
    *sum = sum.plus(term);
}

/// The derivatives of L by the coordinates on the grid.
pub(super) struct PointDerivatives<T> {
    pub gradient: Vec<T>,
    /// The band, and then the extra entries.
    pub hessian: Vec<T>,
    /// The u and the w of each term u wᵀ + w uᵀ that the Hessian has besides.
    pub pairs: Vec<[Vec<T>; 2]>,
}

/// Where one of a kernel's Hessian entries goes, and where it comes from, for the first term of a block.
struct Transfer {
    in_band: usize,
    in_slots: usize,
}

/// A kernel with the memory to run it.
struct KernelRunner<'a, T> {
    kernel: &'a Kernel,
    values: Option<TermRunner<'a, T>>,
    full: TermRunner<'a, T>,
    /// From the last place to the first.
    hessian: Vec<Transfer>,
}

impl<'a, T: Number> KernelRunner<'a, T> {
    fn new(kernel: &'a Kernel, band: usize, bits: u32) -> Self {
        let full = TermRunner::new(&kernel.terms, &kernel.full, bits);
        let hessian = kernel.hessian.iter().map(|entry| Transfer {
            in_band: place_in_band(band, entry.row, entry.column),
            in_slots: entry.slot * full.width(),
        });
        let values = kernel.values.as_ref().map(|tape| TermRunner::new(&kernel.terms, tape, bits));
        let mut hessian: Vec<_> = hessian.collect();
        hessian.sort_by_key(|transfer| std::cmp::Reverse(transfer.in_band));
        Self { kernel, values, hessian, full }
    }

    /// Works out the members' totals, and adds their weighted derivatives. Terms are added in order,
    /// so the width of a block changes no result.
    #[inline(always)]
    fn assemble(&mut self, sources: &Sources<T>, band: usize, totals: &mut [T], sums: &mut PointDerivatives<T>) {
        let kernel = self.kernel;
        kernel.totals.iter().for_each(|&total| totals[total] = T::from_f64(0.0));
        for first in self.full.begin(sources) {
            let block = self.full.run(first, sources);
            for (k, &total) in kernel.totals.iter().enumerate() {
                totals[total] = block.output(k).iter().fold(totals[total].clone(), |sum, term| sum.plus(term));
            }

            match kernel.terms.even_stride() {
                Some(stride) => add_by_entries(kernel, &self.hessian, &block, stride, band, sums),
                None => add_by_terms(kernel, &self.hessian, &block, band, sums),
            }
            for own in &kernel.coupled {
                let [u, _] = &mut sums.pairs[own.coupled];
                for (t, &start) in block.starts.iter().enumerate() {
                    for entry in &own.entries {
                        add(&mut u[start + entry.offset], &block.slots[entry.slot * block.width + t]);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn add_by_terms<T: Number>(
    kernel: &Kernel,
    transfers: &[Transfer],
    block: &Block<T>,
    band: usize,
    sums: &mut PointDerivatives<T>,
) {
    for (t, &start) in block.starts.iter().enumerate() {
        let slots = &block.slots[t..];
        let hessian = &mut sums.hessian[start * band..];
        for transfer in transfers {
            add(&mut hessian[transfer.in_band], &slots[transfer.in_slots]);
        }
        for entry in &kernel.gradient {
            add(&mut sums.gradient[start + entry.offset], &slots[entry.slot * block.width]);
        }
    }
}

/// The same for windows at even distances, and faster, since no sum waits for the one before. What comes later in its
/// window comes from an earlier term, so by going backwards each sum gets its terms in the same order.
#[inline(always)]
fn add_by_entries<T: Number>(
    kernel: &Kernel,
    transfers: &[Transfer],
    block: &Block<T>,
    stride: usize,
    band: usize,
    sums: &mut PointDerivatives<T>,
) {
    let start = block.starts[0];
    let count = block.starts.len();
    for transfer in transfers {
        let terms = &block.slots[transfer.in_slots..][..count];
        add_spaced(&mut sums.hessian[start * band + transfer.in_band..], stride * band, terms);
    }
    for entry in kernel.gradient.iter().rev() {
        add_spaced(
            &mut sums.gradient[start + entry.offset..],
            stride,
            &block.slots[entry.slot * block.width..][..count],
        );
    }
}

#[inline(always)]
fn add_spaced<T: Number>(sums: &mut [T], distance: usize, terms: &[T]) {
    assert!(terms.len().saturating_sub(1).saturating_mul(distance) < sums.len());
    // SAFETY: `t` is below `terms.len()`, and the `assert!` above has checked the place of the last such term.
    let mut add_term = |t: usize, term: &T| add(unsafe { sums.get_unchecked_mut(t * distance) }, term);
    // Only for floats is an addition as short as the counting.
    if const { size_of::<T>() == size_of::<f64>() } {
        unrolled(terms, add_term);
    } else {
        terms.iter().enumerate().for_each(|(t, term)| add_term(t, term));
    }
}

/// An energy with the memory to evaluate it.
pub(super) struct Assembler<'a, T> {
    energy: &'a Energy,
    scanners: Vec<FactorScanner<'a, T>>,
    runners: Vec<KernelRunner<'a, T>>,
    weigher: Machine<'a, T>,
    outer: Machine<'a, T>,
    least_factors: Vec<T>,
    totals: Vec<T>,
    weights: Vec<T>,
    pub derivatives: PointDerivatives<T>,
}

impl<'a, T: Number> Assembler<'a, T> {
    pub fn new(energy: &'a Energy, bits: u32) -> Self {
        let zeros = |len| vec![T::zero(); len];
        let coordinates = energy.grid.len();
        Self {
            energy,
            scanners: energy.products.iter().map(|product| FactorScanner::new(product, bits)).collect(),
            runners: energy.kernels.iter().map(|kernel| KernelRunner::new(kernel, energy.band, bits)).collect(),
            weigher: Machine::new(&energy.weights, 1, bits),
            outer: Machine::new(&energy.outer, 1, bits),
            least_factors: Vec::new(),
            totals: zeros(energy.totals),
            weights: zeros(energy.totals),
            derivatives: PointDerivatives {
                gradient: zeros(coordinates),
                hessian: zeros(energy.stored()),
                pairs: (0..energy.pairs).map(|_| [zeros(coordinates), zeros(coordinates)]).collect(),
            },
        }
    }

    /// Returns L, and leaves its `derivatives`. `given` has the points, the inputs and the table.
    #[inline(never)]
    pub fn assemble(&mut self, given: Sources<T>) -> T {
        vectorised::<T, _>(
            #[inline(always)]
            || self.add_up(given),
        )
    }

    #[inline(always)]
    fn add_up(&mut self, given: Sources<T>) -> T {
        let Self { energy, runners, totals, weights, derivatives, least_factors, .. } = self;
        least_factors.clear();
        for scanner in &mut self.scanners {
            least_factors.extend(scanner.least(&given));
        }
        let given = Sources { least_factors, ..given };

        // The weights, from the totals that they depend on.
        for runner in runners.iter_mut() {
            if let Some(values) = &mut runner.values {
                values.fold(&Sources { weights, ..given }, &runner.kernel.totals, totals);
            }
        }
        Sources { totals, ..given }.run(&mut self.weigher, &energy.wires);
        for (k, weight) in weights.iter_mut().enumerate() {
            *weight = self.weigher.output(k).clone();
        }

        // All totals, and their weighted derivatives.
        let PointDerivatives { gradient, hessian, pairs } = derivatives;
        for vector in pairs.iter_mut().flatten().chain([gradient, hessian]) {
            vector.fill(T::zero());
        }
        for runner in runners.iter_mut() {
            runner.assemble(&Sources { weights, ..given }, energy.band, totals, derivatives);
        }

        // What the outer function adds.
        Sources { totals, ..given }.run(&mut self.outer, &energy.wires);
        for (k, &target) in energy.targets.iter().enumerate() {
            derivatives.add(target, energy.band_size(), self.outer.output(k + 1));
        }
        self.outer.output(0).clone()
    }
}

impl<T: Number> PointDerivatives<T> {
    #[inline(always)]
    fn add(&mut self, target: Target, band_size: usize, value: &T) {
        match target {
            Target::Gradient { coordinate } => add(&mut self.gradient[coordinate], value),
            Target::Hessian { extra } => add(&mut self.hessian[band_size + extra], value),
            Target::Pair { pair, coordinate } => add(&mut self.pairs[pair][1][coordinate], value),
            Target::Mix { pair, other } => {
                let mut w = std::mem::take(&mut self.pairs[pair][1]);
                w.iter_mut().zip(&self.pairs[other][0]).for_each(|(w, u)| w.add_product(value, u));
                self.pairs[pair][1] = w;
            }
        }
    }
}
