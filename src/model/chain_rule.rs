//! The chain rule from coordinates q to unknowns u, compiled: with J = ∂q/∂u,
//! g_u = Jᵀ g_q and H_u = Jᵀ H_q J + Σ g_q ∇²q. Most coordinates are unknowns themselves, and are
//! only copied.

use super::assembler::{PointDerivatives, add};
use super::energy::{Energy, StoredEntry, place_in_band};
use super::explicit::lowering_in_unknowns;
use super::grid::too_large;
use super::kernel::Footprint;
use super::wires::{Sources, Wire, Wiring};
use crate::error::Result;
use crate::expr::{Arena, Symbol};
use crate::limits;
use crate::numeric::{Number, vectorised};
use crate::solve::{DENSE, Profile, Quadratic};
use crate::sorting::Order;
use crate::tape::{Graph, Machine, Tape, Value};

#[derive(Clone, Copy)]
struct Copying {
    from: u32,
    to: u32,
}

#[derive(Clone, Copy)]
struct Scaling {
    from: u32,
    to: u32,
    /// The output of the tape that is the factor.
    output: u32,
}

/// So many consecutive copies.
#[derive(Clone, Copy)]
struct CopyRun {
    from: usize,
    to: usize,
    length: usize,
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
struct Pattern {
    plain_rows: Vec<PlainRow>,
    /// Those of the other rows, and the extra ones.
    entries: Vec<StoredEntry>,
}

/// A sparse linear map whose entries are 1, or outputs of the tape.
#[derive(Default)]
struct SparseMap {
    runs: Vec<CopyRun>,
    copies: Vec<Copying>,
    scalings: Vec<Scaling>,
}

impl SparseMap {
    #[inline(always)]
    fn push(&mut self, from: usize, to: usize, factor: Value, outputs: &mut Vec<Value>) {
        if factor == Value::ONE {
            self.copies.push(Copying { from: from as u32, to: to as u32 });
        } else {
            self.scalings.push(Scaling { from: from as u32, to: to as u32, output: outputs.len() as u32 });
            outputs.push(factor);
        }
    }

    fn push_run(&mut self, run: CopyRun) {
        match self.runs.last_mut() {
            Some(last) if [last.from, last.to].map(|start| start + last.length) == [run.from, run.to] => {
                last.length += run.length;
            }
            _ => self.runs.push(run),
        }
    }

    #[inline(always)]
    fn add<T: Number>(&self, machine: &Machine<T>, source: &[T], target: &mut [T]) {
        for &CopyRun { from, to, length } in &self.runs {
            for (sum, term) in target[to..][..length].iter_mut().zip(&source[from..][..length]) {
                add(sum, term);
            }
        }
        for &Copying { from, to } in &self.copies {
            add(&mut target[to as usize], &source[from as usize]);
        }
        for &Scaling { from, to, output } in &self.scalings {
            target[to as usize].add_product(machine.output(output as usize), &source[from as usize]);
        }
    }
}

/// An entry of J.
#[derive(Clone, Copy)]
struct Link {
    unknown: usize,
    slope: Value,
}

/// An entry of the lower triangle of ∇²q.
struct Bend {
    coordinate: usize,
    row: usize,
    column: usize,
    value: Value,
}

/// The map from the unknowns to the coordinates with its derivatives, as a graph.
struct PointMap {
    graph: Graph,
    inputs: Vec<Value>,
    wires: Vec<Wire>,
    /// From each unknown that is a coordinate to its place on the grid.
    free: Vec<Copying>,
    /// The places of the other coordinates, and their values.
    tied: Vec<usize>,
    positions: Vec<Value>,
    /// The rows of J one after another, and where each starts.
    links: Vec<Link>,
    row_starts: Vec<u32>,
}

impl PointMap {
    fn new(mut arena: Arena, wiring: Wiring) -> Result<Self> {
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

        let wires = lowering.inputs.keys().map(|&symbol| wiring.by_unknowns(symbol)).collect();
        let inputs = lowering.inputs.into_values().collect();
        Ok(Self { graph: lowering.graph, inputs, wires, free, tied, positions, links, row_starts })
    }

    /// Where the row of J for this coordinate is among the links.
    #[inline(always)]
    fn row(&self, coordinate: usize) -> std::ops::Range<usize> {
        self.row_starts[coordinate] as usize..self.row_starts[coordinate + 1] as usize
    }

