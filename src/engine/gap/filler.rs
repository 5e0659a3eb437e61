//! What is prepared once for a Lagrangian, and what once for each gap.

use std::sync::{Arc, OnceLock};

use super::builder::{GapProblem, Growth};
use super::course::{Corners, Course};
use super::embedding::Embedding;
use super::known::{Known, Surroundings, check_supplied, write_floats};
use super::setting::Setting;
use super::soundness::{Demands, Soundness};
use super::start::{Closeness, FairStart, write_nearest_unknowns};
use crate::algebra::expr::{Node, Symbol};
use crate::algebra::language::{Document, Extent, FrameKind, Handle, Parameters};
use crate::algebra::syntax::Relation;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Axis, Curve, Dim, Ends, Layout, Vec3};
use crate::calculus::formulation::{Condition, Formulation, Instance};
use crate::engine::case::Case;
use crate::engine::model::Model;
use crate::engine::roots::descend;
use crate::engine::verdict::Support;

/// A curve of more pieces than this starts from its own solution on `COARSE_PIECES`. From the fair
/// start, the steps of a descent would grow with the pieces.
pub(super) const MANY_PIECES: usize = 24;
const COARSE_PIECES: usize = 12;
/// Steps in double-doubles are dear. From the solution on this many pieces, two or three are enough.
const FINER_START_PIECES: usize = 128;

/// The numbers of one gap.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    pub ends: Ends,
    pub instance: Instance,
}

impl Gap {
    /// Memory for one: it needs curves, and then to be renewed.
    pub fn blank() -> Box<Self> {
        let ends = Ends::unsettled([Curve::placeholder(), Curve::placeholder()]);
        Box::new(Self { ends, instance: Instance::default() })
    }
}

/// A gap's formulation, compiled. It fills any gap that has the same dimension and joins.
pub(crate) struct Filler {
    pub model: Model,
    pub setting: Setting,
    parameters: Parameters,
    /// What each of the model's inputs stands for.
    knowns: Vec<Known>,
    start: FairStart,
    demands: Demands,
    /// What a user is told who has not asked for the normalised frame.
    pub(super) frame_note: OnceLock<Option<String>>,
    coarse: OnceLock<Option<Box<Filler>>>,
    refinable: Option<Arc<Document>>,
    pub(super) growth: Growth,
    /// The same problem on a part of the pieces, on half of them, and on twice as many.
    fewer: OnceLock<Option<Box<Filler>>>,
    half: OnceLock<Option<Box<Filler>>>,
    more: OnceLock<Option<Box<Filler>>>,
}

