//! The chain rule from coordinates q to unknowns u: g_u = Jᵀ g_q and H_u = Jᵀ H_q J + Σ g_q ∇²q.
//! Most coordinates are unknowns themselves, and are only copied.

use rustc_hash::FxHashMap;

use super::energy::{Energy, Totals};
use super::kernel::add;
use super::too_large;
use super::wiring::{Knowns, Wire};
use crate::error::Result;
use crate::language::Instance;
use crate::limits;
use crate::numeric::Number;
use crate::solve::{DENSE, Profile, Quadratic};
use crate::tape::{Lowering, Machine, Tape, Value};
use crate::variation::Boundary;

/// A sparse linear map whose entries are 1, or outputs of the tape.
#[derive(Default)]
struct Map {
    copies: Vec<[u32; 2]>,
    /// From, to, and the number of the output.
    products: Vec<[u32; 3]>,
}

impl Map {
    fn push(&mut self, from: usize, to: usize, factor: Value, outputs: &mut Vec<Value>) {
        if factor == Value::ONE {
            self.copies.push([from as u32, to as u32]);
        } else {
            self.products.push([from, to, outputs.len()].map(|k| k as u32));
            outputs.push(factor);
        }
    }

    #[inline(always)]
    fn add<T: Number>(&self, machine: &Machine<T>, source: &[T], target: &mut [T]) {
        for &[from, to] in &self.copies {
            add(&mut target[to as usize], &source[from as usize]);
        }
        for &[from, to, output] in &self.products {
            target[to as usize].add_product(machine.output(output as usize), &source[from as usize]);
        }
    }
}

pub(super) struct Reduction {
    pub profile: Profile,
    /// The pairs that are left after reduction. In a small system they are added into the matrix.
    pub pairs: usize,
    pub tape: Tape,
    wires: Vec<Wire>,
    /// The coordinate of each unknown that is one, and the coordinate of each of the first outputs.
    free: Vec<[u32; 2]>,
    tied: Vec<usize>,
    gradient: Map,
    hessian: Map,
    curvature: Map,
}

