//! Writing the result as SVG, DXF, JSON or CSV, in the coordinates and units of the input.

use std::fmt::Write;
use std::path::Path;

use dxf::entities::{Entity, EntityType, Spline};
use num_traits::FromPrimitive;
use serde_json::json;

use super::Units;
use super::dxf::UNITS;
use super::failure::unreadable;
use crate::error::Result;
use crate::geometry::{Curve, Point, Vec3};
use crate::outcome::Outcome;
use crate::report::Json;

/// Relative to the size of the curves: a smaller spread in z is rounding, and SVG may drop it.
const FLAT: f64 = 1e-9;

/// Relative to the size of the curves: the room around them, so that the page cuts no stroke.
const PAGE_MARGIN: f64 = 0.01;

/// Units that differ by this share are the same, since files round their page sizes.
const SAME_UNIT: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutputFormat {
    Svg,
    Dxf,
    Json,
    Csv,
}

impl OutputFormat {
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let known = [("svg", Self::Svg), ("dxf", Self::Dxf), ("json", Self::Json), ("csv", Self::Csv)];
        known.into_iter().find(|(name, _)| extension == *name).map(|(_, format)| format).ok_or_else(|| {
            unreadable(format!("cannot tell which format to write to {}", path.display()))
                .with_hint("end the name with .svg, .dxf, .json or .csv")
        })
    }
}

pub(crate) struct Output<'a> {
    pub outcome: &'a Outcome,
    /// Each with its name: `gap`, and perhaps `left` and `right` around it.
    pub curves: Vec<(&'static str, &'a Curve)>,
    pub units: Units,
    /// How far SVG's cubics may stray from a curve that they cannot hold exactly.
    pub tolerance: f64,
    /// Points of each curve in CSV.
    pub samples: usize,
}

impl Output<'_> {
    /// The content of the file, and a note if it is an approximation.
    pub fn render(&self, format: OutputFormat) -> Result<(String, Option<String>)> {
        match format {
            OutputFormat::Svg => self.svg(),
            OutputFormat::Dxf => Ok((self.dxf()?, None)),
            OutputFormat::Json => Ok((self.json(), None)),
            OutputFormat::Csv => Ok((self.csv(), None)),
        }
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        self.curves.iter().flat_map(|(_, curve)| curve.points())
    }

    fn svg(&self) -> Result<(String, Option<String>)> {
        let (mut low, mut high) =
            self.points().fold((Vec3::repeat(f64::MAX), Vec3::repeat(f64::MIN)), |(low, high), p| {
                (low.inf(&p.coords), high.sup(&p.coords))
            });
        let size = (high - low).norm();
        if high.z - low.z > FLAT * size {
            return Err(unreadable("SVG cannot hold a curve that leaves the xy plane")
                .with_hint("write DXF, JSON or CSV, or draw views with --plot"));
        }
        (low, high) = (low.add_scalar(-PAGE_MARGIN * size), high.add_scalar(PAGE_MARGIN * size));
        let fits =
            |&[x, y, w, h]: &[f64; 4]| self.points().any(|p| (x..=x + w).contains(&p.x) && (y..=y + h).contains(&p.y));
        let [x, y, w, h] = self.units.page.filter(fits).unwrap_or([low.x, low.y, high.x - low.x, high.y - low.y]);
        let extent = self
            .units
            .millimetres
            .map(|mm| format!(" width=\"{}mm\" height=\"{}mm\"", w * mm, h * mm))
            .unwrap_or_default();
        let is_exact = self.curves.iter().all(|(_, curve)| holds_exactly(curve));
        let note = (!is_exact)
            .then(|| format!("SVG cannot hold the curve exactly; its cubics are within {:.1e} of it.", self.tolerance));
        let mut svg = format!("<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{x} {y} {w} {h}\"{extent}>\n");
        svg.extend(note.iter().map(|note| format!("<desc>{note}</desc>\n")));
        for &(name, curve) in &self.curves {
            let (colour, start) = (if name == "gap" { "#d55e00" } else { "#222" }, curve.start());
            let _ = write!(
                svg,
                "<path id=\"{name}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{:.3e}\" d=\"M{} {}",
                w.max(h) / 300.0,
                start.x,
                start.y
            );
            for [a, b, c] in cubics(curve, self.tolerance)? {
                let _ = write!(svg, " C{} {} {} {} {} {}", a.x, a.y, b.x, b.y, c.x, c.y);
            }
            svg += "\"/>\n";
        }
        Ok((svg + "</svg>\n", note))
    }

    fn dxf(&self) -> Result<String> {
        let mut drawing = dxf::Drawing::new();
        drawing.header.version = dxf::enums::AcadVersion::R2000;
        let code =
            UNITS.iter().position(|&unit| self.units.millimetres.is_some_and(|mm| (mm / unit - 1.0).abs() < SAME_UNIT));
        drawing.header.default_drawing_units =
            code.and_then(|k| dxf::enums::Units::from_i16(k as i16 + 1)).unwrap_or(dxf::enums::Units::Unitless);
        for &(name, curve) in self.curves.iter().filter(|(_, curve)| curve.degree() > 0) {
            let mut spline = Spline {
                degree_of_curve: curve.degree() as i32,
                knot_values: curve.knots().into(),
                weight_values: curve.weights().unwrap_or_default().into(),
                control_points: curve.points().map(|p| dxf::Point::new(p.x, p.y, p.z)).collect(),
                ..Spline::default()
            };
            spline.set_is_rational(curve.weights().is_some());
            spline.set_is_planar(curve.dimension() == 2);
            let mut entity = Entity::new(EntityType::Spline(spline));
            entity.common.layer = name.to_uppercase();
            drawing.add_entity(entity);
        }
        let mut bytes = Vec::new();
        drawing.save(&mut bytes).map_err(|error| unreadable(format!("cannot write DXF: {error}")))?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }

    /// The object that `--json` prints, with the curves also in the form that geomdl reads.
    fn json(&self) -> String {
        let spline = |&(name, curve): &(&str, &Curve)| {
            let mut points = json!({ "points": curve.control_points().collect::<Vec<_>>() });
            if let Some(weights) = curve.weights() {
                points["weights"] = json!(weights);
            }
            let (rational, dimension, degree, knots) =
                (curve.weights().is_some(), curve.dimension(), curve.degree(), curve.knots());
            json!({
                "type": "spline", "name": name, "rational": rational, "dimension": dimension, "degree": degree,
                "knotvector": knots, "control_points": points,
            })
        };
        let data: Vec<_> = self.curves.iter().filter(|(_, curve)| curve.degree() > 0).map(spline).collect();
        let (shape, mut bytes) = (json!({ "type": "curve", "count": data.len(), "data": data }), Vec::new());
        Json(&mut bytes).raw("{").outcome(self.outcome).raw(r#","shape":"#).value(&shape).raw("}\n");
        String::from_utf8(bytes).unwrap_or_default()
    }

    /// Points at equal steps of each curve's parameter.
    fn csv(&self) -> String {
        let (dim, is_named) = (self.curves[0].1.dimension(), self.curves.len() > 1);
        let mut csv = ["x", "y", "z"][..dim].join(",") + if is_named { ",curve\n" } else { "\n" };
        for &(name, curve) in &self.curves {
            let (from, to) = curve.domain().into_inner();
            for k in 0..self.samples {
                let point = if k + 1 == self.samples {
                    curve.end()
                } else {
                    curve.jet(from + (to - from) * k as f64 / (self.samples - 1) as f64).point
                };
                let fields: Vec<_> =
                    point.iter().take(dim).map(f64::to_string).chain(is_named.then(|| name.into())).collect();
                let _ = writeln!(csv, "{}", fields.join(","));
            }
        }
        csv
    }
}

