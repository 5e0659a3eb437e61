//! Which minimum fills a gap under constraints or a gauge. `docs/constraints.md` says what users may rely on.
//!
//! On one number of pieces these starts are tried in order, and the lowest minimum is taken:
//!
//! 1. The answer for numbers nearby. Without one, many pieces start from the minimum on fewer, provided that the
//!    problem means the same there, as one of integrals does.
//! 2. If that settles nothing, the gap's own start and those fitted to the constraints. A small problem tries them all.
//! 3. With those, Dubins' paths, where a bound on curvature forces a detour.
//! 4. If there is still no minimum, starts that are bent at random.
//!
//! Where the user left the pieces open, the search is repeated on twice as many: up to `BLIND_GROWTH` times the first
//! number while it finds nothing, and further while it has a curve that only lacks the pieces to meet its constraints.
//! If that ends with no sound minimum, Newton's method looks for a saddle.

use std::cell::OnceCell;

use super::course::Course;
use super::figure::Figure;
use super::filled::Filling;
use super::filler::{Filler, Gap, MANY_PIECES};
use super::repertoire::{FittedStart, Repertoire};
use super::rules;
use super::start::Closeness;
use crate::base::error::Result;
use crate::base::geometry::{Layout, Side, Vec3};
use crate::base::limits;
use crate::base::monitor::{Progress, Stage};
use crate::calculus::formulation::Instance;
use crate::engine::case::Case;
use crate::engine::model::Model;
use crate::engine::roots::{Attempt, Choice, Depth, Start, attempt, bent_starts, constrained_choice, stationary_point};
use crate::engine::status::Status;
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
/// Pieces grow to at most this many times their first number while no curve comes near the constraints.
const BLIND_GROWTH: usize = 4;
/// The operations for starts beyond the first, about how many steps each takes, and the most that are bent at random.
const EFFORT: usize = 300_000_000;
const USUAL_STEPS: usize = 60;
const MOST_BENT: usize = 3;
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
}

/// The search on one number of pieces.
struct Level<'a, 'g> {
    filler: &'a Filler,
    model: &'a Model,
    gap: &'g Gap,
    judge: Judge<'a>,
    depth: Depth,
    progress: Progress<'g>,
    trials: Vec<Trial>,
    /// How many more starts it can afford.
    spare: usize,
    routes: OnceCell<Vec<Course>>,
    /// Whether the user's start has led to no minimum, and others were tried.
    has_left_start: bool,
}

pub(super) fn fill_constrained<'a>(
    mut filler: &'a Filler,
    gap: &Gap,
    prior: Prior,
    progress: Progress,
) -> Result<Filling<'a>> {
    let may_grow = filler.may_grow;
    let first_pieces = filler.setting.space.pieces;
    let mut own_gap = None;
    let mut last = None;
    let mut solved = None;
    let mut has_grown = false;
    loop {
        let gap = own_gap.as_ref().unwrap_or(gap);
        let Some(mut level) = Level::new(filler, gap, Depth::Full, progress) else {
            return Ok(Filling::of(filler, Choice::no_root()));
        };
        let can_grow = may_grow
            && 2 * filler.setting.space.pieces
                <= limits::CHOSEN_PIECES.max(4 * filler.setting.waypoint_count() as usize);
        let is_too_coarse = can_grow && !filler.setting.is_guided() && level.needed_pieces() > filler.setting.space.pieces;
        if let Some(more) = is_too_coarse.then(|| filler.more()).flatten() {
            own_gap = Some(more.gap(gap.ends.clone())?);
            filler = more;
            continue;
        }
        level.search(Prior { last: last.as_ref().or(prior.last), has_grown, ..prior });
        // What other constraints have fixed may be free on more pieces. What the ends fix is not.
        let is_impossible = level.is_impossible() && level.model.formulation.conditions.eliminations.is_empty();
        let has_run_away = level.trials.iter().any(|trial| trial.attempt.stop == Stop::RanAway);
        let filling = level.filling()?;

        // More pieces may meet what these cannot.
        let is_cramped = match filling.choice.status {
            Status::Infeasible | Status::Unresolved if filling.choice.best.is_some() => true,
            Status::Infeasible | Status::NoRoot => {
                !is_impossible && !has_run_away && filler.setting.space.pieces < BLIND_GROWTH * first_pieces
            }
            Status::Solved => {
                filling.choice.best.as_ref().is_some_and(Candidate::feels_gauge)
            }
            _ => false,
        };
        match (can_grow && is_cramped).then(|| filler.more()).flatten() {
            Some(more) => {
                progress(Stage { name: "pieces", done: more.setting.space.pieces, total: 0 });
                own_gap = Some(more.gap(gap.ends.clone())?);
                last = filling.choice.best.clone().filter(|root| root.shape.flaw().is_none() && !root.is_held_by_gauge());
                solved = Some(filling).filter(|filling| filling.choice.answer().is_some()).or(solved);
                has_grown = true;
                filler = more;
            }
            None if filling.choice.answer().is_none() && let Some(solved) = solved => return Ok(solved),
            None => return Ok(or_stationary(filling, gap, progress)),
        }
    }
}

