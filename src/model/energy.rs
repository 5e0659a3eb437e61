//! L with its gradient and Hessian, as a function of the coordinates of all the points it uses.
//!
//! L = F(s, q), where the totals s are its sums and integrals. Its Hessian is Σ F_s ∇²s, a band,
//! plus F_qq, a few entries, plus one low-rank pair for each total in which F is not linear.

use std::collections::{BTreeMap, BTreeSet};

use super::kernel::{Kernel, Member, Runner, add};
use super::too_large;
use super::wiring::Knowns;
use crate::error::Result;
use crate::expr::{Arena, Fold, Function, Node, Rewriter, Scalar, Series, Symbol, Traits};
use crate::geometry::Axis;
use crate::language::Instance;
use crate::limits;
use crate::numeric::Number;
use crate::tape::{Lowering, Machine, Tape, Value};

/// The coordinates of consecutive points, one after another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub first: i32,
    pub last: i32,
    pub dim: usize,
}

impl Grid {
    pub fn len(self) -> usize {
        self.coordinate(self.last + 1)
    }

    /// The place of the first coordinate of a point.
    pub fn coordinate(self, point: i32) -> usize {
        (point - self.first).max(0) as usize * self.dim
    }

    pub fn symbol(self, coordinate: usize) -> Symbol {
        Symbol::Coordinate(self.first + (coordinate / self.dim) as i32, Axis::ALL[coordinate % self.dim])
    }
}

/// What an output of the outer tape is added to.
#[derive(Clone, Copy, Debug)]
enum Target {
    Gradient(usize),
    Hessian(usize),
    /// The second vector of a pair, at a coordinate.
    Pair(usize, usize),
    /// The second vector of a pair, as the factor of the first vector of another.
    Mix(usize, usize),
}

pub(super) struct Energy {
    pub grid: Grid,
    /// Entry (i, j) of the band is stored at `i * band + i - j`.
    pub band: usize,
    /// The row and column of each entry that is stored after the band.
    pub extras: Vec<(usize, usize)>,
    pub pairs: usize,
    kernels: Vec<Kernel>,
    totals: usize,
    /// The inputs of the outer tapes are the totals, then these coordinates, then these knowns.
    coordinates: Vec<usize>,
    knowns: Vec<usize>,
    weights: Tape,
    /// L, then a value for each of the targets.
    outer: Tape,
    targets: Vec<Target>,
}

/// A short product is written out, and so may have factors that are zero. A long one becomes
/// ±exp(Σ log|f|), which keeps the Hessian banded.
fn products_as_sums(arena: &mut Arena, lagrangian: Scalar) -> Scalar {
    let rule = |arena: &mut Arena, id| match *arena.node(id) {
        Node::Series(series, body) if series.fold == Fold::Product && series.len() > 32 => {
            let [size, sign] = [Function::Abs, Function::Sign].map(|function| arena.call(function, body));
            let (log, twice_negative) = (arena.call(Function::Log, size), arena.sub(Scalar::ONE, sign));
            let [log, twice_negatives] =
                [log, twice_negative].map(|f| arena.series(Series { fold: Fold::Sum, ..series }, f));
            let (pi, half) = (arena.symbol(Symbol::Pi), arena.rational((1, 2).into()));
            let angle = arena.product([pi, half, twice_negatives]);
            let cosine = arena.call(Function::Cos, angle);
            let factors = [arena.call(Function::Exp, log), arena.call(Function::Sign, cosine)];
            Some(arena.product(factors).0)
        }
        _ => None,
    };
    Rewriter::new(rule).scalar(arena, lagrangian)
}

