//! Comparing the healed drawing, as it reads from its new bytes, with the one that came in.
//!
//! Each must lie on the other, with the same look and fill, but for what is reported as removed or added.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::index::{BoxIndex, Piece};
use super::mend::polyline;
use super::repair::MOST_LEVERAGE;
use crate::base::decimal::significant;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Bounds, Curve, Point};
use crate::base::parallel;
use crate::formats::{Drawing, Filling, Item, Splice, Travel, round_to};

/// The shares of each piece at which it is looked for.
const PROBES: [f64; 5] = [0.5, 0.0, 1.0, 0.25, 0.75];
/// Relative to the drawing's size and coordinates: what writing and reading an arc can lose.
const ROUNDING: f64 = 1e-7;

/// What the report owns up to.
#[derive(Default)]
pub(super) struct Ledger {
    pub removed: Vec<Curve>,
    pub added: Vec<Curve>,
    /// How far anything else may have moved, by all the passes together.
    pub drift: f64,
}

impl Ledger {
    /// For the splices of one pass, as they go into the file. An end that moves by no more than the snap may bend its curve.
    pub fn enter(&mut self, items: &[Item], splices: &[Splice], snap: f64) {
        let mut farthest: f64 = 0.0;
        for splice in splices {
            self.added.extend(splice.bridge.iter().map(|bridge| bridge.curve.clone()));
            for (end, moved) in splice.moved() {
                let curve = &items[end.item].curve;
                let from = end.tip.of(curve);
                match moved.travel {
                    Travel::Cut(at) => {
                        self.removed.extend(moved.cut_off(curve, end.tip));
                        farthest = farthest.max((curve.jet(at).point - moved.to).norm());
                    }
                    Travel::Round => self.added.extend(round_to(curve, end.tip, moved.to)),
                    Travel::Moved if (moved.to - from).norm() > 2.0 * snap => {
                        self.added.extend(polyline(&[from, moved.to]))
                    }
                    Travel::Moved => farthest = farthest.max((moved.to - from).norm()),
                }
            }
        }
        self.drift += MOST_LEVERAGE * farthest;
    }

    /// It is an error if the two differ by more than the ledger says.
    pub fn confirm(&self, before: &Original, after: &Drawing) -> Result<()> {
        let old: Vec<Stroke> =
            before.strokes.iter().map(|(curve, dress)| Stroke { curve, dress: Some(*dress) }).collect();
        let new: Vec<Stroke> =
            after.items.iter().map(|item| Stroke { curve: &item.curve, dress: Some(dress(item)) }).collect();
        let whole = Bounds::of(old.iter().flat_map(|stroke| stroke.curve.points()));
        let tolerance = self.drift + ROUNDING * (whole.diagonal() + whole.magnitude());
        let [old_prints, new_prints] = [&old, &new].map(|all| parallel::map(all, Stroke::fingerprint));

        let lost =
            first_beside(changed(&old, &old_prints, &new_prints), || Ink::new(&whole, &new, &self.removed, tolerance));
        // A fill takes the look of one neighbour, and may lie on the other.
        let added: Vec<_> = changed(&new, &new_prints, &old_prints)
            .into_iter()
            .map(|stroke| Stroke { dress: None, ..stroke })
            .collect();
        let reported = parallel::map(&self.added, |curve| Stroke { curve, dress: None }.fingerprint());
        let added = changed(&added, &parallel::map(&added, Stroke::fingerprint), &reported);
        let stray = || first_beside(added, || Ink::new(&whole, &old, &self.added, tolerance));

        let place = |point: Point| format!("({}, {})", significant(point.x, 9), significant(point.y, 9));
        let fault = lost
            .map(|point| format!("what is drawn at {} would be lost or look different", place(point)))
            .or_else(|| stray().map(|point| format!("a stray curve would appear at {}", place(point))))
            .or_else(|| (before.skipped != after.skipped).then(|| "something that is no curve would be lost".into()));
        fault.map_or(Ok(()), |fault| {
            let error = Error::new(ErrorKind::File, format!("{} is not healed, since {fault}", after.name));
            Err(error.with_hint("leave that place out by --layer, --allow, or a smaller --snap or --max-gap"))
        })
    }
}

/// What the check needs of the drawing that came in.
pub(super) struct Original {
    /// Each curve with its [`dress`].
    strokes: Vec<(Curve, u64)>,
    skipped: BTreeMap<String, usize>,
}

impl Original {
    pub fn of(drawing: Drawing) -> Self {
        let mut strokes = Vec::with_capacity(drawing.items.len());
        for item in drawing.items {
            let dress = dress(&item);
            strokes.push((item.curve, dress));
        }
        Self { strokes, skipped: drawing.skipped }
    }
}

/// A number for all that shows of an item but its shape.
fn dress(item: &Item) -> u64 {
    let fill = item.about.appearance.fill.filter(|_| item.about.filling == Filling::Stated);
    FxBuildHasher.hash_one((item.about.look, item.is_drawn(), fill.map(|fill| (fill.colour, fill.opacity.to_bits()))))
}

