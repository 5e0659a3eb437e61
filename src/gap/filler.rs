//! What is prepared once for a Lagrangian, and what once for each gap.

use std::sync::OnceLock;

use super::builder::Posed;
use super::known::{Known, Surroundings, check_supplied, floats};
use super::rules;
use super::setting::Setting;
use super::start::{Closeness, FairStart, nearest_unknowns};
use crate::error::{Error, ErrorKind, Result};
use crate::expr::Symbol;
use crate::formulation::{Anchor, Instance};
use crate::geometry::{Axis, Datum, Dim, Ends, Side, Vec3};
use crate::language::{Continuity, FrameKind, Parameters};
use crate::model::{Case, Model, Symmetry};
use crate::progress::Progress;
use crate::roots::{Choice, DescentEnd, descend, refine_quadrature};
use crate::verdict::{Judge, Support};

/// A curve of more pieces than this starts from its own solution on `COARSE_PIECES`. From the fair
/// start, the steps of a descent would grow with the pieces.
const MANY_PIECES: usize = 24;
const COARSE_PIECES: usize = 12;
/// Steps in double-doubles are dear. From the solution on this many pieces, two or three are enough.
const FINER_START_PIECES: usize = 128;
/// A curvature below this, in 1/gaps, bends the curve by less than its digits show.
const STRAIGHT: f64 = 1e-9;

/// The numbers of one gap.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    pub ends: Ends,
    pub instance: Instance,
}

/// What became of a gap, and the model whose root that is: the filler's own, or one with a finer rule.
pub(crate) struct Filling<'a> {
    pub choice: Choice,
    pub model: &'a Model,
}

/// A gap's formulation, compiled. It fills any gap that has the same dimension and joins.
pub(crate) struct Filler {
    pub model: Model,
    pub setting: Setting,
    parameters: Parameters,
    /// What each of the model's inputs stands for.
    knowns: Vec<Known>,
    start: FairStart,
    coarse: OnceLock<Option<Box<Filler>>>,
}

impl Filler {
    /// Every parameter must have a value. The curves of `posed` are set aside.
    pub fn new(posed: Posed) -> Result<Self> {
        let Posed { formulation, setting, parameters, .. } = posed;
        let start = FairStart::new(formulation.space, formulation.has_integral());
        let model = Model::new(formulation)?;
        let knowns = model.inputs.iter().map(|&symbol| Known::of(symbol, setting.n())).collect();
        let filler = Self { model, setting, parameters, knowns, start, coarse: OnceLock::new() };
        filler.require_values()?;
        Ok(filler)
    }

    fn require_values(&self) -> Result<()> {
        let lacks_value = |known: &&Known| matches!(known, Known::Parameter(k) if self.parameters.value(*k).is_none());
        let Some(&Known::Parameter(k)) = self.knowns.iter().find(lacks_value) else { return Ok(()) };
        let name = &self.model.formulation.arena.params[k as usize];
        Err(Error::new(ErrorKind::Value, format!("the parameter `{name}` has no value"))
            .with_hint(format!("write `param {name} = 1`, or pass --param {name}=1"))
            .at(&self.model.formulation.span))
    }

    /// Takes the parameters of the same text with other values, if what is compiled serves for them too.
    pub fn adopts(&mut self, posed: &Posed) -> bool {
        let is_same = self.parameters.give_same_shape(&posed.parameters)
            && self.model.formulation.unknowns.symbols() == posed.formulation.unknowns.symbols();
        if is_same {
            self.set_parameters(&posed.parameters);
        }
        is_same
    }

    fn set_parameters(&mut self, parameters: &Parameters) {
        self.parameters = parameters.clone();
        if let Some(Some(coarse)) = self.coarse.get_mut() {
            coarse.set_parameters(parameters);
        }
    }

    /// How many control points of a visible curve are used at most.
    pub fn visible_points(&self) -> usize {
        self.knowns.iter().map(|known| known.steps_out() + 1).max().unwrap_or(0)
    }

    pub fn gap(&self, ends: Ends) -> Result<Gap> {
        check_supplied(&self.knowns, &ends, &self.setting)?;
        let inputs = floats(&self.knowns, &ends, self.setting.coordinates, &self.parameters);
        let tangents = tangents(&ends);
        let unknowns = self.model.formulation.unknowns.symbols();

        let handle_scales = tangents.map(|tangent| ends.gap / tangent.norm());
        let scale = |unknown: &Symbol| match *unknown {
            Symbol::Handle(side) | Symbol::SecondHandle(side) => handle_scales[side as usize],
            _ => ends.gap,
        };
        let start = self.start_from_coarse(&ends).unwrap_or_else(|| {
            let polygon = self.start.polygon(&self.setting, ends.gap, &tangents);
            nearest_unknowns(unknowns, &self.setting, &ends, &tangents, Closeness::Rough, polygon)
        });
        let anchor = |k: usize, point| Anchor {
            point,
            direction: (self.setting.continuity[k] > Continuity::G0).then_some(tangents[k]),
        };

        let instance = Instance {
            start,
            length: ends.gap,
            scales: unknowns.iter().map(scale).collect(),
            frame: ends.frame.clone(),
            anchors: [anchor(0, ends.curves[0].end()), anchor(1, ends.curves[1].start())],
            mirrored: self.out_of_plane(&inputs),
            inputs,
        };
        Ok(Gap { ends, instance })
    }

