//! Trying layouts and constraints, until one gives the neighbours' wave.

use super::deflation::Deflated;
use super::steer::{Spread, Steering};
use super::wave::Wave;
use crate::algebra::language::{Continuity, Count, Document, FrameKind, Scheme};
use crate::algebra::syntax::Key;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Axis, Datum, Dim, Ends, Layout, Side, Stretch, Vec3};
use crate::base::limits;
use crate::base::monitor::{Progress, SILENT, Stage};
use crate::calculus::equations::{Adjoined, EulerLagrange};
use crate::engine::gap::builder::GapProblem;
use crate::engine::gap::figure::Figure;
use crate::engine::gap::filler::{Filler, Gap};
use crate::engine::gap::filling::choose;
use crate::engine::gap::setting::no_curves;
use crate::engine::gap::start::Closeness;
use crate::engine::gap::tie::Tie;
use crate::engine::roots::{Choice, Effort, Search};
use crate::engine::verdict::Candidate;
use crate::numerics::Newton;

/// A curve this near to the neighbours' wave, in amplitudes, is good enough to stop at.
const ALIKE: f64 = 0.1;
/// A cubic of one piece has this many control points, and the paper's own rule adds one more.
const CUBIC_POINTS: usize = 4;
const PAPER_POINTS: usize = 5;
/// A tangent steeper than 5 is taken for that steep, so that the wave stays a graph over the chord.
const LEAST_FORWARD: f64 = 0.2;
/// A chosen height or handle below this is zero but for rounding.
const ZERO: f64 = 1e-9;
/// The slants that are tried under the paper's scheme. The stationary scheme needs only the first.
const TILTS: [f64; 4] = [0.0, 1.0, 0.7, 0.35];
const EFFORT: Effort = Effort { paths: 256, operations: 50_000_000 };
const GUIDED_STEPS: usize = 40;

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

/// How far a curve is from what is wanted. Less is better, and the fields count in this order.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Miss {
    is_unsolved: bool,
    inflections: usize,
    /// From the wave, in amplitudes.
    distance: f64,
}

impl Miss {
    const UNSOLVED: Self = Self { is_unsolved: true, inflections: 0, distance: 0.0 };
    const GOOD_ENOUGH: Self = Self { is_unsolved: false, inflections: 0, distance: ALIKE };

    fn reaches_goal(self) -> bool {
        !self.is_unsolved && self.inflections == 0
    }
}

/// One layout with its constraints, solved.
pub(crate) struct Grown {
    pub problem: GapProblem,
    pub filler: Filler,
    pub gap: Gap,
    pub choice: Choice,
    pub report: AutoReport,
    miss: Miss,
}

/// The gap with the layout and the constraints that `auto` chooses for its curves, or without `auto`, as it is stated.
pub(crate) fn settle(document: &Document, progress: Progress) -> Result<GapProblem> {
    if document.settings.is_auto() {
        grow(document, progress).map(|grown| grown.problem)
    } else {
        GapProblem::new(document)
    }
}

pub(crate) fn grow(document: &Document, progress: Progress) -> Result<Grown> {
    let grower = Grower::new(document)?;
    let goal = grower.report.goal;
    // A spline has no more inflections than its control polygon, but a lone cubic can have two.
    let fewest_added = if goal <= 2 { 0 } else { goal - 1 };
    let layouts: Vec<Layout> = (fewest_added..=2 * goal + 8).filter_map(|added| grower.layout(added)).collect();

    let mut best: Option<Grown> = None;
    let mut refusal = None;
    for (done, &layout) in layouts.iter().enumerate() {
        progress(Stage { name: "layouts", done, total: layouts.len() });
        match grower.attempt(layout) {
            Ok(attempt) if best.as_ref().is_none_or(|best| attempt.miss < best.miss) => best = Some(attempt),
            Ok(_) => {}
            Err(error) => refusal = Some(error),
        }
        let is_enough =
            |best: &Grown| best.report.reached && (layout.points() <= PAPER_POINTS || best.miss.distance < ALIKE);
        if best.as_ref().is_some_and(is_enough) {
            break;
        }
    }

    let too_wavy =
        || Error::new(ErrorKind::Limit, format!("{goal} inflections need a degree above {}", limits::DEGREE));
    let mut best = best.ok_or_else(|| refusal.unwrap_or_else(too_wavy))?;
    let note = best.shortfall(layouts.last().map_or(0, |layout| layout.points()));
    best.choice.notes.extend(note);
    Ok(best)
}

impl Grown {
    /// What the best attempt with up to this many control points leaves to be desired.
    fn shortfall(&self, most_points: usize) -> Option<String> {
        if !self.report.reached {
            let got = match self.choice.answer() {
                Some(answer) => format!("the nearest curve has {}", Figure::of(answer).measures.inflections),
                None => "no layout gave a smooth curve".into(),
            };
            let goal = self.report.goal;
            return Some(format!(
                "The target of {goal} inflections was missed: with up to {most_points} control points, {got}."
            ));
        }
        let setting = &self.filler.setting;
        let leans =
            setting.scheme == Scheme::Paper && setting.space.points() > PAPER_POINTS && self.miss.distance > ALIKE;
        leans.then(|| {
            "The paper's equations add x to y, which makes a wave lean. --scheme stationary keeps it upright.".into()
        })
    }
}

