//! Curves as DXF entities. Each is written as the simplest kind that it is, so that CAD programs know it.

use std::f64::consts::TAU;
use std::fmt::Display;
use std::fmt::Write;

use super::header::DxfVersion;
use super::look::Body;
use super::record::own_axes;
use crate::base::error::Result;
use crate::base::geometry::{Bezier, Conic, Curve, Dim, Point, Vec3};
use crate::formats::failure::unreadable;
use crate::formats::item::{Primitive, Trace};
use crate::formats::number::tidy;
use crate::formats::revision::Run;

/// A unit normal this near to the z axis is that axis.
const UPRIGHT: f64 = 1e-12;
/// Relative to its coordinates: what finding an arc in its pieces can lose.
const ARC_NOISE: f64 = 2e-15;

/// Writes group codes and values.
pub(super) struct TagWriter {
    pub text: String,
    pub line_end: &'static str,
}

impl TagWriter {
    pub fn new(line_end: &'static str) -> Self {
        Self { text: String::new(), line_end }
    }

    pub fn tag(&mut self, code: i32, value: impl Display) -> &mut Self {
        let _ = write!(self.text, "{code:3}{0}{value}{0}", self.line_end);
        self
    }

    /// With all the digits that it needs to read back the same.
    pub fn number(&mut self, code: i32, value: f64) -> &mut Self {
        self.tag(code, zmij::Buffer::new().format(value + 0.0))
    }

    pub fn point(&mut self, code: i32, point: Vec3) -> &mut Self {
        self.number(code, point.x).number(code + 10, point.y).number(code + 20, point.z)
    }

    /// The tags of a SPLINE that say what curve it is. It has no tangents, which belong to fit points.
    pub fn spline(&mut self, curve: &Curve) {
        const RATIONAL: u32 = 4;
        const PLANAR: u32 = 8;
        let is_planar = curve.dim() == Dim::Two;
        if is_planar {
            self.point(210, Vec3::z());
        }
        self.tag(70, RATIONAL * u32::from(curve.weights().is_some()) + PLANAR * u32::from(is_planar));
        self.tag(71, curve.degree()).tag(72, curve.knots().len()).tag(73, curve.points().len()).tag(74, 0);
        for &knot in curve.knots() {
            self.number(40, knot - curve.knots()[0]);
        }
        for &weight in curve.weights().unwrap_or_default() {
            self.number(41, weight);
        }
        for point in curve.points() {
            self.point(10, point.coords);
        }
    }
}

/// What new entities have in common.
pub(super) struct Attributes<'a> {
    pub owner: Option<&'a str>,
    /// The layer, and perhaps the colour, line type and the like.
    pub style: Vec<(i32, &'a str)>,
    pub body: Body,
}

pub(super) struct EntityWriter {
    pub out: TagWriter,
    pub version: DxfVersion,
    /// `None` in a file without handles.
    pub next_handle: Option<u64>,
    /// For the next entity, which takes the place of the one that had it.
    pub inherited_handle: Option<String>,
}

/// A vertex of a polyline, with the bulge of the segment after it.
struct Vertex {
    point: Point,
    bulge: f64,
}

impl EntityWriter {
    pub fn trace(&mut self, trace: &Trace, attributes: &Attributes) -> Result<()> {
        self.curves(std::slice::from_ref(&trace.curve), false, trace.primitive, attributes)
    }

    pub fn run(&mut self, run: &Run, primitive: Primitive, attributes: &Attributes) -> Result<()> {
        self.curves(&run.curves, run.is_closed, primitive, attributes)
    }

