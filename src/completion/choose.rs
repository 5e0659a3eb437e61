//! Which root is the answer.

use super::check::{Verdict, rank};
use super::outcome::{Candidate, Flaw, Kind, Outcome, Status};
use super::plan::{Gap, Plan, Workspace};
use super::search::Search;
use super::{Method, Progress};
use crate::error::Result;
use crate::geometry::{Datum, Side, Vec3};
use crate::language::Continuity;
use crate::model::Evaluator;
use crate::numeric::Lanes;
use crate::solve::{Descent, Equations, Root, Stop, TOLERANCE};

/// Homotopy paths and operations that an ordinary solve may spend when descent has no answer.
const PATHS: usize = 256;
const BUDGET: usize = 200_000_000;

/// What became of one gap, short of an [`Outcome`].
pub(super) struct Choice {
    pub status: Status,
    pub best: Option<Candidate>,
    pub notes: Vec<String>,
}

impl Choice {
    pub fn solved(best: Candidate) -> Self {
        Self { status: Status::Solved, best: Some(best), notes: Vec::new() }
    }

    pub fn into_outcome(self, plan: &Plan, gap: Gap) -> Outcome {
        let Self { status, best, notes } = self;
        Outcome { status, header: plan.header.clone(), neighbours: gap.ends.curves, best, notes, extras: None }
    }
}

/// The usual road to an answer: descent from the fair start, on as many gaps at once as `T` has lanes.
pub(super) struct Descender<'a, T> {
    plan: &'a Plan,
    evaluator: Evaluator<'a, T>,
    descent: Descent<'a, T>,
    workspace: Workspace,
    start: Vec<f64>,
}

impl<'a, T: Lanes> Descender<'a, T> {
    pub fn new(plan: &'a Plan) -> Self {
        let evaluator = Evaluator::new(&plan.model, vec![T::zero(); plan.model.knowns.len()], 53);
        let descent = Descent::new(plan.model.profile(), evaluator.quadratic.pairs.len(), &plan.manner);
        Self { plan, evaluator, descent, workspace: Workspace::default(), start: Vec::new() }
    }

    /// Calls `done` for each gap, in the order in which they finish, with its smooth minimum if it has one.
    pub fn run<Tag>(
        &mut self,
        gaps: impl Iterator<Item = (Tag, Box<Gap>)>,
        mut done: impl FnMut(Tag, Box<Gap>, Option<Candidate>),
    ) {
        let (mut gaps, mut lanes) = (gaps.fuse(), [const { None::<(Tag, Box<Gap>)> }; 8]);
        loop {
            for (k, lane) in lanes.iter_mut().enumerate().take(T::WIDTH) {
                if let Some((tag, gap)) = lane.take_if(|_| self.descent.lanes[k].stop.is_some()) {
                    let minimum = self.minimum(&gap, k);
                    done(tag, gap, minimum);
                }
                if lane.is_none() {
                    *lane = gaps.next().inspect(|(_, gap)| self.load(k, gap));
                }
            }
            if lanes.iter().all(Option::is_none) {
                return;
            }
            self.descent.advance(self.evaluator.evaluate(&self.descent.trial));
        }
    }

    fn load(&mut self, lane: usize, gap: &Gap) {
        self.plan.fair_start(gap, &mut self.start);
        self.descent.load(lane, &self.start, &self.plan.first_scales(gap));
        self.evaluator.knowns.iter_mut().zip(&gap.knowns).for_each(|(known, &value)| known.set_lane(lane, value));
    }

    fn minimum(&mut self, gap: &Gap, k: usize) -> Option<Candidate> {
        let lane = Some(self.descent.lanes[k]).filter(|lane| lane.stop == Some(Stop::Minimum))?;
        let candidate =
            Some(self.plan.candidate(gap, &self.evaluator, k, &mut self.workspace)).filter(|c| c.flaw.is_none())?;
        let x = self.descent.trial.iter().map(|x| x.lane(k)).collect();
        Some(Candidate { x, residual: lane.residual, kind: Kind::Minimum, is_regular: true, ..candidate })
    }
}

