//! Finding the straight sides of an outline.
//!
//! Any curve keeps near a line for a while, but then leaves it as a low power of the length: an arc as the square, and
//! an inflection as the cube. A straight is a run that stays long beside its line, and then leaves abruptly.

use std::ops::RangeInclusive;

use nalgebra::{Matrix4, Matrix4x3, Vector4};

use super::corridor::{Corridor, End, Provenance};
use super::line::Line;
use crate::base::geometry::{Site, Vec3};
use crate::base::monitor::checkpoint;
use crate::fit::scatter::distances_along;

/// In tolerances: the half-widths of the bands in which runs are sought. The wide one takes in lumps. The narrow one
/// tells a shorter side from its bends, and is twice the flatness to which drawn curves are followed.
const WIDE_BAND: f64 = 0.95;
const NARROW_BAND: f64 = 0.02;
/// In deviations of the noise: a band that a million samples keep within.
const BAND_OF_NOISE: f64 = 5.0;
/// The outline has left a line when it is so many bands and so many tolerances from it. Over less, noise would hide
/// the power, and the next step of a staircase would count as leaving.
const AWAY_BANDS: f64 = 9.0;
const AWAY_TOLERANCES: f64 = 2.0;
/// It leaves a straight faster than this power of the length from the middle. The flattest vertex of a spline has 4.
const ABRUPT_POWER: f64 = 5.0;
/// A run is at least so many times as long as the next, or else it may be one facet of a curve.
const LONGER_THAN_NEXT: f64 = 2.5;
/// In tolerances: a curve cuts the vertices of its facets by one, and stands off their middles by another.
const DEEPEST_FACET: f64 = 2.0;
/// A run is bowed if a cubic explains this share of the squares of its offsets.
const BOWED_SHARE: f64 = 0.5;
/// A run's line is fitted without this share at each end, where the bends begin. It is grown and fitted so many times.
const BENT_SHARE: f64 = 0.1;
const FITS: usize = 3;
/// A straight gives up at most this share of its length to the transition at either end.
const TRANSITION_SHARE: f64 = 1.0 / 3.0;

/// A part of a corridor that is to be a line.
#[derive(Clone, Copy)]
pub(super) struct Straight {
    pub line: Line,
    /// Where it starts and ends. In a closed corridor the numbers of the legs may run past the last.
    pub sites: [Site; 2],
}

/// In their order along the corridor, whose points have this noise. No two share a leg.
pub(super) fn straights(corridor: &Corridor, noise: f64) -> Vec<Straight> {
    let legs = corridor.polyline.leg_count();
    // A closed corridor is looked at in the middle of three turns.
    let (turns, first_leg) = if corridor.is_closed() { (3, legs) } else { (1, 0) };
    let points: Vec<Vec3> = (0..=turns * legs).map(|k| corridor.point(k)).collect();
    let distances = distances_along(&points, noise);
    let wide = WIDE_BAND * corridor.tolerance;
    let narrow = (NARROW_BAND * corridor.tolerance).max(BAND_OF_NOISE * noise);

    let mut found = Vec::new();
    let mut is_taken = vec![false; legs];
    for band in [wide].into_iter().chain((narrow < wide).then_some(narrow)) {
        let search = RunSearch { corridor, points: &points, distances: &distances, band };
        let mut is_seen = is_taken.clone();
        for seed in seeds(first_leg, legs) {
            let middle = seed.start().midpoint(*seed.end());
            let Some(run) = (!is_seen[middle % legs]).then(|| search.run(seed)).flatten() else { continue };
            checkpoint();
            (run.sites[0].piece + 1..run.sites[1].piece).for_each(|leg| is_seen[leg % legs] = true);
            let is_apart = |own: &Straight| legs_between(own.sites).all(|leg| !is_taken[leg % legs]);
            let Some(mut straight) = search.straight(&run).filter(is_apart) else { continue };
            legs_between(straight.sites).for_each(|leg| is_taken[leg % legs] = true);
            let whole_turns = straight.sites[0].piece / legs * legs;
            straight.sites.iter_mut().for_each(|site| site.piece -= whole_turns);
            found.push(straight);
        }
    }
    found.sort_by_key(|straight| straight.sites[0].piece);
    found
}

/// Ranges of legs that overlap by half, from the longest down to each single leg.
fn seeds(first_leg: usize, legs: usize) -> impl Iterator<Item = RangeInclusive<usize>> {
    (0..=legs.ilog2()).rev().map(|level| 1 << level).flat_map(move |count: usize| {
        (first_leg..=first_leg + legs - count).step_by(count.div_ceil(2)).map(move |first| first..=first + count - 1)
    })
}