    /// They follow one another. With `closes`, the last is made to end exactly where the first starts.
    fn curves(&mut self, curves: &[Curve], closes: bool, primitive: Primitive, attributes: &Attributes) -> Result<()> {
        let as_splines = |writer: &mut Self| curves.iter().try_for_each(|curve| writer.spline(curve, attributes));
        if matches!(primitive, Primitive::Spline | Primitive::List) {
            return as_splines(self);
        }
        let pieces: Vec<_> = curves.iter().flat_map(Curve::beziers).map(Bezier::lowered).collect();
        let Some(start) = pieces.first().map(Bezier::start) else { return Ok(()) };
        // Only a polyline has a width.
        let primitive = if attributes.body.width == 0.0 { primitive } else { Primitive::Polyline };
        match (primitive, &pieces[..]) {
            (Primitive::Polyline, _) => {}
            (_, [line]) if line.degree() == 1 => {
                self.line(line, attributes);
                return Ok(());
            }
            _ => {
                if let Some(conic) = Conic::of_all(&pieces) {
                    return self.conic(&conic, attributes);
                }
            }
        }
        if !pieces.iter().all(Conic::is_line_or_circle) {
            return as_splines(self);
        }

        let is_level =
            pieces.iter().flat_map(Bezier::points).all(|point| (point.z - start.z).abs() <= UPRIGHT * start.z.abs());
        if primitive != Primitive::Segments && (is_level || pieces.iter().all(|piece| piece.degree() == 1)) {
            let mut vertices = vertices(&pieces);
            vertices.last_mut().into_iter().filter(|_| closes).for_each(|last| last.point = start);
            self.polyline(vertices, is_level, attributes);
            return Ok(());
        }
        for piece in &pieces {
            match Conic::of(piece) {
                Some(arc) => self.conic(&arc, attributes)?,
                None => self.line(piece, attributes),
            }
        }
        Ok(())
    }

    fn begin(&mut self, kind: &str, subclasses: &[&str], attributes: &Attributes) -> &mut TagWriter {
        let has_subclasses = self.version != DxfVersion::R12;
        self.out.tag(0, kind);
        if let Some(handle) = self.inherited_handle.take() {
            self.out.tag(5, handle);
        } else if let Some(handle) = &mut self.next_handle {
            self.out.tag(5, format_args!("{handle:X}"));
            *handle = handle.saturating_add(1);
        }
        if let Some(owner) = attributes.owner.filter(|_| has_subclasses) {
            self.out.tag(330, owner);
        }
        self.subclass("AcDbEntity");
        for &(code, value) in &attributes.style {
            self.out.tag(code, value);
        }
        subclasses.iter().for_each(|name| self.subclass(name));
        let has_thickness = matches!(kind, "LINE" | "ARC" | "CIRCLE" | "LWPOLYLINE" | "POLYLINE");
        if has_thickness && attributes.body.thickness != 0.0 {
            self.out.number(39, attributes.body.thickness);
        }
        &mut self.out
    }

    fn subclass(&mut self, name: &str) {
        if self.version != DxfVersion::R12 {
            self.out.tag(100, name);
        }
    }

    fn check_holds(&self, what: &str) -> Result<()> {
        if self.version == DxfVersion::R12 {
            return Err(unreadable(format!("DXF R12 has no {what}")).with_hint("write --as arcs or --as polyline"));
        }
        Ok(())
    }

    fn line(&mut self, line: &Bezier, attributes: &Attributes) {
        self.begin("LINE", &["AcDbLine"], attributes).point(10, line.start().coords).point(11, line.end().coords);
    }

    fn spline(&mut self, curve: &Curve, attributes: &Attributes) -> Result<()> {
        self.check_holds("splines")?;
        self.begin("SPLINE", &["AcDbSpline"], attributes).spline(curve);
        Ok(())
    }

    fn conic(&mut self, conic: &Conic, attributes: &Attributes) -> Result<()> {
        // Few programs read an arc that is seen from below.
        let conic = if conic.normal().z < 0.0 { conic.reversed() } else { *conic };
        let is_upright = conic.normal().xy().amax() < UPRIGHT;
        let normal = if is_upright { Vec3::z() } else { conic.normal() };
        let noise = ARC_NOISE * (conic.radius() + conic.centre.coords.amax());
        let tidied = |vector: Vec3| vector.map(|x| tidy(x, noise));
        if !conic.is_circle {
            self.check_holds("ellipses")?;
            let from = if conic.is_whole() { 0.0 } else { conic.from.rem_euclid(TAU) };
            let to = if conic.is_whole() { TAU } else { (from + conic.sweep).rem_euclid(TAU) };
            let out = self.begin("ELLIPSE", &["AcDbEllipse"], attributes);
            out.point(10, tidied(conic.centre.coords)).point(11, tidied(conic.major)).point(210, normal);
            out.number(40, tidy(conic.minor.norm() / conic.radius(), ARC_NOISE).min(1.0))
                .number(41, from)
                .number(42, to);
            return Ok(());
        }

        let to_own = own_axes(normal).transpose();
        let out = self.begin(if conic.is_whole() { "CIRCLE" } else { "ARC" }, &["AcDbCircle"], attributes);
        out.point(10, tidied(to_own.transform_vector(&conic.centre.coords))).number(40, tidy(conic.radius(), noise));
        if !is_upright {
            out.point(210, normal);
        }
        if !conic.is_whole() {
            self.subclass("AcDbArc");
            for (code, angle) in [(50, conic.from), (51, conic.from + conic.sweep)] {
                let spoke = to_own.transform_vector(&(conic.major * angle.cos() + conic.minor * angle.sin()));
                self.out.number(code, degrees(spoke, noise));
            }
        }
        Ok(())
    }

