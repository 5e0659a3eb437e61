//! The terms of the totals over one domain, compiled once and run for a block of them at a time.
//!
//! An invariant and a derivative of the spline at a Gauss node are both linear forms in a window of
//! control points, and the window slides by one point from an index or a piece to the next.

use std::collections::BTreeMap;

use super::totals::Domain;
use super::wires::{Sources, Wire, Wiring};
use crate::algebra::expr::{Arena, Id, Node, Scalar, Series, Symbol};
use crate::algebra::tape::{Graph, Lowering, Machine, Tape, Value};
use crate::base::error::Result;
use crate::base::number::{Number, vectorised};
use crate::calculus::formulation::Quadrature;

/// The slots of one block should fit a processor's cache, even for a very long tape.
const SLOTS_IN_A_BLOCK: usize = 1 << 20;

/// A coordinate of the window, with its coefficient in a linear form.
#[derive(Clone, Copy)]
pub(super) struct Coefficient {
    pub offset: usize,
    pub value: Value,
}

/// The components of the invariants or of the spline's derivatives, which a term is a function of.
#[derive(Default)]
pub(super) struct LinearForms {
    pub variables: Vec<Value>,
    /// For each variable.
    pub coefficients: Vec<Vec<Coefficient>>,
    /// The input for each coordinate, by its offset from the window's start.
    window: BTreeMap<usize, Value>,
}

impl LinearForms {
    /// Binds a vector to Σ share × point, for consecutive points from number `first` of the window.
    fn bind(&mut self, lowering: &mut Lowering, id: Id, dim: usize, first: usize, shares: &[Value]) {
        for axis in 0..dim {
            let coefficient = |(point, &value)| Coefficient { offset: point * dim + axis, value };
            let coefficients: Vec<_> = (first..).zip(shares).map(coefficient).collect();
            let mut sum = Value::ZERO;
            for coefficient in &coefficients {
                let coordinate = *self.window.entry(coefficient.offset).or_insert_with(|| lowering.graph.input());
                sum = lowering.graph.add_product(sum, coefficient.value, coordinate);
            }
            self.variables.push(lowering.graph.variable(sum));
            self.coefficients.push(coefficients);
        }
        lowering.bind(id, &self.variables[self.variables.len() - dim..]);
    }
}

/// How the terms differ from one another, besides their windows.
enum Variation {
    /// By the index, which is one input.
    Index(Series),
    /// By their row of the table, which is one input for each column, and if the parameter occurs, by their piece.
    Row(Quadrature),
}

/// How to feed a tape with one term after another. Its inputs are the window's coordinates, then
/// those of the [`Variation`], then the wires.
pub(super) struct Terms {
    variation: Variation,
    /// The place on the grid of the first window, and the step to the next.
    start: usize,
    stride: usize,
    /// The coordinates of the window that are used.
    offsets: Vec<usize>,
    wires: Vec<Wire>,
}

impl Terms {
    fn windows(&self) -> usize {
        match &self.variation {
            Variation::Index(series) => series.len(),
            Variation::Row(quadrature) => quadrature.space.pieces,
        }
    }

    #[inline(always)]
    fn in_each_window(&self) -> usize {
        match &self.variation {
            Variation::Index(_) => 1,
            Variation::Row(quadrature) => quadrature.rule.nodes,
        }
    }

    pub fn count(&self) -> usize {
        self.windows() * self.in_each_window()
    }

    /// The place on the grid at which a window starts.
    #[inline(always)]
    pub fn start(&self, window: usize) -> usize {
        self.start + window * self.stride
    }

    /// The distance on the grid from each term's window to the next one's, if no two terms share a window.
    pub fn even_stride(&self) -> Option<usize> {
        Some(self.stride).filter(|&stride| stride > 0 && self.in_each_window() == 1)
    }

    /// The place on the grid at which each window starts.
    pub fn starts(&self) -> impl Iterator<Item = usize> {
        let Self { start, stride, .. } = *self;
        (0..self.windows()).map(move |window| start + window * stride)
    }
}

