//! The points and parameters of a `.lag` text, each with its value and its place, so that an editor can write others there.

use std::ops::Range;

use super::checker::Checker;
use super::document::{Definition, Document};
use super::settings::Continuity;
use super::statement::Statement;
use super::vocabulary::Vocabulary;
use crate::algebra::expr::Traits;
use crate::algebra::syntax::{Ast, Key};
use crate::algebra::tape::{Lowering, Machine};
use crate::base::error::Result;
use crate::base::geometry::{Curve, Dim, Point, Side};
use crate::base::number::FLOAT_BITS;

const LISTS: [(Key, &str); 4] = [
    (Key::Points(Side::Left), "left"),
    (Key::Points(Side::Right), "right"),
    (Key::Through, "through"),
    (Key::Start, "start"),
];

/// What can be rewritten in a document that was read from one text. Ranges are in bytes of that text.
pub(crate) struct Rewritable {
    pub dim: Dim,
    pub lists: Vec<RewritableList>,
    /// In the order of the text. One whose value is a vector, or no number, is left out.
    pub params: Vec<RewritableParam>,
    /// The curves that `left` and `right` come to.
    pub curves: [Option<Curve>; 2],
    /// Whether those are written in `n`.
    pub curves_follow_n: bool,
    /// Whether it cannot be solved until it is given curves, or points to pass through.
    pub lacks_curves: bool,
}

pub(crate) struct RewritableList {
    pub key: &'static str,
    /// As they are written. A curve whose knots are not clamped ends up with other control points.
    pub points: Vec<RewritablePoint>,
}

pub(crate) struct RewritablePoint {
    pub at: Point,
    /// With its brackets.
    pub bytes: Range<usize>,
}

pub(crate) struct RewritableParam {
    pub name: String,
    pub value: Option<f64>,
    /// Those of the value. If it has none, this is the empty range after the name.
    pub bytes: Range<usize>,
}

impl Rewritable {
    pub fn of(document: &Document) -> Result<Self> {
        let Statement { arena, layout, guides, .. } = Statement::of(document)?;
        let mut checker = Checker::new(document, arena.dim, layout, Vocabulary::Plain);
        let curves = [checker.curve(Side::Left)?, checker.curve(Side::Right)?];
        let curves_follow_n = checker.counts_points;

        let mut lists = Vec::new();
        for (key, name) in LISTS {
            let (Some(list), Some(polyline)) = (document.lists.get(&key), checker.polyline(key)?) else { continue };
            let point = |(at, ast): (Point, &Ast)| RewritablePoint { at, bytes: ast.span.range.clone() };
            lists.push(RewritableList { key: name, points: polyline.points().zip(&*list.items).map(point).collect() });
        }

        let declared = document.definitions.iter().filter(|(_, definition)| definition.is_param);
        let mut params: Vec<_> = declared.filter_map(|(name, own)| param(&mut checker, name, own)).collect();
        params.sort_by_key(|param| param.bytes.start);

        let has_an_end = document.continuity() != [Continuity::Free; 2];
        let lacks_curves = has_an_end && guides.curves.iter().all(Option::is_none);
        Ok(Self { dim: arena.dim, lists, params, curves, curves_follow_n, lacks_curves })
    }
}

fn param(checker: &mut Checker, name: &str, definition: &Definition) -> Option<RewritableParam> {
    let name = name.into();
    let after_name = definition.span.range.end;
    Some(match &definition.value {
        Some(ast) => RewritableParam { name, value: Some(float(checker, ast)?), bytes: ast.span.range.clone() },
        None => RewritableParam { name, value: None, bytes: after_name..after_name },
    })
}

/// The value of a constant such as `2 pi`, which need not be rational.
fn float(checker: &mut Checker, ast: &Ast) -> Option<f64> {
    let constant = checker.structural(ast).ok()?;
    if checker.arena.has(constant.0, Traits::VARIABLE | Traits::RUNNING | Traits::INTEGRAL) {
        return None;
    }
    let mut lowering = Lowering::new(&checker.arena);
    let value = lowering.scalar(constant);
    if !lowering.inputs.is_empty() {
        return None;
    }
    let tape = lowering.graph.compile(&[], &[value]).ok()?;
    let mut machine = Machine::<f64>::new(&tape, 1, FLOAT_BITS);
    machine.run(1);
    Some(*machine.output(0)).filter(|value| value.is_finite())
}
