//! The constraints that have multipliers, compiled. Each is a row, or a family of rows.
//!
//! A row is zero if its equation holds, and positive where its inequality is slack. The second
//! derivatives of single constraints are part of the [`Energy`](super::energy::Energy).

use super::kernel::{Footprint, GradientSlot, HessianSlot, gradient_by_points, hessian_by_points};
use super::pointwise::Pointwise;
use super::terms::{TermGraph, Terms};
use super::totals::{Domain, Outer, Total};
use super::wires::{Wire, Wiring};
use crate::algebra::expr::{Arena, Fold, Scalar, Symbol};
use crate::algebra::language::Extent;
use crate::algebra::syntax::Relation;
use crate::algebra::tape::{Tape, Value};
use crate::base::error::Result;
use crate::base::geometry::Site;
use crate::calculus::formulation::{Condition, Formulation, Quadrature};

/// One term with its derivatives by the coordinates of its window.
pub(super) struct RowKernel {
    pub terms: Terms,
    pub value: Tape,
    /// The value, and then what the slots of the gradient hold.
    pub first: Tape,
    pub gradient: Vec<GradientSlot>,
    /// The Hessian times the last wire.
    pub second: Tape,
    pub hessian: Vec<HessianSlot>,
}

impl RowKernel {
    fn new(mut term: TermGraph) -> Result<Self> {
        let weight = term.wire(Wire::AddedWeight(0));
        let TermGraph { graph, forms, values, .. } = &mut term;
        let slopes = graph.gradient(values[0], &forms.variables);
        let weighted: Vec<Value> = slopes.iter().map(|&slope| graph.mul(weight, slope)).collect();
        let mut firsts = vec![values[0]];
        let mut seconds = Vec::new();
        let mut gradient = gradient_by_points(graph, forms, slopes, &mut firsts);
        let mut hessian = hessian_by_points(graph, forms, &weighted, &mut seconds);

        let first = term.compile(&firsts)?;
        let second = term.compile(&seconds)?;
        gradient.iter_mut().for_each(|entry| entry.slot = first.slot(entry.slot));
        hessian.iter_mut().for_each(|entry| entry.slot = second.slot(entry.slot));
        Ok(Self { value: term.compile_values()?, terms: term.terms, first, gradient, second, hessian })
    }
}

/// What a derivative of a single constraint is by.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Total(usize),
    Coordinate(usize),
}

/// All the single constraints, as outer functions of their totals.
pub(super) struct Singles {
    pub totals: Vec<RowKernel>,
    pub wires: Vec<Wire>,
    /// For each constraint its value, and then its derivatives.
    pub outer: Tape,
    pub operands: Vec<Vec<Operand>>,
}

impl Singles {
    pub fn new(formulation: &Formulation, quadrature: &Quadrature, wiring: Wiring) -> Result<Self> {
        let mut arena = formulation.arena.clone();
        let sum = weighted_singles(&mut arena, formulation);
        let mut outer = Outer::new(&mut arena, sum, &[Fold::Sum], quadrature, wiring)?;

        // Each constraint is the derivative of that sum by its weight.
        let count = formulation.conditions.imposed.iter().filter(|condition| condition.is_single()).count();
        let mut weights = vec![None; count];
        let mut variables = Vec::new();
        let mut operands = Vec::new();
        for (&input, wire) in outer.inputs.iter().zip(&outer.wires) {
            match *wire {
                Wire::AddedWeight(k) => weights[k - 1] = Some(input),
                Wire::Total(k) => operands.push(Operand::Total(k)),
                Wire::Coordinate(k) => operands.push(Operand::Coordinate(k)),
                _ => {}
            }
            variables.resize(operands.len(), input);
        }
        let mut slopes =
            outer.graph.gradient(outer.value, &weights.iter().flatten().copied().collect::<Vec<_>>()).into_iter();
        let values: Vec<Value> =
            weights.iter().map(|weight| weight.and_then(|_| slopes.next()).unwrap_or(Value::ZERO)).collect();

        let rows = outer.graph.jacobian(&values, &variables);
        let outputs = values
            .iter()
            .zip(&rows)
            .flat_map(|(&value, row)| [value].into_iter().chain(row.iter().map(|entry| entry.1)));
        let kernel =
            |total: &Total| RowKernel::new(TermGraph::new(&arena, total.domain, &[total.body], quadrature, wiring)?);
        Ok(Self {
            totals: outer.totals.iter().map(kernel).collect::<Result<_>>()?,
            outer: outer.graph.compile(&outer.inputs, &outputs.collect::<Vec<_>>())?,
            wires: outer.wires,
            operands: rows.iter().map(|row| row.iter().map(|entry| operands[entry.0]).collect()).collect(),
        })
    }
}