impl Plan {
    pub fn choose(&self, gap: &Gap, progress: Progress) -> Result<Choice> {
        let mut minimum = None;
        if self.is_stationary() {
            Descender::<f64>::new(self).run([((), Box::new(gap.clone()))].into_iter(), |(), _, found| minimum = found);
        }
        minimum.map_or_else(|| self.choose_widely(gap, progress), |minimum| Ok(Choice::solved(minimum)))
    }

    /// For the paper's scheme, and for gaps on which the first descent has failed.
    pub fn choose_widely(&self, gap: &Gap, progress: Progress) -> Result<Choice> {
        let (mut search, mut start) = (Search::new(self, gap), Vec::new());
        self.fair_start(gap, &mut start);
        if let Some(choice) = self.straight_line(&mut search, &start) {
            return Ok(choice);
        }
        if let Some(choice) = self.miscount(gap)? {
            return Ok(choice);
        }
        let mut descents = 0;
        if self.is_stationary() {
            descents = search.affordable(BUDGET, 60, 0..=16);
            search.descend_from(&start);
            if let Some(choice) = self.plane_curve(&mut search) {
                return Ok(choice);
            }
            search.descend_around(&start, descents);
        }
        // Only a minimum could beat a minimum, and without homotopy descent is the better way to those.
        let is_answer = |c: &Candidate| c.flaw.is_none() && c.kind == Kind::Minimum;
        let mut method = Method::Starts { starts: descents + 1, paths: None };
        if self.model.degrees().is_some() || !search.candidates().first().is_some_and(is_answer) {
            method = search.everywhere(&start, PATHS, BUDGET, progress);
        }
        let mut candidates = search.candidates().into_iter();
        let is_isolated = |c: &Candidate| {
            c.is_regular
                || !search.newton.is_on_continuum(&Root { x: c.x.clone(), residual: c.residual, is_regular: false })
        };
        let found = candidates.len();
        let best = candidates.by_ref().take(12).find(is_isolated).or_else(|| candidates.find(|c| c.is_regular));
        Ok(self.explain(best, found, method, search.first_stop))
    }

    /// The refusal of a system that is not determined.
    pub fn miscount(&self, gap: &Gap) -> Result<Option<Choice>> {
        let rank = rank(self, gap)?;
        let status = match Verdict::of(&rank) {
            Verdict::Determined => return Ok(None),
            Verdict::Underdetermined => Status::Underdetermined,
            Verdict::Overdetermined => Status::Overdetermined,
            Verdict::Inconsistent => Status::Inconsistent,
        };
        let counts =
            format!("equations {}, rank {}, unknowns {}", self.model.equations(), rank.rank, self.model.unknowns());
        let note = format!("The system is {} ({counts}). `varicurve check` says more.", status.name());
        Ok(Some(Choice { status, best: None, notes: vec![note] }))
    }

    /// The choice for the best of the roots found, with the reason if that is no answer.
    pub fn explain(&self, best: Option<Candidate>, found: usize, method: Method, descent: Option<Stop>) -> Choice {
        let status = best.as_ref().map_or(Status::NoRoot, |best| best.flaw.map_or(Status::Solved, Flaw::status));
        let mut notes = Vec::new();
        match &best {
            None if found > 0 => notes.push(format!("The only roots found lie on a continuum ({method}).")),
            None => notes.push(format!("No real root was found ({method}).")),
            Some(Candidate { flaw: Some(flaw), .. }) => {
                notes.push(format!("No root gives a smooth curve ({method}): the best one {}.", flaw.describe()));
            }
            Some(best) if matches!(best.kind, Kind::Saddle | Kind::Maximum) => {
                notes
                    .push(format!("No smooth minimum was found ({method}): this root is a {} of L.", best.kind.name()));
            }
            Some(best) if !best.is_regular => {
                notes.push("The Jacobian is singular at this root, so fewer of its digits hold.".into())
            }
            Some(_) => {}
        }
        let is_minimum = status == Status::Solved
            && best.as_ref().is_some_and(|b| matches!(b.kind, Kind::Minimum | Kind::Degenerate));
        let advice = match (status, descent.filter(|_| !is_minimum)) {
            (Status::Runaway, _) => {
                Some("A term in `length` would hold it back, and `max_length` allows longer curves.")
            }
            (Status::Unresolved, _) => Some("More `pieces` or more `nodes` may resolve it."),
            (_, Some(Stop::RanAway)) => Some("L keeps falling as the curve grows."),
            (_, Some(Stop::Barrier)) => Some("L keeps falling towards a cusp at a join."),
            (_, Some(Stop::Undefined)) => Some("The descent met curves on which L or its derivatives have no value."),
            (_, Some(Stop::OutOfSteps)) => Some("The descent used up its steps without settling."),
            _ => None,
        };
        notes.extend(advice.map(String::from));
        if self.is_stationary() && !is_minimum && self.paper_applies() {
            notes.push("The paper's worked examples use other equations: try --scheme paper.".into());
        }
        Choice { status, best, notes }
    }

