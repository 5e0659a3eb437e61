//! The map from the unknowns u to the coordinates q, with J = ∂q/∂u, and the shape that it gives the Hessian.

use super::energy::{Energy, StoredEntry, place_in_band};
use super::kernel::Footprint;
use super::sparse_map::{CopyRun, Copying, SparseMap};
use super::wires::{Wire, Wiring};
use crate::algebra::expr::{Arena, Symbol};
use crate::algebra::tape::{Graph, Value};
use crate::base::error::Result;
use crate::calculus::equations::lowering_in_unknowns;
use crate::numerics::Profile;

/// An entry of J.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub unknown: usize,
    pub slope: Value,
}

/// An entry of the lower triangle of ∇²q.
pub(super) struct Bend {
    pub coordinate: usize,
    pub row: usize,
    pub column: usize,
    pub value: Value,
}

/// A row of H_q whose coordinates are consecutive unknowns, so that it is a row of H_u too. A long curve has few others.
#[derive(Clone, Copy)]
struct PlainRow {
    /// Where its diagonal entry is stored, and the unknown of that.
    place: u32,
    unknown: u32,
    length: u32,
}

/// What of H_q can be other than zero.
#[derive(Default)]
pub(super) struct Pattern {
    plain_rows: Vec<PlainRow>,
    /// Those of the other rows, and the extra ones.
    entries: Vec<StoredEntry>,
}

/// The map from the unknowns to the coordinates with its derivatives, as a graph.
pub(super) struct PointMap {
    pub graph: Graph,
    pub inputs: Vec<Value>,
    pub wires: Vec<Wire>,
    /// From each unknown that is a coordinate to its place on the grid.
    pub free: Vec<Copying>,
    /// The places of the other coordinates, and their values.
    pub tied: Vec<usize>,
    pub positions: Vec<Value>,
    /// The rows of J one after another, and where each starts.
    pub links: Vec<Link>,
    row_starts: Vec<u32>,
}

impl PointMap {
    pub fn new(mut arena: Arena, wiring: Wiring) -> Result<Self> {
        let Wiring { grid, unknowns, .. } = wiring;
        let mut free = Vec::new();
        let mut unknown_at = vec![None; grid.len()];
        for (unknown, symbol) in unknowns.symbols().iter().enumerate() {
            if let Symbol::Coordinate(point, axis) = *symbol {
                unknown_at[grid.place(point, axis)] = Some(unknown as u32);
                free.push(Copying { from: unknown as u32, to: grid.place(point, axis) as u32 });
            }
        }
        let tied: Vec<usize> = (0..grid.len()).filter(|&place| unknown_at[place].is_none()).collect();
        let slopes: Vec<_> = tied.iter().map(|&place| unknowns.slopes(&mut arena, grid.symbol(place))).collect();
        arena.check()?;

        let mut lowering = lowering_in_unknowns(&arena, unknowns);
        let positions = tied.iter().map(|&place| lowering.symbol(grid.symbol(place))).collect();
        let mut slopes = slopes.into_iter();
        let mut links = Vec::with_capacity(grid.len());
        let mut row_starts = Vec::with_capacity(grid.len() + 1);
        for unknown in unknown_at {
            row_starts.push(links.len() as u32);
            match unknown {
                Some(unknown) => links.push(Link { unknown: unknown as usize, slope: Value::ONE }),
                None => {
                    let row = slopes.next().into_iter().flatten();
                    links.extend(row.map(|slope| Link { unknown: slope.unknown, slope: lowering.scalar(slope.value) }));
                }
            }
        }
        row_starts.push(links.len() as u32);

        let wires = wiring.by_unknowns(lowering.inputs.keys())?;
        let inputs = lowering.inputs.into_values().collect();
        Ok(Self { graph: lowering.graph, inputs, wires, free, tied, positions, links, row_starts })
    }

    /// Where the row of J for this coordinate is among the links.
    #[inline(always)]
    pub fn row(&self, coordinate: usize) -> std::ops::Range<usize> {
        self.row_starts[coordinate] as usize..self.row_starts[coordinate + 1] as usize
    }

