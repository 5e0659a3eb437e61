//! The summands that run over one range, or all the integrands, compiled once for every term.
//!
//! An invariant and a derivative of the spline at a Gauss node are both linear forms in a window of
//! control points. A kernel differentiates by those forms, and applies their transpose to get back
//! to the points. For invariants that transpose is the adjoint (S⁻¹ - id)^k.

use std::collections::{BTreeMap, BTreeSet};

use super::energy::{Grid, Totals};
use super::wiring::Knowns;
use crate::error::Result;
use crate::expr::{Id, Node, Scalar, Series, Symbol};
use crate::geometry::Layout;
use crate::language::Instance;
use crate::numeric::Number;
use crate::tape::{Graph, Lowering, Machine, Quadrature, Tape, Value};

/// A sum or an integral of L, as a member of a kernel.
pub(super) struct Member {
    /// Its number among the totals of the energy.
    pub total: usize,
    pub body: Scalar,
    /// ∂L/∂total, if that is a number.
    pub weight: Option<rug::Rational>,
    /// Its number among the totals in which L is not linear.
    pub coupled: Option<usize>,
}

enum Terms {
    Series(Series),
    Quadrature { layout: Layout, nodes: usize, table: Tape, columns: usize },
}

/// The inputs of the tapes are the window's coordinates, then the counter or a row of the table,
/// then the weights, then the knowns.
pub(super) struct Kernel {
    terms: Terms,
    /// The coordinate at which the first window starts, and the offset of each input from there.
    start: usize,
    window: Vec<usize>,
    weights: Vec<usize>,
    knowns: Vec<usize>,
    totals: Vec<usize>,
    /// The value of each member. Only kernels with a coupled member need it.
    values: Option<Tape>,
    /// The value of each member, then what the lists below refer to.
    full: Tape,
    /// Each entry is an offset from the window's start, and a slot of the tape.
    gradient: Vec<(usize, usize)>,
    features: Vec<(usize, Vec<(usize, usize)>)>,
    /// Each entry is a row and a column within the window, and a slot of the tape.
    hessian: Vec<(usize, usize, usize)>,
}

/// The variables of a kernel, each as a combination of the window's coordinates.
#[derive(Default)]
struct Forms {
    variables: Vec<Value>,
    weights: Vec<Vec<(usize, Value)>>,
    window: BTreeMap<usize, Value>,
}

impl Forms {
    /// Binds a vector to Σ weight × point, with points counted from the window's start.
    fn bind(&mut self, lowering: &mut Lowering, id: Id, dim: usize, points: &[(usize, Value)]) {
        for axis in 0..dim {
            let weights: Vec<_> = points.iter().map(|&(point, weight)| (point * dim + axis, weight)).collect();
            let sum = weights.iter().fold(Value::ZERO, |sum, &(offset, weight)| {
                let coordinate = *self.window.entry(offset).or_insert_with(|| lowering.graph.input());
                lowering.graph.add_product(sum, weight, coordinate)
            });
            self.variables.push(lowering.graph.variable(sum));
            self.weights.push(weights);
        }
        lowering.bind(id, &self.variables[self.variables.len() - dim..]);
    }

    /// From derivatives by the variables to derivatives by the coordinates.
    fn transpose(&self, graph: &mut Graph, slopes: impl IntoIterator<Item = (usize, Value)>) -> BTreeMap<usize, Value> {
        let mut sums = BTreeMap::new();
        for (variable, slope) in slopes.into_iter().take(if graph.spend(1) { usize::MAX } else { 0 }) {
            for &(offset, weight) in &self.weights[variable] {
                let sum = sums.entry(offset).or_insert(Value::ZERO);
                *sum = graph.add_product(*sum, weight, slope);
            }
        }
        sums.retain(|_, sum| *sum != Value::ZERO);
        sums
    }

