//! The search under constraints or a gauge on one number of pieces. These starts are tried in order, and the lowest minimum is taken:
//!
//! 1. The answer for numbers nearby. Without one, many pieces start from the minimum on fewer, provided that the
//!    problem means the same there, as one of integrals does.
//! 2. If that settles nothing, the user's start.
//! 3. If there is none, or it leads to no minimum, those of the [`Repertoire`]. A small problem tries them all.
//! 4. If there is still no minimum, that on half the pieces, and starts that are bent at random.

use std::cell::OnceCell;

use super::carrying::{carried, continued};
use super::course::Course;
use super::filled::Filling;
use super::filler::{Filler, Gap, MANY_PIECES};
use super::keep_out::KeepOut;
use super::repertoire::{FittedStart, Repertoire};
use crate::base::error::Result;
use crate::base::geometry::Vec3;
use crate::base::monitor::Progress;
use crate::calculus::formulation::Instance;
use crate::engine::case::Case;
use crate::engine::model::Model;
use crate::engine::roots::{Attempt, Choice, Depth, Start, attempt, bent_starts, constrained_choice};
use crate::engine::verdict::{Candidate, Judge};
use crate::numerics::Stop;

/// Many pieces start from the minimum on this share of them, but on no fewer than these.
const COARSENING: usize = 3;
const FEWEST_COARSE: usize = 12;
/// On fewer than these, the user's start might come to lie on the wrong side of an obstacle.
const FEWEST_THREADED: usize = 64;
/// Those must also have room for the waypoints, and each may turn by this many radians of the start.
const PIECES_OF_A_WAYPOINT: usize = 2;
const TURN_OF_A_PIECE: f64 = 0.5;
/// If L then changes by more than this share, the fewer pieces were too few to choose among the minima.
const FAITHFUL: f64 = 0.05;
/// The operations for starts beyond the first, about how many steps each takes, and the most that are bent at random.
const EFFORT: usize = 300_000_000;
const USUAL_STEPS: usize = 60;
const MOST_BENT: usize = 6;
const MOST_WINDING: usize = 4;
/// Up to this cost of a step, every fitted start is tried.
const SMALL_COST: usize = 300_000;
/// A start of arcs is tried unless its L is above that of a minimum by more than this share.
const PROMISE: f64 = 0.1;
/// `--all` tries so many.
const MOST_BENT_FOR_ALL: usize = 24;

const LEFT_START: &str = "No minimum was found from `start`, so this one comes from other starts.";

/// What is known, or wanted, beyond the problem itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prior<'p> {
    /// The answer for numbers nearby, to start from.
    pub last: Option<&'p Candidate>,
    /// Whether to go on after the first minimum.
    pub wants_all: bool,
    /// Whether fewer pieces have been searched in full.
    pub has_grown: bool,
}

/// An attempt with the instance that it was made on.
struct Trial {
    instance: Instance,
    attempt: Attempt,
    has_succeeded: bool,
}

pub(super) struct Level<'a, 'g> {
    filler: &'a Filler,
    model: &'a Model,
    gap: &'g Gap,
    judge: Judge<'a>,
    depth: Depth,
    progress: Progress<'g>,
    trials: Vec<Trial>,
    wants_all: bool,
    /// How many more starts it can afford.
    spare: usize,
    keep_outs: OnceCell<Vec<KeepOut>>,
    routes: OnceCell<Vec<Course>>,
    /// Whether the user's start has led to no minimum, and others were tried.
    has_left_start: bool,
}

impl<'a, 'g> Level<'a, 'g> {
    pub fn new(filler: &'a Filler, gap: &'g Gap, depth: Depth, progress: Progress<'g>) -> Option<Self> {
        let model = filler.model.for_lagrange()?;
        let spare = EFFORT / USUAL_STEPS / model.cost();
        Some(Self {
            filler,
            model,
            gap,
            judge: Judge::new(model),
            depth,
            progress,
            trials: Vec::new(),
            spare,
            keep_outs: OnceCell::new(),
            routes: OnceCell::new(),
            has_left_start: false,
            wants_all: false,
        })
    }

    fn with_case<R>(&self, work: impl FnOnce(Case) -> R) -> R {
        self.filler.with_case(self.gap, |case| work(case.by(self.model)))
    }

    fn try_from(&mut self, mut instance: Instance, from: Start) {
        if self.filler.setting.start.is_some() && !self.has_left_start && self.model.has_obstacles() {
            instance.posts = self.repertoire(|own| own.posts());
        }
        let Self { filler, gap, model, judge, depth, progress, .. } = self;
        let attempt = filler.with_case(gap, |case| {
            attempt(Case { instance: &instance, model, ..case }, from, *depth, judge, *progress)
        });
        self.trials.push(Trial { has_succeeded: self.has_succeeded(&instance, &attempt), instance, attempt });
    }

