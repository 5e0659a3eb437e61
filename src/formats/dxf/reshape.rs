//! Moving the ends of one DXF entity. It keeps its kind, and every tag that need not change keeps its bytes.

use std::borrow::Cow;
use std::f64::consts::TAU;
use std::ops::Range;

use nalgebra::{Complex, Matrix4};

use super::emit::{TagWriter, degrees};
use super::entities::{CLOSED, IN_SPACE, STRAIGHT_BULGE, bulged};
use super::record::{Record, Tags, number};
use crate::base::error::Result;
use crate::base::geometry::{Bounds, Curve, Point, Vec3};
use crate::formats::item::Tip;
use crate::formats::revision::{EndMove, Reshaping, Travel};

/// Relative to the coordinates: what computing a point of an arc can lose.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Relative to its length: a point this near to a segment of a polyline lies on it.
const ON_SEGMENT: f64 = 1e-5;

/// A fit point that moves by more than this share of the way to another swings the whole spline, and not only its end.
const STEADY_FIT: f64 = 0.01;

/// The tags of a SPLINE that [`TagWriter::spline`] replaces.
const SPLINE_CODES: [i32; 22] =
    [210, 220, 230, 70, 71, 72, 73, 74, 40, 41, 10, 20, 30, 11, 21, 31, 12, 22, 32, 13, 23, 33];

/// The new text of an entity, which is read as this curve.
pub(super) fn reshaped(text: &str, curve: &Curve, reshaping: &Reshaping, line_end: &'static str) -> Result<String> {
    let record = Record::parse(text);
    let tags =
        Tags { rest: text }.map(|tag| DraftTag { code: tag.code, raw: tag.raw.into(), added: String::new() }).collect();
    let mut draft = Draft { tags, line_end };
    match &*record.kind {
        "LINE" => {
            for (tip, moved) in reshaping.moved() {
                draft.set_point(draft.all(), 10 + tip as i32, moved.to.coords)?;
            }
        }
        "ARC" | "ELLIPSE" => draft.conic(&record, curve, reshaping)?,
        "SPLINE" => draft.spline(&record, curve, reshaping)?,
        _ => draft.polyline(&record, reshaping)?,
    }
    Ok(draft.tags.iter().flat_map(|tag| [&*tag.raw, &tag.added]).collect())
}

struct DraftTag<'a> {
    code: i32,
    raw: Cow<'a, str>,
    /// Tags that were missing, and now follow it.
    added: String,
}

struct Draft<'a> {
    tags: Vec<DraftTag<'a>>,
    line_end: &'static str,
}

