//! A problem compiled for numbers, once for any number of gaps: the curves enter as inputs.
//!
//! L is an outer function of its sums and integrals ([`energy`]). Each summand is compiled once
//! ([`kernel`]), and the boundary conditions carry the result from points to unknowns
//! ([`reduction`]). The paper's equations are no gradient, and are compiled whole ([`flat`]).

mod energy;
mod evaluator;
mod flat;
mod kernel;
mod reduction;
mod wiring;

use std::sync::OnceLock;

use energy::Energy;
pub(crate) use evaluator::{Evaluator, System};
use flat::Flat;
pub(crate) use flat::FlatGraph;
use reduction::Reduction;
use wiring::Knowns;

use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Arena, Scalar, Traits};
use crate::geometry::Ends;
use crate::language::{Instance, Scheme};
use crate::numeric::Number;
use crate::solve::{DENSE, Profile};
use crate::tape::{Lowering, Machine, Quadrature};
use crate::variation::{Boundary, ExactEnds, Known, Name};

pub(crate) struct Model {
    pub instance: Instance,
    pub boundary: Boundary,
    /// What the curves must supply, in the order in which evaluators take it.
    pub knowns: Vec<Known>,
    energy: Energy,
    reduction: Reduction,
    paper: Option<Flat>,
    degrees: OnceLock<Option<Vec<u32>>>,
}

fn too_large(what: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("{what} would be too large"))
        .with_hint("use fewer pieces, or terms that join fewer and nearer points")
}

impl Model {
    pub fn new(mut instance: Instance) -> Result<Self> {
        let (boundary, span) = (Boundary::new(&mut instance)?, instance.span.clone());
        let mut knowns = Knowns::new(&boundary, instance.n());
        let mut parts = || {
            let energy = Energy::new(&mut instance, &mut knowns)?;
            let reduction = Reduction::new(&instance, &boundary, &energy, &mut knowns)?;
            let is_paper = instance.settings.scheme == Scheme::Paper;
            let paper =
                is_paper.then(|| Flat::new(FlatGraph::new(&mut instance, &boundary)?, &mut knowns)).transpose()?;
            Ok((energy, reduction, paper))
        };
        let (energy, reduction, paper) = parts().map_err(|error: Error| error.at(&span))?;
        let knowns = knowns.into_list();
        Ok(Self { instance, boundary, knowns, energy, reduction, paper, degrees: OnceLock::new() })
    }

    pub fn unknowns(&self) -> usize {
        self.boundary.unknowns.len()
    }

    /// The name of equation number `k`.
    pub fn equation(&self, k: usize) -> Name {
        self.paper.as_ref().map_or_else(|| Name::Unknown(self.boundary.unknowns[k]), |flat| flat.names[k])
    }

    pub fn equations(&self) -> usize {
        self.paper.as_ref().map_or(self.unknowns(), |flat| flat.names.len())
    }

    pub fn profile(&self) -> &Profile {
        &self.reduction.profile
    }

    /// About how many operations it takes to evaluate the system and take a Newton step.
    pub fn cost(&self) -> usize {
        let m = self.unknowns();
        let linear = if m <= DENSE { m * m * (m + 20) / 3 + 500 } else { 30 * self.profile().cost() };
        linear + self.paper.as_ref().map_or_else(|| self.energy.cost(), |flat| flat.tape.len())
    }

    /// Bounds on the degrees of the equations, if the system is small, square and polynomial.
    pub fn degrees(&self) -> Option<&[u32]> {
        let find = || match &self.paper {
            _ if self.unknowns() > DENSE || self.unknowns() != self.equations() => None,
            Some(flat) => flat.degrees.clone(),
            None if self.instance.arena.has(self.instance.lagrangian.0, Traits::NONPOLYNOMIAL | Traits::INTEGRAL) => {
                None
            }
            None => FlatGraph::new(&mut self.instance.clone(), &self.boundary).ok()?.degrees(),
        };
        self.degrees.get_or_init(find).as_deref().filter(|degrees| !degrees.contains(&0))
    }

    /// The known quantities to `bits` bits, from the exact input and not from its floats.
    pub fn precise_knowns<T: Number>(&self, ends: &Ends, bits: u32) -> Result<Vec<T>> {
        let (mut arena, frame) = (Arena::new(ends.dim(), Vec::new()), self.instance.settings.frame);
        let exact = ExactEnds::new(&mut arena, ends, frame);
        let value = |(&known, float): (&Known, f64)| {
            exact
                .value(&mut arena, known)
                .unwrap_or_else(|| arena.rational(rug::Rational::from_f64(float).unwrap_or_default()))
        };
        let scalars: Vec<Scalar> =
            self.knowns.iter().zip(Known::floats(&self.knowns, ends, frame)).map(value).collect();
        arena.check()?;
        let mut lowering = Lowering::new(&arena, &Quadrature::new(self.instance.layout, 1));
        let values: Vec<_> = scalars.into_iter().map(|s| lowering.scalar(s)).collect();
        Ok(Machine::constants(&lowering.graph.compile(&[], &values)?, bits))
    }
}

fn lowering(instance: &Instance) -> Lowering<'_> {
    Lowering::new(&instance.arena, &Quadrature::new(instance.layout, instance.quadrature_nodes()))
}

/// A lowering in which the dependent coordinates follow from the unknowns and the knowns.
fn bounded_lowering<'a>(instance: &'a Instance, boundary: &Boundary) -> Lowering<'a> {
    let mut lowering = lowering(instance);
    for (&symbol, &value) in &boundary.dependent {
        let value = lowering.scalar(value);
        lowering.bind_symbol(symbol, value);
    }
    lowering
}