struct Grower<'a> {
    document: &'a Document,
    ends: Ends,
    wave: Wave,
    report: AutoReport,
}

impl<'a> Grower<'a> {
    fn new(document: &'a Document) -> Result<Self> {
        let settings = &document.settings;
        let refuse = |message: &str, hint: &str| {
            let place = settings.span(if settings.pieces == Count::Auto { Key::Pieces } else { Key::Degree });
            Err(Error::new(ErrorKind::Value, message).with_hint(hint).at(place))
        };
        if document.has_constraints() {
            return refuse("`auto` chooses the constraints itself", "remove them, or give a number in place of `auto`");
        }
        if settings.is_closed || [Key::Through, Key::Start].into_iter().any(|key| document.has_polyline(key)) {
            return refuse(
                "`auto` continues the wave of two neighbours",
                "with `closed`, `through` or `start`, leave the pieces out or give a number",
            );
        }
        if settings.frame == FrameKind::World || settings.continuity != [Continuity::G1; 2] {
            return refuse(
                "`auto` works with G1 joins in the normalised frame",
                "use continuity = G1 and frame = normalised",
            );
        }
        let ends = GapProblem::new(document)?.ends.ok_or_else(no_curves)?;
        if !ends.is_planar() {
            return refuse(
                "`auto` counts inflections, which only plane curves have",
                "these curves are not coplanar: give a number of pieces",
            );
        }

        let stretches =
            Side::BOTH.map(|side| Stretch::of(&ends.curves[side as usize], side, ends.gap, ends.frame.normal()));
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

        let wave = Wave::new(&ends, &stretches, forwards.map(|t| t.y / t.x.max(LEAST_FORWARD * t.norm())), goal);
        let case = if is_odd { 1 } else { 2 };
        let report = AutoReport { counts, case, target, goal, constraints: Vec::new(), reached: false };
        Ok(Self { document, ends, wave, report })
    }

    /// The layout with this many points more than a one-piece cubic, if the settings allow one.
    fn layout(&self, added: usize) -> Option<Layout> {
        let settings = &self.document.settings;
        let n = CUBIC_POINTS + added;
        let stated = |count, default| if let Count::Exactly(value) = count { value } else { default };
        let layout = if settings.degree == Count::Auto {
            let pieces = stated(settings.pieces, 1);
            Layout::open(n.checked_sub(pieces)?, pieces)
        } else {
            let degree = stated(settings.degree, 3);
            Layout::open(degree, n.checked_sub(degree)?)
        };
        (layout.pieces > 0 && (1..=limits::DEGREE).contains(&layout.degree)).then_some(layout)
    }

    fn attempt(&self, layout: Layout) -> Result<Grown> {
        match (layout.points(), self.report.case) {
            (CUBIC_POINTS, _) => return self.solve(layout, Vec::new(), None),
            (PAPER_POINTS, 1) => return self.solve(layout, vec![Tie::Centred { point: 3 }], None),
            (PAPER_POINTS, _) => return self.solve(layout, vec![Tie::Across { point: 3 }], None),
            _ => {}
        }

        // For more points, their heights are fixed where they make the root most like the wave.
        let filler = Filler::new(self.pose(layout, &self.in_plane(layout))?)?;
        let gap = filler.gap(self.ends.clone())?;
        let tilts = &TILTS[..if filler.setting.scheme == Scheme::Paper { TILTS.len() } else { 1 }];
        let spreads = [Spread::Greville].into_iter().chain(tilts.iter().map(|&tilt| Spread::Even { tilt }));
        let mut best: Option<Grown> = None;
        for spread in spreads {
            let Some(polygon) =
                filler.with_case(&gap, |case| Steering::new(case, &gap.ends, &self.wave).polygon(spread))
            else {
                continue;
            };
            let attempt = self.solve(layout, self.ties_of(&polygon), Some(&polygon))?;
            best = best.filter(|best| best.miss <= attempt.miss).or(Some(attempt));
            if best.as_ref().is_some_and(|best| best.miss <= Miss::GOOD_ENOUGH) {
                break;
            }
        }
        best.map_or_else(|| self.solve(layout, zeros(layout, Axis::Y), None), Ok)
    }