    fn bends(&mut self) -> Vec<Bend> {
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

    fn pattern(&self, energy: &Energy, others: &[Footprint]) -> Pattern {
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
    fn widen(&mut self, mut first_columns: Vec<usize>, pattern: &Pattern, bends: &[Bend]) -> Result<Vec<usize>> {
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
    fn hessian_map(&mut self, profile: &Profile, pattern: &Pattern, outputs: &mut Vec<Value>) -> SparseMap {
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

/// An entry of J: 1, or an output of the chain rule's tape.
#[derive(Clone, Copy)]
pub(super) struct PointSlope {
    pub unknown: u32,
    pub output: Option<u32>,
}

/// The rows of J, for carrying sparse gradients to the unknowns.
#[derive(Default)]
pub(super) struct PointSlopes {
    starts: Vec<u32>,
    slopes: Vec<PointSlope>,
}

impl PointSlopes {
    #[inline(always)]
    pub fn of(&self, coordinate: usize) -> &[PointSlope] {
        &self.slopes[self.starts[coordinate] as usize..self.starts[coordinate + 1] as usize]
    }
}

pub(super) struct ChainRule {
    pub profile: Profile,
    /// A bound on the multiplications of one factorisation.
    pub factoring_cost: usize,
    /// The low-rank pairs that H_u keeps apart. A small system adds them into its matrix.
    pub pairs: usize,
    /// Its outputs are the tied coordinates, and then the factors of the maps.
    pub tape: Tape,
    wires: Vec<Wire>,
    free: Vec<Copying>,
    tied: Vec<usize>,
    /// Jᵀ.
    gradient: SparseMap,
    /// From H_q to Jᵀ H_q J.
    hessian: SparseMap,
    /// From g_q to Σ g_q ∇²q.
    curvature: SparseMap,
}

impl ChainRule {
    pub fn new(arena: Arena, energy: &Energy, wiring: Wiring, others: &[Footprint]) -> Result<Self> {
        let mut map = PointMap::new(arena, wiring)?;
        let bends = map.bends();
        let pattern = map.pattern(energy, others);

        let unknowns = wiring.unknowns.count();
        let is_dense = energy.pairs > 0 && unknowns <= DENSE;
        let first_columns = if is_dense { vec![0; unknowns] } else { (0..unknowns).collect() };
        let first_columns = map.widen(first_columns, &pattern, &bends)?;
        // Low-rank terms can make up for a pivot of zero, whose inverse the padding would spread as NaN.
        let profile = if energy.pairs == 0 { Profile::padded(&first_columns) } else { Profile::new(&first_columns) };
        let factoring_cost = profile.cost();
        if profile.entries() > limits::MATRIX_ENTRIES || factoring_cost > limits::STEP_COST {
            return Err(too_large("the Jacobian"));
        }

        let mut outputs = map.positions.clone();
        let mut gradient = SparseMap { copies: Vec::with_capacity(map.links.len()), ..SparseMap::default() };
        for coordinate in 0..wiring.grid.len() {
            for link in &map.links[map.row(coordinate)] {
                gradient.push(coordinate, link.unknown, link.slope, &mut outputs);
            }
        }
        let hessian = map.hessian_map(&profile, &pattern, &mut outputs);
        let mut curvature = SparseMap::default();
        for bend in bends {
            curvature.push(bend.coordinate, profile.place(bend.row, bend.column), bend.value, &mut outputs);
        }

        Ok(Self {
            profile,
            factoring_cost,
            pairs: if is_dense { 0 } else { energy.pairs },
            tape: map.graph.compile(&map.inputs, &outputs)?,
            wires: map.wires,
            free: map.free,
            tied: map.tied,
            gradient,
            hessian,
            curvature,
        })
    }

    /// J by coordinates, of which there are this many.
    pub fn slopes(&self, coordinates: usize) -> PointSlopes {
        let ones = self.gradient.copies.iter().map(|copy| (copy.from, PointSlope { unknown: copy.to, output: None }));
        let others = self
            .gradient
            .scalings
            .iter()
            .map(|own| (own.from, PointSlope { unknown: own.to, output: Some(own.output) }));
        let mut all: Vec<_> = ones.chain(others).collect();
        all.order_by_key(|(coordinate, _)| *coordinate);
        let mut starts = vec![0; coordinates + 1];
        all.iter().for_each(|(coordinate, _)| starts[*coordinate as usize + 1] += 1);
        (0..coordinates).for_each(|k| starts[k + 1] += starts[k]);
        PointSlopes { starts, slopes: all.into_iter().map(|(_, slope)| slope).collect() }
    }

    /// Works out the coordinates, and leaves their derivatives in the machine.
    #[inline(never)]
    pub fn place<T: Number>(&self, machine: &mut Machine<T>, unknowns: &[T], inputs: &[T], points: &mut [T]) {
        Sources { unknowns, inputs, ..Sources::NONE }.run(machine, &self.wires);
        for (k, &place) in self.tied.iter().enumerate() {
            points[place] = machine.output(k).clone();
        }
        for &Copying { from, to } in &self.free {
            points[to as usize] = unknowns[from as usize].clone();
        }
    }

    /// `spare` holds two vectors of the length of the unknowns, if pairs are added into the matrix.
    #[inline(never)]
    pub fn apply<T: Number>(
        &self,
        machine: &Machine<T>,
        by_points: &PointDerivatives<T>,
        spare: &mut [Vec<T>; 2],
        by_unknowns: &mut Quadratic<T>,
    ) {
        vectorised::<T, _>(
            #[inline(always)]
            || self.carry(machine, by_points, spare, by_unknowns),
        );
    }

    #[inline(always)]
    fn carry<T: Number>(
        &self,
        machine: &Machine<T>,
        by_points: &PointDerivatives<T>,
        spare: &mut [Vec<T>; 2],
        by_unknowns: &mut Quadratic<T>,
    ) {
        by_unknowns.gradient.fill(T::zero());
        by_unknowns.hessian.fill(T::zero());
        self.gradient.add(machine, &by_points.gradient, &mut by_unknowns.gradient);
        self.hessian.add(machine, &by_points.hessian, &mut by_unknowns.hessian);
        self.curvature.add(machine, &by_points.gradient, &mut by_unknowns.hessian);

        for (k, pair) in by_points.pairs.iter().enumerate() {
            let carried = by_unknowns.pairs.get_mut(k).unwrap_or(&mut *spare);
            for (source, target) in pair.iter().zip(carried.iter_mut()) {
                target.fill(T::zero());
                self.gradient.add(machine, source, target);
            }
            let [u, w] = &*spare;
            for i in 0..u.len() {
                for (j, entry) in by_unknowns.hessian[self.profile.row(i).1].iter_mut().enumerate() {
                    add(entry, &u[i].times(&w[j]).plus(&w[i].times(&u[j])));
                }
            }
        }
    }
}