    pub fn bends(&mut self) -> Vec<Bend> {
        let unknown =
            |(wire, &input): (&Wire, &Value)| if let Wire::Unknown(k) = *wire { Some((k, input)) } else { None };
        let (numbers, variables): (Vec<usize>, Vec<Value>) =
            self.wires.iter().zip(&self.inputs).filter_map(unknown).unzip();
        let mut firsts = Vec::new();
        for &coordinate in &self.tied {
            firsts.extend(self.links[self.row(coordinate)].iter().map(|&link| (coordinate, link)));
        }

        let slopes: Vec<Value> = firsts.iter().map(|(_, link)| link.slope).collect();
        let mut bends = Vec::new();
        for (&(coordinate, link), seconds) in firsts.iter().zip(self.graph.jacobian(&slopes, &variables)) {
            let row =
                seconds.into_iter().map(|(k, value)| Bend { coordinate, row: link.unknown, column: numbers[k], value });
            bends.extend(row.filter(|bend| bend.column <= bend.row));
        }
        bends
    }

    pub fn pattern(&self, energy: &Energy, others: &[Footprint]) -> Pattern {
        let band = energy.band;
        let mut pattern = Pattern { plain_rows: Vec::with_capacity(self.free.len()), entries: Vec::new() };
        // The unknown that the last coordinate was, and how many consecutive ones ended there.
        let mut last = None;
        let mut consecutive = 0;
        for (row, marks) in energy.written(others).chunks_exact(band).enumerate() {
            let unknown = match self.links[self.row(row)] {
                [Link { unknown, slope: Value::ONE }] => Some(unknown),
                _ => None,
            };
            consecutive = if last.map(|last| last + 1) == unknown { consecutive + 1 } else { 1 };
            last = unknown;

            let Some(first) = marks.iter().position(|&is_written| is_written) else { continue };
            let length = band - first;
            match unknown.filter(|_| consecutive >= length) {
                Some(unknown) => pattern.plain_rows.push(PlainRow {
                    place: place_in_band(band, row, row) as u32,
                    unknown: unknown as u32,
                    length: length as u32,
                }),
                None => {
                    let columns = (0..length).filter(|back| marks[band - 1 - back]).map(|back| row - back);
                    pattern.entries.extend(columns.map(|column| StoredEntry {
                        place: place_in_band(band, row, column) as u32,
                        row: row as u32,
                        column: column as u32,
                    }));
                }
            }
        }
        pattern.entries.extend(&energy.extras);
        pattern
    }

    /// The first column of each row of H_u, from what it is without any entry.
    pub fn widen(&mut self, mut first_columns: Vec<usize>, pattern: &Pattern, bends: &[Bend]) -> Result<Vec<usize>> {
        let mut include = |a: usize, b: usize| first_columns[a.max(b)] = first_columns[a.max(b)].min(a.min(b));
        for row in &pattern.plain_rows {
            include(row.unknown as usize, (row.unknown + 1 - row.length) as usize);
        }
        for entry in &pattern.entries {
            let rows = &self.links[self.row(entry.row as usize)];
            let columns = &self.links[self.row(entry.column as usize)];
            if let ([a], [b]) = (rows, columns) {
                include(a.unknown, b.unknown);
            } else if self.graph.spend(rows.len() * columns.len() / 2) {
                rows.iter().for_each(|a| columns.iter().for_each(|b| include(a.unknown, b.unknown)));
            }
        }
        bends.iter().for_each(|bend| include(bend.row, bend.column));
        self.graph.check()?;

        Ok(first_columns)
    }

    /// From the stored entries of H_q to those of Jᵀ H_q J.
    pub fn hessian_map(&mut self, profile: &Profile, pattern: &Pattern, outputs: &mut Vec<Value>) -> SparseMap {
        let mut map = SparseMap::default();
        for row in &pattern.plain_rows {
            let [place, unknown, length] = [row.place, row.unknown, row.length].map(|own| own as usize);
            map.push_run(CopyRun {
                from: place + 1 - length,
                to: profile.place(unknown, unknown + 1 - length),
                length,
            });
        }
        for entry in &pattern.entries {
            let is_diagonal = entry.row == entry.column;
            let columns = &self.links[self.row(entry.column as usize)];
            for a in &self.links[self.row(entry.row as usize)] {
                for b in columns.iter().filter(|b| !is_diagonal || b.unknown <= a.unknown) {
                    let mut factor = if a.slope == Value::ONE { b.slope } else { self.graph.mul(a.slope, b.slope) };
                    // An entry below the diagonal also stands for its mirror image.
                    if a.unknown == b.unknown && !is_diagonal {
                        factor = self.graph.add(factor, factor);
                    }
                    let to = profile.place(a.unknown.max(b.unknown), a.unknown.min(b.unknown));
                    map.push(entry.place as usize, to, factor, outputs);
                }
            }
        }
        map
    }
}