impl Energy {
    pub fn new(instance: &mut Instance, knowns: &mut Knowns) -> Result<Self> {
        let lagrangian = products_as_sums(&mut instance.arena, instance.lagrangian);
        instance.arena.check()?;
        let (arena, [low, high]) =
            (&instance.arena, instance.reach.ends.each_ref().map(|end| end.as_ref().map_or(1, |e| e.0)));
        let grid = Grid { first: low.min(1), last: high.max(instance.n()), dim: arena.dim.count() };
        if (grid.last - grid.first) as usize > limits::POINTS + 1000 {
            return Err(too_large("the range of points"));
        }
        // A total that holds another, or a fixed point, is not one of many like terms. It is written out.
        let (mut lowering, mut totals, mut variables) = (super::lowering(instance), Vec::new(), Vec::new());
        for id in arena.reachable([lagrangian.0], |_| true) {
            let (series, body) = match *arena.node(id) {
                Node::Series(series, body) if series.fold == Fold::Sum && !arena.has(id, Traits::ALONG) => {
                    (Some(series), body)
                }
                Node::Integral(body) if !arena.has(id, Traits::RUNNING) => (None, body),
                _ => continue,
            };
            if !arena.has(body.0, Traits::SERIES | Traits::INTEGRAL | Traits::EXPLICIT)
                && arena.has(id, Traits::VARIABLE)
            {
                totals.push((series, body));
                variables.push(lowering.graph.input());
                lowering.bind(id, &variables[variables.len() - 1..]);
            }
        }
        let value = lowering.scalar(lagrangian);
        let Lowering { mut graph, inputs: symbols, .. } = lowering;
        let (mut coordinates, mut constants, mut known_numbers) = (Vec::new(), Vec::new(), Vec::new());
        for (symbol, input) in symbols {
            if let Symbol::Coordinate(point, axis) = symbol {
                coordinates.push(grid.coordinate(point) + axis as usize);
                variables.push(input);
            } else {
                known_numbers.push(knowns.number(symbol));
                constants.push(input);
            }
        }
        let slopes = graph.gradient(value, &variables);
        let (second, r) = (graph.jacobian(&slopes, &variables), totals.len());
        graph.check()?;
        let coupled: BTreeSet<usize> = second.iter().flatten().map(|entry| entry.0).filter(|&j| j < r).collect();
        let coupled = Vec::from_iter(coupled);
        let pair = |total: usize| coupled.binary_search(&total).ok();
        let mut groups: BTreeMap<Option<Series>, Vec<Member>> = BTreeMap::new();
        for (total, &(series, body)) in totals.iter().enumerate() {
            let member = Member { total, body, weight: graph.as_rational(slopes[total]), coupled: pair(total) };
            groups.entry(series).or_default().push(member);
        }
        let mut kernels = Vec::new();
        for (series, members) in groups {
            kernels.push(Kernel::new(instance, grid, series, &members, knowns)?);
            graph.spend(200 + 4 * kernels[kernels.len() - 1].size());
            graph.check()?;
        }
        let band = 1 + kernels.iter().map(Kernel::bandwidth).max().unwrap_or(0);
        let cost = kernels.iter().map(Kernel::cost).sum::<usize>();
        if grid.len() * (band + 2 * coupled.len().pow(2)) > limits::MATRIX_ENTRIES || cost > limits::STEP_COST {
            return Err(too_large("the Hessian"));
        }
        let (mut outputs, mut extras, half) = (Vec::new(), Vec::new(), graph.numbers.ratio(1, 2));
        for (i, row) in second.iter().enumerate() {
            outputs.extend((i >= r).then(|| (Target::Gradient(coordinates[i - r]), slopes[i])));
            for &(j, entry) in row {
                outputs.extend(match (pair(i), pair(j)) {
                    (Some(a), Some(b)) => Some((Target::Mix(a, b), graph.scaled(half, entry))),
                    (_, Some(b)) if i >= r => Some((Target::Pair(b, coordinates[i - r]), entry)),
                    _ if (r..=i).contains(&j) => {
                        extras.push((coordinates[i - r], coordinates[j - r]));
                        Some((Target::Hessian(grid.len() * band + extras.len() - 1), entry))
                    }
                    _ => None,
                });
            }
        }
        let inputs = [variables, constants].concat();
        let values: Vec<Value> = [value].into_iter().chain(outputs.iter().map(|output| output.1)).collect();
        Ok(Self {
            grid,
            band,
            extras,
            pairs: coupled.len(),
            kernels,
            totals: r,
            coordinates,
            knowns: known_numbers,
            weights: graph.compile(&inputs, &slopes[..r])?,
            outer: graph.compile(&inputs, &values)?,
            targets: outputs.into_iter().map(|output| output.0).collect(),
        })
    }

    pub fn cost(&self) -> usize {
        self.outer.len() + self.grid.len() * self.band + self.kernels.iter().map(Kernel::cost).sum::<usize>()
    }

