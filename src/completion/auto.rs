//! `pieces = auto`, the paper's second algorithm: add control points and constraints to a one-piece
//! curve until it has as many inflections as its neighbours suggest.

use std::borrow::Cow;

use super::Progress;
use super::choose::Choice;
use super::outcome::{Candidate, Status};
use super::plan::{Gap, Plan, pose};
use super::search::Search;
use super::solver::{SILENT, no_curves};
use super::steer::{Deflated, Spread, Steering};
use super::wave::Wave;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Datum, Dim, Ends, Layout, Side, Stretch, Vec3};
use crate::language::{Continuity, Count, FrameKind, Problem, Scheme};
use crate::limits;
use crate::solve::Newton;
use crate::syntax::Key;
use crate::variation::euler_lagrange;

/// A curve this near to the neighbours' wave, in amplitudes, is good enough to stop at.
const ALIKE: f64 = 0.1;

#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct AutoReport {
    /// The inflections of the left and right curves within one chord's length of the gap.
    pub counts: [usize; 2],
    /// 1 if the end tangents slope the same way in the normalised frame, else 2.
    pub case: u8,
    /// The integer part of the mean of the counts.
    pub target: usize,
    /// The target, or one more if the case's parity forbids it.
    pub goal: usize,
    pub constraints: Vec<String>,
    pub reached: bool,
}

/// One layout with its constraints, solved.
pub(super) struct Attempt {
    pub problem: Problem,
    pub plan: Plan,
    pub gap: Gap,
    pub choice: Choice,
    pub report: AutoReport,
    /// Unsolved, then the inflections missed by, then the distance from the wave. Less is better.
    score: (bool, usize, f64),
}

struct Grower<'a> {
    problem: &'a Problem,
    ends: Ends,
    wave: Wave,
    report: AutoReport,
}

impl Problem {
    /// The problem with the layout and the constraints that `auto` chooses for its curves, or
    /// without `auto`, the problem itself.
    pub(crate) fn settled(&self) -> Result<Cow<'_, Problem>> {
        Ok(if self.settings.is_auto() { Cow::Owned(self.grow(SILENT)?.problem) } else { Cow::Borrowed(self) })
    }

    pub(super) fn grow(&self, progress: Progress) -> Result<Attempt> {
        let grower = Grower::new(self)?;
        let goal = grower.report.goal;
        // A spline has no more inflections than its control polygon, but a lone cubic can have two.
        let counts = if goal <= 2 { 0 } else { goal - 1 }..=2 * goal + 8;
        let layouts: Vec<Layout> = counts.filter_map(|added| grower.layout(added)).collect();
        let (mut best, mut refusal): (Option<Attempt>, _) = (None, None);
        for (k, &layout) in layouts.iter().enumerate() {
            progress("layouts", k, layouts.len());
            match grower.attempt(layout) {
                Ok(attempt) if best.as_ref().is_none_or(|best| attempt.score < best.score) => best = Some(attempt),
                Ok(_) => {}
                Err(error) => refusal = Some(error),
            }
            if best.as_ref().is_some_and(|best| best.report.reached && (layout.points() <= 5 || best.score.2 < ALIKE)) {
                break;
            }
        }
        let too_wavy =
            || Error::new(ErrorKind::Limit, format!("{goal} inflections need a degree above {}", limits::DEGREE));
        let mut best = best.ok_or_else(|| refusal.unwrap_or_else(too_wavy))?;
        if !best.report.reached {
            let got = best.choice.best.as_ref().filter(|_| best.choice.status == Status::Solved);
            let got = got.map_or("no layout gave a smooth curve".into(), |c| {
                format!("the nearest curve has {}", c.measures.inflections)
            });
            let most = layouts.last().map_or(0, |layout| layout.points());
            best.choice
                .notes
                .push(format!("The target of {goal} inflections was missed: with up to {most} control points, {got}."));
        } else if !best.plan.is_stationary() && best.plan.header.layout.points() > 5 && best.score.2 > ALIKE {
            best.choice.notes.push(
                "The paper's equations add x to y, which makes a wave lean. --scheme stationary keeps it upright."
                    .into(),
            );
        }
        Ok(best)
    }
}

