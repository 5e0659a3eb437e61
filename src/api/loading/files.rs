//! The order in which files are taken in.

use super::neighbours::NeighbourChoice;
use super::origin::Origin;
use super::polyline::set_polyline;
use super::request::CurveFiles;
use crate::algebra::language::Document;
use crate::algebra::syntax::Key;
use crate::base::error::{Result, usage};
use crate::base::geometry::Side;
use crate::fit::fit_samples;

pub(crate) fn load(files: CurveFiles, document: &mut Document, origin: &mut Origin) -> Result<()> {
    let CurveFiles { both, left, right, through, start, pick, ends, fit, shapes } = files;
    if both.is_some() && (left.is_some() || right.is_some()) {
        return Err(usage("the curves are given twice", "give one file with both curves, or one for each"));
    }

    let mut drawings = Vec::new();
    for (key, file) in [(Key::Through, through), (Key::Start, start)] {
        drawings.extend(file.map(|file| set_polyline(document, origin, key, file.drawing)).transpose()?);
    }
    origin.adopt(&drawings.iter().collect::<Vec<_>>());

    let holdings = [(both, &Side::BOTH[..]), (left, &[Side::Left]), (right, &[Side::Right])];
    let holdings = holdings.into_iter().filter_map(|(file, sides)| Some((file?, sides)));
    let mut choice = NeighbourChoice { document, origin, pick, ends, fit, is_sampled: [false; 2] };
    choice.apply(holdings.collect(), &shapes)?;

    let is_sampled = choice.is_sampled;
    if is_sampled.contains(&true) {
        let report = fit_samples(document.curves_mut(), is_sampled)?;
        report.notes().into_iter().for_each(|text| origin.note(text));
        origin.fit = Some(report);
    }
    Ok(())
}