    /// The place, row and column of each stored entry of the Hessian that can be other than zero.
    pub fn entries(&self) -> Vec<[u32; 3]> {
        let mut written = vec![false; self.grid.len() * self.band];
        self.kernels.iter().for_each(|kernel| kernel.mark(self.grid, self.band, &mut written));
        let mut entries = Vec::with_capacity(written.len() + self.extras.len());
        for (row, marks) in written.chunks_exact(self.band).enumerate() {
            for k in (0..self.band).filter(|&k| marks[k]) {
                entries.push([row * self.band + k, row, row - k].map(|k| k as u32));
            }
        }
        entries.extend(
            self.extras
                .iter()
                .zip(written.len()..)
                .map(|(&(row, column), place)| [place, row, column].map(|k| k as u32)),
        );
        entries
    }
}

/// What the kernels and the outer function add up.
pub(super) struct Totals<T> {
    pub values: Vec<T>,
    pub weights: Vec<T>,
    pub gradient: Vec<T>,
    pub hessian: Vec<T>,
    /// The gradient u of a coupled total, and the w for which the Hessian has the term u wᵀ + w uᵀ.
    pub pairs: Vec<[Vec<T>; 2]>,
}

/// An energy with the memory to evaluate it.
pub(super) struct Assembler<'a, T> {
    energy: &'a Energy,
    runners: Vec<Runner<'a, T>>,
    weights: Machine<'a, T>,
    outer: Machine<'a, T>,
    pub totals: Totals<T>,
}

impl<'a, T: Number> Assembler<'a, T> {
    pub fn new(energy: &'a Energy, bits: u32) -> Self {
        let (zeros, len) = (|len| vec![T::zero(); len], energy.grid.len());
        Self {
            energy,
            runners: energy.kernels.iter().map(|kernel| Runner::new(kernel, energy.grid, energy.band, bits)).collect(),
            weights: Machine::new(&energy.weights, 1, bits),
            outer: Machine::new(&energy.outer, 1, bits),
            totals: Totals {
                values: zeros(energy.totals),
                weights: zeros(energy.totals),
                gradient: zeros(len),
                hessian: zeros(len * energy.band + energy.extras.len()),
                pairs: (0..energy.pairs).map(|_| [zeros(len), zeros(len)]).collect(),
            },
        }
    }

    /// Returns L, and leaves its derivatives in `totals`.
    #[inline(always)]
    pub fn assemble(&mut self, points: &[T], knowns: &[T]) -> T {
        let Self { energy, totals, .. } = self;
        for vector in totals.pairs.iter_mut().flatten().chain([&mut totals.gradient, &mut totals.hessian]) {
            vector.fill(T::zero());
        }
        // The weights depend on the coupled totals alone, so the first pass leaves the others out.
        for (machine, derivatives) in [(&mut self.weights, false), (&mut self.outer, true)] {
            for runner in &mut self.runners {
                runner.run(points, knowns, totals, derivatives);
            }
            let coordinates = energy.coordinates.iter().map(|&k| &points[k]);
            let inputs = totals.values.iter().chain(coordinates).chain(energy.knowns.iter().map(|&k| &knowns[k]));
            machine.inputs().iter_mut().zip(inputs).for_each(|(input, value)| *input = value.clone());
            machine.run(1);
            if !derivatives {
                totals.weights.iter_mut().enumerate().for_each(|(k, weight)| *weight = machine.output(k).clone());
            }
        }
        for (k, target) in energy.targets.iter().enumerate() {
            let value = self.outer.output(k + 1);
            match *target {
                Target::Gradient(coordinate) => add(&mut totals.gradient[coordinate], value),
                Target::Hessian(place) => add(&mut totals.hessian[place], value),
                Target::Pair(pair, coordinate) => add(&mut totals.pairs[pair][1][coordinate], value),
                Target::Mix(pair, other) => {
                    let mut w = std::mem::take(&mut totals.pairs[pair][1]);
                    w.iter_mut().zip(&totals.pairs[other][0]).for_each(|(w, u)| w.add_product(value, u));
                    totals.pairs[pair][1] = w;
                }
            }
        }
        self.outer.output(0).clone()
    }
}
