//! Colours as DXF and SVG state them, and the palette that leads from one to the other.

use std::fmt;

/// The palette's first nine colours. Number 7 is white on a dark screen, and black on paper.
const NAMED: [[u8; 3]; 9] = [
    [255, 0, 0],
    [255, 255, 0],
    [0, 255, 0],
    [0, 255, 255],
    [0, 0, 255],
    [255, 0, 255],
    [0, 0, 0],
    [128, 128, 128],
    [192, 192, 192],
];
/// From 10 to 249 it has 24 hues, each in these five shades, each of which is pure and then pale.
const SHADES: [f64; 5] = [255.0, 165.0, 127.0, 76.0, 38.0];
/// From 250 on.
const GREYS: [u8; 6] = [51, 91, 132, 173, 214, 255];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Colour {
    /// In AutoCAD's palette, from 1 to 255.
    Index(u8),
    Rgb([u8; 3]),
}

impl Default for Colour {
    fn default() -> Self {
        Self::Index(7)
    }
}

impl Colour {
    pub fn rgb(self) -> [u8; 3] {
        match self {
            Self::Rgb(rgb) => rgb,
            Self::Index(index @ ..10) => NAMED[usize::from(index.saturating_sub(1))],
            Self::Index(index @ 250..) => [GREYS[usize::from(index - 250)]; 3],
            Self::Index(index) => {
                let (sextant, shade) = (f64::from(index / 10 - 1) / 4.0, SHADES[usize::from(index % 10 / 2)]);
                let saturation = if index % 2 == 0 { 1.0 } else { 0.5 };
                // From hue, saturation and value to red, green and blue.
                [5.0, 3.0, 1.0].map(|offset| {
                    let k = (offset + sextant) % 6.0;
                    (shade * (1.0 - saturation * k.min(4.0 - k).clamp(0.0, 1.0))) as u8
                })
            }
        }
    }

    /// The nearest in the palette.
    pub fn index(self) -> u8 {
        match self {
            Self::Index(index) => index,
            Self::Rgb(rgb) => {
                let distance = |&index: &u8| {
                    let other = Self::Index(index).rgb();
                    (0..3).map(|k| u32::from(rgb[k].abs_diff(other[k])).pow(2)).sum::<u32>()
                };
                (1..=u8::MAX).min_by_key(distance).unwrap_or_default()
            }
        }
    }

    pub fn is_in_palette(self) -> bool {
        Self::Index(self.index()).rgb() == self.rgb()
    }
}

/// As in CSS.
impl fmt::Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [red, green, blue] = self.rgb();
        write!(out, "#{red:02x}{green:02x}{blue:02x}")
    }
}
