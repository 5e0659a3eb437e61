//! The terms of the sums over one range, or of all the integrals, with their derivatives.
//!
//! A kernel differentiates by the linear forms of its term, and applies their transpose to get back
//! to the points. For invariants that transpose is the adjoint (S⁻¹ - id)^k.

use std::collections::BTreeMap;

use super::terms::{LinearForms, TermGraph, Terms};
use super::wires::Wire;
use crate::algebra::tape::{Graph, Tape, Value};
use crate::base::error::Result;
use crate::base::lists::groups_by_key;

/// A total of L, as a member of a kernel.
pub(super) struct Member {
    /// Its number among the totals.
    pub total: usize,
    /// ∂L/∂total, if that is a number.
    pub weight: Option<rug::Rational>,
    /// Its number among the totals in which L is not linear.
    pub coupled: Option<usize>,
}

/// An entry of a gradient by the window's coordinates.
#[derive(Clone, Copy)]
pub(super) struct GradientSlot {
    pub offset: usize,
    pub slot: usize,
}

/// An entry of the lower triangle of the Hessian by the window's coordinates.
#[derive(Clone, Copy)]
pub(super) struct HessianSlot {
    pub row: usize,
    pub column: usize,
    pub slot: usize,
}

/// The entries of the Hessian that the terms of one tape write to.
#[derive(Clone, Copy)]
pub(super) struct Footprint<'a> {
    pub terms: &'a Terms,
    pub hessian: &'a [HessianSlot],
}

impl Footprint<'_> {
    /// The farthest that an entry lies from the diagonal.
    pub fn bandwidth(self) -> usize {
        self.hessian.iter().map(|entry| entry.row - entry.column).max().unwrap_or(0)
    }
}

/// The gradient of a member by itself, which the low-rank part of the Hessian is made of.
pub(super) struct CoupledGradient {
    pub coupled: usize,
    pub entries: Vec<GradientSlot>,
}

pub(super) struct Kernel {
    pub terms: Terms,
    /// The number of each member among the totals.
    pub totals: Vec<usize>,
    /// The term of each member, if their totals are needed before the weights are known.
    pub values: Option<Tape>,
    /// The term of each member, and then what the slots below hold.
    pub full: Tape,
    /// Of the members' terms, each times its weight.
    pub gradient: Vec<GradientSlot>,
    pub hessian: Vec<HessianSlot>,
    pub coupled: Vec<CoupledGradient>,
}

impl Kernel {
    /// `feeds_weights` says whether the weights of L's totals depend on one of these.
    pub fn new(mut term: TermGraph, members: &[Member], feeds_weights: bool) -> Result<Self> {
        let weighted = weighted_sum(&mut term, members);

        // Until the tape is compiled, a slot holds the number of an output.
        let TermGraph { graph, forms, values, .. } = &mut term;
        let mut outputs = values.clone();
        let slopes = graph.gradient(weighted, &forms.variables);
        let mut hessian = hessian_by_points(graph, forms, &slopes, &mut outputs);
        let mut gradient = gradient_by_points(graph, forms, slopes, &mut outputs);
        let mut coupled = Vec::new();
        for (member, &value) in members.iter().zip(&*values) {
            if let Some(number) = member.coupled {
                let slopes = graph.gradient(value, &forms.variables);
                coupled.push(CoupledGradient {
                    coupled: number,
                    entries: gradient_by_points(graph, forms, slopes, &mut outputs),
                });
            }
        }

        let full = term.compile(&outputs)?;
        let gradients = coupled.iter_mut().flat_map(|own| &mut own.entries).chain(&mut gradient);
        for slot in gradients.map(|entry| &mut entry.slot).chain(hessian.iter_mut().map(|entry| &mut entry.slot)) {
            *slot = full.slot(*slot);
        }

        let values = if feeds_weights { Some(term.compile_values()?) } else { None };
        let totals = members.iter().map(|member| member.total).collect();
        Ok(Self { terms: term.terms, totals, values, full, gradient, hessian, coupled })
    }

    /// The operations for one term.
    pub fn size(&self) -> usize {
        self.full.len() + self.hessian.len() + self.gradient.len()
    }

    pub fn cost(&self) -> usize {
        self.terms.count() * self.size()
    }

    pub fn footprint(&self) -> Footprint<'_> {
        Footprint { terms: &self.terms, hessian: &self.hessian }
    }
}

/// Σ ∂L/∂total × term. A weight that is no number becomes an input.
fn weighted_sum(term: &mut TermGraph, members: &[Member]) -> Value {
    let mut sum = Value::ZERO;
    for (k, member) in members.iter().enumerate() {
        let weight = match &member.weight {
            Some(weight) => {
                let number = term.graph.numbers.intern(weight.clone());
                term.graph.number(number)
            }
            None => term.wire(Wire::Weight(member.total)),
        };
        sum = term.graph.add_product(sum, weight, term.values[k]);
    }
    sum
}

/// From derivatives by the forms, each with its number, to derivatives by the window's coordinates.
fn transposed(
    graph: &mut Graph,
    forms: &LinearForms,
    slopes: impl IntoIterator<Item = (usize, Value)>,
) -> BTreeMap<usize, Value> {
    let mut sums = BTreeMap::new();
    if !graph.spend(1) {
        return sums;
    }
    for (variable, slope) in slopes {
        for coefficient in &forms.coefficients[variable] {
            let sum = sums.entry(coefficient.offset).or_insert(Value::ZERO);
            *sum = graph.add_product(*sum, coefficient.value, slope);
        }
    }
    sums.retain(|_, sum| *sum != Value::ZERO);
    sums
}

/// Wᵀ g, where W holds the coefficients of the forms.
pub(super) fn gradient_by_points(
    graph: &mut Graph,
    forms: &LinearForms,
    slopes: Vec<Value>,
    outputs: &mut Vec<Value>,
) -> Vec<GradientSlot> {
    let mut entries = Vec::new();
    for (offset, value) in transposed(graph, forms, slopes.into_iter().enumerate()) {
        entries.push(GradientSlot { offset, slot: outputs.len() });
        outputs.push(value);
    }
    entries
}

/// The lower triangle of Wᵀ H W.
pub(super) fn hessian_by_points(
    graph: &mut Graph,
    forms: &LinearForms,
    slopes: &[Value],
    outputs: &mut Vec<Value>,
) -> Vec<HessianSlot> {
    // H by the forms. Its upper triangle is copied from the lower, and so costs nothing.
    let mut rows = vec![Vec::new(); slopes.len()];
    for (i, row) in graph.jacobian(slopes, &forms.variables).into_iter().enumerate() {
        for (j, entry) in row.into_iter().filter(|&(j, _)| j <= i) {
            rows[i].push((j, entry));
            if j < i {
                rows[j].push((i, entry));
            }
        }
    }

    // H W, by columns.
    let mut products = Vec::new();
    for (i, row) in rows.into_iter().enumerate() {
        for (column, entry) in transposed(graph, forms, row) {
            products.push((column, (i, entry)));
        }
    }

    let mut entries = Vec::new();
    for (column, by_forms) in groups_by_key(products) {
        for (row, value) in transposed(graph, forms, by_forms).split_off(&column) {
            entries.push(HessianSlot { row, column, slot: outputs.len() });
            outputs.push(value);
        }
    }
    entries
}