/// One term of each total, as a graph that derivatives can be added to.
pub(super) struct TermGraph {
    pub graph: Graph,
    pub forms: LinearForms,
    /// The term of each total, with its Gauss weight if it has one.
    pub values: Vec<Value>,
    pub terms: Terms,
    inputs: Vec<Value>,
}

/// What binding the parts of a term that change has made.
struct Bound {
    variation: Variation,
    first_point: i32,
    inputs: Vec<Value>,
    /// The factor of each term.
    measure: Value,
}

impl TermGraph {
    pub fn new(
        arena: &Arena,
        domain: Domain,
        bodies: &[Scalar],
        quadrature: &Quadrature,
        wiring: Wiring,
    ) -> Result<Self> {
        let mut lowering = Lowering::new(arena);
        let mut forms = LinearForms::default();
        let nodes = arena.reachable(bodies.iter().map(|body| body.0), |_| true);
        let bound = match domain {
            Domain::Indices(series) => bind_invariants(arena, &nodes, series, &mut lowering, &mut forms),
            Domain::GaussNodes => bind_derivatives(arena, &nodes, quadrature, &mut lowering, &mut forms),
        };

        let mut values = Vec::new();
        for &body in bodies {
            let value = lowering.scalar(body);
            values.push(lowering.graph.mul(bound.measure, value));
        }

        let terms = Terms {
            variation: bound.variation,
            start: wiring.grid.start_of(bound.first_point),
            stride: wiring.grid.dim,
            offsets: forms.window.keys().copied().collect(),
            wires: wiring.by_points(lowering.inputs.keys())?,
        };
        let inputs = forms.window.values().chain(&bound.inputs).chain(lowering.inputs.values()).copied().collect();
        Ok(Self { graph: lowering.graph, forms, values, terms, inputs })
    }

    /// A further input that is the same for all terms. It must come before any compiling.
    pub fn wire(&mut self, wire: Wire) -> Value {
        let input = self.graph.input();
        self.terms.wires.push(wire);
        self.inputs.push(input);
        input
    }

    pub fn compile(&mut self, outputs: &[Value]) -> Result<Tape> {
        self.graph.compile(&self.inputs, outputs)
    }

    /// The tape whose outputs are the values alone.
    pub fn compile_values(&mut self) -> Result<Tape> {
        self.graph.compile(&self.inputs, &self.values)
    }
}

fn bind_invariants(
    arena: &Arena,
    nodes: &[Id],
    series: Series,
    lowering: &mut Lowering,
    forms: &mut LinearForms,
) -> Bound {
    let counter = lowering.graph.input();
    let mut invariants = Vec::new();
    for &id in nodes {
        match *arena.node(id) {
            Node::Invariant(invariant) => invariants.push((invariant, id)),
            Node::Symbol(Symbol::Counter) => lowering.bind(id, &[counter]),
            _ => {}
        }
    }

    invariants.sort();
    let lowest = invariants.first().map_or(0, |(invariant, _)| invariant.first());
    for (invariant, id) in invariants {
        let shares: Vec<_> = invariant.stencil().map(|(_, weight)| lowering.graph.integer(weight)).collect();
        forms.bind(lowering, id, arena.dim.count(), (invariant.first() - lowest) as usize, &shares);
    }
    Bound {
        variation: Variation::Index(series),
        first_point: series.first + lowest,
        inputs: vec![counter],
        measure: Value::ONE,
    }
}