impl<'a> Grower<'a> {
    fn new(problem: &'a Problem) -> Result<Self> {
        let settings = &problem.settings;
        let refuse = |message: &str, hint: &str| {
            let place = settings.span(if settings.pieces == Count::Auto { Key::Pieces } else { Key::Degree });
            Err(Error::new(ErrorKind::Value, message).with_hint(hint).at(place))
        };
        if problem.has_constraints() {
            return refuse("`auto` chooses the constraints itself", "remove them, or give a number in place of `auto`");
        } else if settings.frame == FrameKind::World || settings.continuity != [Continuity::G1; 2] {
            return refuse(
                "`auto` works with G1 joins in the normalised frame",
                "use continuity = G1 and frame = normalised",
            );
        }
        let ends = pose(problem)?.1.ok_or_else(no_curves)?;
        if !ends.is_planar() {
            return refuse(
                "`auto` counts inflections, which only plane curves have",
                "these curves are not coplanar: give a number of pieces",
            );
        }
        let normal = ends.rotation.row(2).transpose();
        let stretches = Side::BOTH.map(|side| Stretch::of(&ends.curves[side as usize], side, ends.gap, normal));
        let counts = stretches.each_ref().map(|stretch| stretch.inflections.len());
        let forwards = [ends.normalised(Datum::Tangent(Side::Left)), -ends.normalised(Datum::Tangent(Side::Right))];
        // If one end is level and the other is not, a cubic has one inflection, as in Case 1.
        let is_odd = forwards[0].y * forwards[1].y >= 0.0 && forwards.iter().any(|tangent| tangent.y != 0.0);
        let target = (counts[0] + counts[1]) / 2;
        let goal = target + usize::from((target % 2 == 1) != is_odd);
        if goal > limits::INFLECTIONS {
            return refuse(
                &format!("the target of {goal} inflections is too high"),
                &format!("the limit is {}", limits::INFLECTIONS),
            );
        }
        let wave = Wave::new(&ends, &stretches, forwards.map(|t| t.y / t.x.max(0.2 * t.norm())), goal);
        let report = AutoReport {
            counts,
            case: if is_odd { 1 } else { 2 },
            target,
            goal,
            constraints: Vec::new(),
            reached: false,
        };
        Ok(Self { problem, ends, wave, report })
    }

    /// The layout with this many points more than a one-piece cubic, if the settings allow one.
    fn layout(&self, added: usize) -> Option<Layout> {
        let (settings, n) = (&self.problem.settings, 4 + added);
        let stated = |count, default| if let Count::Exactly(value) = count { value } else { default };
        let layout = match settings.degree {
            Count::Auto => {
                Layout { degree: n.checked_sub(stated(settings.pieces, 1))?, pieces: stated(settings.pieces, 1) }
            }
            degree => Layout { degree: stated(degree, 3), pieces: n.checked_sub(stated(degree, 3))? },
        };
        (layout.pieces > 0 && (1..=limits::DEGREE).contains(&layout.degree)).then_some(layout)
    }

    fn attempt(&self, layout: Layout) -> Result<Attempt> {
        match (layout.points(), self.report.case) {
            (4, _) => return self.solve(layout, Vec::new(), None),
            (5, 1) => return self.solve(layout, vec!["x_3 = (x_2 + x_4)/2".into()], None),
            (5, _) => return self.solve(layout, vec!["y_3 = -(y_2 + y_4)/2".into()], None),
            _ => {}
        }
        // For more points, their heights are fixed where they make the root most like the wave.
        let plan = Plan::new(pose(&self.laid_out(layout, &self.in_plane(layout))?)?.0)?;
        let gap = plan.require_values().and_then(|()| plan.gap(self.ends.clone()))?;
        let (steering, mut best) = (Steering::new(&plan, &gap, &self.wave), None::<Attempt>);
        let tilts = [0.0, 1.0, 0.7, 0.35].into_iter().take(if plan.is_stationary() { 1 } else { 4 });
        let spreads = [Spread::Greville].into_iter().chain(tilts.map(|tilt| Spread::Even { tilt }));
        for polygon in spreads.filter_map(|spread| steering.polygon(spread)) {
            let attempt = self.solve(layout, self.constraints(&polygon), Some(&polygon))?;
            best = best.filter(|best| best.score <= attempt.score).or(Some(attempt));
            if best.as_ref().is_some_and(|best| best.score <= (false, 0, ALIKE)) {
                break;
            }
        }
        let level = || (3..layout.points() - 1).map(|m| format!("y_{m} = 0")).collect();
        best.map_or_else(|| self.solve(layout, level(), None), Ok)
    }

    /// The heights of the added points, then the handles.
    fn constraints(&self, polygon: &[Vec3]) -> Vec<String> {
        let n = polygon.len();
        let rounded = |x: f64| if x.abs() < 1e-9 { 0.0 } else { format!("{x:.4e}").parse().unwrap_or(0.0) };
        let height = |m: usize| format!("y_{m} = {}*gap", rounded(polygon[m - 1].y));
        let handle = |(name, side, leg): (&str, Side, Vec3)| {
            format!("{name} = {}", rounded(leg.norm() * self.ends.gap / self.ends.world(Datum::Tangent(side)).norm()))
        };
        let handles = [("alpha", Side::Left, polygon[1]), ("beta", Side::Right, polygon[n - 2] - polygon[n - 1])];
        (3..n - 1).map(height).chain(handles.map(handle)).collect()
    }