    /// The heights of the added points of a polygon, and then its handles, to five digits.
    fn ties_of(&self, polygon: &[Vec3]) -> Vec<Tie> {
        let n = polygon.len();
        let rounded = |x: f64| if x.abs() < ZERO { 0.0 } else { format!("{x:.4e}").parse().unwrap_or(0.0) };
        let height = |m: usize| Tie::Height { point: m as i32, gaps: rounded(polygon[m - 1].y) };
        let handle = |side: Side, leg: Vec3| Tie::Handle {
            side,
            value: rounded(leg.norm() * self.ends.gap / self.ends.world(Datum::Tangent(side)).norm()),
        };
        let handles = [handle(Side::Left, polygon[1]), handle(Side::Right, polygon[n - 2] - polygon[n - 1])];
        (3..n - 1).map(height).chain(handles).collect()
    }

    /// In 3D, the constraints that keep the curve in its neighbours' plane.
    fn in_plane(&self, layout: Layout) -> Vec<Tie> {
        if self.ends.dim() == Dim::Three { zeros(layout, Axis::Z) } else { Vec::new() }
    }

    fn pose(&self, layout: Layout, ties: &[Tie]) -> Result<GapProblem> {
        let mut document = self.document.clone();
        document.settings.degree = Count::Exactly(layout.degree);
        document.settings.pieces = Count::Exactly(layout.pieces);
        GapProblem::with_ties(&document, ties)
    }

    /// The paper's scheme gets exactly the constraints that its count of equations leaves room for:
    /// the first of those offered, then even spacing.
    fn admitted(&self, layout: Layout, mut ties: Vec<Tie>) -> Result<Vec<Tie>> {
        if self.document.settings.scheme == Scheme::Paper {
            let equations =
                EulerLagrange::of(&mut self.pose(layout, &[])?.formulation, &Adjoined::default())?.equations.len();
            let unknowns_in_plane = 2 * layout.points() - 6;
            let spacing = (2..layout.points() as i32).map(|point| Tie::Centred { point });
            let offered = ties.iter().copied().chain(spacing.filter(|tie| !ties.contains(tie)));
            ties = offered.take(unknowns_in_plane.saturating_sub(equations)).collect();
        }
        Ok([ties, self.in_plane(layout)].concat())
    }

    fn miss(&self, root: &Candidate) -> Miss {
        Miss {
            is_unsolved: root.flaw().is_some(),
            inflections: Figure::of(root).measures.inflections.abs_diff(self.report.goal),
            distance: self.wave.distance(&self.ends, &Figure::of(root).curve),
        }
    }

    /// `guide` is a polygon, in gaps, near which the root is expected.
    fn solve(&self, layout: Layout, ties: Vec<Tie>, guide: Option<&[Vec3]>) -> Result<Grown> {
        let ties = self.admitted(layout, ties)?;
        let problem = self.pose(layout, &ties)?;
        let filler = Filler::new(problem.clone())?;
        let gap = filler.gap(self.ends.clone())?;

        // The usual answer serves if it has the inflections. Otherwise the root most like the wave does.
        let usual = if guide.is_none() { Some(choose(&filler, &gap, SILENT)?) } else { None };
        let reaches_goal = |choice: &Choice| choice.answer().is_some_and(|answer| self.miss(answer).reaches_goal());
        let choice = match usual {
            Some(usual) if reaches_goal(&usual) => usual,
            usual => match self.most_like_wave(&filler, &gap, guide).map(Choice::of).or(usual) {
                Some(choice) => choice,
                None => filler.with_case(&gap, Choice::miscount)?.unwrap_or_else(Choice::no_root),
            },
        };

        let miss = choice.answer().map_or(Miss::UNSOLVED, |answer| self.miss(answer));
        let constraints = ties.iter().map(Tie::to_string).collect();
        let report = AutoReport { constraints, reached: miss.reaches_goal(), ..self.report.clone() };
        Ok(Grown { problem, filler, gap, choice, report, miss })
    }

    /// Among the regular, smooth roots near the guide, or without one among all.
    fn most_like_wave(&self, filler: &Filler, gap: &Gap, guide: Option<&[Vec3]>) -> Option<Candidate> {
        let roots = filler.with_case(gap, |case| {
            let mut search = Search::new(case);
            if let Some(polygon) = guide {
                let start = filler.unknowns_near(&gap.ends, Closeness::Rough, |k| polygon[k] * gap.ends.gap);
                let mut deflated = Newton { equations: &mut Deflated::new(case), scales: &gap.instance.scales };
                search.newton_from(deflated.run(start.clone(), GUIDED_STEPS).map_or(start, |root| root.x));
            } else {
                search.everywhere(&gap.instance.start, EFFORT, SILENT);
            }
            search.candidates()
        });
        let usable = roots.into_iter().filter(|root| root.is_regular() && root.flaw().is_none());
        let (_, best) = usable.map(|root| (self.miss(&root), root)).reduce(|a, b| if b.0 < a.0 { b } else { a })?;
        Some(best)
    }
}

/// One coordinate of each point that no join ties is zero.
fn zeros(layout: Layout, axis: Axis) -> Vec<Tie> {
    (3..layout.points() as i32 - 1).map(|point| Tie::Zero { point, axis }).collect()
}