#[derive(Clone, Copy)]
struct Stroke<'a> {
    curve: &'a Curve,
    /// `None` if any will do.
    dress: Option<u64>,
}

impl Stroke<'_> {
    /// The same for one that has not changed.
    fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.dress.hash(&mut hasher);
        let weights = self.curve.weights().unwrap_or_default();
        let numbers = self.curve.control_points().flatten().chain(self.curve.knots()).chain(weights);
        numbers.for_each(|number| hasher.write_u64(number.to_bits()));
        hasher.finish()
    }

    fn is_dressed_as(&self, other: &Self) -> bool {
        self.dress.zip(other.dress).is_none_or(|(ours, theirs)| ours == theirs)
    }
}

/// Those whose fingerprints are not among the others.
fn changed<'a>(strokes: &[Stroke<'a>], prints: &[u64], others: &[u64]) -> Vec<Stroke<'a>> {
    let others: FxHashSet<&u64> = others.iter().collect();
    strokes.iter().zip(prints).filter(|(_, print)| !others.contains(print)).map(|(stroke, _)| *stroke).collect()
}

fn probes(curve: &Curve) -> impl Iterator<Item = Point> {
    curve
        .pieces()
        .flat_map(move |(from, to)| PROBES.map(|share| curve.jet_on_piece(from, from + share * (to - from)).point))
}

/// A point of these strokes where the ink has nothing of their dress.
fn first_beside<'a>(strokes: Vec<Stroke>, ink: impl FnOnce() -> Ink<'a>) -> Option<Point> {
    let ink = (!strokes.is_empty()).then(ink)?;
    let beside = parallel::map(strokes, |stroke| probes(stroke.curve).find(|&point| !ink.covers(point, &stroke)));
    beside.into_iter().flatten().next()
}

/// The strokes of a drawing and some more curves, to be looked up by place.
struct Ink<'a> {
    strokes: Vec<Stroke<'a>>,
    pieces: BoxIndex<Piece>,
    tolerance: f64,
}

impl<'a> Ink<'a> {
    fn new(whole: &Bounds, strokes: &[Stroke<'a>], more: &'a [Curve], tolerance: f64) -> Self {
        let strokes: Vec<_> =
            strokes.iter().copied().chain(more.iter().map(|curve| Stroke { curve, dress: None })).collect();
        let pieces = strokes.iter().enumerate().flat_map(|(item, Stroke { curve, .. })| {
            curve.piece_starts().map(move |first| (curve.piece_bounds(first), Piece { item, first }))
        });
        Self { pieces: BoxIndex::new(whole, pieces), strokes, tolerance }
    }

    fn covers(&self, point: Point, stroke: &Stroke) -> bool {
        let window = Bounds::of([point]).grown(self.tolerance);
        let mut near = self.pieces.meeting(&window).filter(|piece| self.strokes[piece.item].is_dressed_as(stroke));
        near.any(|Piece { item, first }| {
            let mut chords = Vec::new();
            self.strokes[item].curve.bezier(first).flatten(0.25 * self.tolerance, &window, &mut chords);
            chords.iter().any(|chord| chord.distance(point) <= 1.25 * self.tolerance)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::CurveFile;

    fn drawing(body: &str) -> Drawing {
        let svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="red">{body}</svg>"#);
        CurveFile::from_bytes("a.svg", svg.into()).unwrap().drawing
    }

    #[test]
    fn it_finds_what_is_lost_added_or_dressed_differently() {
        let before = Original::of(drawing(r#"<path d="M0 0H9"/><path d="M9 0Q9 9 0 9"/><text>a</text>"#));
        let confirmed = |after: &str, ledger: &Ledger| ledger.confirm(&before, &drawing(after)).is_ok();
        let nothing = Ledger::default();
        assert!(confirmed(r#"<path d="M0 9Q9 9 9 0H0"/><text>a</text>"#, &nothing));
        for after in [
            r#"<path d="M0 9Q9 9 9 0H1"/><text>a</text>"#,
            r#"<path d="M0 9Q9 8.9 9 0H0"/><text>a</text>"#,
            r#"<path d="M0 9Q9 9 9 0H0Z"/><text>a</text>"#,
            r#"<path d="M0 9Q9 9 9 0H0" stroke-width="2"/><text>a</text>"#,
            r#"<path d="M0 9Q9 9 9 0H0" stroke="blue"/><text>a</text>"#,
            r#"<path d="M0 9Q9 9 9 0H0" fill="black"/><text>a</text>"#,
            r#"<path d="M0 9Q9 9 9 0H0"/>"#,
        ] {
            assert!(!confirmed(after, &nothing), "{after}");
        }
        let trimmed =
            Ledger { removed: vec![polyline(&[Point::origin(), Point::new(1.0, 0.0, 0.0)]).unwrap()], ..nothing };
        assert!(confirmed(r#"<path d="M0 9Q9 9 9 0H1"/><text>a</text>"#, &trimmed));
    }
}