    /// In 3D, the constraints that keep the curve in its neighbours' plane.
    fn in_plane(&self, layout: Layout) -> Vec<String> {
        (3..layout.points() - 1).filter(|_| self.ends.dim() == Dim::Three).map(|m| format!("z_{m} = 0")).collect()
    }

    fn laid_out(&self, layout: Layout, constraints: &[String]) -> Result<Problem> {
        let mut problem = self.problem.clone();
        (problem.settings.degree, problem.settings.pieces) =
            (Count::Exactly(layout.degree), Count::Exactly(layout.pieces));
        for constraint in constraints {
            problem.set_named("a constraint chosen by `auto`", &format!("constraint {constraint}"))?;
        }
        Ok(problem)
    }

    /// The paper's scheme gets exactly the constraints that its count of equations leaves room for:
    /// the first of those offered, then even spacing.
    fn admitted(&self, layout: Layout, mut constraints: Vec<String>) -> Result<Vec<String>> {
        let n = layout.points();
        if self.problem.settings.scheme == Scheme::Paper {
            let equations = euler_lagrange(&mut self.laid_out(layout, &[])?.instantiate()?)?.1.len();
            let spacing = (2..n).map(|m| format!("x_{m} = (x_{} + x_{})/2", m - 1, m + 1));
            let offered = constraints.iter().cloned().chain(spacing.filter(|line| !constraints.contains(line)));
            constraints = offered.take((2 * n - 6).saturating_sub(equations)).collect();
        }
        Ok([constraints, self.in_plane(layout)].concat())
    }

    fn solve(&self, layout: Layout, constraints: Vec<String>, guide: Option<&[Vec3]>) -> Result<Attempt> {
        let constraints = self.admitted(layout, constraints)?;
        let problem = self.laid_out(layout, &constraints)?;
        let plan = Plan::new(pose(&problem)?.0)?;
        let gap = plan.require_values().and_then(|()| plan.gap(self.ends.clone()))?;
        let missed = |c: &Candidate| c.measures.inflections.abs_diff(self.report.goal);
        let score = |c: &Candidate| (c.flaw.is_some(), missed(c), self.wave.distance(&self.ends, &c.curve));
        let mut choice = if guide.is_none() { Some(plan.choose(&gap, SILENT)?) } else { None };
        if !choice
            .as_ref()
            .is_some_and(|c| c.status == Status::Solved && c.best.as_ref().is_some_and(|best| missed(best) == 0))
        {
            let (mut search, mut start) = (Search::new(&plan, &gap), Vec::new());
            match guide {
                Some(polygon) => {
                    plan.start.fit(&gap, &plan.model.boundary.unknowns, |k| polygon[k] * gap.ends.gap, &mut start)
                }
                None => plan.fair_start(&gap, &mut start),
            }
            let found = Self::near(&mut search, &start, guide.is_some());
            let usable = found.into_iter().filter(|c| c.is_regular && c.flaw.is_none()).map(|c| (score(&c), c));
            if let Some((_, best)) = usable.reduce(|a, b| if b.0 < a.0 { b } else { a }) {
                choice = Some(Choice::solved(best));
            }
        }
        let no_root = || Choice { status: Status::NoRoot, best: None, notes: Vec::new() };
        let choice = choice.map_or_else(|| plan.miscount(&gap).map(|miscount| miscount.unwrap_or_else(no_root)), Ok)?;
        let score = choice.best.as_ref().filter(|_| choice.status == Status::Solved).map_or((true, 0, 0.0), score);
        let report = AutoReport { constraints, reached: !score.0 && score.1 == 0, ..self.report.clone() };
        Ok(Attempt { problem, plan, gap, choice, report, score })
    }

    /// The roots near `start`, or for a small system without a guide, all of them.
    fn near(search: &mut Search, start: &[f64], is_guided: bool) -> Vec<Candidate> {
        if is_guided {
            let mut deflated = Newton { equations: Deflated::new(search.plan, search.gap), scales: &search.gap.scales };
            search.newton_from(deflated.run(start.to_vec(), 40).map_or_else(|| start.to_vec(), |root| root.x));
        } else {
            search.everywhere(start, 256, 50_000_000, SILENT);
        }
        search.candidates()
    }
}
