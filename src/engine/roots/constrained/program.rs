//! A case as a program for the minimiser.

use std::f64::consts::PI;

use super::sites::Sites;
use super::winding::winding;
use crate::algebra::expr::Symbol;
use crate::base::number::{DOUBLE_BITS, FLOAT_BITS, widened};
use crate::engine::case::Case;
use crate::engine::model::{Lagrange, Peak, Precision, Selection};
use crate::engine::verdict::{row_kinds, tolerance};
use crate::numerics::{Expansion, Phase, Precise, Program, RowKind, Sense};

/// Sites are added until a constraint holds between them to this share of its tolerance.
const AIM: f64 = 0.5;
/// A rough minimum only has to pass each obstacle on the right side.
const ROUGHNESS: f64 = 1e4;
/// A move by less than this many units of length jumps no obstacle. Without it, a ridge that is none would be a wall.
const LEAST_JUMP: f64 = 1e-5;
/// A smooth bend of one scale is far more than any step, so only this share of its second derivative counts.
const SHARE_OF_BEND: f64 = 0.05;

/// A row that fails, and that no unknown changes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Impossible {
    pub stated: usize,
    pub violation: f64,
}

pub(super) struct CurveProgram<'a, T> {
    pub case: Case<'a>,
    pub lagrange: Lagrange<'a, T>,
    /// Its sites, pieces and gauge are those of `lagrange`.
    pub selection: Selection,
    pub kinds: Vec<RowKind>,
    /// For each condition that adapts, once a descent has begun.
    sites: Vec<Option<Sites<'a>>>,
    /// The unknowns at which those were last renewed, and those of the last expansion.
    anchored: Vec<f64>,
    latest: Vec<f64>,
    /// How far the curve wound round each post then.
    windings: Vec<f64>,
    /// The share of its tolerance by which a constraint may fail between its sites.
    aim: f64,
    /// About how much L changes over a smooth move by the unit of length.
    pub value_scale: f64,
    pub impossible: Vec<Impossible>,
    /// Whether the start fails a constraint that no small move changes, though other curves may meet it.
    pub is_in_wrong_class: bool,
    /// The unknown of each waypoint's parameter.
    passages: Vec<Option<usize>>,
    forces: Vec<Option<T>>,
}

impl<'a, T: Precise> CurveProgram<'a, T> {
    /// Sizes are taken at `start`.
    pub fn new(case: Case<'a>, selection: Selection, start: &[f64]) -> Self {
        let model = case.model;
        let bits = if T::ROUNDING < 1.0 { DOUBLE_BITS } else { FLOAT_BITS };
        let selection = Selection { gauge: 0.0, sliding: Vec::new(), corners: Vec::new(), ..selection };
        let lagrange = Lagrange::new(model, case.rounded_inputs(), &selection, bits);
        let passage = |number| model.formulation.unknowns.position(Symbol::Passage(number));
        let mut program = Self {
            case,
            kinds: row_kinds(model, lagrange.ranges()),
            passages: (1..=selection.pieces.len() as u32).map(passage).collect(),
            lagrange,
            selection,
            sites: Vec::new(),
            anchored: Vec::new(),
            windings: Vec::new(),
            latest: start.to_vec(),
            aim: AIM,
            value_scale: 1.0,
            impossible: Vec::new(),
            is_in_wrong_class: false,
            forces: Vec::new(),
        };

        let at_start = program.unforced(start);
        program.value_scale = program.measure_value(&at_start);
        program.mark_constant_rows(&at_start, start);
        program.mark_invariants(start, bits);
        program
    }

    /// Asks less of the constraints between their sites.
    pub fn relax(&mut self) {
        self.aim *= ROUGHNESS;
    }

    /// How nearly a condition must hold on the curve of the last expansion, which is this one.
    pub fn tolerance(&self, condition: usize, at: &Expansion<T>) -> f64 {
        let rows = self.lagrange.ranges()[condition].clone();
        tolerance(self.case.model, condition, &at.rows, rows, &self.latest, self.case.instance)
    }

    pub fn set_gauge(&mut self, weight: f64) {
        self.selection.gauge = weight;
        self.lagrange.set_gauge(weight);
    }

    /// For each stated constraint, the [stiffening](crate::engine::model::Model::row_stiffening) of its rows.
    pub fn stiffenings(&self) -> Vec<f64> {
        let model = self.case.model;
        let mut stiffenings = vec![1.0; model.formulation.conditions.stated.len()];
        for (k, condition) in model.formulation.conditions.imposed.iter().enumerate() {
            stiffenings[condition.stated] = model.row_stiffening(k).max(stiffenings[condition.stated]);
        }
        stiffenings
    }

