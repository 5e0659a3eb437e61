//! The curves that a search under constraints starts from. Each family comes with its mirror image, and is laid out by the
//! ends or by the constraints themselves, so the starts move, grow and turn over with the problem.

use std::f64::consts::PI;

use super::arcs::Word;
use super::course::Course;
use super::filler::{Filler, Gap};
use super::fitting::{Fitter, Ladder};
use super::keep_out::{KeepOut, Plane};
use super::routes::{loosened, routes};
use super::terrain::Terrain;
use crate::algebra::language::Continuity;
use crate::algebra::syntax::Relation;
use crate::base::geometry::{Dim, Polyline, Vec3};
use crate::base::number::{FLOAT_BITS, Number, Range};
use crate::calculus::formulation::{Condition, Instance};
use crate::engine::case::Case;

/// In gaps: the heights of bulges and waves, and the radii of loops and arcs. A spline bends a little more than the arcs that
/// it follows.
const BULGES: Ladder = Ladder { first: 0.02, factor: 2.0, rungs: 14, forgiven: 0.0 };
const LOOPS: Ladder = Ladder { first: 0.3, factor: 1.5, rungs: 14, forgiven: 0.005 };
const RADII: Ladder = Ladder { first: 0.03, factor: 1.5, rungs: 18, forgiven: 0.02 };
/// The heights above the chord of a start that was given, as multiples of its own.
const HEIGHTS: Ladder = Ladder { first: 1.0 / 64.0, factor: 2.0, rungs: 11, forgiven: 0.0 };
/// The sizes of a curve that no ends hold.
const SIZES: Ladder = Ladder { first: 1e-6 / 1024.0, factor: 4.0, rungs: 31, forgiven: 0.0 };

/// A wave has at most so many arches, and each needs so many pieces.
const MOST_ARCHES: usize = 24;
const PIECES_OF_AN_ARCH: usize = 3;
/// The turns of a loop between two ends, and those of a closed curve that is no simple one.
const TURNS_OF_LOOPS: [i32; 4] = [1, -1, 2, -2];
const TURNS_OF_RINGS: [i32; 5] = [0, 2, -2, 3, -3];
/// The angles through which a curve with a free end is bent.
const CURLS: [f64; 4] = [0.5 * PI, -0.5 * PI, PI, -PI];
/// A route leaves room for the corners that a spline cuts, of at least so many pieces.
const FEWEST_PIECES: usize = 16;
/// A closed curve is tried about the middle of all the regions, and of so many of them.
const MOST_CENTRES: usize = 4;
/// Two that differ by this share differ by rounding.
const SAME_CENTRE: f64 = 1e-12;
/// A course within this [distance](Fitter::distance) of the constraints fits them, and one that is more than this much
/// farther than the nearest is not worth a descent.
const FITS: f64 = 0.002;
const FARTHER: f64 = 0.5;

pub(super) struct FittedStart {
    pub instance: Instance,
    /// Of L.
    pub value: f64,
}

pub(super) struct FirstStarts {
    pub starts: Vec<Instance>,
    /// Whether they are all bowed out into a region to keep out of.
    pub lack_room: bool,
}

pub(super) struct Repertoire<'a> {
    filler: &'a Filler,
    gap: &'a Gap,
    /// With the gap's own instance.
    case: Case<'a>,
    keep_outs: &'a [KeepOut],
}

impl<'a> Repertoire<'a> {
    pub fn new(filler: &'a Filler, gap: &'a Gap, case: Case<'a>, keep_outs: &'a [KeepOut]) -> Self {
        Self { filler, gap, case, keep_outs }
    }