/// Where no descent has found a sound minimum, a saddle is reported as it is between two fixed ends.
fn or_stationary<'a>(filling: Filling<'a>, gap: &Gap, progress: Progress) -> Filling<'a> {
    if !matches!(filling.choice.status, Status::NoRoot | Status::Cusp) {
        return filling;
    }
    match filling.filler.with_case(gap, |case| stationary_point(case.by(filling.model), rules::EFFORT, progress)) {
        Some(choice) => Filling { choice, instance: Some(gap.instance.clone()), ..filling },
        None => filling,
    }
}

impl<'a, 'g> Level<'a, 'g> {
    fn new(filler: &'a Filler, gap: &'g Gap, depth: Depth, progress: Progress<'g>) -> Option<Self> {
        let model = filler.model.for_lagrange()?;
        let spare = EFFORT / USUAL_STEPS / model.cost();
        Some(Self { filler, model, gap, judge: Judge::new(model), depth, progress, trials: Vec::new(), spare, routes: OnceCell::new(), has_left_start: false })
    }

    fn with_case<R>(&self, work: impl FnOnce(Case) -> R) -> R {
        self.filler.with_case(self.gap, |case| work(case.by(self.model)))
    }

    fn try_from(&mut self, instance: Instance, from: Start) {
        let Self { filler, gap, model, judge, depth, progress, .. } = self;
        let attempt = filler.with_case(gap, |case| {
            attempt(Case { instance: &instance, model, ..case }, from, *depth, judge, *progress)
        });
        self.trials.push(Trial { instance, attempt });
    }

    fn has_succeeded(&self, attempt: &Attempt) -> bool {
        match self.depth {
            Depth::Rough => matches!(attempt.stop, Stop::Minimum | Stop::Critical),
            Depth::Full => attempt.minimum().is_some_and(|root| !root.is_held_by_gauge()),
        }
    }

    /// The lowest of the attempts that have succeeded.
    fn best(&self) -> Option<&Attempt> {
        let succeeded = self.trials.iter().map(|trial| &trial.attempt).filter(|attempt| self.has_succeeded(attempt));
        succeeded.reduce(|best, other| if other.is_lower_than(best) { other } else { best })
    }

    fn is_impossible(&self) -> bool {
        self.trials.iter().any(|trial| !trial.attempt.impossible.is_empty())
    }

    fn is_settled(&self) -> bool {
        self.best().is_some() || self.is_impossible()
    }

    fn repertoire<R>(&self, work: impl FnOnce(&Repertoire) -> R) -> R {
        self.with_case(|case| work(&Repertoire::new(self.filler, self.gap, case)))
    }