fn legs_between([from, to]: [Site; 2]) -> RangeInclusive<usize> {
    from.piece..=to.piece
}

/// As much of the outline as keeps within the band around a line.
struct Run {
    line: Line,
    /// A leg in it.
    middle: usize,
    sites: [Site; 2],
}

#[derive(Clone, Copy)]
enum Way {
    Back,
    Ahead,
}

/// Where the outline gets to some distance from a line, or else turns back or ends.
struct Departure {
    site: Site,
    offset: f64,
}

struct RunSearch<'a> {
    corridor: &'a Corridor,
    points: &'a [Vec3],
    distances: &'a [f64],
    band: f64,
}

impl RunSearch<'_> {
    fn distance(&self, Site { piece, fraction }: Site) -> f64 {
        self.distances[piece] + fraction * (self.distances[piece + 1] - self.distances[piece])
    }

    /// With the points at both sites.
    fn points_between(&self, sites: [Site; 2]) -> Vec<Vec3> {
        let [first, last] = sites.map(|site| self.corridor.point_at(site));
        let inner = &self.points[sites[0].piece + 1..sites[1].piece.max(sites[0].piece) + 1];
        [&[first], inner, &[last]].concat()
    }

    fn is_end(&self, site: Site) -> bool {
        let is_first = site.piece == 0 && site.fraction == 0.0;
        is_first || (site.piece + 2 == self.points.len() && site.fraction == 1.0)
    }

    /// The run that has these legs, if they keep within the band.
    fn run(&self, seed: RangeInclusive<usize>) -> Option<Run> {
        let middle = seed.start().midpoint(*seed.end());
        let own = &self.points[*seed.start()..=seed.end() + 1];
        let mut line = Line::fitted(own, None)?;
        if own.iter().any(|&point| line.offset(point).norm() > self.band) {
            return None;
        }
        let grown = |line: Line| {
            let [from, to] = [Way::Back, Way::Ahead].map(|way| self.departure(line, middle, way, self.band, f64::MAX));
            Some([from?.site, to?.site])
        };
        for _ in 1..FITS {
            let [from, to] = grown(line)?.map(|site| self.distance(site));
            let core = [from + BENT_SHARE * (to - from), to - BENT_SHARE * (to - from)];
            line = Line::fitted(&self.points_between(core.map(|own| Site::among(self.distances, own))), None)?;
        }
        Some(Run { line, middle, sites: grown(line)? })
    }

    /// Going one way from a leg. `None` if the leg is that far off itself, or if it takes more than `longest`.
    fn departure(&self, line: Line, leg: usize, way: Way, offset: f64, longest: f64) -> Option<Departure> {
        let (start, count, sign) = match way {
            Way::Back => (leg + 1, leg + 1, -1.0),
            Way::Ahead => (leg, self.points.len() - 1 - leg, 1.0),
        };
        let index = |steps: usize| if sign < 0.0 { start - steps } else { start + steps };
        let site = |steps: usize, share: f64| match way {
            Way::Back => Site { piece: index(steps), fraction: 1.0 - share },
            Way::Ahead => Site { piece: index(steps - 1), fraction: share },
        };
        let mut before = Some(line.offset(self.points[start]).norm()).filter(|&own| own < offset)?;
        let mut farthest = f64::MIN;
        for steps in 1..=count {
            let point = self.points[index(steps)];
            let (own, advance) = (line.offset(point).norm(), sign * line.advance(point));
            if own >= offset {
                return Some(Departure { site: site(steps, (offset - before) / (own - before)), offset });
            }
            if advance < farthest - 2.0 * self.band {
                return Some(Departure { site: site(steps, 0.0), offset: before });
            }
            if (self.distances[index(steps)] - self.distances[start]).abs() > longest {
                return None;
            }
            (before, farthest) = (own, farthest.max(advance));
        }
        Some(Departure { site: site(count, 1.0), offset: before })
    }

    fn straight(&self, run: &Run) -> Option<Straight> {
        let [first, last] = run.sites.map(|site| self.is_end(site));
        if (first || last) && self.corridor.is_closed() || (first && last) {
            return None;
        }
        let [from, to] = [(Way::Back, run.sites[0]), (Way::Ahead, run.sites[1])]
            .map(|(way, site)| if self.is_end(site) { Some(site) } else { self.transition(run, way, site) });
        let sites = [from?, to?];
        let points = self.points_between(sites);
        let held = [first, last].into_iter().zip(self.corridor.ends).zip([points[0], points[points.len() - 1]]);
        let pivot =
            held.filter(|&((is_end, end), _)| is_end && matches!(end, End::Held)).map(|(_, point)| point).next();
        let line = Line::fitted(&points, pivot)?;
        let is_within = points.iter().all(|&point| line.offset(point).norm() < self.corridor.tolerance);
        let has_room = sites[1].piece - sites[0].piece < self.corridor.polyline.leg_count();
        (is_within && has_room && self.is_side(run) && !self.is_bowed(line, &points))
            .then_some(Straight { line, sites })
    }

    /// Where the transition to the bend at one end of a run starts. `None` if the outline does not leave abruptly there.
    fn transition(&self, run: &Run, way: Way, end: Site) -> Option<Site> {
        let tolerance = self.corridor.tolerance;
        let [from, to] = run.sites.map(|site| self.distance(site));
        let longest_reach = |offset: f64| ((offset / self.band).powf(ABRUPT_POWER.recip()) - 1.0) * (to - from) / 2.0;
        let far = (AWAY_BANDS * self.band).max(AWAY_TOLERANCES * tolerance);
        let away = self.departure(run.line, run.middle, way, far, to - from + longest_reach(far))?;
        let reach = self.distance(away.site) - self.distance(end);
        if reach == 0.0 || reach.abs() >= longest_reach(away.offset) {
            return None;
        }
        // An arc is at the offset h after the length √(2rh). So the bend begins one band before the end of the run,
        // and the transition is given as much of the straight as the bend takes to leave the tolerance.
        let root_of_diameter = reach / (away.offset.sqrt() - self.band.sqrt());
        let given = root_of_diameter * (self.band.sqrt() + tolerance.sqrt());
        let most = TRANSITION_SHARE * (to - from);
        Some(Site::among(self.distances, self.distance(end) - given.clamp(-most, most)))
    }

    /// Whether a run is more than one of the facets, or of the sparse points, by which a curve is given.
    fn is_side(&self, run: &Run) -> bool {
        let length = self.length(run);
        let stands_out = |site: &Site| {
            let leg = self.points[site.piece + 1] - self.points[site.piece];
            let is_known = self.corridor.provenance == Provenance::Drawn || length > LONGER_THAN_NEXT * leg.norm();
            let next = self.next_run(run, *site);
            let (next_length, direction) =
                next.map_or((leg.norm(), leg), |next| (self.length(&next), next.line.direction));
            let sagitta = length * direction.angle(&run.line.direction) / 8.0;
            is_known && (length > LONGER_THAN_NEXT * next_length || sagitta > DEEPEST_FACET * self.corridor.tolerance)
        };
        run.sites.iter().filter(|&&site| !self.is_end(site)).any(stands_out)
    }

    /// The one that follows an end of a run. It is grown from where the outline leaves the tolerance, which is clear of
    /// a leg that steps over the vertex between the two.
    fn next_run(&self, run: &Run, end: Site) -> Option<Run> {
        let way = if self.distance(end) == self.distance(run.sites[0]) { Way::Back } else { Way::Ahead };
        let [near, far] = [1.0, 2.0].map(|tolerances| {
            Some(
                self.departure(
                    run.line,
                    run.middle,
                    way,
                    tolerances * self.corridor.tolerance,
                    self.length(run) * 2.0,
                )?
                .site
                .piece,
            )
        });
        self.run(near?.min(far?)..=near?.max(far?))
    }

    fn length(&self, run: &Run) -> f64 {
        self.distance(run.sites[1]) - self.distance(run.sites[0])
    }

    /// Whether the offsets from a line are mostly one bow or one sway, and not lumps or noise.
    fn is_bowed(&self, line: Line, points: &[Vec3]) -> bool {
        let [from, to] = [points[0], points[points.len() - 1]].map(|point| line.advance(point));
        let (mut gram, mut moments, mut squares) = (Matrix4::zeros(), Matrix4x3::zeros(), 0.0);
        for &point in points {
            let x = (2.0 * line.advance(point) - from - to) / (to - from);
            let powers = Vector4::new(1.0, x, x * x, x * x * x);
            gram += powers * powers.transpose();
            moments += powers * line.offset(point).transpose();
            squares += line.offset(point).norm_squared();
        }
        let is_flat = points.iter().all(|&point| line.offset(point).norm() < NARROW_BAND * self.corridor.tolerance);
        !is_flat && gram.cholesky().is_none_or(|own| own.solve(&moments).dot(&moments) > BOWED_SHARE * squares)
    }
}