/// The sum of the rows of the single constraints, where number k from 1 has `Symbol::AddedWeight(k)`.
pub(super) fn weighted_singles(arena: &mut Arena, formulation: &Formulation) -> Scalar {
    let singles = formulation.conditions.imposed.iter().filter(|condition| condition.is_single());
    let term = |(k, condition)| {
        let weight = arena.symbol(Symbol::AddedWeight(k));
        let row = row_of(arena, condition);
        arena.mul(weight, row)
    };
    let terms: Vec<Scalar> = (1..).zip(singles).map(term).collect();
    arena.sum(terms)
}

fn row_of(arena: &mut Arena, condition: &Condition) -> Scalar {
    if condition.relation == Relation::AtMost { arena.neg(condition.guarded) } else { condition.guarded }
}

/// A constraint for every index, or for every place on the curve.
pub(super) struct RowFamily {
    pub kernel: RowKernel,
    pub places: Option<Places>,
}

/// What a constraint along the curve needs in order to be worked out at any site.
pub(super) struct Places {
    /// It gives the columns of a site's row.
    pub quadrature: Quadrature,
    pub first_sites: Vec<Site>,
    /// By kind of piece, the basis functions as polynomials.
    pub powers: Vec<Vec<Vec<f64>>>,
    pub pointwise: Pointwise,
}

/// Where the rows of a condition come from.
#[derive(Clone, Copy)]
pub(super) enum RowSource {
    Single(usize),
    Family(usize),
    /// `passage` is the number of its unknown, unless it is met at 0, and `input` that of its coordinate.
    Waypoint {
        number: usize,
        passage: Option<usize>,
        axis: usize,
        input: usize,
    },
}

pub(super) struct RowTapes {
    pub singles: Singles,
    pub families: Vec<RowFamily>,
    /// For each condition.
    pub sources: Vec<RowSource>,
}

impl RowTapes {
    pub fn new(formulation: &Formulation, quadrature: &Quadrature, wiring: Wiring) -> Result<Self> {
        let mut arena = formulation.arena.clone();
        let mut families = Vec::new();
        let mut sources = Vec::new();
        let mut singles = 0;
        for condition in &formulation.conditions.imposed {
            sources.push(match (condition.extent, condition.axis) {
                (Extent::Waypoint(number), Some(axis)) => RowSource::Waypoint {
                    number: number as usize - 1,
                    passage: formulation.unknowns.position(Symbol::Passage(number)),
                    axis: axis as usize,
                    input: wiring.inputs.partition_point(|&input| input < Symbol::Waypoint(number, axis)),
                },
                _ if condition.is_single() => RowSource::Single(singles),
                _ => {
                    families.push(family(&mut arena, formulation, condition, wiring)?);
                    RowSource::Family(families.len() - 1)
                }
            });
            singles += usize::from(condition.is_single());
        }
        Ok(Self { singles: Singles::new(formulation, quadrature, wiring)?, families, sources })
    }

    /// About how many operations all the rows take, with their part of a Newton step.
    pub fn cost(&self) -> usize {
        let kernels = self.families.iter().map(|family| &family.kernel).chain(&self.singles.totals);
        let size = |kernel: &RowKernel| kernel.first.len() + kernel.second.len() + kernel.gradient.len().pow(2);
        kernels.map(|kernel| kernel.terms.count() * size(kernel)).sum::<usize>() + self.singles.outer.len()
    }

    pub fn footprints(&self) -> Vec<Footprint<'_>> {
        let kernels = self.families.iter().map(|family| &family.kernel);
        kernels.map(|kernel| Footprint { terms: &kernel.terms, hessian: &kernel.hessian }).collect()
    }
}

fn family(arena: &mut Arena, formulation: &Formulation, condition: &Condition, wiring: Wiring) -> Result<RowFamily> {
    let space = formulation.space;
    let row = row_of(arena, condition);
    let quadrature = Quadrature::new(arena, &[row], space, formulation.rule);
    let domain =
        if let Extent::Indices(series) = condition.extent { Domain::Indices(series) } else { Domain::GaussNodes };
    let kernel = RowKernel::new(TermGraph::new(arena, domain, &[row], &quadrature, wiring)?)?;
    let places = || -> Result<Places> {
        Ok(Places {
            quadrature,
            first_sites: formulation.conditions.sites(arena, space, condition),
            powers: (0..space.kinds()).map(|kind| space.powers(kind)).collect(),
            pointwise: Pointwise::new(arena, row, space, wiring)?,
        })
    };
    let places = (domain == Domain::GaussNodes).then(places).transpose()?;
    Ok(RowFamily { kernel, places })
}