    fn has_succeeded(&self, instance: &Instance, attempt: &Attempt) -> bool {
        match self.depth {
            Depth::Rough => {
                let is_sound =
                    || self.with_case(|case| Case { instance, ..case }.shape(attempt.polygon.clone()).flaw().is_none());
                matches!(attempt.stop, Stop::Minimum | Stop::Critical) && is_sound()
            }
            Depth::Full => attempt.minimum().is_some_and(|root| !root.is_held_by_gauge()),
        }
    }

    /// The lowest of the attempts that have succeeded.
    fn best(&self) -> Option<&Attempt> {
        let succeeded = self.trials.iter().filter(|trial| trial.has_succeeded).map(|trial| &trial.attempt);
        succeeded.reduce(|best, other| if other.is_lower_than(best) { other } else { best })
    }

    fn is_impossible(&self) -> bool {
        self.trials.iter().any(|trial| !trial.attempt.impossible.is_empty())
    }

    /// Whether more pieces are of no use. What other constraints have fixed may be free on more, but what the ends fix is not.
    pub fn is_hopeless(&self) -> bool {
        (self.is_impossible() && self.model.formulation.conditions.eliminations.is_empty())
            || self.trials.iter().any(|trial| trial.attempt.stop == Stop::RanAway)
    }

    /// Whether they are too few to follow the way round the obstacles.
    pub fn lacks_pieces(&self) -> bool {
        self.model.has_obstacles() && self.needed_pieces() > self.filler.setting.space.pieces
    }

    fn is_settled(&self) -> bool {
        self.best().is_some() || self.is_impossible()
    }

    fn repertoire<R>(&self, work: impl FnOnce(&Repertoire) -> R) -> R {
        self.with_case(|case| {
            let compile = || KeepOut::all(case, self.filler.embedding(&self.gap.ends)).collect();
            work(&Repertoire::new(self.filler, self.gap, case, self.keep_outs.get_or_init(compile)))
        })
    }

    pub fn search(&mut self, prior: Prior) {
        self.wants_all = prior.wants_all;
        let mut doubted = None;
        if let Some(last) = prior.last {
            self.try_from(continued(self.filler, self.gap, last), Start::Cold);
        } else if let Some(FittedStart { instance, value }) = self.start_on_fewer_pieces() {
            self.try_from(instance, Start::Cold);
            let has_changed = self.best().is_some_and(|best| (best.value - value).abs() > FAITHFUL * value.abs());
            let has_rivals =
                self.routes.get().is_some_and(|routes| routes.len() > 1) && self.model.cost() <= SMALL_COST;
            doubted = self.trials.pop_if(|_| has_changed || has_rivals);
        }

        let setting = &self.filler.setting;
        if self.is_open() && setting.is_guided() {
            self.try_each([self.repertoire(|own| own.guided())]);
            self.trials.extend(doubted.take());
        }
        if self.is_open() && setting.waypoints.is_none() {
            self.has_left_start = setting.is_guided() && !self.is_settled();
            self.try_repertoire();
        }
        self.trials.splice(0..0, doubted);
        if self.is_open() && self.depth == Depth::Full && !prior.has_grown {
            self.try_at_large();
        }
    }

    fn has_met_constraints(&self) -> bool {
        self.trials.iter().any(|trial| trial.attempt.stop != Stop::Infeasible)
    }

    fn is_open(&self) -> bool {
        self.wants_all || !self.is_settled()
    }

    fn try_repertoire(&mut self) {
        let first = self.repertoire(|own| own.first());
        self.try_each(first.starts);
        let mut routes = self.repertoire(|own| own.ranked(self.routes())).map(|start| start.instance);
        if let Some(lowest) = routes.next().filter(|_| !self.is_impossible()) {
            self.try_from(lowest, Start::Cold);
        }
        self.try_each(routes);
        self.try_arcs();
        // Few pieces may fail for their coarseness alone, and a curve that winds would then pass for the best.
        let is_coarse = self.depth == Depth::Rough && self.has_met_constraints();
        if (self.is_open() && !is_coarse) || first.lack_room {
            let count = self.spare.clamp(1, MOST_WINDING);
            self.try_each(self.repertoire(|own| own.winding()).into_iter().take(count));
        }
    }

    fn try_at_large(&mut self) {
        if let Some(instance) =
            (self.has_met_constraints() && !self.is_settled()).then(|| self.start_on_half_the_pieces()).flatten()
        {
            self.try_from(instance, Start::Cold);
        }
        let base = self.trials.first().map_or(&self.gap.instance, |trial| &trial.instance).clone();
        let most = self.spare.min(if self.wants_all { MOST_BENT_FOR_ALL } else { MOST_BENT });
        let starts: Vec<_> = self.with_case(|case| bent_starts(Case { instance: &base, ..case }).take(most).collect());
        for start in starts {
            if self.is_open() {
                self.try_from(Instance { start, ..base.clone() }, Start::Cold);
            }
        }
    }