impl Filler {
    /// Every parameter must have a value. The curves of `problem` are set aside.
    pub fn new(problem: GapProblem) -> Result<Self> {
        let GapProblem { formulation, setting, parameters, refinable, growth, .. } = problem;
        require_formulas(&formulation)?;
        let start = FairStart::new(
            if setting.has_chord { formulation.space } else { Layout::open(1, 1) },
            formulation.has_integral(),
        );
        let model = Model::new(formulation)?;
        let knowns = Known::of_all(&model.inputs, setting.n())?;
        let filler = Self {
            demands: Demands::new(&model.formulation, &setting),
            frame_note: OnceLock::new(),
            model,
            setting,
            parameters,
            knowns,
            start,
            coarse: OnceLock::new(),
            refinable,
            growth,
            fewer: OnceLock::new(),
            half: OnceLock::new(),
            more: OnceLock::new(),
        };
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
    pub fn adopts(&mut self, problem: &GapProblem) -> bool {
        let is_same = self.parameters.give_same_shape(&problem.parameters)
            && self.setting.space == problem.setting.space
            && self.model.formulation.unknowns.symbols() == problem.formulation.unknowns.symbols();
        if is_same {
            self.set_parameters(&problem.parameters);
            self.refinable.clone_from(&problem.refinable);
            self.fewer.take();
            self.half.take();
            self.more.take();
        }
        is_same
    }

    fn set_parameters(&mut self, parameters: &Parameters) {
        self.parameters = parameters.clone();
        self.frame_note.take();
        if let Some(Some(coarse)) = self.coarse.get_mut() {
            coarse.set_parameters(parameters);
        }
    }

    /// How many control points of a visible curve are used at most.
    pub fn visible_points(&self) -> usize {
        self.knowns.iter().map(|known| known.steps_out() + 1).max().unwrap_or(0)
    }

    /// The same problem on so many pieces, if it means the same there. That number must always be the same.
    pub(super) fn fewer(&self, pieces: usize) -> Option<&Self> {
        self.fewer.get_or_init(|| self.on_pieces(pieces)).as_deref()
    }

    /// That, if it has been asked for.
    pub(super) fn already_fewer(&self) -> Option<&Self> {
        self.fewer.get()?.as_deref()
    }

    /// The same on half as many.
    pub(super) fn half(&self) -> Option<&Self> {
        let pieces = self.setting.space.pieces / 2;
        self.half.get_or_init(|| (pieces > 0).then(|| self.on_pieces(pieces)).flatten()).as_deref()
    }

    /// The same on twice as many.
    pub(super) fn more(&self) -> Option<&Self> {
        self.more.get_or_init(|| self.on_pieces(2 * self.setting.space.pieces)).as_deref()
    }

    pub(super) fn on_pieces(&self, pieces: usize) -> Option<Box<Self>> {
        GapProblem::on_pieces(self.refinable.as_ref()?, pieces).and_then(Self::new).ok().map(Box::new)
    }

    pub fn gap(&self, ends: Ends) -> Result<Gap> {
        let mut gap = Gap { ends, instance: Instance::default() };
        self.renew(&mut gap).map(|()| gap)
    }

    /// Gives a gap the instance for its ends, in the memory of the one that it has.
    pub fn renew(&self, Gap { ends, instance }: &mut Gap) -> Result<()> {
        check_supplied(&self.knowns, ends, &self.setting)?;
        let setting = &self.setting;
        if setting.start.is_some() || setting.waypoints.is_some() || !setting.has_chord {
            *instance = self.guided_instance(ends);
            return Ok(());
        }
        if let Some(start) = self.start_from_coarse(ends) {
            instance.start = start;
        } else {
            let polygon = self.start.polygon(setting, ends.gap, &ends.tangents);
            let unknowns = self.model.formulation.unknowns.symbols();
            write_nearest_unknowns(unknowns, setting, ends, Closeness::Rough, polygon, &mut instance.start);
        }
        self.complete(ends, ends.gap, instance);
        Ok(())
    }

    /// A `start` with a point for each control point is the polygon itself.
    fn guided_instance(&self, ends: &Ends) -> Instance {
        let course = self.course(ends);
        match self.setting.start.as_ref().filter(|start| start.points().len() == self.setting.space.points()) {
            Some(start) if !self.model.formulation.has_integral() => {
                let polygon: Vec<Vec3> = start.points().map(|point| ends.frame.local_point(point)).collect();
                self.instance_at(ends, &polygon, &course.passages(), Closeness::Rough)
            }
            _ => self.instance_along(ends, &course),
        }
    }

    pub(super) fn course(&self, ends: &Ends) -> Course {
        let is_link = |own: &Condition| own.relation == Relation::Equal && matches!(own.extent, Extent::Indices(_));
        let corners = if self.model.highest_order() >= 2 || self.model.constrains_curvature() {
            Corners::Eased
        } else if self.model.formulation.conditions.imposed.iter().any(is_link) {
            Corners::SmoothedIfFine
        } else {
            Corners::Kept
        };
        Course::new(&self.setting, ends, corners)
    }

    pub(super) fn instance_along(&self, ends: &Ends, course: &Course) -> Instance {
        self.instance_at(ends, &self.polygon_along(course), &course.passages(), Closeness::Rough)
    }

    /// In the frame.
    pub(super) fn polygon_along(&self, course: &Course) -> Vec<Vec3> {
        let has_integral = self.model.formulation.has_integral();
        let mut polygon = course.polygon(self.setting.space, has_integral);
        if has_integral && self.model.has_obstacles() {
            Course::widen(self.setting.space, &mut polygon);
        }
        polygon
    }

    /// From a polygon in the frame, and the parameters of the last waypoints. Its unit of length is as large as that polygon.
    pub(super) fn instance_at(
        &self,
        ends: &Ends,
        polygon: &[Vec3],
        passages: &[f64],
        closeness: Closeness,
    ) -> Instance {
        let mut start = self.unknowns_near(ends, closeness, |k| polygon[k]);
        let shaping = self.model.formulation.unknowns.shaping();
        start[shaping..].iter_mut().rev().zip(passages.iter().rev()).for_each(|(x, passage)| *x = *passage);

        let (low, high) = polygon.iter().fold((polygon[0], polygon[0]), |(low, high), p| (low.inf(p), high.sup(p)));
        let size = (high - low).max().max(if self.setting.has_chord { ends.gap } else { f64::MIN_POSITIVE });
        let mut instance = Instance { start, ..Instance::default() };
        self.complete(ends, size, &mut instance);
        if !self.setting.has_a_fixed_end() && !self.setting.is_placed {
            instance.centre = self.embedding(ends).out_of_frame(low.lerp(&high, 0.5));
        }
        let length: f64 = polygon.windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum();
        instance.scales[shaping..].fill(size / length);
        instance
    }

    /// Sets all of an instance but its start.
    fn complete(&self, ends: &Ends, length: f64, instance: &mut Instance) {
        let tangents = &ends.tangents;
        let handle_scales = tangents.map(|tangent| length / tangent.norm());
        let scale =
            |&unknown: &Symbol| Handle::of(unknown).map_or(length, |handle| handle_scales[handle.side as usize]);

        write_floats(&self.knowns, ends, &self.setting, &self.parameters, &mut instance.inputs);
        instance.length = length;
        instance.scales.clear();
        instance.scales.extend(self.model.formulation.unknowns.symbols().iter().map(scale));
        instance.centre = self.embedding(ends).origin();
        instance.grain = self.embedding(ends).grain(length);
        instance.mirrored = self.out_of_plane(&instance.inputs);
    }

    /// The z coordinates, if L is a smooth energy in space and all that it takes from the curves lies in one plane.
    fn out_of_plane(&self, inputs: &[f64]) -> Vec<usize> {
        let formulation = &self.model.formulation;
        let is_level = |(known, &value): (&Known, &f64)| value == 0.0 || !matches!(known, Known::Component(_, Axis::Z));
        let is_plane = formulation.dim() == Dim::Three
            && formulation.has_integral()
            && self.setting.coordinates == FrameKind::Normalised
            && self.knowns.iter().zip(inputs).all(is_level);
        if is_plane { formulation.unknowns.along(Axis::Z).collect() } else { Vec::new() }
    }

    /// The minimum on few pieces, as a start on many.
    fn start_from_coarse(&self, ends: &Ends) -> Option<Vec<f64>> {
        let space = self.setting.space;
        if space.pieces <= MANY_PIECES || self.model.formulation.gauge.is_some() {
            return None;
        }
        let pieces = if self.model.needs_doubles() { FINER_START_PIECES.min(space.pieces / 2) } else { COARSE_PIECES };
        let compile = || {
            let problem = GapProblem::coarsened(&self.model.formulation, &self.setting, &self.parameters, pieces)?;
            Self::new(problem).ok().map(Box::new)
        };
        let coarse = self.coarse.get_or_init(compile).as_ref()?;
        let gap = coarse.gap(ends.clone()).ok()?;
        let polygon =
            coarse.with_case(&gap, |case| match descend(case, &gap.instance.start, true).estimate.support {
                Support::Descent(minimum) => Some(
                    minimum.polygon.into_iter().map(|point| coarse.embedding(ends).in_frame(point)).collect::<Vec<_>>(),
                ),
                _ => None,
            })?;
        let finer = coarse.setting.space.subdivided(&polygon, space.pieces);
        Some(self.unknowns_near(ends, Closeness::Exact, |k| finer[k]))
    }

    /// The values of the unknowns that come nearest to a polygon in the normalised frame.
    pub(super) fn unknowns_near(&self, ends: &Ends, closeness: Closeness, polygon: impl Fn(usize) -> Vec3) -> Vec<f64> {
        let mut values = Vec::new();
        let unknowns = self.model.formulation.unknowns.symbols();
        write_nearest_unknowns(unknowns, &self.setting, ends, closeness, polygon, &mut values);
        values
    }

    pub(super) fn embedding<'a>(&'a self, ends: &'a Ends) -> Embedding<'a> {
        Embedding { setting: &self.setting, ends }
    }

    pub(super) fn soundness<'a>(&'a self, ends: &'a Ends) -> Soundness<'a> {
        Soundness { demands: &self.demands, embedding: self.embedding(ends) }
    }

    pub fn with_case<R>(&self, gap: &Gap, work: impl FnOnce(Case) -> R) -> R {
        work(Case {
            model: &self.model,
            instance: &gap.instance,
            inputs: &Surroundings { setting: &self.setting, parameters: &self.parameters, ends: Some(&gap.ends) },
            shape_rule: &self.soundness(&gap.ends),
            symmetry: self.embedding(&gap.ends).symmetry(),
            selection: None,
        })
    }
}

fn require_formulas(formulation: &Formulation) -> Result<()> {
    let arena = &formulation.arena;
    if arena.functions.is_empty() {
        return Ok(());
    }
    let roots =
        formulation.conditions.every().map(|condition| condition.guarded.0).chain([formulation.guarded_objective.0]);
    for id in arena.reachable(roots, |_| true) {
        if let Node::Opaque(function, arguments) = arena.node(id) {
            let name = &arena.functions[usize::from(*function)];
            let letters: Vec<String> = (1..=arguments.len()).map(|k| format!("u{k}")).collect();
            let head = format!("{name}({})", letters.join(", "));
            return Err(Error::new(ErrorKind::Value, format!("the function `{name}` has no formula"))
                .with_hint(format!("write `function {head} = ...`, or pass --function '{head} = ...'"))
                .at(&formulation.span));
        }
    }
    Ok(())
}