    /// Between coplanar curves in space, a smooth energy may be lower on either side of their plane. Only
    /// the plane curve follows the input under mirroring, so if the first descent ended on one, that is kept.
    fn plane_curve(&self, search: &mut Search) -> Option<Choice> {
        let ends = &search.gap.ends;
        self.keeps_plane(search.gap).then_some(())?;
        let is_in_plane =
            |c: &Candidate| c.curve.points().all(|p| (ends.rotation * (p - ends.origin())).z.abs() < 1e-7 * ends.gap);
        let best =
            search.candidates().into_iter().find(|c| c.kind == Kind::Saddle && c.flaw.is_none() && is_in_plane(c))?;
        let note = "The curves are coplanar, and the gap is kept in their plane. It is a saddle: a twisted curve has a lower L.";
        Some(Choice { notes: vec![note.into()], ..Choice::solved(best) })
    }

    /// Whether the paper's scheme would give as many equations as there are unknowns.
    fn paper_applies(&self) -> bool {
        let instance = &self.model.instance;
        !instance.has_integral() && self.model.unknowns() <= crate::solve::DENSE && {
            let mut arena = instance.arena.clone();
            let unrolled = crate::expr::Arena::unroller().scalar(&mut arena, instance.lagrangian);
            arena.invariants(unrolled.0).len() == self.model.unknowns()
        }
    }

    /// Two flat, aligned ends give the straight line: a straight root if there is one, else the line
    /// with even legs. That does not hold if constraints or a force in L bend the line.
    fn straight_line(&self, search: &mut Search, start: &[f64]) -> Option<Choice> {
        let (ends, continuity) = (&search.gap.ends, self.model.instance.settings.continuity);
        let is_flat = |side: Side| match continuity[side as usize] {
            Continuity::G0 => false,
            Continuity::G1 => ends.is_flat(side),
            Continuity::G2 => ends.is_flat(side) && ends.world(Datum::Curvature(side)).norm() * ends.gap < 1e-9,
        };
        let is_straight = |c: &Candidate| {
            let off = |p: crate::geometry::Point| (ends.rotation * (p - ends.origin())).cross(&Vec3::x()).norm();
            c.flaw.is_none() && c.curve.points().all(|p| off(p) <= 1e-9 * ends.gap + 1e-14 * p.coords.amax())
        };
        if !Side::BOTH.into_iter().all(is_flat)
            || (self.is_stationary() && !super::check::is_invariant(self, search.gap))
        {
            return None;
        }
        let linear = search.newton.equations.linearise(start);
        let residual = linear.relative_residual(&linear.row_sizes(start, &search.gap.scales)).min(f64::MAX);
        let line = Some(search.assess(&Root { x: start.to_vec(), residual, is_regular: false })).filter(is_straight)?;
        if self.is_stationary() {
            search.descend_from(start);
        }
        search.newton_from(start.to_vec());
        let is_fit = |c: &Candidate| is_straight(c) && (c.is_regular || residual > TOLERANCE);
        if let Some(root) = search.candidates().into_iter().find(is_fit) {
            return Some(Choice {
                notes: vec!["Both ends are flat and aligned, so the gap is a straight line.".into()],
                ..Choice::solved(root)
            });
        }
        let (kind, why) = match residual <= TOLERANCE {
            true => (line.kind, "The system is singular there"),
            false => (Kind::NotStationary, "It is not a root of the equations"),
        };
        let note = format!("Both ends are flat and aligned, so the gap is a straight line, as the paper says. {why}.");
        Some(Choice { notes: vec![note], ..Choice::solved(Candidate { kind, ..line }) })
    }
}