    fn polyline(&mut self, mut vertices: Vec<Vertex>, is_level: bool, attributes: &Attributes) {
        let width = attributes.body.width;
        let is_closed = vertices.len() > 2 && vertices[0].point == vertices[vertices.len() - 1].point;
        vertices.truncate(vertices.len() - usize::from(is_closed));
        let elevation = vertices[0].point.z;

        if is_level && self.version != DxfVersion::R12 {
            let out = self
                .begin("LWPOLYLINE", &["AcDbPolyline"], attributes)
                .tag(90, vertices.len())
                .tag(70, u8::from(is_closed));
            if width != 0.0 {
                out.number(43, width);
            }
            if elevation != 0.0 {
                out.number(38, elevation);
            }
            for Vertex { point, bulge } in vertices {
                out.number(10, point.x).number(20, point.y);
                if bulge != 0.0 {
                    out.number(42, bulge);
                }
            }
            return;
        }

        let kind = if is_level { LEVEL } else { SPATIAL };
        let handle = self.inherited_handle.clone().or(self.next_handle.map(|handle| format!("{handle:X}")));
        let out = self.begin("POLYLINE", &[kind.subclass], attributes).tag(66, 1);
        out.point(10, Vec3::z() * if is_level { elevation } else { 0.0 }).tag(70, kind.flags + u8::from(is_closed));
        if width != 0.0 {
            out.number(40, width).number(41, width);
        }
        let layer = attributes.style.iter().filter(|(code, _)| matches!(code, 8 | 67)).copied().collect();
        let owned = Attributes { owner: handle.as_deref(), style: layer, body: Body::default() };
        for Vertex { point, bulge } in vertices {
            let out = self.begin("VERTEX", &["AcDbVertex", kind.vertex_subclass], &owned).point(10, point.coords);
            if bulge != 0.0 {
                out.number(42, bulge);
            }
            out.tag(70, kind.vertex_flags);
        }
        self.begin("SEQEND", &[], &owned);
    }
}

/// One of the two kinds of POLYLINE.
struct PolylineKind {
    subclass: &'static str,
    flags: u8,
    vertex_subclass: &'static str,
    vertex_flags: u8,
}

const LEVEL: PolylineKind =
    PolylineKind { subclass: "AcDb2dPolyline", flags: 0, vertex_subclass: "AcDb2dVertex", vertex_flags: 0 };
const SPATIAL: PolylineKind =
    PolylineKind { subclass: "AcDb3dPolyline", flags: 8, vertex_subclass: "AcDb3dPolylineVertex", vertex_flags: 32 };

/// The direction of a spoke whose tip is known to within the noise, from 0 to 360.
pub(super) fn degrees(spoke: Vec3, noise: f64) -> f64 {
    let angle = tidy(spoke.y.atan2(spoke.x).to_degrees(), (noise / spoke.norm()).to_degrees());
    if angle < 0.0 { tidy(angle + 360.0, 360.0 * f64::EPSILON) } else { angle }
}

/// Pieces of one arc get one segment, up to three quarters of a turn.
fn vertices(pieces: &[Bezier]) -> Vec<Vertex> {
    let bulge = |arc: &Conic| tidy((0.25 * arc.sweep).tan().copysign(arc.normal().z), ARC_NOISE);
    let mut vertices: Vec<Vertex> = Vec::new();
    let mut last_arc: Option<Conic> = None;
    for piece in pieces {
        let arc = Conic::of(piece);
        let longer =
            last_arc.zip(arc).and_then(|(last, next)| last.continued(&next)).filter(|arc| arc.sweep < 0.8 * TAU);
        match (longer, vertices.last_mut()) {
            (Some(longer), Some(vertex)) => vertex.bulge = bulge(&longer),
            _ => vertices.push(Vertex { point: piece.start(), bulge: arc.as_ref().map_or(0.0, bulge) }),
        }
        last_arc = longer.or(arc);
    }
    vertices.extend(pieces.last().map(|last| Vertex { point: last.end(), bulge: 0.0 }));
    vertices
}
