//! Which root fills a gap without multipliers. `docs/mathematics.md` says what users may rely on.
//!
//! Under `stationary` these are tried in order:
//!
//! 1. A smooth minimum at the end of the first descent is the answer.
//! 2. If L had no value at the start, the descent starts again from bent curves at which it has one. If it stopped on
//!    a ridge, it goes on down both sides. The lowest smooth minimum that these reach is the answer.
//! 3. Between flat ends in line, a straight root from which L cannot fall is the answer. One from which L can fall
//!    stands in for the refusal of step 4, and for any result of step 6 but a smooth minimum.
//! 4. A system that is not determined is refused.
//! 5. Between coplanar curves in space, a smooth saddle in their plane at the end of the first descent is kept.
//! 6. The search widens: more descents, a homotopy if the system is polynomial with few enough paths, and Newton's
//!    method from seeded random starts. `Merit` orders the roots.
//!
//! The paper's scheme has no descent. It takes the line between flat ends, then step 4, and then the rest of step 6.

use super::embedding::Embedding;
use super::figure::Figure;
use crate::base::error::Result;
use crate::base::geometry::{Frame, Point, Vec3};
use crate::base::monitor::Progress;
use crate::engine::case::{Case, Symmetry};
use crate::engine::roots::{Choice, DescentEnd, Effort, Method, Search};
use crate::engine::status::Kind;
use crate::engine::verdict::{Candidate, Estimate, Judge, Objection, Support};
use crate::numerics::{Stop, TOLERANCE};

/// What an ordinary solve may spend when descent has no answer: a fraction of a second.
pub(super) const EFFORT: Effort = Effort { paths: 256, operations: 200_000_000 };
/// In gaps: well above what Newton's method leaves, and well below any visible twist.
const OUT_OF_PLANE: f64 = 1e-7;
/// A point is on the chord if it is off it by this many gaps, and this share of its coordinates for their rounding.
const OFF_THE_LINE: f64 = 1e-9;
const ROUNDING: f64 = 1e-14;

const FLAT: &str = "Both ends are flat and aligned, so the gap is a straight line";

/// `first` is the descent from the instance's start. The paper's scheme has none.
pub(super) fn choose(
    case: Case,
    embedding: Embedding,
    first: Option<DescentEnd>,
    judge: &mut Judge,
    progress: Progress,
) -> Result<Choice> {
    match first {
        None => paper_root(&mut Search::new(case), embedding, progress),
        // The usual road, on which nothing is copied.
        Some(DescentEnd { stop: Stop::Minimum, estimate }) => {
            let doubtful = Estimate { x: estimate.x.clone(), residual: estimate.residual, support: Support::Doubtful };
            let verdict = judge.verdict(case, estimate);
            match verdict {
                Ok(minimum) if minimum.is_smooth_minimum() => Ok(Choice::of(minimum)),
                _ => {
                    let mut search = Search::new(case);
                    search.first_stop = Some(Stop::Minimum);
                    let end = search.add_judged(doubtful, verdict);
                    stationary_root(&mut search, embedding, Some(end), progress)
                }
            }
        }
        Some(first) => {
            let mut search = Search::new(case);
            search.first_stop = Some(first.stop);
            let end = search.add_end(first);
            stationary_root(&mut search, embedding, end, progress)
        }
    }
}

/// Whether a descent has plainly ended in a smooth minimum.
pub(super) fn is_minimum(case: Case, end: &DescentEnd, judge: &mut Judge) -> bool {
    end.stop == Stop::Minimum && judge.verdict(case, end.estimate.clone()).is_ok_and(|root| root.is_smooth_minimum())
}

/// For a gap on which the first descent did not plainly end in a smooth minimum. `end` is the number
/// of the point that it came to.
fn stationary_root(
    search: &mut Search,
    embedding: Embedding,
    end: Option<usize>,
    progress: Progress,
) -> Result<Choice> {
    let case = search.case;
    if let Some(minimum) = carry_descent_on(search, end) {
        return Ok(Choice::of(minimum));
    }

    // Between flat ends the line is the answer if L cannot fall from it, though its points may slide.
    let line = if embedding.is_collinear() { straight_root(search, &embedding.ends.frame, end) } else { None };
    if let Some(line) = line.as_ref().filter(|line| !line.can_fall) {
        return Ok(line_choice(line.clone()));
    }

    if let Some(refusal) = Choice::miscount(case)? {
        return Ok(line.map_or(refusal, line_choice));
    }
    if let Some(plane) = end.filter(|_| line.is_none()).and_then(|end| plane_saddle(search, &embedding.ends.frame, end))
    {
        return Ok(plane);
    }

    let method = search_widely(search, end, progress);
    let choice = Choice::of_search(search, method);
    let is_minimum = choice.best.as_ref().is_some_and(Candidate::is_smooth_minimum);
    Ok(match line {
        Some(line) if !is_minimum => line_choice(line).noting(format!("No smooth minimum was found ({method}).")),
        _ => choice,
    })
}

