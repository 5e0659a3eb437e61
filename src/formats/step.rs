//! Writing STEP, as a wireframe of AP214. Each curve is a B-spline with all its digits.

use std::fmt::{Display, Write};

use super::item::Trace;
use super::number::fortran_real;
use super::units::{INCH, Units};
use crate::base::geometry::{Curve, Point};

/// The least distance that the file claims to tell apart, relative to its size.
const RESOLUTION: f64 = 1e-10;

/// It carries no time, so that the same curve gives the same bytes.
const HEAD: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('Curves'),'2;1');
FILE_NAME('curves','1970-01-01T00:00:00',(''),(''),'varicurve','varicurve','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));
ENDSEC;
DATA;
";

#[derive(Clone, Copy)]
pub(super) enum Unit {
    /// The metre with this prefix.
    Metric(&'static str),
    Inch,
}

const MILLIMETRE: Unit = Unit::Metric(".MILLI.");

pub(super) fn unit(units: &Units) -> Option<Unit> {
    let known = [(1.0, MILLIMETRE), (10.0, Unit::Metric(".CENTI.")), (1e3, Unit::Metric("$")), (INCH, Unit::Inch)];
    known.into_iter().find(|(millimetres, _)| units.is(*millimetres)).map(|(_, unit)| unit)
}

/// Coordinates without a unit are taken as millimetres.
pub(super) fn write(traces: &[Trace], units: &Units) -> String {
    let mut data = StepData { text: HEAD.into(), count: 0 };
    let curves = list(traces.iter().map(|trace| data.curve(&trace.curve, &trace.layer)));
    let set = data.add(format_args!("GEOMETRIC_CURVE_SET('',{curves})"));
    let bounds = Trace::bounds(traces);
    let context = data.context(unit(units).unwrap_or(MILLIMETRE), RESOLUTION * bounds.diagonal());
    let shape = data.add(format_args!("GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION('',({set}),{context})"));
    data.product(&shape);
    data.text + "ENDSEC;\nEND-ISO-10303-21;\n"
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    const IN_A_LINE: usize = 8;
    let mut text = String::from("(");
    for (k, item) in items.into_iter().enumerate() {
        let _ = write!(
            text,
            "{}{}{item}",
            if k > 0 { "," } else { "" },
            if k > 0 && k % IN_A_LINE == 0 { "\n  " } else { "" }
        );
    }
    text + ")"
}

struct StepData {
    text: String,
    count: usize,
}

impl StepData {
    /// Gives the reference to the new instance.
    fn add(&mut self, instance: impl Display) -> String {
        self.count += 1;
        let _ = writeln!(self.text, "#{}={instance};", self.count);
        format!("#{}", self.count)
    }

    fn curve(&mut self, curve: &Curve, name: &str) -> String {
        let name: String = name.chars().filter(|c| c.is_ascii_alphanumeric() || " -_".contains(*c)).collect();
        let point = |point: Point| {
            self.add(format_args!("CARTESIAN_POINT('',{})", list(point.iter().copied().map(fortran_real))))
        };
        let points = list(curve.points().map(point));
        let closed = if curve.start() == curve.end() { ".T." } else { ".F." };
        let spline = format!("{},{points},.UNSPECIFIED.,{closed},.U.", curve.degree());
        let runs = curve.knots().chunk_by(|a, b| a == b);
        let knots = format!(
            "{},{},.UNSPECIFIED.",
            list(runs.clone().map(<[f64]>::len)),
            list(runs.map(|run| fortran_real(run[0])))
        );
        match curve.weights() {
            None => self.add(format_args!("B_SPLINE_CURVE_WITH_KNOTS('{name}',{spline},{knots})")),
            Some(weights) => self.add(format_args!(
                "(BOUNDED_CURVE() B_SPLINE_CURVE({spline}) B_SPLINE_CURVE_WITH_KNOTS({knots}) CURVE()\n  \
                 GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE({}) REPRESENTATION_ITEM('{name}'))",
                list(weights.iter().copied().map(fortran_real))
            )),
        }
    }

    fn length_unit(&mut self, unit: Unit) -> String {
        match unit {
            Unit::Metric(prefix) => self.add(format_args!("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.))")),
            Unit::Inch => {
                let millimetre = self.length_unit(MILLIMETRE);
                let measure = self.add(format_args!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({INCH}),{millimetre})"));
                let exponents = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
                self.add(format_args!(
                    "(CONVERSION_BASED_UNIT('INCH',{measure}) LENGTH_UNIT() NAMED_UNIT({exponents}))"
                ))
            }
        }
    }

    fn context(&mut self, unit: Unit, resolution: f64) -> String {
        let length = self.length_unit(unit);
        let angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
        let solid = self.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())");
        let uncertainty = self.add(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')",
            fortran_real(resolution)
        ));
        self.add(format_args!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\n  \
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid})) REPRESENTATION_CONTEXT('','3D'))"
        ))
    }

    /// Readers look for a shape only as that of a product.
    fn product(&mut self, shape: &str) {
        let application = self.add("APPLICATION_CONTEXT('automotive design')");
        self.add(format_args!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        ));
        let context = self.add(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let product = self.add(format_args!("PRODUCT('curves','curves','',({context}))"));
        self.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"));
        let formation = self.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let stage = self.add(format_args!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));
        let definition = self.add(format_args!("PRODUCT_DEFINITION('design','',{formation},{stage})"));
        let definition_shape = self.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({definition_shape},{shape})"));
    }
}
