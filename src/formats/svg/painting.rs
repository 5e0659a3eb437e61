//! The values of the properties that paint a shape, and the appearance that they come to.

use std::str::FromStr;

use svgtypes::{Color, Length, LengthUnit, Paint, PaintFallback};

use super::coordinates::{Viewport, length};
use super::style::Declared;
use crate::formats::appearance::{Appearance, Fill, FillRule, Stroke};
use crate::formats::colour::Colour;

/// Stands for a gradient or a pattern that names no colour to fall back on.
const GREY: Color = Color { red: 128, green: 128, blue: 128, alpha: u8::MAX };

/// A value of `fill` or `stroke`.
#[derive(Clone, Copy)]
enum Ink {
    None,
    /// The `color` of the shape itself, wherever this was declared.
    Current,
    Plain(Color),
}

impl FromStr for Ink {
    type Err = svgtypes::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("currentColor") {
            return Ok(Self::Current);
        }
        Ok(match Paint::from_str(text)? {
            Paint::None => Self::None,
            Paint::Color(colour) | Paint::FuncIRI(_, Some(PaintFallback::Color(colour))) => Self::Plain(colour),
            Paint::FuncIRI(..) => Self::Plain(GREY),
            _ => Self::Current,
        })
    }
}

/// As they pass from an element to those inside it. A value that cannot be read counts as not given.
#[derive(Clone, Copy)]
pub(super) struct Painting {
    /// `None` as long as no element states it.
    fill: Option<Ink>,
    stroke: Ink,
    current: Color,
    rule: FillRule,
    width: Length,
    fill_opacity: f32,
    stroke_opacity: f32,
    /// The product of `opacity` over the element and those around it.
    opacity: f32,
}

impl Default for Painting {
    fn default() -> Self {
        Self {
            fill: None,
            stroke: Ink::None,
            current: Color::black(),
            rule: FillRule::NonZero,
            width: Length::new_number(1.0),
            fill_opacity: 1.0,
            stroke_opacity: 1.0,
            opacity: 1.0,
        }
    }
}

/// A number or a percentage, from 0 to 1.
fn opacity(text: &str) -> Option<f32> {
    let Length { number, unit } = text.parse().ok()?;
    Some(if unit == LengthUnit::Percent { number / 100.0 } else { number }.clamp(0.0, 1.0) as f32)
}

impl Painting {
    pub fn with(self, declared: &Declared) -> Self {
        let ink = |name| declared.get(name)?.parse().ok();
        let share = |name| opacity(declared.get(name)?);
        let rule =
            |text: &str| if text.eq_ignore_ascii_case("evenodd") { FillRule::EvenOdd } else { FillRule::NonZero };
        let width = declared.get("stroke-width").and_then(length);
        Self {
            fill: ink("fill").or(self.fill),
            stroke: ink("stroke").unwrap_or(self.stroke),
            current: declared.get("color").and_then(|text| text.parse().ok()).unwrap_or(self.current),
            rule: declared.get("fill-rule").map_or(self.rule, rule),
            width: width.filter(|width| width.number >= 0.0).unwrap_or(self.width),
            fill_opacity: share("fill-opacity").unwrap_or(self.fill_opacity),
            stroke_opacity: share("stroke-opacity").unwrap_or(self.stroke_opacity),
            opacity: self.opacity * share("opacity").unwrap_or(1.0),
        }
    }

    pub fn states_fill(&self) -> bool {
        self.fill.is_some()
    }

    /// `scale` takes the width of the stroke to the units of the drawing. A shape without a region is not filled.
    pub fn appearance(&self, viewport: Viewport, scale: f64, region: Option<usize>) -> Appearance {
        let width = viewport.resolved(self.width, "r").map(|width| (width * scale) as f32);
        let stroke = self.resolved(self.stroke, self.stroke_opacity).map(|(colour, opacity)| Stroke {
            colour,
            opacity,
            width: width.filter(|width| width.is_finite()),
        });
        let fill = self.resolved(self.fill.unwrap_or(Ink::Plain(Color::black())), self.fill_opacity);
        let fill =
            fill.zip(region).map(|((colour, opacity), region)| Fill { colour, opacity, rule: self.rule, region });
        Appearance { stroke, fill, ..Appearance::default() }
    }

    /// The colour and its opacity, if anything shows.
    fn resolved(&self, ink: Ink, opacity: f32) -> Option<(Colour, f32)> {
        let Color { red, green, blue, alpha } = match ink {
            Ink::None => return None,
            Ink::Current => self.current,
            Ink::Plain(colour) => colour,
        };
        let opacity = self.opacity * opacity * (f32::from(alpha) / f32::from(u8::MAX));
        (opacity > 0.0).then_some((Colour::Rgb([red, green, blue]), opacity))
    }
}