/// The first descent, carried on where it was stopped by something that is no root: a start outside
/// L's domain, or a ridge. Of the smooth minima that it then comes to, the lowest.
fn carry_descent_on(search: &mut Search, end: Option<usize>) -> Option<Candidate> {
    match end {
        None if search.first_stop == Some(Stop::UndefinedStart) => search.descend_within_domain(EFFORT),
        Some(end) if search.is_objected(end, Objection::Ridge) => search.escape(end),
        _ if search.first_stop == Some(Stop::Stuck) => {}
        _ => return None,
    }
    search.lowest_minimum()
}

fn search_widely(search: &mut Search, end: Option<usize>, progress: Progress) -> Method {
    let case = search.case;
    let descents = search.descend_around(EFFORT, progress);
    if let Some(end) = end.filter(|_| !search.has_smooth_minimum()) {
        search.escape(end);
    }
    if case.symmetry != Symmetry::Absent {
        search.judge_doubtful_until_minimum();
    }

    // Only a minimum could beat a minimum, and without homotopy descent is the better way to those.
    if case.model.degrees().is_none() && search.has_smooth_minimum() {
        return Method::Starts { starts: descents + 1, paths: None };
    }
    search.everywhere(&case.instance.start, EFFORT, progress)
}

/// Between coplanar curves in space, a smooth energy may be lower on either side of their plane. Only
/// the plane curve follows the input under mirroring, so if the first descent ended on one, that is kept.
fn plane_saddle(search: &mut Search, frame: &Frame, end: usize) -> Option<Choice> {
    let case = search.case;
    let instance = case.instance;
    if instance.mirrored.is_empty() {
        return None;
    }
    let saddle =
        search.verdict(end).clone().ok().filter(|root| root.kind == Kind::Saddle && root.shape.flaw().is_none())?;
    let is_in_plane = |point: Point| frame.local_point(point).z.abs() < OUT_OF_PLANE * instance.length;
    if !Figure::of(&saddle).curve.points().all(is_in_plane)
        || !Judge::is_minimum_without(case, &saddle.x, &instance.mirrored)
    {
        return None;
    }
    let note =
        "The curves are coplanar, and the gap is kept in their plane. It is a saddle: a twisted curve has a lower L.";
    Some(Choice::of(saddle).noting(note))
}

fn is_straight(case: Case, frame: &Frame, root: &Candidate) -> bool {
    let off_the_chord = |point: Point| frame.local_point(point).cross(&Vec3::x()).norm();
    let is_on_chord =
        |point: Point| off_the_chord(point) <= OFF_THE_LINE * case.instance.length + ROUNDING * point.coords.amax();
    root.shape.flaw().is_none() && Figure::of(root).curve.points().all(is_on_chord)
}

/// A root on the chord: where the first descent ended, or the start, which has even legs, or where
/// Newton's method leads from that.
fn straight_root(search: &mut Search, frame: &Frame, end: Option<usize>) -> Option<Candidate> {
    let case = search.case;
    let start = &case.instance.start;
    let straight =
        |search: &mut Search, k: usize| search.verdict(k).clone().ok().filter(|root| is_straight(case, frame, root));
    let regular = end.filter(|&end| !search.is_doubtful(end)).and_then(|end| straight(search, end));
    regular
        .or_else(|| {
            let estimate =
                Estimate { x: start.clone(), residual: search.newton().residual(start), support: Support::Doubtful };
            search.judge.verdict(case, estimate).ok().filter(|root| is_straight(case, frame, root))
        })
        .or_else(|| straight(search, end?))
        .or_else(|| search.newton_from(start.clone()).and_then(|k| straight(search, k)))
}

fn line_choice(line: Candidate) -> Choice {
    let note = match (line.is_regular(), line.kind) {
        (true, _) | (false, Kind::Minimum) => format!("{FLAT}."),
        (false, _) => format!("{FLAT}, as the paper says. The system is singular there."),
    };
    Choice::of(line).noting(note)
}

fn paper_root(search: &mut Search, embedding: Embedding, progress: Progress) -> Result<Choice> {
    let case = search.case;
    if let Some(line) = embedding.is_collinear().then(|| paper_line(search, &embedding.ends.frame)).flatten() {
        return Ok(line);
    }
    if let Some(refusal) = Choice::miscount(case)? {
        return Ok(refusal);
    }
    let method = search.everywhere(&case.instance.start, EFFORT, progress);
    Ok(Choice::of_search(search, method))
}

/// The paper fills the gap between flat ends with a line: a straight root if there is one, and else
/// the line with even legs, root or not. That does not hold if constraints bend the line.
fn paper_line(search: &mut Search, frame: &Frame) -> Option<Choice> {
    let case = search.case;
    let start = &case.instance.start;
    // A residual of 1 already says that no change of the unknowns within their own size would mend it.
    let residual = search.newton().residual(start).min(1.0);
    let even = search.judge.prescribed(case, start, residual).filter(|line| is_straight(case, frame, line))?;

    let root = search.newton_from(start.clone()).and_then(|k| search.verdict(k).clone().ok());
    Some(match root.filter(|root| is_straight(case, frame, root) && (root.is_regular() || residual > TOLERANCE)) {
        Some(root) => Choice::of(root).noting(format!("{FLAT}.")),
        None if residual <= TOLERANCE => line_choice(even),
        None => Choice::of(even).noting(format!("{FLAT}, as the paper says. It is not a root of the equations.")),
    })
}
