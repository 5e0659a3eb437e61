//! Samples that are far off the course of those around them.

use super::contours::NumberedOutline;
use crate::base::decimal::significant;
use crate::base::geometry::{Chord, Point, Vec3};
use crate::fit::{Outline, Provenance};

/// More wild samples in a row than this are taken for a feature.
const LONGEST_RUN: usize = 3;
/// So many points on each side must run smoothly. Beside a drawn tab, two do.
const NEIGHBOURS: isize = 3;
/// In tolerances: a curve can pass a nearer sample and still keep to the course of the others.
const LEAST_MISS: f64 = 2.0;
/// An outlier is so many times as far from that course as its neighbours are, and as the noise is. A corner among
/// samples is at most twice as far.
const CONTRAST: f64 = 5.0;
/// Without it, the steps there are even to this factor. A drawn notch has long legs beside it.
const EVEN_STEPS: f64 = 3.0;
/// A note names so many.
const MOST_NAMED: usize = 10;

struct Outlier {
    /// Its place among the points of the outline.
    index: usize,
    /// How far it is from the course of the others.
    miss: f64,
}

/// A note that names the outliers, if there are any. With `drops` they are taken out of the outline.
pub(super) fn screen(
    NumberedOutline { outline, numbers }: &mut NumberedOutline,
    tolerance: f64,
    drops: bool,
) -> Option<String> {
    let found = outliers(outline, tolerance);
    // Where half the points are off the course of the others, there is no telling which half.
    if found.is_empty() || 2 * found.len() >= outline.points.len() {
        return None;
    }
    let names = named(&found, outline, numbers);
    if !drops {
        return Some(format!("Far off the course of the others: {names}. --drop-outliers leaves such points out."));
    }
    let is_kept = |k: &usize| found.binary_search_by_key(k, |outlier| outlier.index).is_err();
    let mut kept: Vec<usize> = (0..outline.points.len()).filter(is_kept).collect();
    kept.dedup_by_key(|k| outline.points[*k]);
    let first = outline.points[kept[0]];
    kept.pop_if(|k| outline.is_closed && outline.points[*k] == first);
    (outline.points, *numbers) = kept.iter().map(|&k| (outline.points[k], numbers[k])).unzip();
    Some(format!("Left out as far off the course of the others: {names}."))
}

/// In their order.
fn outliers(outline: &Outline, tolerance: f64) -> Vec<Outlier> {
    let count = outline.points.len();
    if count <= LONGEST_RUN + 2 * NEIGHBOURS.unsigned_abs() {
        return Vec::new();
    }
    let of_noise = CONTRAST * outline.noise().unwrap_or(0.0);
    let least_miss = (LEAST_MISS * tolerance).max(of_noise);
    let play = if outline.provenance == Provenance::Sampled { least_miss } else { of_noise };
    let search = Search { outline, least_miss, play };
    let mut found: Vec<Outlier> = Vec::new();
    for first in 0..count {
        found.extend((1..=LONGEST_RUN).find_map(|length| search.run(first, length)).into_iter().flatten());
    }
    found.sort_by_key(|outlier| outlier.index);
    found.dedup_by_key(|outlier| outlier.index);
    found
}

struct Search<'a> {
    outline: &'a Outline,
    least_miss: f64,
    /// By how much steps that count as even may differ besides.
    play: f64,
}

impl Search<'_> {
    /// `None` beyond an end.
    fn point(&self, from: usize, steps: isize) -> Option<Point> {
        let Outline { points, is_closed, .. } = self.outline;
        let index = if *is_closed {
            (from + points.len()).checked_add_signed(steps)? % points.len()
        } else {
            from.checked_add_signed(steps)?
        };
        points.get(index).copied()
    }

    /// The outliers among so many points, if the first and the last are such and the outline runs smoothly without them.
    fn run(&self, first: usize, length: usize) -> Option<Vec<Outlier>> {
        let last = first + length - 1;
        let course = match (self.point(first, -1), self.point(last, 1)) {
            (Some(before), Some(after)) => self.course_across([before, after], first, last),
            (None, Some(_)) => self.course_beyond(last, 1, length),
            (Some(_), None) => self.course_beyond(first, -1, length),
            (None, None) => None,
        }?;
        let least = self.least_miss.max(CONTRAST * course.unrest);
        let outlier = |k: usize| {
            let miss = course.chord.distance(self.point(k, 0)?);
            (miss > least).then(|| Outlier { index: k % self.outline.points.len(), miss })
        };
        outlier(first).and(outlier(last)).map(|_| (first..=last).filter_map(outlier).collect())
    }

    fn course_across(&self, [before, after]: [Point; 2], first: usize, last: usize) -> Option<Course> {
        let chord = Chord::between(before, after);
        let step = chord.step().norm() / (last - first + 2) as f64;
        let mut unrest = 0.0_f64;
        for (from, outwards, across) in [(first, -1, after), (last, 1, before)] {
            let side = (1..=NEIGHBOURS).map_while(|steps| self.point(from, steps * outwards));
            let (mut inner, mut side) = (across, side.peekable());
            while let (Some(near), Some(&outer)) = (side.next(), side.peek()) {
                let beside = (outer - near).norm();
                if beside.max(step) > EVEN_STEPS * beside.min(step) + self.play {
                    return None;
                }
                unrest = unrest.max(Chord::between(inner, outer).distance(near));
                inner = near;
            }
        }
        Some(Course { chord, unrest })
    }

    /// Before the first point or after the last, where the course is that of the next three. `inwards` is 1 or -1.
    fn course_beyond(&self, innermost: usize, inwards: isize, length: usize) -> Option<Course> {
        let [near, middle, far] = [1, 2, 3].map(|steps| self.point(innermost, steps * inwards));
        let (near, middle, far) = (near?, middle?, far?);
        let step: Vec3 = (near - far) / 2.0;
        // A corner may come just before the end, so only a leap makes an outlier here. The ends of a drawing are meant.
        let leap = (self.point(innermost, 0)? - near).norm();
        (self.outline.provenance == Provenance::Sampled && leap > EVEN_STEPS * step.norm()).then(|| Course {
            chord: Chord::between(near, near + step.normalize() * leap * length as f64),
            unrest: Chord::between(near, far).distance(middle) * leap / step.norm() / CONTRAST,
        })
    }
}

/// Where the outline would run without some points.
struct Course {
    chord: Chord,
    /// How far from it a sound point may well be.
    unrest: f64,
}

/// Such as `sample 31 at (150, 98.4), by 80.7`.
fn named(outliers: &[Outlier], outline: &Outline, numbers: &[usize]) -> String {
    let name = |&Outlier { index, miss }: &Outlier| {
        let point = outline.points[index];
        let place: Vec<String> = point.iter().take(outline.dim.count()).map(|&x| significant(x, 8)).collect();
        let what = match outline.provenance {
            Provenance::Sampled => format!("sample {}", numbers[index]),
            Provenance::Drawn => "the vertex".into(),
        };
        format!("{what} at ({}), by {}", place.join(", "), significant(miss, 3))
    };
    let rest = (outliers.len() > MOST_NAMED).then(|| format!("and {} more", outliers.len() - MOST_NAMED));
    outliers.iter().take(MOST_NAMED).map(name).chain(rest).collect::<Vec<_>>().join("; ")
}
