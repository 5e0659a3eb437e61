//! The chain rule from coordinates q to unknowns u, compiled: with J = ∂q/∂u,
//! g_u = Jᵀ g_q and H_u = Jᵀ H_q J + Σ g_q ∇²q. Most coordinates are unknowns themselves, and are
//! only copied.

use super::assembler::{PointDerivatives, add};
use super::energy::Energy;
use super::grid::too_large;
use super::kernel::Footprint;
use super::point_map::PointMap;
use super::sparse_map::{CopyRun, Copying, SparseMap};
use super::wires::{Sources, Wire, Wiring};
use crate::algebra::expr::Arena;
use crate::algebra::tape::{Machine, Tape};
use crate::base::error::Result;
use crate::base::limits;
use crate::base::number::{Number, vectorised};
use crate::numerics::{DENSE, Profile, Quadratic};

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
    free: Vec<CopyRun>,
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
        let entries: usize = (0..unknowns).map(|row| profile.row(row).1.len()).sum();
        if entries > limits::MATRIX_ENTRIES || factoring_cost > limits::STEP_COST {
            return Err(too_large("the Jacobian"));
        }

        let mut outputs = map.positions.clone();
        let mut gradient = SparseMap::default();
        gradient.copies.reserve(map.links.len());
        for coordinate in 0..wiring.grid.len() {
            for link in &map.links[map.row(coordinate)] {
                gradient.push(coordinate, link.unknown, link.slope, &mut outputs);
            }
        }
        gradient.find_runs();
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
            free: map.free.chunk_by(Copying::is_followed_by).map(CopyRun::of).collect(),
            tied: map.tied,
            gradient,
            hessian,
            curvature,
        })
    }

    /// J by coordinates, of which there are this many.
    pub fn slopes(&self, coordinates: usize) -> PointSlopes {
        let ones = self.gradient.ones().map(|copy| (copy.from, PointSlope { unknown: copy.to, output: None }));
        let others = self
            .gradient
            .scalings
            .iter()
            .map(|own| (own.from, PointSlope { unknown: own.to, output: Some(own.output) }));
        let mut all: Vec<_> = ones.chain(others).collect();
        all.sort_by_key(|(coordinate, _)| *coordinate);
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
        for &CopyRun { from, to, length } in &self.free {
            points[to..][..length].clone_from_slice(&unknowns[from..][..length]);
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
        self.gradient.write(machine, &by_points.gradient, &mut by_unknowns.gradient);
        self.hessian.write(machine, &by_points.hessian, &mut by_unknowns.hessian);
        self.curvature.add_singles(machine, &by_points.gradient, &mut by_unknowns.hessian);

        for (k, pair) in by_points.pairs.iter().enumerate() {
            let carried = by_unknowns.pairs.get_mut(k).unwrap_or(&mut *spare);
            for (source, target) in pair.iter().zip(carried.iter_mut()) {
                self.gradient.write(machine, source, target);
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
