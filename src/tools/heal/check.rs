//! Comparing the healed drawing, as it reads from its new bytes, with the one that came in.
//!
//! Each must lie on the other, with the same look and fill, but for what is reported as removed or added.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::index::{BoxIndex, Piece};
use super::mend::polyline;
use super::snaps::MOST_LEVERAGE;
use crate::base::decimal::significant;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Bounds, Curve, Point};
use crate::base::parallel;
use crate::formats::{Drawing, Filling, Item, Splice, Tip, Travel, round_to};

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
            for (end, moved) in splice.ends().zip(splice.moves).filter_map(|(end, moved)| Some((end, moved?))) {
                let curve = &items[end.item].curve;
                let from = end.tip.of(curve);
                match moved.travel {
                    Travel::Cut(at) => {
                        self.removed.extend(if end.tip == Tip::Start {
                            curve.part(f64::MIN, at)
                        } else {
                            curve.part(at, f64::MAX)
                        });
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
    pub fn confirm(&self, before: &Drawing, after: &Drawing) -> Result<()> {
        let whole = Bounds::of(before.items.iter().flat_map(|item| item.curve.points()));
        let tolerance = self.drift + ROUNDING * (whole.diagonal() + whole.magnitude());
        let prints = [before, after].map(|own| parallel::map(&own.items, fingerprint));
        let changed = |own: usize, drawing: &'_ Drawing| {
            let others: FxHashSet<u64> = prints[1 - own].iter().copied().collect();
            (0..drawing.items.len()).filter(|&item| !others.contains(&prints[own][item])).collect::<Vec<_>>()
        };
        let missing = |from: &Drawing, changed: Vec<usize>, within: &Drawing, excuses: &[Curve], is_any_look: bool| {
            let ink = Ink::new(&whole, within.items.iter().map(|item| &item.curve).chain(excuses).collect(), tolerance);
            let lost = parallel::map(changed, |item| {
                let item = &from.items[item];
                let counts =
                    |curve: usize| is_any_look || within.items.get(curve).is_none_or(|own| dress(own) == dress(item));
                probes(&item.curve).find(|&point| !ink.covers(point, counts))
            });
            lost.into_iter().flatten().next()
        };

        let place = |point: Point| format!("({}, {})", significant(point.x, 9), significant(point.y, 9));
        let lost = missing(before, changed(0, before), after, &self.removed, false);
        let fault = lost
            .map(|point| format!("what is drawn at {} would be lost or look different", place(point)))
            .or_else(|| {
                missing(after, changed(1, after), before, &self.added, true)
                    .map(|point| format!("a stray curve would appear at {}", place(point)))
            });
        let fault = fault
            .or_else(|| (before.skipped != after.skipped).then(|| "something that is no curve would be lost".into()));
        fault.map_or(Ok(()), |fault| {
            let error = Error::new(ErrorKind::File, format!("{} is not healed, since {fault}", before.name));
            Err(error.with_hint("leave that place out by --layer, --allow, or a smaller --snap or --max-gap"))
        })
    }
}

/// All that shows of an item but its shape.
fn dress(item: &Item) -> impl Hash + PartialEq {
    let fill = item.about.appearance.fill.filter(|_| item.about.filling == Filling::Stated);
    (item.about.look, item.is_drawn(), fill.map(|fill| (fill.colour, fill.opacity.to_bits())))
}

/// The same for items that have not changed.
fn fingerprint(item: &Item) -> u64 {
    let mut hasher = std::hash::DefaultHasher::new();
    hasher.write_u64(FxBuildHasher.hash_one(dress(item)));
    let curve = &item.curve;
    let numbers = curve.control_points().flatten().chain(curve.knots()).chain(curve.weights().unwrap_or_default());
    numbers.for_each(|number| hasher.write_u64(number.to_bits()));
    hasher.finish()
}

fn probes(curve: &Curve) -> impl Iterator<Item = Point> {
    curve
        .pieces()
        .flat_map(move |(from, to)| PROBES.map(|share| curve.jet_on_piece(from, from + share * (to - from)).point))
}

/// Curves, to be looked up by place.
struct Ink<'a> {
    curves: Vec<&'a Curve>,
    pieces: BoxIndex<Piece>,
    tolerance: f64,
}

impl<'a> Ink<'a> {
    fn new(whole: &Bounds, curves: Vec<&'a Curve>, tolerance: f64) -> Self {
        let pieces = curves.iter().enumerate().flat_map(|(item, curve)| {
            curve.piece_starts().map(move |first| (curve.piece_bounds(first), Piece { item, first }))
        });
        Self { pieces: BoxIndex::new(whole, pieces), curves, tolerance }
    }

    /// By one of the curves that count.
    fn covers(&self, point: Point, counts: impl Fn(usize) -> bool) -> bool {
        let window = Bounds::of([point]).grown(self.tolerance);
        self.pieces.meeting(&window).filter(|piece| counts(piece.item)).any(|Piece { item, first }| {
            let mut chords = Vec::new();
            self.curves[item].bezier(first).flatten(0.25 * self.tolerance, &window, &mut chords);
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
        let before = drawing(r#"<path d="M0 0H9"/><path d="M9 0Q9 9 0 9"/><text>a</text>"#);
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