fn holds_exactly(curve: &Curve) -> bool {
    curve.degree() <= 3 && curve.weights().is_none()
}

/// Cubic Béziers that share the curve's points and tangents at their ends, each without its first point.
fn cubics(curve: &Curve, tolerance: f64) -> Result<Vec<[Point; 3]>> {
    let mut cubics: Vec<[Point; 3]> = Vec::new();
    for (piece, end) in curve.pieces().filter(|_| curve.degree() > 0) {
        let mut pending = vec![(piece, end, 0)];
        while let Some((from, to, halvings)) = pending.pop() {
            let at = |s: f64| curve.jet_on_piece(piece, from + (to - from) * s);
            let (first, last, third) = (at(0.0), at(1.0), (to - from) / 3.0);
            let points = [first.point + first.velocity * third, last.point - last.velocity * third, last.point];
            // The error is a smooth bump, so seven samples find all but a few percent of its height.
            let is_near = |s: f64| {
                let shares = [3.0 * s * (1.0 - s) * (1.0 - s), 3.0 * s * s * (1.0 - s), s * s * s];
                let offset: Vec3 = points.iter().zip(shares).map(|(p, share)| (p - first.point) * share).sum();
                (at(s).point - first.point - offset).norm() <= 0.8 * tolerance
            };
            if holds_exactly(curve) || (1..8).all(|k| is_near(f64::from(k) / 8.0)) {
                cubics.push(points);
            } else if halvings < 14 {
                pending.extend([(0.5 * (from + to), to, halvings + 1), (from, 0.5 * (from + to), halvings + 1)]);
            } else {
                return Err(unreadable(format!("a tolerance of {tolerance:e} is finer than the coordinates allow"))
                    .with_hint("raise --tolerance"));
            }
        }
    }
    if let Some(last) = cubics.last_mut() {
        last[2] = curve.end();
    }
    Ok(cubics)
}