    /// With all multipliers zero.
    pub fn unforced(&mut self, x: &[f64]) -> Expansion<'a, T> {
        let mut expansion = self.blank();
        self.expand(&widened(x), &vec![T::zero(); self.kinds.len()], &mut expansion);
        expansion
    }

    /// How much the Lagrange function with these multipliers changes, without the gauge.
    pub fn scale_under(&mut self, x: &[f64], multipliers: &[T]) -> f64 {
        let mut expansion = self.blank();
        self.lagrange.set_gauge(0.0);
        self.expand(&widened(x), multipliers, &mut expansion);
        self.lagrange.set_gauge(self.selection.gauge);
        self.measure_value(&expansion)
    }

    /// By a wave along each axis, and by growing. Neither feels a constant in L.
    fn measure_value(&self, at: &Expansion<T>) -> f64 {
        let formulation = &self.case.model.formulation;
        let mut scale = self.lagrange.dilation_rate().to_f64().abs();
        for along in formulation.dim().axes() {
            let part = |(unknown, scale): (&Symbol, &f64)| match *unknown {
                Symbol::Coordinate(m, axis) if axis == along => {
                    let n = formulation.n();
                    let turns = if formulation.space.is_closed { 2.0 / f64::from(n) } else { 1.0 / f64::from(n - 1) };
                    T::from_f64(scale * (PI * turns * f64::from(m - 1)).sin().powi(2))
                }
                _ => T::zero(),
            };
            let wave: Vec<T> =
                formulation.unknowns.symbols().iter().zip(&self.case.instance.scales).map(part).collect();
            let [slope, bend] = at.quadratic.along(&wave).map(|rate| rate.to_f64().abs());
            scale = scale.max(slope + SHARE_OF_BEND * bend);
        }
        [scale, at.quadratic.value.to_f64().abs()].into_iter().find(|scale| scale.is_normal()).unwrap_or(1.0)
    }

    /// Moves the sites that follow valleys, and says whether one has jumped an obstacle.
    fn follow_valleys(&mut self, x: &[T]) -> bool {
        if !self.sites.iter().flatten().any(Sites::follows_valleys) {
            return false;
        }
        self.lagrange.place(x);
        let coordinates = self.lagrange.coordinates();
        self.sites.iter_mut().flatten().for_each(|sites| sites.follow(&coordinates));
        self.take_up_sites();
        let has_moved =
            self.case.instance.size(x.iter().zip(&self.anchored).map(|(x, old)| x.to_f64() - old)) > LEAST_JUMP;
        let has_unwound = || self.windings().iter().zip(&self.windings).any(|(now, before)| (now - before).abs() > PI);
        has_moved && (self.sites.iter().flatten().any(Sites::has_jumped) || has_unwound())
    }

    /// On the curve that was last placed.
    fn windings(&self) -> Vec<f64> {
        let space = self.case.model.formulation.space;
        let posts = &self.case.instance.posts;
        let points = if posts.is_empty() { Vec::new() } else { self.lagrange.evaluator.polygon(0) };
        posts.iter().map(|&post| winding(space, &points, post)).collect()
    }

    /// Where a condition that adapts fails between its sites. What its rows fail by themselves, the next steps will mend.
    fn peaks(&self, condition: usize, here: &Expansion<T>) -> Vec<Peak> {
        let values = &here.rows.values[self.lagrange.ranges()[condition].clone()];
        let floor = values
            .iter()
            .fold(self.aim * self.tolerance(condition, here), |worst, value| worst.max(-value.to_f64() / AIM));
        let proof = self.lagrange.prove(condition, Sense::NotNegative, Precision { floor, limit: floor }, 0.0);
        proof.map_or(Vec::new(), |proof| proof.peaks)
    }

    fn take_up_sites(&mut self) {
        for (k, sites) in self.sites.iter().enumerate() {
            if let Some((family, sites)) = self.case.model.family(k).zip(sites.as_ref()) {
                self.selection.sites[family] = sites.sites();
            }
        }
        self.lagrange.set_sites(&self.selection.sites);
        let firsts = self
            .sites
            .iter()
            .zip(self.lagrange.ranges())
            .filter_map(|(sites, rows)| Some((sites.as_ref()?, rows.start)));
        self.selection.sliding = firsts.clone().flat_map(|(sites, first)| sites.sliding_rows(first)).collect();
        self.selection.corners = firsts.flat_map(|(sites, first)| sites.corner_rows(first)).collect();
    }

    /// On the curve of the last expansion.
    fn first_sites(&self, condition: usize, here: &Expansion<T>) -> Option<Sites<'a>> {
        let model = self.case.model;
        let family = model.family(condition).filter(|_| model.formulation.conditions.imposed[condition].adapts())?;
        let senses = self.kinds[self.lagrange.ranges()[condition].clone()].iter().map(|kind| kind.sense);
        let encloser = model.is_on_position(condition).then(|| self.lagrange.encloser(condition, 0.0)).flatten();
        let mut sites = Sites::new(
            self.selection.sites[family].iter().copied().zip(senses),
            encloser,
            self.aim * self.tolerance(condition, here),
        );
        sites.follow(&self.lagrange.coordinates());
        Some(sites)
    }
}