    /// The lower triangle of Wᵀ H W.
    fn hessian(&self, graph: &mut Graph, gradient: &[Value]) -> Vec<(usize, usize, Value)> {
        let mut rows = vec![Vec::new(); gradient.len()];
        for (i, row) in graph.jacobian(gradient, &self.variables).into_iter().enumerate() {
            for (j, entry) in row.into_iter().filter(|&(j, _)| j <= i) {
                rows[i].push((j, entry));
                rows[j].extend((j < i).then_some((i, entry)));
            }
        }
        let mut columns: BTreeMap<usize, Vec<(usize, Value)>> = BTreeMap::new();
        for (i, row) in rows.into_iter().enumerate() {
            for (column, entry) in self.transpose(graph, row) {
                columns.entry(column).or_default().push((i, entry));
            }
        }
        let lower = |(column, entries)| {
            self.transpose(graph, entries).split_off(&column).into_iter().map(move |(row, v)| (row, column, v))
        };
        columns.into_iter().flat_map(lower).collect()
    }
}

impl Kernel {
    /// `series` is `None` for the kernel of the integrals.
    pub fn new(
        instance: &Instance,
        grid: Grid,
        series: Option<Series>,
        members: &[Member],
        knowns: &mut Knowns,
    ) -> Result<Self> {
        let (mut lowering, mut forms) = (super::lowering(instance), Forms::default());
        let (terms, first, own_inputs, measure) =
            Self::bind_terms(instance, series, members, &mut lowering, &mut forms)?;
        let mut values = Vec::new();
        for member in members {
            let value = lowering.scalar(member.body);
            values.push(lowering.graph.mul(measure, value));
        }
        let Lowering { mut graph, inputs: symbols, .. } = lowering;
        let mut inputs: Vec<Value> = forms.window.values().copied().chain(own_inputs).collect();
        let (mut weighted, mut weights) = (Value::ZERO, Vec::new());
        for (member, &value) in members.iter().zip(&values) {
            let weight =
                member.weight.clone().map(|weight| graph.numbers.intern(weight)).map(|weight| graph.number(weight));
            let weight = weight.unwrap_or_else(|| {
                weights.push(member.total);
                inputs.push(graph.input());
                inputs[inputs.len() - 1]
            });
            weighted = graph.add_product(weighted, weight, value);
        }
        inputs.extend(symbols.values());
        let mut outputs = values.clone();
        let mut emit = |value| {
            outputs.push(value);
            outputs.len() - 1
        };
        let slopes = graph.gradient(weighted, &forms.variables);
        let mut hessian: Vec<_> =
            forms.hessian(&mut graph, &slopes).into_iter().map(|(i, j, v)| (i, j, emit(v))).collect();
        let mut scatter = |graph: &mut Graph, slopes: Vec<Value>| -> Vec<(usize, usize)> {
            forms
                .transpose(graph, slopes.into_iter().enumerate())
                .into_iter()
                .map(|(offset, v)| (offset, emit(v)))
                .collect()
        };
        let (mut gradient, mut features) = (scatter(&mut graph, slopes), Vec::new());
        for (coupled, &value) in
            members.iter().zip(&values).filter_map(|(member, value)| Some((member.coupled?, value)))
        {
            let slopes = graph.gradient(value, &forms.variables);
            features.push((coupled, scatter(&mut graph, slopes)));
        }
        let full = graph.compile(&inputs, &outputs)?;
        let entries =
            features.iter_mut().flat_map(|feature| &mut feature.1).chain(&mut gradient).map(|entry| &mut entry.1);
        entries.chain(hessian.iter_mut().map(|entry| &mut entry.2)).for_each(|output| *output = full.slot(*output));
        Ok(Self {
            terms,
            start: grid.coordinate(first),
            window: forms.window.into_keys().collect(),
            weights,
            knowns: symbols.into_keys().map(|symbol| knowns.number(symbol)).collect(),
            totals: members.iter().map(|member| member.total).collect(),
            values: (!features.is_empty()).then(|| graph.compile(&inputs, &values)).transpose()?,
            full,
            gradient,
            features,
            hessian,
        })
    }