    fn fitter(&self, start: &[f64]) -> Fitter<'a> {
        Fitter::new(self.filler, self.gap, self.case, start)
    }

    fn along(&self, course: &Course) -> Instance {
        self.filler.instance_along(&self.gap.ends, course)
    }

    /// The user's start, scaled if that helps it to meet the equations. The side on which it passes an obstacle is the user's
    /// choice, so bounds are left to the descent.
    pub fn guided(&self) -> Instance {
        let setting = &self.filler.setting;
        let own = self.gap.instance.clone();
        if setting.waypoints.is_some() {
            return own;
        }
        let course = self.filler.course(&self.gap.ends);
        let mut fitter = self.fitter(&own.start);
        fitter.disregard(|condition| condition.relation != Relation::Equal);
        let centre =
            if setting.has_a_fixed_end() || self.keep_outs.is_empty() { Vec3::zeros() } else { course.centre() };
        let is_failing = fitter.failing().next().is_some();
        let fitted = match (is_failing, setting.has_chord) {
            (false, _) => Vec::new(),
            (true, true) => fitter.best(HEIGHTS, [()], |(), factor| Some(course.flattened(factor))),
            (true, false) => fitter.best(SIZES, [()], |(), size| Some(course.scaled(size, centre))),
        };
        fitted.first().map_or(own, |course| self.along(course))
    }

    /// The centres of the regions that have one, such as discs and boxes, in the formulation's own coordinates.
    pub fn posts(&self) -> Vec<Vec3> {
        let post = |keep_out: &KeepOut| {
            let planes = keep_out.planes();
            let centre = Plane::centre(&planes, Vec3::zeros());
            let is_free = keep_out.clearance_of_box()([centre.x, centre.y, 0.0].map(Range::from_f64)).high >= 0.0;
            (Plane::meet_in_a_point(&planes) && !is_free).then_some(centre)
        };
        self.keep_outs.iter().filter(|_| self.gap.ends.dim() == Dim::Two).filter_map(post).collect()
    }

    /// The plainest curve that the ends allow, and if that fails a constraint, those that are fitted to it.
    pub fn first(&self) -> FirstStarts {
        let setting = &self.filler.setting;
        let course = Course::plain(setting, &self.gap.ends);
        let own = if setting.is_guided() { self.along(&course) } else { self.gap.instance.clone() };
        if !setting.is_sized() {
            let courses = [Some(course.clone()), setting.space.is_closed.then(|| course.reversed())];
            return FirstStarts { starts: self.placed(courses.into_iter().flatten().collect()), lack_room: false };
        }

        // Between two ends, a bound on curvature is left to the descent.
        let mut fitter = self.fitter(&own.start);
        let is_needed = fitter.failing().any(|(k, _)| !(self.case.model.is_on_curvature(k) && setting.has_chord));
        let sides = self.sides().filter(|_| is_needed);
        let bulges =
            fitter.best(BULGES, sides, |side, height| Some(course.waved(side * height, 1, setting.has_heading())));
        let mut starts: Vec<_> = self.ranked(&bulges).map(|start| start.instance).collect();
        // A line has no side to leave by.
        if starts.is_empty() || (setting.has_chord && !course.is_straight()) || !is_needed {
            starts.insert(0, own);
        }
        let is_bounded = !self.keep_outs.is_empty() && Self::fails_a_total(&fitter);
        FirstStarts { starts, lack_room: is_bounded && bulges.iter().all(|bulge| fitter.distance(bulge) > FITS) }
    }

    /// Such as the length, or the turning.
    fn fails_a_total(fitter: &Fitter) -> bool {
        fitter.failing().any(|(_, condition)| condition.is_single())
    }

    /// The ways round the regions to keep out of, if the plainest curve between two ends runs into one.
    pub fn routes(&self) -> Vec<Course> {
        let (setting, ends) = (&self.filler.setting, &self.gap.ends);
        if self.keep_outs.is_empty() || !setting.has_chord || setting.waypoints.is_some() {
            return Vec::new();
        }
        let mut terrain = Terrain::new(self.keep_outs, self.filler.embedding(ends));
        if terrain.is_clear_along(Course::plain(setting, ends).points()) {
            return Vec::new();
        }
        let routes = routes(&mut terrain, ends.dim(), ends.gap);
        let piece = |route: &Polyline| route.length() / setting.space.pieces.max(FEWEST_PIECES) as f64;
        routes
            .iter()
            .map(|route| Course::along_route(setting, ends, &loosened(&mut terrain, route, piece(route))))
            .collect()
    }

    /// Dubins' paths, as tight as a bound on curvature allows, if the plainest curve fails that.
    pub fn arcs(&self) -> Vec<FittedStart> {
        let (setting, ends) = (&self.filler.setting, &self.gap.ends);
        if !setting.has_chord || setting.continuity.iter().any(|&own| own <= Continuity::G0) {
            return Vec::new();
        }
        let own = setting.is_guided().then(|| self.along(&Course::plain(setting, ends)));
        let mut fitter = self.fitter(&own.as_ref().unwrap_or(&self.gap.instance).start);
        if !fitter.failing().any(|(k, _)| self.case.model.is_on_curvature(k)) {
            return Vec::new();
        }
        let of_word = |word| fitter.best(RADII, [word], |word, radius| Course::of_arcs(ends, word, radius * ends.gap));
        self.ranked(&Word::ALL.into_iter().flat_map(of_word).collect::<Vec<_>>()).collect()
    }

    /// Curves that wind: waves, which store length in little room, loops, which turn more, and curls, which take a free end
    /// elsewhere. The nearest to the constraints come first.
    pub fn winding(&self) -> Vec<Instance> {
        let setting = &self.filler.setting;
        if setting.space.is_closed {
            let has_total = self.case.model.formulation.conditions.imposed.iter().any(Condition::is_single);
            return if has_total { self.placed(TURNS_OF_RINGS.map(Course::ring).into()) } else { Vec::new() };
        }
        let course = Course::plain(setting, &self.gap.ends);
        if !setting.has_chord {
            let is_line = setting.has_a_fixed_end() && !setting.has_fixed_ends();
            return if is_line { self.placed(CURLS.map(|angle| course.curled(angle)).into()) } else { Vec::new() };
        }
        let mut fitter = self.fitter(&self.along(&course).start);
        if !Self::fails_a_total(&fitter) {
            return Vec::new();
        }

        let gap = self.gap.ends.gap;
        let mut courses = fitter.best(LOOPS, TURNS_OF_LOOPS, |turns, radius| Some(course.looped(radius * gap, turns)));
        for arches in 2..=MOST_ARCHES.min(setting.space.pieces / PIECES_OF_AN_ARCH) {
            let wave = |side: Vec3, height: f64| Some(course.waved(side * height, arches, setting.has_heading()));
            courses.extend(fitter.best(BULGES, self.sides().take(2), wave));
            // More arches would only bend more.
            if courses.last().is_some_and(|last| fitter.distance(last) <= FITS) {
                break;
            }
        }
        self.nearest(&mut fitter, courses)
    }

    /// Courses that no two ends hold, each at the places and sizes at which it comes near the constraints.
    fn placed(&self, shapes: Vec<Course>) -> Vec<Instance> {
        let mut fitter = self.fitter(&self.gap.instance.start);
        let mut courses = Vec::new();
        for centre in self.centres() {
            for shape in &shapes {
                let shape = shape.shifted(centre);
                let own = fitter.anchored(shape.clone());
                let is_fit = fitter.distance(&own) == 0.0;
                let valleys = if is_fit && self.keep_outs.is_empty() {
                    Vec::new()
                } else {
                    fitter.valleys(SIZES, |size| shape.scaled(size, centre))
                };
                courses.extend(valleys.is_empty().then_some(own).into_iter().chain(valleys));
            }
        }
        self.nearest(&mut fitter, courses)
    }

    /// In the frame: the points about which such a course is tried.
    fn centres(&self) -> Vec<Vec3> {
        let setting = &self.filler.setting;
        if setting.has_a_fixed_end() {
            return vec![Vec3::zeros()];
        }
        let embedding = self.filler.embedding(&self.gap.ends);
        let given = if setting.is_guided() { self.filler.course(&self.gap.ends).centre() } else { Vec3::zeros() };
        let planes: Vec<Vec<Plane>> = self.keep_outs.iter().map(KeepOut::planes).collect();
        let mut centres = vec![Plane::centre(&planes.concat(), embedding.out_of_frame(given))];
        for own in planes.iter().filter(|own| own.len() > 1).take(MOST_CENTRES) {
            let centre = Plane::centre(own, centres[0]);
            let is_new = centres.iter().all(|known| (known - centre).amax() > SAME_CENTRE * centre.amax());
            centres.extend(is_new.then_some(centre));
        }
        centres.into_iter().map(|centre| embedding.in_frame(centre)).collect()
    }

    /// Those that fit come first, by their L, and then the others by their distance.
    fn nearest(&self, fitter: &mut Fitter, courses: Vec<Course>) -> Vec<Instance> {
        let mut starts: Vec<_> =
            courses.iter().map(|course| (rounded(fitter.distance(course).max(FITS)), self.start(course))).collect();
        starts.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.value.total_cmp(&b.1.value)));
        let farthest = starts.first().map_or(0.0, |nearest| nearest.0 + FARTHER);
        starts.into_iter().take_while(|start| start.0 <= farthest).map(|start| start.1.instance).collect()
    }

    /// Lowest L first.
    pub fn ranked(&self, courses: &[Course]) -> impl Iterator<Item = FittedStart> + use<> {
        let mut starts: Vec<_> = courses.iter().map(|course| self.start(course)).collect();
        starts.sort_by(|a, b| a.value.total_cmp(&b.value));
        starts.into_iter()
    }

    fn start(&self, course: &Course) -> FittedStart {
        let instance = self.along(course);
        let values = self.case.model.values::<f64>(self.case.rounded_inputs(), FLOAT_BITS);
        FittedStart { value: rounded(values.map_or(0.0, |mut values| values.at(&instance.start))), instance }
    }

    /// The directions across the chord, each a gap long.
    fn sides(&self) -> impl Iterator<Item = Vec3> + use<> {
        let count = if self.gap.ends.dim() == Dim::Three { 4 } else { 2 };
        [Vec3::y(), -Vec3::y(), Vec3::z(), -Vec3::z()].map(|side| side * self.gap.ends.gap).into_iter().take(count)
    }
}

/// So that of two mirror images the first stays first.
fn rounded(value: f64) -> f64 {
    if value.is_nan() { f64::INFINITY } else { f64::from(value as f32) }
}