    fn search(&mut self, prior: Prior) {
        let setting = &self.filler.setting;
        let mut is_in_doubt = false;
        if let Some(last) = prior.last {
            self.try_from(continued(self.filler, self.gap, last), Start::Cold);
        } else if let Some(FittedStart { instance, value }) = self.start_on_fewer_pieces() {
            self.try_from(instance, Start::Cold);
            is_in_doubt = self.best().is_some_and(|best| (best.value - value).abs() > FAITHFUL * value.abs())
                || self.routes.get().is_some_and(|routes| routes.len() > 1 && self.model.cost() <= SMALL_COST);
        }
        let is_open = |own: &Self| prior.wants_all || !own.is_settled();
        if !is_open(self) && !is_in_doubt {
            return;
        }
        if setting.is_guided() {
            self.try_each(self.repertoire(|own| own.guided()), prior);
        }
        if (is_open(self) || !setting.is_guided()) && setting.waypoints.is_none() {
            self.has_left_start = setting.is_guided() && !self.is_settled();
            let first = self.repertoire(|own| own.first());
            self.try_each(first.starts, prior);
            let mut routes = self.repertoire(|own| own.ranked(self.routes())).map(|start| start.instance);
            routes.next().filter(|_| !self.is_impossible()).into_iter().for_each(|best| self.try_from(best, Start::Cold));
            self.try_each(routes, prior);
            self.try_arcs();
            if is_open(self) || first.lack_room {
                self.try_each(self.repertoire(|own| own.winding()).into_iter().take(self.spare.min(MOST_WINDING)), prior);
            }
        }
        if !is_open(self) || self.depth == Depth::Rough || prior.has_grown {
            return;
        }

        let base = self.trials.first().map_or(&self.gap.instance, |trial| &trial.instance).clone();
        let most = self.spare.min(if prior.wants_all { MOST_BENT_FOR_ALL } else { MOST_BENT });
        let starts: Vec<_> = self.with_case(|case| bent_starts(Case { instance: &base, ..case }).take(most).collect());
        let has_met_constraints = self.trials.iter().any(|trial| trial.attempt.stop != Stop::Infeasible);
        let may_halve = has_met_constraints && !self.is_settled() && !self.model.formulation.is_plain();
        let from_half = may_halve.then(|| self.start_on_half_the_pieces()).flatten();
        for instance in from_half.into_iter().chain(starts.into_iter().map(|start| Instance { start, ..base.clone() })) {
            if is_open(self) {
                self.try_from(instance, Start::Cold);
            }
        }
    }

    /// A minimum from one start may lie on the wrong side, so a small problem tries them all.
    fn try_each(&mut self, starts: impl IntoIterator<Item = Instance>, prior: Prior) {
        for instance in starts {
            let is_dear = self.spare == 0 || (self.model.cost() > SMALL_COST && !prior.wants_all);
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
        let filling = fill_constrained(half, &half.gap(self.gap.ends.clone()).ok()?, Prior::default(), self.progress).ok()?;
        Some(continued(self.filler, self.gap, filling.choice.answer().filter(|_| filling.is_minimum())?))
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
    fn filling(mut self) -> Result<Filling<'a>> {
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

/// The instance that starts from an answer for other numbers or other pieces.
pub(crate) fn continued(filler: &Filler, gap: &Gap, last: &Candidate) -> Instance {
    let figure = Figure::of(last);
    let points = figure.ring.as_ref().unwrap_or(&figure.curve.spline().points);
    let polygon: Vec<Vec3> = points.iter().map(|&point| gap.ends.frame.local_point(point.into())).collect();
    let degree = figure.curve.degree();
    let space = Layout { degree, pieces: polygon.len() - degree, is_closed: figure.ring.is_some() };
    let passages = last.compliance.as_ref().map_or(&[][..], |compliance| &compliance.passages);
    carried(filler, gap, space, &polygon, passages)
}

/// The instance that starts from a polygon of another layout, in the frame. Its ends move to those of the gap.
fn carried(filler: &Filler, gap: &Gap, space: Layout, polygon: &[Vec3], passages: &[f64]) -> Instance {
    let own = filler.setting.space;
    let mut polygon = if space == own { polygon.to_vec() } else { space.subdivided(polygon, own.pieces) };
    let last = polygon.len() - 1;
    let miss = |side: Side, end: usize| {
        let fixed = filler.embedding(&gap.ends).fixed_end(side);
        fixed.map_or(Vec3::zeros(), |point| gap.ends.frame.local_point(point.into()) - polygon[end])
    };
    let misses = [miss(Side::Left, 0), miss(Side::Right, last)];
    for (k, point) in polygon.iter_mut().enumerate() {
        *point += misses[0].lerp(&misses[1], own.greville(k));
    }
    filler.instance_at(&gap.ends, &polygon, passages, Closeness::Exact)
}