    /// The z coordinates, if L is a smooth energy in space and all that it takes from the curves lies in one plane.
    fn out_of_plane(&self, inputs: &[f64]) -> Vec<usize> {
        let formulation = &self.model.formulation;
        let is_level = |(known, &value): (&Known, &f64)| value == 0.0 || !matches!(known, Known::Component(_, Axis::Z));
        let is_plane = formulation.dim() == Dim::Three
            && formulation.has_integral()
            && formulation.coordinates == FrameKind::Normalised
            && self.knowns.iter().zip(inputs).all(is_level);
        if is_plane { formulation.unknowns.along(Axis::Z).collect() } else { Vec::new() }
    }

    /// The minimum on few pieces, as a start on many.
    fn start_from_coarse(&self, ends: &Ends) -> Option<Vec<f64>> {
        let space = self.setting.space;
        if space.pieces <= MANY_PIECES {
            return None;
        }
        let pieces = if self.model.needs_doubles() { FINER_START_PIECES.min(space.pieces / 2) } else { COARSE_PIECES };
        let compile = || {
            let posed = Posed::coarsened(&self.model.formulation, &self.setting, &self.parameters, pieces)?;
            Self::new(posed).ok().map(Box::new)
        };
        let coarse = self.coarse.get_or_init(compile).as_ref()?;
        let gap = coarse.gap(ends.clone()).ok()?;
        let polygon =
            coarse.with_case(&gap, |case| match descend(case, &gap.instance.start, true).finding.support {
                Support::Descent(arrival) => {
                    Some(arrival.polygon.into_iter().map(|point| case.in_frame(point)).collect::<Vec<_>>())
                }
                _ => None,
            })?;
        let finer = coarse.setting.space.subdivided(&polygon, space.pieces);
        Some(self.unknowns_near(ends, Closeness::Exact, |k| finer[k]))
    }

    /// The values of the unknowns that come nearest to a polygon in the normalised frame.
    pub(super) fn unknowns_near(&self, ends: &Ends, closeness: Closeness, polygon: impl Fn(usize) -> Vec3) -> Vec<f64> {
        nearest_unknowns(
            self.model.formulation.unknowns.symbols(),
            &self.setting,
            ends,
            &tangents(ends),
            closeness,
            polygon,
        )
    }

    fn symmetry(&self, ends: &Ends) -> Symmetry {
        let is_loose = |side: Side| self.setting.continuity[side as usize] == Continuity::G0;
        // The curve heads straight for the other, and the join makes the gap follow it.
        let is_flat = |side: Side| match self.setting.continuity[side as usize] {
            Continuity::G0 => false,
            Continuity::G1 => ends.is_flat(side),
            Continuity::G2 => ends.is_flat(side) && ends.world(Datum::Curvature(side)).norm() * ends.gap < STRAIGHT,
        };
        let is_in_space = self.model.formulation.dim() == Dim::Three;
        if Side::BOTH.into_iter().all(is_flat) {
            Symmetry::Collinear
        } else if is_in_space && Side::BOTH.into_iter().all(|side| is_loose(side) || is_flat(side)) {
            Symmetry::Axial
        } else {
            Symmetry::Absent
        }
    }

    pub fn with_case<R>(&self, gap: &Gap, work: impl FnOnce(Case) -> R) -> R {
        let inputs = Surroundings { setting: &self.setting, parameters: &self.parameters, ends: Some(&gap.ends) };
        work(Case { model: &self.model, instance: &gap.instance, inputs: &inputs, symmetry: self.symmetry(&gap.ends) })
    }

    pub fn fill(&self, gap: &Gap, progress: Progress) -> Result<Filling<'_>> {
        self.refined(gap, self.choose(gap, progress)?, progress)
    }

    /// The root by the formulation's own rule.
    pub(super) fn choose(&self, gap: &Gap, progress: Progress) -> Result<Choice> {
        self.with_case(gap, |case| {
            let first = self.model.formulation.is_stationary().then(|| descend(case, &gap.instance.start, true));
            rules::choose(case, first, &mut Judge::new(&self.model), progress)
        })
    }

    /// Like [`fill`](Self::fill), given the descent from the gap's start, which the paper's scheme has not, and a judge of this model.
    pub fn fill_after(
        &self,
        gap: &Gap,
        first: Option<DescentEnd>,
        judge: &mut Judge,
        progress: Progress,
    ) -> Result<Filling<'_>> {
        let choice = self.with_case(gap, |case| rules::choose(case, first, judge, progress))?;
        self.refined(gap, choice, progress)
    }

    /// The same choice by finer rules, if its quadrature calls for them.
    pub fn refined(&self, gap: &Gap, choice: Choice, progress: Progress) -> Result<Filling<'_>> {
        if !choice.needs_finer_rule() {
            return Ok(Filling { choice, model: &self.model });
        }
        self.with_case(gap, |case| {
            let choose_again =
                |case: Case, first| rules::choose(case, Some(first), &mut Judge::new(case.model), progress);
            let refined = refine_quadrature(case, choice, choose_again, rules::EFFORT, progress)?;
            let finer = std::iter::successors(Some(&self.model), |model| model.finer());
            Ok(Filling { model: finer.take(refined.steps + 1).last().unwrap_or(&self.model), choice: refined.choice })
        })
    }
}

/// Into the gap, in the normalised frame.
fn tangents(ends: &Ends) -> [Vec3; 2] {
    Side::BOTH.map(|side| ends.normalised(Datum::Tangent(side)))
}
