//! The tags that give an entity or a layer its colour.

use super::header::DxfVersion;
use super::record::Record;
use crate::formats::colour::Colour;

const INDEX: i32 = 62;
/// Red, green and blue in one number. It overrides the index, which is then the nearest for older programs.
const TRUE_COLOUR: i32 = 420;
const BY_BLOCK: f64 = 0.0;

/// The colour that a record states itself. A layer that is off has its index negated.
pub(super) fn stated(record: &Record) -> Option<Colour> {
    let number = |code| record.text(code).and_then(|_| record.number(code, 0.0).ok());
    if let Some(packed) = number(TRUE_COLOUR) {
        let [.., red, green, blue] = (packed as i64).to_be_bytes();
        return Some(Colour::Rgb([red, green, blue]));
    }
    number(INDEX).map(f64::abs).filter(|index| (1.0..256.0).contains(index)).map(|index| Colour::Index(index as u8))
}

/// An entity that states none takes the colour of its layer, or if it says so, of the insert that draws it.
pub(super) fn of_entity(record: &Record, layer: Colour, insert: Colour) -> Colour {
    let is_by_block = || record.number(INDEX, f64::NAN).is_ok_and(|index| index == BY_BLOCK);
    stated(record).unwrap_or_else(|| if is_by_block() { insert } else { layer })
}

/// Codes with their values.
pub(super) fn tags(colour: Colour, version: DxfVersion) -> Vec<(i32, String)> {
    let mut tags = vec![(INDEX, colour.index().to_string())];
    if version != DxfVersion::R12 && !colour.is_in_palette() {
        let [red, green, blue] = colour.rgb();
        tags.push((TRUE_COLOUR, u32::from_be_bytes([0, red, green, blue]).to_string()));
    }
    tags
}