impl Reduction {
    pub fn new(instance: &Instance, boundary: &Boundary, energy: &Energy, knowns: &mut Knowns) -> Result<Self> {
        let (grid, m) = (energy.grid, boundary.unknowns.len());
        let (mut free, mut tied, mut outputs) = (Vec::new(), Vec::new(), Vec::new());
        let mut lowering = super::bounded_lowering(instance, boundary);
        let mut own = vec![None; grid.len()];
        for (unknown, symbol) in boundary.unknowns.iter().enumerate() {
            if let crate::expr::Symbol::Coordinate(point, axis) = *symbol {
                own[grid.coordinate(point) + axis as usize] = Some([(unknown, Value::ONE)]);
                free.push([unknown as u32, (grid.coordinate(point) + axis as usize) as u32]);
            }
        }
        for coordinate in (0..grid.len()).filter(|&coordinate| own[coordinate].is_none()) {
            tied.push(coordinate);
            outputs.push(lowering.symbol(grid.symbol(coordinate)));
        }
        let Lowering { mut graph, inputs, .. } = lowering;
        let wires: Vec<Wire> = inputs.keys().map(|&symbol| knowns.wire(symbol)).collect();
        let unknown =
            |(wire, &input): (&Wire, &Value)| if let Wire::Unknown(k) = *wire { Some((k, input)) } else { None };
        let (numbers, variables): (Vec<usize>, Vec<Value>) =
            wires.iter().zip(inputs.values()).filter_map(unknown).unzip();
        let mut derivatives = |values: &[Value]| -> Vec<Vec<(usize, Value)>> {
            let rows = graph.jacobian(values, &variables);
            rows.into_iter().map(|row| row.into_iter().map(|(k, slope)| (numbers[k], slope)).collect()).collect()
        };
        let slopes: FxHashMap<usize, Vec<(usize, Value)>> = tied.iter().copied().zip(derivatives(&outputs)).collect();
        let links =
            |coordinate: usize| own[coordinate].as_ref().map_or_else(|| &slopes[&coordinate][..], |own| &own[..]);
        let firsts: Vec<_> = tied.iter().flat_map(|&q| links(q).iter().map(move |&(a, slope)| (q, a, slope))).collect();
        let seconds = derivatives(&firsts.iter().map(|first| first.2).collect::<Vec<_>>());
        let bends =
            firsts.iter().zip(&seconds).flat_map(|(&(q, a, _), row)| row.iter().map(move |&(b, bend)| (q, a, b, bend)));
        let bends: Vec<_> = bends.filter(|&(_, a, b, _)| b <= a).collect();

        let is_dense = energy.pairs > 0 && m <= DENSE;
        let (entries, mut starts) = (energy.entries(), Vec::from_iter((0..m).map(|i| if is_dense { 0 } else { i })));
        let mut reach = |a: usize, b: usize| starts[a.max(b)] = starts[a.max(b)].min(a.min(b));
        for (_, row, column) in entries.iter().map(|entry| entry.map(|k| k as usize).into()) {
            if let (Some([(a, _)]), Some([(b, _)])) = (own[row], own[column]) {
                reach(a, b);
            } else if graph.spend(links(row).len() * links(column).len() / 2) {
                links(row).iter().for_each(|&(a, _)| links(column).iter().for_each(|&(b, _)| reach(a, b)));
            }
        }
        bends.iter().for_each(|&(_, a, b, _)| reach(a, b));
        let profile = graph.check().map(|()| Profile::new(&starts))?;
        if profile.entries() > limits::MATRIX_ENTRIES || profile.cost() > limits::STEP_COST {
            return Err(too_large("the Jacobian"));
        }

        let (mut gradient, mut hessian, mut curvature) = (Map::default(), Map::default(), Map::default());
        for q in 0..grid.len() {
            links(q).iter().for_each(|&(a, slope)| gradient.push(q, a, slope, &mut outputs));
        }
        hessian.copies.reserve(entries.len());
        for (place, row, column) in entries.iter().map(|entry| entry.map(|k| k as usize).into()) {
            if let (Some([(a, _)]), Some([(b, _)])) = (own[row], own[column]) {
                hessian.copies.push([place as u32, profile.place(a, b) as u32]);
                continue;
            }
            for &(a, first) in links(row) {
                for &(b, second) in links(column).iter().filter(|&&(b, _)| row != column || b <= a) {
                    // An entry below the diagonal also stands for its mirror image.
                    let factor = if first == Value::ONE { second } else { graph.mul(first, second) };
                    let factor = if a == b && row != column { graph.add(factor, factor) } else { factor };
                    hessian.push(place, profile.place(a.max(b), a.min(b)), factor, &mut outputs);
                }
            }
        }
        bends.iter().for_each(|&(q, a, b, bend)| curvature.push(q, profile.place(a, b), bend, &mut outputs));
        let tape = graph.compile(&inputs.into_values().collect::<Vec<_>>(), &outputs)?;
        Ok(Self {
            profile,
            pairs: if is_dense { 0 } else { energy.pairs },
            tape,
            wires,
            free,
            tied,
            gradient,
            hessian,
            curvature,
        })
    }

    /// Works out the coordinates, and leaves their derivatives in the machine.
    #[inline(always)]
    pub fn place<T: Number>(&self, machine: &mut Machine<T>, x: &[T], knowns: &[T], points: &mut [T]) {
        machine.inputs().iter_mut().zip(&self.wires).for_each(|(input, wire)| *input = wire.read(x, knowns).clone());
        machine.run(1);
        for (k, &coordinate) in self.tied.iter().enumerate() {
            points[coordinate] = machine.output(k).clone();
        }
        for &[unknown, coordinate] in &self.free {
            points[coordinate as usize] = x[unknown as usize].clone();
        }
    }

    /// `spare` holds two vectors of the length of the unknowns, if pairs are added into the matrix.
    #[inline(always)]
    pub fn reduce<T: Number>(
        &self,
        machine: &Machine<T>,
        totals: &Totals<T>,
        spare: &mut [Vec<T>; 2],
        q: &mut Quadratic<T>,
    ) {
        q.gradient.fill(T::zero());
        q.hessian.fill(T::zero());
        self.gradient.add(machine, &totals.gradient, &mut q.gradient);
        self.hessian.add(machine, &totals.hessian, &mut q.hessian);
        self.curvature.add(machine, &totals.gradient, &mut q.hessian);
        for (k, pair) in totals.pairs.iter().enumerate() {
            let reduced = q.pairs.get_mut(k).unwrap_or(&mut *spare);
            for (source, target) in pair.iter().zip(reduced.iter_mut()) {
                target.fill(T::zero());
                self.gradient.add(machine, source, target);
            }
            let [u, w] = &*spare;
            for i in 0..u.len() {
                for (j, entry) in q.hessian[self.profile.row(i).1].iter_mut().enumerate() {
                    add(entry, &u[i].times(&w[j]).plus(&w[i].times(&u[j])));
                }
            }
        }
    }
}
