//! The records of an ASCII DXF file, and the values in them.

use nalgebra::Matrix4;

use super::failure::unreadable;
use super::path::affine;
use crate::error::Result;
use crate::geometry::{Point, Vec3};

/// An entity or a marker, with its group codes and values.
pub(super) struct Record<'a> {
    pub kind: String,
    pub groups: Vec<(i32, &'a str)>,
}

pub(super) fn number(text: &str) -> Result<f64> {
    let value = text.parse().or_else(|_| text.replace(',', ".").replace('−', "-").parse::<f64>());
    value.ok().filter(|x| x.is_finite()).ok_or_else(|| unreadable(format!("`{text}` is not a number")))
}

impl<'a> Record<'a> {
    pub fn text(&self, code: i32) -> Option<&'a str> {
        self.groups.iter().find(|group| group.0 == code).map(|group| group.1)
    }

    pub fn number(&self, code: i32, default: f64) -> Result<f64> {
        self.text(code).map_or(Ok(default), number)
    }

    pub fn flags(&self) -> Result<u32> {
        self.number(70, 0.0).map(|flags| flags as u32)
    }

    pub fn numbers(&self, code: i32) -> Result<Vec<f64>> {
        self.groups.iter().filter(|group| group.0 == code).map(|group| number(group.1)).collect()
    }

    /// The points whose x has this code. Their y and z have codes 10 and 20 higher.
    pub fn points(&self, code: i32) -> Result<Vec<Point>> {
        let mut points = Vec::new();
        for &(own, text) in self.groups.iter().filter(|group| [code, code + 10, code + 20].contains(&group.0)) {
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

    /// From the entity's own coordinates to those of its block, by AutoCAD's arbitrary axis algorithm.
    pub fn own_axes(&self) -> Result<Matrix4<f64>> {
        let normal = self.point(210)?.coords.try_normalize(0.0).unwrap_or_else(Vec3::z);
        let x = if normal.xy().amax() < 1.0 / 64.0 { Vec3::y() } else { Vec3::z() }.cross(&normal).normalize();
        Ok(affine([x, normal.cross(&x), normal], Vec3::zeros()))
    }
}

pub(super) fn records(text: &str) -> Result<Vec<Record<'_>>> {
    let (mut lines, mut records) = ((1..).zip(text.lines().map(str::trim)), Vec::<Record>::new());
    while let Some((line, code)) = lines.find(|(_, code)| !code.is_empty()) {
        let code: i32 = code.parse().map_err(|_| unreadable(format!("line {line} should hold a DXF group code")))?;
        let value = lines.next().map_or("", |(_, value)| value);
        match (code, records.last_mut()) {
            (0, _) if value.eq_ignore_ascii_case("EOF") => return Ok(records),
            (0, _) => records.push(Record { kind: value.to_ascii_uppercase(), groups: Vec::new() }),
            (_, Some(record)) => record.groups.push((code, value)),
            _ => {}
        }
    }
    match records.last() {
        Some(last) if last.kind == "ENDSEC" => Ok(records),
        _ => Err(unreadable("the file is cut short: it has no EOF mark")),
    }
}