    /// A minimum from one start may lie on the wrong side, so a small problem tries them all.
    fn try_each(&mut self, starts: impl IntoIterator<Item = Instance>) {
        for instance in starts {
            let is_dear = self.spare == 0 || (self.model.cost() > SMALL_COST && !self.wants_all);
            if self.is_impossible() || (self.is_settled() && is_dear) {
                break;
            }
            self.spare = self.spare.saturating_sub(usize::from(!self.trials.is_empty()));
            self.try_from(instance, Start::Cold);
        }
    }

    /// Where a bound on curvature calls for a detour. Under a gauge L is of the shape alone, and so also
    /// tells whether such a start may beat a minimum that has been found.
    fn try_arcs(&mut self) {
        if self.is_settled() && self.model.formulation.gauge.is_none() {
            return;
        }
        for FittedStart { instance, value } in self.repertoire(|own| own.arcs()) {
            let is_beaten = self.best().is_some_and(|best| value - PROMISE * value.abs() > best.value);
            if is_beaten || self.is_impossible() {
                break;
            }
            self.try_from(instance, Start::Cold);
        }
    }

    fn routes(&self) -> &[Course] {
        self.routes.get_or_init(|| self.repertoire(|own| own.routes()))
    }

    /// The fewest pieces that can follow the user's course, or the shortest route.
    fn needed_pieces(&self) -> usize {
        let setting = &self.filler.setting;
        let turning = match setting.is_guided() {
            true => self.filler.course(&self.gap.ends).turning(),
            false => self.routes().first().map_or(0.0, Course::turning),
        };
        (PIECES_OF_A_WAYPOINT * setting.waypoint_count() as usize).max((turning / TURN_OF_A_PIECE) as usize)
    }

    /// Every curve on half the pieces is one on these, so a minimum there is a start that leads to no worse.
    fn start_on_half_the_pieces(&self) -> Option<Instance> {
        let half = self.filler.half()?;
        let gap = half.gap(self.gap.ends.clone()).ok()?;
        let mut level = Level::new(half, &gap, Depth::Full, self.progress)?;
        level.search(Prior::default());
        Some(continued(self.filler, self.gap, level.best()?.minimum()?))
    }

    /// From a fair start, the steps of a descent would grow with the pieces.
    fn start_on_fewer_pieces(&self) -> Option<FittedStart> {
        let pieces = self.filler.setting.space.pieces;
        let is_threaded = self.filler.setting.start.is_some() && self.model.has_obstacles();
        let fewest = if is_threaded { FEWEST_THREADED } else { FEWEST_COARSE };
        let fewer = (pieces > MANY_PIECES).then(|| (pieces / COARSENING).max(fewest).max(self.needed_pieces()));
        let fewer = fewer.filter(|fewer| 2 * fewer <= pieces)?;

        let filler = self.filler.fewer(fewer)?;
        let gap = filler.gap(self.gap.ends.clone()).ok()?;
        let mut level = Level::new(filler, &gap, Depth::Rough, self.progress)?;
        level.routes.clone_from(&self.routes);
        level.search(Prior::default());
        let best = level.best()?;
        let polygon: Vec<Vec3> =
            best.polygon.iter().map(|&point| filler.embedding(&gap.ends).in_frame(point)).collect();
        let instance = carried(self.filler, self.gap, filler.setting.space, &polygon, &best.passages);
        Some(FittedStart { instance, value: best.value })
    }

    /// The best minimum, by finer rules if its quadrature calls for them.
    pub fn filling(mut self) -> Result<Filling<'a>> {
        let mut choice = self.choice()?;
        let mut others: Vec<Candidate> =
            self.trials.iter().filter_map(|trial| trial.attempt.minimum().cloned()).collect();
        let is_chosen =
            |trial: &&Trial| trial.attempt.minimum().zip(choice.best.as_ref()).is_some_and(|(a, b)| a.x == b.x);
        let mut instance = self.trials.iter().find(is_chosen).unwrap_or(&self.trials[0]).instance.clone();

        while choice.needs_finer_rule()
            && let Some(root) = choice.best.clone().filter(Candidate::is_smooth_minimum)
            && let Some(finer) = self.model.finer()
        {
            let mut level = Self { model: finer, judge: Judge::new(finer), trials: Vec::new(), ..self };
            instance.start = root.x[..finer.unknowns()].to_vec();
            level.try_from(instance.clone(), Start::Warm(&root));
            if !level.is_settled() {
                choice.disown();
                break;
            }
            choice = level.choice()?;
            others.clear();
            self = level;
        }
        choice.advise_on_quadrature();
        choice.notes.extend((self.has_left_start && choice.answer().is_some()).then(|| LEFT_START.into()));
        Ok(Filling { choice, filler: self.filler, model: self.model, instance: Some(instance), others })
    }

    fn choice(&mut self) -> Result<Choice> {
        let Self { filler, gap, model, judge, trials, .. } = self;
        filler.with_case(gap, |case| {
            let attempts: Vec<_> = trials
                .iter()
                .map(|trial| (Case { instance: &trial.instance, model, ..case }, &trial.attempt))
                .collect();
            constrained_choice(&attempts, judge)
        })
    }
}