    /// Binds what changes from term to term. Returns the terms, the first point of the first window,
    /// the inputs that differ by term, and the factor of each term.
    fn bind_terms(
        instance: &Instance,
        series: Option<Series>,
        members: &[Member],
        lowering: &mut Lowering,
        forms: &mut Forms,
    ) -> Result<(Terms, i32, Vec<Value>, Value)> {
        let (arena, layout, dim) = (&instance.arena, instance.layout, instance.arena.dim.count());
        let (mut invariants, mut jets, mut inputs) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
        for id in arena.reachable(members.iter().map(|member| member.body.0), |_| true) {
            match *arena.node(id) {
                Node::Invariant(invariant) => drop(invariants.insert((invariant, id))),
                Node::Jet(order) => drop(jets.insert((order, id))),
                Node::Symbol(Symbol::Counter) => {
                    inputs.push(lowering.graph.input());
                    lowering.bind(id, &inputs);
                }
                _ => {}
            }
        }
        if let Some(series) = series {
            let lowest = invariants.first().map_or(0, |(invariant, _)| invariant.first());
            for (invariant, id) in invariants {
                let points =
                    invariant.stencil().map(|(m, weight)| ((m - lowest) as usize, lowering.graph.integer(weight)));
                let points: Vec<_> = points.collect();
                forms.bind(lowering, id, dim, &points);
            }
            inputs.resize_with(1, || lowering.graph.input());
            return Ok((Terms::Series(series), series.first + lowest, inputs, Value::ONE));
        }
        inputs.push(lowering.graph.input());
        for &(_, id) in &jets {
            let points: Vec<_> = (0..=layout.degree).map(|point| (point, lowering.graph.input())).collect();
            inputs.extend(points.iter().map(|point| point.1));
            forms.bind(lowering, id, dim, &points);
        }
        let (nodes, measure) = (instance.quadrature_nodes(), inputs[0]);
        let table = Quadrature::new(layout, nodes).table(&jets.iter().map(|jet| jet.0).collect::<Vec<_>>())?;
        Ok((Terms::Quadrature { layout, nodes, table, columns: inputs.len() }, 1, inputs, measure))
    }

    /// The number of windows, and of terms in each.
    #[inline(always)]
    fn shape(&self) -> (usize, usize) {
        match self.terms {
            Terms::Series(series) => (series.len(), 1),
            Terms::Quadrature { layout, nodes, .. } => (layout.pieces, nodes),
        }
    }

    /// The operations for one term.
    pub fn size(&self) -> usize {
        self.full.len() + self.hessian.len() + self.gradient.len()
    }

    pub fn cost(&self) -> usize {
        self.shape().0 * self.shape().1 * self.size()
    }

    /// The farthest that an entry of the Hessian lies from the diagonal.
    pub fn bandwidth(&self) -> usize {
        self.hessian.iter().map(|(row, column, _)| row - column).max().unwrap_or(0)
    }

    /// Marks the places in the band that the kernel writes.
    pub fn mark(&self, grid: Grid, band: usize, written: &mut [bool]) {
        for start in (0..self.shape().0).map(|window| self.start + window * grid.dim) {
            self.hessian.iter().for_each(|(row, column, _)| written[(start + row) * band + row - column] = true);
        }
    }
}

/// A kernel with the memory to run it.
pub(super) struct Runner<'a, T> {
    kernel: &'a Kernel,
    values: Option<Machine<'a, T>>,
    full: Machine<'a, T>,
    table: Vec<T>,
    /// The kernel's Hessian entries, as offsets in the band and in the slots.
    hessian: Vec<(usize, usize)>,
    /// For each term of the current block, the coordinate at which its window starts.
    starts: Vec<usize>,
    dim: usize,
    band: usize,
}

