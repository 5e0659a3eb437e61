//! The records of an ASCII DXF file, and the values in them.

use std::borrow::Cow;
use std::ops::Range;

use nalgebra::Matrix4;

use crate::base::error::Result;
use crate::base::geometry::{Point, Vec3};
use crate::base::limits;
use crate::formats::drawing::too_many_parts;
use crate::formats::failure::unreadable;
use crate::formats::path::affine;
use crate::formats::text::{lines, take_line};

/// A group code with its value.
#[derive(Clone, Copy)]
pub(super) struct Tag<'a> {
    pub code: i32,
    pub value: &'a str,
    /// Both its lines as they stand, with their ends.
    pub raw: &'a str,
}

/// The tags of a text, up to the first line that should hold a group code and does not.
pub(super) struct Tags<'a> {
    pub rest: &'a str,
}

impl<'a> Iterator for Tags<'a> {
    type Item = Tag<'a>;

    fn next(&mut self) -> Option<Tag<'a>> {
        let mut rest = self.rest;
        let mut code = "";
        while code.is_empty() && !rest.is_empty() {
            code = take_line(&mut rest).trim();
        }
        let code = code.parse().ok()?;
        let line = take_line(&mut rest);
        // In a name, what looks like a space of another kind may be a letter whose code page is not known.
        let value = if matches!(code, 2 | 8) { line.trim_ascii() } else { line.trim() };
        let raw = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        Some(Tag { code, value, raw })
    }
}

/// An entity or a marker that has been found, but not read.
pub(super) struct RecordPlace<'a> {
    /// In capitals.
    pub kind: Cow<'a, str>,
    pub range: Range<usize>,
}

/// An entity or a marker, with the tags after its first.
pub(super) struct Record<'a> {
    pub kind: Cow<'a, str>,
    pub groups: Vec<Tag<'a>>,
}

pub(super) fn capitals(word: &str) -> Cow<'_, str> {
    if word.bytes().any(|byte| byte.is_ascii_lowercase()) { word.to_ascii_uppercase().into() } else { word.into() }
}

pub(super) fn number(text: &str) -> Result<f64> {
    let value = text.parse().or_else(|_| text.replace(',', ".").replace('−', "-").parse::<f64>());
    value.ok().filter(|x| x.is_finite()).ok_or_else(|| unreadable(format!("`{text}` is not a number")))
}

impl<'a> Record<'a> {
    /// The first record of a text.
    pub fn parse(text: &'a str) -> Self {
        let mut tags = Tags { rest: text };
        let kind = capitals(tags.next().map_or("", |tag| tag.value));
        Self { kind, groups: tags.take_while(|tag| tag.code != 0).collect() }
    }

    pub fn text(&self, code: i32) -> Option<&'a str> {
        self.groups.iter().find(|group| group.code == code).map(|group| group.value)
    }

    pub fn number(&self, code: i32, default: f64) -> Result<f64> {
        self.text(code).map_or(Ok(default), number)
    }

    pub fn flags(&self) -> Result<u32> {
        self.number(70, 0.0).map(|flags| flags as u32)
    }

    pub fn numbers(&self, code: i32) -> Result<Vec<f64>> {
        self.groups.iter().filter(|group| group.code == code).map(|group| number(group.value)).collect()
    }

    /// The points whose x has this code. Their y and z have codes 10 and 20 higher.
    pub fn points(&self, code: i32) -> Result<Vec<Point>> {
        let mut points = Vec::new();
        for &Tag { code: own, value: text, .. } in
            self.groups.iter().filter(|group| [code, code + 10, code + 20].contains(&group.code))
        {
            points.extend((own == code).then(Point::origin));
            if let Some(point) = points.last_mut() {
                point[(own - code) as usize / 10] = number(text)?;
            }
        }
        Ok(points)
    }

    pub fn point(&self, code: i32) -> Result<Point> {
        Ok(self.points(code)?.first().copied().unwrap_or_default())
    }

    /// From the entity's own coordinates to those of its block.
    pub fn own_axes(&self) -> Result<Matrix4<f64>> {
        Ok(own_axes(self.point(210)?.coords.try_normalize(0.0).unwrap_or_else(Vec3::z)))
    }
}

/// AutoCAD's arbitrary axis algorithm, for a unit normal.
pub(super) fn own_axes(normal: Vec3) -> Matrix4<f64> {
    let x = if normal.xy().amax() < 1.0 / 64.0 { Vec3::y() } else { Vec3::z() }.cross(&normal).normalize();
    affine([x, normal.cross(&x), normal], Vec3::zeros())
}

pub(super) fn record_places(text: &str) -> Result<Vec<RecordPlace<'_>>> {
    let mut tags = Tags { rest: text };
    let mut places = Vec::<RecordPlace>::new();
    while let Some(tag) = tags.next() {
        let end = text.len() - tags.rest.len();
        match (tag.code, places.last_mut()) {
            (0, _) if tag.value.eq_ignore_ascii_case("EOF") => return Ok(places),
            (0, _) => places.push(RecordPlace { kind: capitals(tag.value), range: end - tag.raw.len()..end }),
            (_, Some(place)) => place.range.end = end,
            _ => {}
        }
        if places.len() > limits::DRAWING_PARTS {
            return Err(too_many_parts());
        }
    }
    if !tags.rest.trim().is_empty() {
        let line = lines(&text[..text.len() - tags.rest.len()]).count() + 1;
        return Err(unreadable(format!("line {line} should hold a DXF group code")));
    }
    match places.last() {
        Some(last) if last.kind == "ENDSEC" => Ok(places),
        _ => Err(unreadable("the file is cut short: it has no EOF mark")),
    }
}