fn bind_derivatives(
    arena: &Arena,
    nodes: &[Id],
    quadrature: &Quadrature,
    lowering: &mut Lowering,
    forms: &mut LinearForms,
) -> Bound {
    let mut row: Vec<Value> = (0..quadrature.columns()).map(|_| lowering.graph.input()).collect();
    let jet = |&id: &Id| if let Node::Jet(order) = *arena.node(id) { Some((order, id)) } else { None };
    let mut jets: Vec<_> = nodes.iter().filter_map(jet).collect();
    jets.sort();
    for (order, id) in jets {
        let shares = &row[quadrature.column(order)..][..=quadrature.space.degree];
        forms.bind(lowering, id, arena.dim.count(), 0, shares);
    }
    if quadrature.has_parameter {
        let piece = lowering.graph.input();
        let along = lowering.graph.add(piece, row[row.len() - 1]);
        let width = lowering.graph.numbers.ratio(1, quadrature.space.pieces as i64);
        let parameter = lowering.graph.scaled(width, along);
        lowering.bind_symbol(Symbol::Along, parameter);
        row.push(piece);
    }
    Bound { variation: Variation::Row(quadrature.clone()), first_point: 1, measure: row[0], inputs: row }
}

/// A tape of one term, with the memory to run it on a block of them.
pub(super) struct TermRunner<'a, T> {
    terms: &'a Terms,
    tape: &'a Tape,
    machine: Machine<'a, T>,
    starts: Vec<usize>,
}

/// One term: the number of its window, and where its row starts in the table, if it has one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pick {
    pub window: usize,
    pub row: usize,
}

/// The results of a block of terms.
pub(super) struct Block<'a, T> {
    tape: &'a Tape,
    /// Slot `s` of term `t` is at `s * width + t`.
    pub slots: &'a [T],
    pub width: usize,
    /// For each term, the place on the grid at which its window starts.
    pub starts: &'a [usize],
}

impl<'a, T> Block<'a, T> {
    /// Output number `k` of each term.
    #[inline(always)]
    pub fn output(&self, k: usize) -> &'a [T] {
        &self.slots[self.tape.slot(k) * self.width..][..self.starts.len()]
    }
}

impl<'a, T: Number> TermRunner<'a, T> {
    pub fn new(terms: &'a Terms, tape: &'a Tape, bits: u32) -> Self {
        let width = T::BLOCK.min(terms.count()).min(1 + SLOTS_IN_A_BLOCK / (1 + tape.len()));
        Self { terms, tape, machine: Machine::new(tape, width, bits), starts: vec![0; width] }
    }

    pub fn width(&self) -> usize {
        self.machine.block()
    }

    /// Loads what all terms share.
    #[inline(never)]
    pub fn load_shared(&mut self, sources: &Sources<T>) {
        let width = self.machine.block();
        for (row, &wire) in self.machine.inputs().rchunks_exact_mut(width).zip(self.terms.wires.iter().rev()) {
            row.fill(sources.read(wire).clone());
        }
    }

    /// Does that, and gives the number of the first term of each block.
    #[inline(always)]
    pub fn begin(&mut self, sources: &Sources<T>) -> impl Iterator<Item = usize> + use<T> {
        self.load_shared(sources);
        (0..self.terms.count()).step_by(self.width())
    }