impl<'a, T: Number> Runner<'a, T> {
    pub fn new(kernel: &'a Kernel, grid: Grid, band: usize, bits: u32) -> Self {
        let block = T::BLOCK.min(kernel.shape().0 * kernel.shape().1).min(1 + (1 << 20) / (1 + kernel.full.len()));
        Self {
            kernel,
            values: kernel.values.as_ref().map(|tape| Machine::new(tape, block, bits)),
            full: Machine::new(&kernel.full, block, bits),
            table: if let Terms::Quadrature { table, .. } = &kernel.terms {
                Machine::constants(table, bits)
            } else {
                Vec::new()
            },
            hessian: kernel
                .hessian
                .iter()
                .map(|&(row, column, slot)| (row * band + row - column, slot * block))
                .collect(),
            starts: vec![0; block],
            dim: grid.dim,
            band,
        }
    }

    /// Adds the members' values to their totals. With `derivatives`, also adds the weighted gradient
    /// and Hessian. Terms are added in order, so the size of a block changes no result.
    #[inline(always)]
    pub fn run(&mut self, points: &[T], knowns: &[T], totals: &mut Totals<T>, derivatives: bool) {
        let Self { kernel, table, starts, .. } = self;
        let (machine, tape) = match (&mut self.values, &kernel.values) {
            _ if derivatives => (&mut self.full, &kernel.full),
            (Some(machine), Some(tape)) => (machine, tape),
            _ => return,
        };
        let (block, (windows, each)) = (machine.block(), kernel.shape());
        let shared =
            kernel.weights.iter().map(|&k| &totals.weights[k]).chain(kernel.knowns.iter().map(|&k| &knowns[k]));
        for (row, value) in machine.inputs().rchunks_exact_mut(block).zip(shared.rev()) {
            row.fill(value.clone());
        }
        kernel.totals.iter().for_each(|&total| totals.values[total] = T::zero());
        let (mut window, mut node) = (0, 0);
        for first in (0..windows * each).step_by(block) {
            let starts = &mut starts[..block.min(windows * each - first)];
            let (coordinates, own) = machine.inputs().split_at_mut(kernel.window.len() * block);
            for (t, start) in starts.iter_mut().enumerate() {
                *start = kernel.start + window * self.dim;
                for (k, offset) in kernel.window.iter().enumerate() {
                    coordinates[k * block + t] = points[*start + offset].clone();
                }
                match kernel.terms {
                    Terms::Series(series) => own[t] = T::from_f64(f64::from(series.first) + window as f64),
                    Terms::Quadrature { layout, columns, .. } => {
                        let row = &table[(layout.kind(window) * each + node) * columns..][..columns];
                        row.iter().enumerate().for_each(|(k, value)| own[k * block + t] = value.clone());
                    }
                }
                (window, node) = if node + 1 == each { (window + 1, 0) } else { (window, node + 1) };
            }
            machine.run(starts.len());
            let slots = machine.slots();
            for (k, &total) in kernel.totals.iter().enumerate() {
                slots[tape.slot(k) * block..][..starts.len()]
                    .iter()
                    .for_each(|value| add(&mut totals.values[total], value));
            }
            for (t, &start) in starts.iter().enumerate().filter(|_| derivatives) {
                let (slots, hessian) = (&slots[t..], &mut totals.hessian[start * self.band..]);
                for &(offset, slot) in &self.hessian {
                    add(&mut hessian[offset], &slots[slot]);
                }
                for &(offset, slot) in &kernel.gradient {
                    add(&mut totals.gradient[start + offset], &slots[slot * block]);
                }
                for (coupled, entries) in &kernel.features {
                    for &(offset, slot) in entries {
                        add(&mut totals.pairs[*coupled][0][start + offset], &slots[slot * block]);
                    }
                }
            }
        }
    }
}

#[inline(always)]
pub(super) fn add<T: Number>(sum: &mut T, term: &T) {
    *sum = sum.plus(term);
}
