//! The geometry that a problem is given: the visible curves, the points to pass through, and the start.

use super::checker::Checker;
use super::document::Document;
use super::settings::Continuity;
use crate::algebra::syntax::Key;
use crate::base::error::{Error, ErrorKind, Result, Span};
use crate::base::geometry::{Curve, Ends, Point, Shape, Side};
use crate::base::limits;

#[derive(Clone, Debug, Default)]
pub(crate) struct Guides {
    /// Where the first or the last point of `through` is an end, it stands here as a curve of one point.
    pub curves: [Option<Curve>; 2],
    /// Where the control points of each were written.
    pub curve_spans: [Option<Span>; 2],
    /// The points of `through` that are no ends, as a polyline.
    pub waypoints: Option<Curve>,
    pub start: Option<Curve>,
}

impl Guides {
    pub(super) fn read(checker: &mut Checker) -> Result<Self> {
        let document = checker.document;
        let mut guides = Self {
            curves: [checker.curve(Side::Left)?, checker.curve(Side::Right)?],
            curve_spans: Side::BOTH.map(|side| span_of(document, Key::Points(side)).cloned()),
            waypoints: None,
            start: checker.polyline(Key::Start)?,
        };

        let fewest = if document.settings.is_closed { 3 } else { 2 };
        if guides.start.as_ref().is_some_and(|start| distinct(start).len() < fewest) {
            return Err(Error::new(ErrorKind::Curve, format!("`start` needs at least {fewest} distinct points"))
                .with_hint("it is a polyline from one end of the curve to the other, or once round a closed one")
                .at(span_of(document, Key::Start)));
        }
        if let Some(side) = Side::BOTH.into_iter().find(|&side| document.settings.is_closed && document.has_curve(side))
        {
            return Err(Error::new(
                ErrorKind::Value,
                format!("a closed curve has no ends, so it cannot join `{}`", side.name()),
            )
            .with_hint("remove `closed` or the curves; `through` and `start` place a closed curve")
            .at(span_of(document, Key::Points(side)).or(document.settings.span(Key::Closed))));
        }
        if let Some(through) = checker.polyline(Key::Through)? {
            guides
                .pass(&through, document.settings.is_closed)
                .map_err(|error| error.at(span_of(document, Key::Through)))?;
        }
        guides.require_pair(document.continuity())?;
        Ok(guides)
    }

    /// Makes ends of the first and last points where there are no curves, and keeps the others.
    fn pass(&mut self, through: &Curve, is_closed: bool) -> Result<()> {
        let points: Vec<Point> = through.points().collect();
        let mut kept = distinct(through);
        let is_at = |k: Option<&usize>, point: Point| k.is_some_and(|&k| Ends::coincide(points[k], point));
        if is_closed && kept.len() > 1 && is_at(kept.last(), points[0]) {
            kept.pop();
        }
        let fewest = if is_closed { 3 } else { self.curves.iter().filter(|curve| curve.is_none()).count() };
        if kept.len() < fewest {
            return Err(Error::new(
                ErrorKind::Curve,
                format!("`through` needs at least {fewest} distinct points here"),
            )
            .with_hint("give two for the ends of a curve without `left` and `right`, and three for a closed one"));
        }
        if kept.len() > limits::WAYPOINTS {
            return Err(Error::new(ErrorKind::Limit, format!("{} points are too many to pass through", kept.len()))
                .with_hint(format!("the limit is {}", limits::WAYPOINTS)));
        }

        let exact = through.exact();
        let polyline = |numbers: &[usize]| {
            let rows: Vec<_> = numbers.iter().map(|&k| exact.points[k][..through.dimension()].to_vec()).collect();
            Curve::from_exact(&rows, Shape { degree: Some(usize::from(rows.len() > 1)), ..Shape::default() })
        };
        if !is_closed {
            match &self.curves[0] {
                None => self.curves[0] = Some(polyline(&[kept.remove(0)])?),
                Some(left) if is_at(kept.first(), left.end()) => drop(kept.remove(0)),
                Some(_) => {}
            }
            match &self.curves[1] {
                None => self.curves[1] = kept.pop().map(|last| polyline(&[last])).transpose()?,
                Some(right) if is_at(kept.last(), right.start()) => drop(kept.pop()),
                Some(_) => {}
            }
        }
        self.waypoints = (!kept.is_empty()).then(|| polyline(&kept)).transpose()?;
        Ok(())
    }

    /// One curve is enough only if the other end is free.
    fn require_pair(&self, continuity: [Continuity; 2]) -> Result<()> {
        for [given, missing] in [[Side::Left, Side::Right], [Side::Right, Side::Left]] {
            let is_needed = continuity[missing as usize] != Continuity::Free;
            if is_needed && self.curves[given as usize].is_some() && self.curves[missing as usize].is_none() {
                return Err(Error::new(ErrorKind::Curve, format!("there is no {} curve", missing.name()))
                    .with_hint(format!("add `{0} = (x,y) (x,y) ...` or --{0}", missing.name()))
                    .at(self.curve_spans[given as usize].as_ref()));
            }
        }
        Ok(())
    }

    /// Both curves, if there are both.
    pub fn pair(self) -> Option<[Curve; 2]> {
        let [left, right] = self.curves;
        Some([left?, right?])
    }
}

fn span_of(document: &Document, key: Key) -> Option<&Span> {
    document.lists.get(&key).map(|list| &list.span)
}

/// The numbers of the points that do not repeat the one before.
fn distinct(polyline: &Curve) -> Vec<usize> {
    let points: Vec<Point> = polyline.points().collect();
    (0..points.len()).filter(|&k| k == 0 || !Ends::coincide(points[k - 1], points[k])).collect()
}