impl<'a, T: Precise> Program<'a, T> for CurveProgram<'a, T> {
    fn blank(&self) -> Expansion<'a, T> {
        self.lagrange.blank()
    }

    fn kinds(&self) -> &[RowKind] {
        &self.kinds
    }

    fn expand(&mut self, x: &[T], multipliers: &[T], expansion: &mut Expansion<'a, T>) {
        let space = self.case.model.formulation.space;
        for (piece, passage) in self.selection.pieces.iter_mut().zip(&self.passages) {
            *piece = passage.map_or(0, |j| space.site(x[j].to_f64()).piece);
        }
        self.lagrange.pieces.clone_from(&self.selection.pieces);
        self.forces.clear();
        self.forces.extend(multipliers.iter().map(|&force| (force.to_f64() != 0.0).then_some(force)));
        self.latest.clear();
        self.latest.extend(x.iter().map(T::to_f64));
        let has_jumped = self.follow_valleys(x);
        self.lagrange.expand(x, &self.forces, expansion);
        for sliding in &self.selection.sliding {
            self.forces[sliding.row].iter().for_each(|force| sliding.stiffen(force, expansion));
        }

        // A slack inequality may have a corner, as |κ| has where a curve in space is straight.
        for (i, kind) in self.kinds.iter().enumerate().filter(|(_, kind)| kind.sense != Sense::Zero) {
            if kind.sense == Sense::Constant || expansion.rows.values[i].to_f64() > 0.0 {
                let range = expansion.rows.range(i);
                let undefined = expansion.rows.entries[range].iter_mut().filter(|entry| !entry.to_f64().is_finite());
                undefined.for_each(|entry| *entry = T::zero());
            }
        }

        // The curve meets its waypoints in order, and stays on its side of each obstacle.
        let parameters = self.passages.iter().flatten().map(|&j| x[j].to_f64());
        if has_jumped || ![0.0].into_iter().chain(parameters).chain([1.0]).is_sorted() {
            expansion.quadratic.value = T::from_f64(f64::NAN);
        }
    }

    fn adapt(&mut self, here: &Expansion<'a, T>, phase: Phase) -> Option<Vec<Option<usize>>> {
        let conditions = &self.case.model.formulation.conditions.imposed;
        if self.sites.is_empty() {
            self.sites = (0..conditions.len()).map(|k| self.first_sites(k, here)).collect();
        }
        let peaks_of =
            |k: usize| if phase == Phase::Moving || self.sites[k].is_none() { Vec::new() } else { self.peaks(k, here) };
        let peaks: Vec<Vec<Peak>> = (0..conditions.len()).map(peaks_of).collect();
        let follows = phase != Phase::Converged && self.sites.iter().flatten().any(Sites::follows_valleys);
        if !follows && peaks.iter().all(Vec::is_empty) {
            return None;
        }

        let mut heirs = Vec::new();
        let mut kinds = Vec::new();
        for (k, (sites, rows)) in self.sites.iter_mut().zip(self.lagrange.ranges()).enumerate() {
            let first = kinds.len();
            let peaks = &peaks[k];
            match sites.as_mut().filter(|sites| sites.follows_valleys() || !peaks.is_empty()) {
                Some(sites) => {
                    let values: Vec<f64> = here.rows.values[rows.clone()].iter().map(T::to_f64).collect();
                    let own = sites.renew(&values, peaks);
                    heirs.extend(own.into_iter().map(|heir| Some(first + heir?)));
                    kinds.extend(sites.senses().map(|sense| RowKind { sense, group: conditions[k].stated }));
                }
                None => {
                    heirs.extend((first..).take(rows.len()).map(Some));
                    kinds.extend(&self.kinds[rows.clone()]);
                }
            }
        }

        self.anchored.clone_from(&self.latest);
        self.windings = self.windings();
        let old_sites = self.selection.sites.clone();
        self.kinds = kinds;
        self.take_up_sites();
        let keeps_its_force = |(row, heir): (usize, &Option<usize>)| self.forces[row].is_none() || *heir == Some(row);
        let is_same = self.selection.sites == old_sites && heirs.iter().enumerate().all(keeps_its_force);
        (!is_same).then_some(heirs)
    }
}
