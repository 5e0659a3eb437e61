//! Running the rows of one constraint for every index, or for every site.

use super::assembler::{PointDerivatives, add};
use super::energy::place_in_band;
use super::row_tapes::{Places, RowFamily};
use super::row_writer::RowWriter;
use super::terms::{Pick, TermRunner};
use super::wires::Sources;
use crate::base::geometry::Site;
use crate::base::number::{FLOAT_BITS, Number};

/// Sites, with the basis functions at each.
pub(super) struct SiteTable<T> {
    sites: Vec<Site>,
    picks: Vec<Pick>,
    entries: Vec<T>,
}

impl<T: Number> SiteTable<T> {
    /// The rows of sites that are as they were are kept.
    pub fn fill(&mut self, places: &Places, sites: &[Site], bits: u32) {
        let columns = places.quadrature.columns();
        let old_entries = std::mem::take(&mut self.entries);
        self.entries.reserve(columns * sites.len());
        self.picks.clear();
        let mut old = self.sites.iter().zip(old_entries.chunks(columns)).peekable();
        for &site in sites {
            self.picks.push(Pick { window: site.piece, row: self.entries.len() });
            while old.next_if(|(own, _)| **own < site).is_some() {}
            let kind = places.quadrature.space.kind(site.piece);
            if let Some((_, row)) = old.next_if(|(own, _)| **own == site) {
                self.entries.extend_from_slice(row);
            } else if bits <= FLOAT_BITS {
                Self::push_rough_row(&mut self.entries, places, kind, site.fraction);
            } else {
                let fraction = T::from_float(&rug::Float::with_val(bits + 32, site.fraction), bits);
                places.quadrature.push_row(&mut self.entries, kind, &fraction, T::from_f64(1.0));
            }
        }
        sites.clone_into(&mut self.sites);
    }

    /// By Horner's rule in floats, which is several times as fast.
    fn push_rough_row(entries: &mut Vec<T>, places: &Places, kind: usize, fraction: f64) {
        let space = places.quadrature.space;
        entries.push(T::from_f64(1.0));
        for order in places.quadrature.orders().iter().map(|&order| usize::from(order)) {
            let mut basis = [0.0; crate::base::limits::DEGREE + 1];
            for (j, row) in places.powers[kind].iter().enumerate().skip(order).rev() {
                let factor: f64 = (j + 1 - order..=j).map(|k| (k * space.pieces) as f64).product();
                basis.iter_mut().zip(row).for_each(|(sum, coefficient)| *sum = *sum * fraction + factor * coefficient);
            }
            entries.extend(basis[..=space.degree].iter().map(|&share| T::from_f64(share)));
        }
        entries.extend(places.quadrature.has_parameter.then(|| T::from_f64(fraction)));
    }
}

/// A family with the memory to run it.
pub(super) struct FamilyRunner<'a, T> {
    pub family: &'a RowFamily,
    /// A row for each of its picks.
    pub table: SiteTable<T>,
    value: TermRunner<'a, T>,
    first: TermRunner<'a, T>,
    second: TermRunner<'a, T>,
    /// The numbers of the rows that have a force.
    live: Vec<usize>,
    /// Those of one block of them.
    live_picks: Vec<Pick>,
}

impl<'a, T: Number> FamilyRunner<'a, T> {
    /// One along the curve has no rows until its table is filled.
    pub fn new(family: &'a RowFamily, bits: u32) -> Self {
        let kernel = &family.kernel;
        let indices = if family.places.is_some() { 0 } else { kernel.terms.count() };
        let table = SiteTable {
            sites: Vec::new(),
            picks: (0..indices).map(|window| Pick { window, row: 0 }).collect(),
            entries: Vec::new(),
        };
        let [value, first, second] =
            [&kernel.value, &kernel.first, &kernel.second].map(|tape| TermRunner::new(&kernel.terms, tape, bits));
        Self { family, table, value, first, second, live: Vec::new(), live_picks: Vec::new() }
    }

    /// Appends the value of each row.
    pub fn values(&mut self, sources: &Sources<T>, values: &mut Vec<T>) {
        let table = &self.table;
        let sources = Sources { table: &table.entries, ..*sources };
        self.value.load_shared(&sources);
        for picks in table.picks.chunks(self.value.width()) {
            values.extend_from_slice(self.value.run_picked(picks, &sources).output(0));
        }
    }

    /// Writes its rows, and takes each one that has a force off the `sums`, times that force.
    #[inline(always)]
    pub fn expand(
        &mut self,
        sources: &Sources<T>,
        forces: &[Option<T>],
        writer: &mut RowWriter<T>,
        sums: &mut PointDerivatives<T>,
        band: usize,
    ) {
        let kernel = &self.family.kernel;
        let sources = Sources { table: &self.table.entries, ..*sources };
        let width = self.first.width();
        self.first.load_shared(&sources);
        for (picks, forces) in self.table.picks.chunks(width).zip(forces.chunks(width)) {
            let block = self.first.run_picked(picks, &sources);
            for (t, (&start, force)) in block.starts.iter().zip(forces).enumerate() {
                for entry in &kernel.gradient {
                    let slope = &block.slots[entry.slot * width + t];
                    writer.add(start + entry.offset, slope);
                    if let Some(force) = force {
                        let sum = &mut sums.gradient[start + entry.offset];
                        *sum = sum.minus(&force.times(slope));
                    }
                }
                writer.end_row(block.output(0)[t].clone());
            }
        }
        if kernel.hessian.is_empty() {
            return;
        }

        self.live.clear();
        self.live.extend((0..forces.len()).filter(|&k| forces[k].is_some()));
        self.second.load_shared(&sources);
        for live in self.live.chunks(self.second.width()) {
            for (weight, force) in self.second.last_wire().iter_mut().zip(live.iter().flat_map(|&k| &forces[k])) {
                *weight = T::zero().minus(force);
            }
            self.live_picks.clear();
            self.live_picks.extend(live.iter().map(|&k| self.table.picks[k]));
            let block = self.second.run_picked(&self.live_picks, &sources);
            for (t, &start) in block.starts.iter().enumerate() {
                for entry in &kernel.hessian {
                    let place = place_in_band(band, start + entry.row, start + entry.column);
                    add(&mut sums.hessian[place], &block.slots[entry.slot * block.width + t]);
                }
            }
        }
    }
}