    /// The block of consecutive terms from number `first`.
    #[inline(always)]
    pub fn run(&mut self, first: usize, sources: &Sources<T>) -> Block<'_, T> {
        let count = self.width().min(self.terms.count() - first);
        self.load_block(first, count, sources);
        self.finish(count)
    }

    #[inline(never)]
    fn load_block(&mut self, first: usize, count: usize, sources: &Sources<T>) {
        let variation = &self.terms.variation;
        vectorised::<T, _>(
            #[inline(always)]
            || match variation {
                Variation::Index(series) => self.load_consecutive(first, count, series, sources),
                Variation::Row(quadrature) => self.load_nodes(first, count, quadrature, sources),
            },
        );
    }

    /// Makes so many terms of an integral the block.
    #[inline(always)]
    fn load_nodes(&mut self, first: usize, count: usize, quadrature: &Quadrature, sources: &Sources<T>) {
        let each = quadrature.rule.nodes;
        let mut window = first / each;
        let mut node = first % each;
        for t in 0..count {
            self.load(t, Pick { window, row: quadrature.row(window, node) }, sources);
            node += 1;
            if node == each {
                node = 0;
                window += 1;
            }
        }
    }

    /// A block of any terms, at most as many as its width.
    #[inline(never)]
    pub fn run_picked(&mut self, picks: &[Pick], sources: &Sources<T>) -> Block<'_, T> {
        for (t, &pick) in picks.iter().enumerate() {
            self.load(t, pick, sources);
        }
        self.finish(picks.len())
    }

    /// The last wire, with a place for each term of a block.
    #[inline(always)]
    pub fn last_wire(&mut self) -> &mut [T] {
        let width = self.width();
        let inputs = self.machine.inputs();
        let start = inputs.len() - width;
        &mut inputs[start..]
    }

    /// Makes so many terms of a sum the block, one input at a time.
    #[inline(always)]
    fn load_consecutive(&mut self, first: usize, count: usize, series: &Series, sources: &Sources<T>) {
        let terms = self.terms;
        let width = self.machine.block();
        let (coordinates, indices) = self.machine.inputs().split_at_mut(terms.offsets.len() * width);
        let (start, stride) = (terms.start(first), terms.stride);
        let first_index = series.first + first as i32;
        for (t, (own, index)) in self.starts[..count].iter_mut().zip(indices).enumerate() {
            *own = start + t * stride;
            *index = T::from_f64(f64::from(first_index + t as i32));
        }
        for (inputs, offset) in coordinates.chunks_exact_mut(width).zip(&terms.offsets) {
            let points = &sources.points[start + offset..];
            assert!(count.saturating_sub(1).saturating_mul(stride) < points.len());
            let (pairs, odd) = inputs[..count].as_chunks_mut::<2>();
            // SAFETY: `t` is below `count`, and the `assert!` above has checked the place of the last such term.
            let point = |t: usize| unsafe { points.get_unchecked(t * stride) }.clone();
            for (k, pair) in pairs.iter_mut().enumerate() {
                *pair = [point(2 * k), point(2 * k + 1)];
            }
            if let [last] = odd {
                *last = point(count - 1);
            }
        }
    }

    /// Makes a term number `t` of the block.
    #[inline(always)]
    fn load(&mut self, t: usize, Pick { window, row }: Pick, sources: &Sources<T>) {
        let terms = self.terms;
        let width = self.machine.block();
        let (coordinates, varying) = self.machine.inputs().split_at_mut(terms.offsets.len() * width);
        let start = terms.start(window);
        self.starts[t] = start;
        for (k, offset) in terms.offsets.iter().enumerate() {
            coordinates[k * width + t] = sources.points[start + offset].clone();
        }
        match &terms.variation {
            Variation::Index(series) => varying[t] = T::from_f64(f64::from(series.first) + window as f64),
            Variation::Row(quadrature) => {
                let row = &sources.table[row..][..quadrature.columns()];
                for (k, entry) in row.iter().enumerate() {
                    varying[k * width + t] = entry.clone();
                }
                if quadrature.has_parameter {
                    varying[row.len() * width + t] = T::from_f64(window as f64);
                }
            }
        }
    }

    #[inline(always)]
    fn finish(&mut self, count: usize) -> Block<'_, T> {
        self.machine.run(count);
        Block {
            tape: self.tape,
            slots: self.machine.slots(),
            width: self.machine.block(),
            starts: &self.starts[..count],
        }
    }

    /// Sums or multiplies up the first outputs of the tape, into the `totals` with these numbers.
    /// Terms are taken in order, so the width of a block changes no result.
    #[inline(always)]
    pub fn fold(&mut self, sources: &Sources<T>, numbers: &[usize], totals: &mut [T]) {
        let multiplies = matches!(self.terms.variation, Variation::Index(series) if series.fold == crate::algebra::expr::Fold::Product);
        for &number in numbers {
            totals[number] = T::from_f64(f64::from(multiplies));
        }
        for first in self.begin(sources) {
            let block = self.run(first, sources);
            for (k, &number) in numbers.iter().enumerate() {
                let terms = block.output(k).iter();
                let total = totals[number].clone();
                totals[number] = match multiplies {
                    true => terms.fold(total, |product, term| product.times(term)),
                    false => terms.fold(total, |sum, term| sum.plus(term)),
                };
            }
        }
    }
}