impl Draft<'_> {
    fn all(&self) -> Range<usize> {
        0..self.tags.len()
    }

    fn find(&self, mut among: Range<usize>, code: i32) -> Option<usize> {
        among.find(|&k| self.tags[k].code == code)
    }

    /// Zero if there is no such tag.
    fn get(&self, among: Range<usize>, code: i32) -> Result<f64> {
        let tag = self.find(among, code).and_then(|k| Tags { rest: &self.tags[k].raw }.next());
        tag.map_or(Ok(0.0), |tag| number(tag.value))
    }

    /// Changes a value, or adds its tag if that is missing.
    fn set(&mut self, among: Range<usize>, code: i32, value: f64) -> Result<()> {
        if self.get(among.clone(), code)? == value {
            return Ok(());
        }
        let mut writer = TagWriter::new(self.line_end);
        match code {
            60..=99 => writer.tag(code, value),
            _ => writer.number(code, value),
        };
        match self.find(among.clone(), code) {
            Some(k) => self.tags[k].raw = writer.text.into(),
            None => {
                let before = self.place_for(among, code);
                self.tags[before].added += &writer.text;
            }
        }
        Ok(())
    }

    /// The tag that a missing one is to follow. Readers take the coordinates of a point only if nothing parts them.
    fn place_for(&self, among: Range<usize>, code: i32) -> usize {
        let is_coordinate = |code: i32| (10..40).contains(&code);
        let first = among.clone().find(|&k| is_coordinate(self.tags[k].code));
        let earlier_axis = [code - 10, code - 20].into_iter().filter(|&own| is_coordinate(code) && is_coordinate(own));
        let own_point = earlier_axis.filter_map(|own| self.find(among.clone(), own)).next();
        let Some(first) = first else { return own_point.unwrap_or(among.end - 1) };
        match code {
            // The flags of a light polyline come before its vertices.
            70 => first - 1,
            _ => own_point.unwrap_or_else(|| {
                (first..among.end).take_while(|&k| is_coordinate(self.tags[k].code)).last().unwrap_or(first)
            }),
        }
    }

    fn set_point(&mut self, among: Range<usize>, code: i32, point: Vec3) -> Result<()> {
        (0..3).try_for_each(|axis| self.set(among.clone(), code + 10 * axis, point[axis as usize]))
    }

    /// An end that stays on the arc's own ellipse changes an angle. For any other the arc is turned and scaled about its other end.
    fn conic(&mut self, record: &Record, curve: &Curve, reshaping: &Reshaping) -> Result<()> {
        let is_arc = record.kind == "ARC";
        let axes = record.own_axes()?;
        let to_own = axes.transpose();
        let flat = |point: Point| {
            let own = to_own.transform_point(&point);
            Complex::new(own.x, own.y)
        };
        let centre = if is_arc { axes.transform_point(&record.point(10)?) } else { record.point(10)? };
        let major = if is_arc { Complex::from(record.number(40, 0.0)?.abs()) } else { flat(record.point(11)?) };
        let ratio = if is_arc { 1.0 } else { record.number(40, 1.0)? };
        let first_code = if is_arc { 50 } else { 41 };
        let noise = ROUNDING * Bounds::of(curve.points()).magnitude();
        let size = |z: Complex<f64>| z.re.hypot(z.im);

        if reshaping.closes && is_arc {
            self.make_circle();
            return Ok(());
        } else if reshaping.closes {
            return self.set(self.all(), first_code + 1, record.number(first_code, 0.0)? + TAU);
        }
        let mut ends = Tip::BOTH.map(|tip| flat(tip.of(curve)));
        let mut targets = ends;
        for (tip, EndMove { to, travel }) in reshaping.moved() {
            targets[tip as usize] = flat(to);
            if travel != Travel::Moved {
                ends[tip as usize] = flat(to);
            }
        }
        let is_turned = targets != ends;
        let factor = if is_turned { (targets[1] - targets[0]) / (ends[1] - ends[0]) } else { Complex::from(1.0) };
        let new_centre = if is_turned { targets[0] + (flat(centre) - ends[0]) * factor } else { flat(centre) };

        for tip in Tip::BOTH.into_iter().filter(|&tip| is_turned || reshaping.moves[tip as usize].is_some()) {
            let spoke = (targets[tip as usize] - new_centre) / if is_arc { Complex::from(1.0) } else { major * factor };
            let angle = match is_arc {
                true => degrees(Vec3::new(spoke.re, spoke.im, 0.0), noise),
                false => (spoke.im / ratio).atan2(spoke.re).rem_euclid(TAU),
            };
            self.set(self.all(), first_code + tip as i32, angle)?;
        }
        if is_turned {
            let own_centre = Vec3::new(new_centre.re, new_centre.im, to_own.transform_point(&centre).z);
            if is_arc {
                self.set_point(self.all(), 10, own_centre)?;
                self.set(self.all(), 40, size(major * factor))?;
            } else {
                let major = major * factor;
                self.set_point(self.all(), 10, axes.transform_vector(&own_centre))?;
                self.set_point(self.all(), 11, axes.transform_vector(&Vec3::new(major.re, major.im, 0.0)))?;
            }
        }
        Ok(())
    }

    /// Programs disagree on an ARC of a whole turn, and some draw nothing.
    fn make_circle(&mut self) {
        let mut writer = TagWriter::new(self.line_end);
        writer.tag(0, "CIRCLE");
        self.tags[0].raw = writer.text.into();
        self.tags.retain(|tag| !(matches!(tag.code, 50 | 51) || (tag.code == 100 && tag.raw.contains("AcDbArc"))));
    }

    /// The tags of each control point, fit point or vertex, which starts with this code.
    fn groups(&self, code: i32, is_member: impl Fn(i32) -> bool) -> Vec<Range<usize>> {
        let end = |start: usize| {
            (start + 1..self.tags.len()).find(|&k| self.tags[k].code == code || !is_member(self.tags[k].code))
        };
        let starts = self.all().filter(|&k| self.tags[k].code == code);
        starts.map(|start| start..end(start).unwrap_or(self.tags.len())).collect()
    }

    fn spline(&mut self, record: &Record, curve: &Curve, reshaping: &Reshaping) -> Result<()> {
        let controls = record.points(10)?;
        let is_clamped =
            controls.is_empty() || [controls[0], controls[controls.len() - 1]] == [curve.start(), curve.end()];
        let cut = reshaping.cut(curve);
        let fit_points = if controls.is_empty() { record.points(11)? } else { Vec::new() };
        let would_swing = reshaping.moved().any(|(tip, moved)| {
            let end = tip.of(curve);
            fit_points.iter().any(|&point| point != end && (moved.to - end).norm() > STEADY_FIT * (point - end).norm())
        });
        if cut.is_some() || !is_clamped || would_swing {
            let mut writer = TagWriter::new(self.line_end);
            writer.spline(cut.as_ref().unwrap_or(curve));
            let at = self.tags.iter().position(|tag| SPLINE_CODES.contains(&tag.code)).unwrap_or(self.tags.len());
            self.tags.retain(|tag| !SPLINE_CODES.contains(&tag.code));
            let new = Tags { rest: &writer.text }.map(|tag| DraftTag {
                code: tag.code,
                raw: tag.raw.to_owned().into(),
                added: String::new(),
            });
            self.tags.splice(at..at, new);
        }
        for (tip, moved) in reshaping.moved() {
            for code in [10, 11] {
                let mut points = self.groups(code, |own| own == code + 10 || own == code + 20);
                if let Some(outermost) = if tip == Tip::Start { points.first().cloned() } else { points.pop() } {
                    self.set_point(outermost, code, moved.to.coords)?;
                }
            }
        }
        Ok(())
    }

    fn vertices(&self, is_light: bool) -> Vec<Range<usize>> {
        if is_light {
            return self.groups(10, |code| matches!(code, 20 | 30 | 40..=42 | 91));
        }
        let mut records = self.groups(0, |_| true);
        records.retain(|record| self.tags[record.start].raw.to_ascii_uppercase().contains("VERTEX"));
        records
    }

    fn polyline(&mut self, record: &Record, reshaping: &Reshaping) -> Result<()> {
        let is_light = record.kind == "LWPOLYLINE";
        let is_in_space = !is_light && record.flags()? & IN_SPACE != 0;
        let to_own = if is_in_space { Matrix4::identity() } else { record.own_axes()?.transpose() };
        let dimensions = if is_in_space { 3 } else { 2 };

        for (tip, moved) in reshaping.moved() {
            let mut to = to_own.transform_point(&moved.to);
            to.z = if is_in_space { to.z } else { 0.0 };

            // From the tip inwards, vertices that are repeated or cut off are dropped.
            let mut vertices = self.vertices(is_light);
            if tip == Tip::End {
                vertices.reverse();
            }
            let mut kept = 0;
            while let [outer, inner, ..] = &vertices[kept..] {
                let [first, second] = if tip == Tip::Start { [outer, inner] } else { [inner, outer] };
                let ends = [self.vertex(first, dimensions)?, self.vertex(second, dimensions)?];
                let bulge = self.get(first.clone(), 42)?;
                let is_last = kept + 2 == vertices.len();
                if is_last || (ends[0] != ends[1] && (moved.cut().is_none() || lies_on(to, ends, bulge))) {
                    if moved.travel != Travel::Moved && bulge.abs() >= STRAIGHT_BULGE {
                        self.set(first.clone(), 42, bulge_to(ends, bulge, to, tip))?;
                    }
                    break;
                }
                kept += 1;
            }
            (0..dimensions).try_for_each(|axis| self.set(vertices[kept].clone(), 10 + 10 * axis as i32, to[axis]))?;
            self.remove(&vertices[..kept]);
        }

        let mut vertices = self.vertices(is_light);
        let head = 0..if is_light { self.tags.len() } else { vertices[0].start };
        if reshaping.closes && vertices.len() > 2 {
            self.set(head, 70, f64::from(record.flags()? | CLOSED))?;
            self.remove(&vertices.split_off(vertices.len() - 1));
        }
        if is_light && record.text(90).is_some() {
            self.set(self.all(), 90, vertices.len() as f64)?;
        }
        Ok(())
    }

    fn vertex(&self, tags: &Range<usize>, dimensions: usize) -> Result<Point> {
        let mut point = Point::origin();
        for axis in 0..dimensions {
            point[axis] = self.get(tags.clone(), 10 + 10 * axis as i32)?;
        }
        Ok(point)
    }

    /// These must follow one another, in either direction.
    fn remove(&mut self, vertices: &[Range<usize>]) {
        if let Some((first, last)) = vertices.first().zip(vertices.last()) {
            self.tags.drain(first.start.min(last.start)..first.end.max(last.end));
        }
    }
}

fn lies_on(point: Point, ends: [Point; 2], bulge: f64) -> bool {
    let tolerance = ON_SEGMENT * (ends[1] - ends[0]).norm();
    let mut chords = Vec::new();
    for piece in
        bulged(vec![(ends[0], bulge), (ends[1], 0.0)], false, &Matrix4::identity()).iter().flat_map(Curve::beziers)
    {
        piece.flatten(0.5 * tolerance, &Bounds::of([point]).grown(tolerance), &mut chords);
    }
    chords.iter().any(|chord| chord.distance(point) <= tolerance)
}

/// The bulge of an arc whose tip goes to another point of its circle. The angle between two chords from the other
/// end is half the turn between their tips.
fn bulge_to(ends: [Point; 2], bulge: f64, to: Point, tip: Tip) -> f64 {
    let fixed = ends[tip.other() as usize];
    let [old, new] = [ends[tip as usize], to].map(|end| end - fixed);
    let turn = old.cross(&new).z.atan2(old.dot(&new));
    (bulge.atan() + if tip == Tip::End { 0.5 * turn } else { -0.5 * turn }).tan()
}
