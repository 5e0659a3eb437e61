//! Healing a drawing that comes with the request.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::text::parse;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Bounds, Curve};
use crate::formats::{CurveFile, OutputFormat, Usage, WriteOptions, Written};
use crate::tools::heal::{HealOptions, Healing, MendKind};

/// Of the drawing's diagonal: chords stray less than a pixel when the view is zoomed in twenty times.
const FLATNESS: f64 = 4e-5;
/// Blocks can make a small file a huge drawing. A browser takes about a second to draw so many.
const MOST_VERTICES: usize = 1_000_000;

#[derive(Deserialize)]
pub(super) struct HealQuestion {
    /// Only for messages. The content tells the format.
    name: String,
    snap: Option<f64>,
    max_gap: Option<f64>,
    /// The names of the kinds of change that may be made, if not all.
    allow: Option<Vec<String>>,
    #[serde(default)]
    dedupe: bool,
    #[serde(default)]
    join: bool,
    /// The text of the problem that fills curved gaps.
    lagrangian: Option<String>,
}

#[derive(Serialize)]
pub(super) struct HealedJson {
    report: Box<RawValue>,
    outlines: Vec<Vec<[f64; 3]>>,
    /// Centre lines and the like, which are not healed.
    guides: Vec<Vec<[f64; 3]>>,
    /// Whether curves are left out of the picture, since it has too many.
    is_partial: bool,
    /// The curves of the gaps, of the suggestions and of what was removed.
    fills: Vec<Vec<[f64; 3]>>,
    suggested: Vec<Vec<[f64; 3]>>,
    removed: Vec<Vec<[f64; 3]>>,
    is_y_down: bool,
    extension: &'static str,
}

pub(super) fn heal(question: &HealQuestion, drawing: &[u8]) -> Result<Healing> {
    let problem = question.lagrangian.as_deref().map(parse).transpose()?;
    let allow =
        question.allow.as_ref().map(|names| names.iter().map(|name| MendKind::named(name)).collect()).transpose()?;
    let HealQuestion { snap, max_gap, dedupe, join, .. } = *question;
    let options = HealOptions { snap, max_gap, problem, allow, dedupe, join, ..HealOptions::default() };
    CurveFile::from_bytes(&question.name, drawing.into())?.heal(&options)
}

/// A healed file is a DXF or an SVG drawing.
fn own_format(healing: &Healing) -> OutputFormat {
    healing.file().own_format().unwrap_or(OutputFormat::Dxf)
}

pub(super) fn picture(healing: &Healing) -> Result<HealedJson> {
    let drawn = || healing.file().drawing.items.iter().filter(|item| item.is_drawn());
    let tolerance = FLATNESS * Bounds::of(drawn().flat_map(|item| item.curve.points())).diagonal();
    let polyline = |curve: &Curve| curve.vertices(tolerance).map(Into::into).collect();
    let mut outlines = Vec::new();
    let mut guides = Vec::new();
    let mut vertices = 0;
    for item in drawn() {
        let line: Vec<_> = polyline(&item.curve);
        vertices += line.len();
        if vertices > MOST_VERTICES {
            break;
        }
        if item.usage() == Usage::Guide { &mut guides } else { &mut outlines }.push(line);
    }

    let is_svg = own_format(healing) == OutputFormat::Svg;
    Ok(HealedJson {
        report: RawValue::from_string(healing.to_json())
            .map_err(|error| Error::new(ErrorKind::File, error.to_string()))?,
        outlines,
        guides,
        is_partial: vertices > MOST_VERTICES,
        fills: healing.mends.iter().map(|mend| polyline(&mend.curve)).collect(),
        suggested: healing.suggestions.iter().map(|own| polyline(&own.mend.curve)).collect(),
        removed: healing.removed.iter().map(|own| polyline(&own.curve)).collect(),
        is_y_down: is_svg,
        extension: if is_svg { "svg" } else { "dxf" },
    })
}

pub(super) fn healed_file(healing: &Healing) -> Result<Written> {
    healing.write(own_format(healing), &WriteOptions::default())
}
