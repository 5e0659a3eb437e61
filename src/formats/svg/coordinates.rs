//! Lengths, transforms and viewports.

use nalgebra::Matrix4;
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

use super::style::Declared;
use super::xml::attribute;
use crate::base::error::Result;
use crate::base::geometry::Vec3;
use crate::formats::failure::unreadable;
use crate::formats::path::affine;
use crate::formats::units::{INCH, Page, SAME_UNIT, Units};

const PIXELS_PER_INCH: f64 = 96.0;
pub(super) const PIXELS_PER_MM: f64 = PIXELS_PER_INCH / INCH;

/// In pixels, or `None` for a length that is relative to something.
fn absolute(Length { number, unit }: Length) -> Option<f64> {
    let pixels = match unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::Mm => PIXELS_PER_MM,
        LengthUnit::Cm => 10.0 * PIXELS_PER_MM,
        LengthUnit::In => PIXELS_PER_INCH,
        LengthUnit::Pt => PIXELS_PER_INCH / 72.0,
        LengthUnit::Pc => PIXELS_PER_INCH / 6.0,
        _ => return None,
    };
    Some(number * pixels)
}

fn parsed<T: std::str::FromStr>(node: Node, name: &str) -> Option<T> {
    attribute(node, name)?.trim().parse().ok()
}

/// Units may be in capitals.
pub(super) fn length(text: &str) -> Option<Length> {
    text.parse().or_else(|_| text.trim().to_ascii_lowercase().parse()).ok()
}

/// From user units to those of a viewport of this size.
fn scale(view_box: ViewBox, [width, height]: [f64; 2], aspect: AspectRatio) -> Vec3 {
    let [x, y] = [width / view_box.w, height / view_box.h];
    let uniform = if aspect.slice { x.max(y) } else { x.min(y) };
    if aspect.align == Align::None { Vec3::new(x, y, 1.0) } else { Vec3::new(uniform, uniform, 1.0) }
}

/// Of the outermost element.
pub(super) fn units(declared: &Declared) -> Units {
    let root = declared.node;
    // A relative size in CSS fits the drawing into a web page, and says nothing of its own size.
    let side = |name| {
        let in_css = declared.in_css(name).and_then(length).filter(|&side| absolute(side).is_some());
        in_css.or_else(|| length(attribute(root, name)?))
    };
    let aspect = parsed(root, "preserveAspectRatio").unwrap_or_default();
    let page = Page { view_box: parsed(root, "viewBox"), width: side("width"), height: side("height"), aspect };
    let size = [page.width, page.height].map(|length| length.and_then(absolute).filter(|&size| size > 0.0));
    let pixels = match (page.view_box, size) {
        (_, [None, None]) => None,
        (None, _) => Some(1.0),
        (Some(view_box), [Some(width), Some(height)]) => Some(scale(view_box, [width, height], aspect).x),
        (Some(view_box), [Some(width), None]) => Some(width / view_box.w),
        (Some(view_box), [None, Some(height)]) => Some(height / view_box.h),
    };
    let has_page = page.view_box.is_some() || size.iter().all(Option::is_some);
    let stretch = page.view_box.zip(size[0].zip(size[1])).map(|(view_box, size)| scale(view_box, size.into(), aspect));
    Units {
        millimetres: pixels.map(|pixels| pixels / PIXELS_PER_MM),
        stretch: stretch
            .map(|scale| scale.y / scale.x)
            .filter(|ratio| ratio.is_normal() && (ratio - 1.0).abs() >= SAME_UNIT),
        is_metric: None,
        page: has_page.then_some(page),
    }
}

/// The width and height that percentages refer to, if they are known.
#[derive(Clone, Copy)]
pub(super) struct Viewport(Option<[f64; 2]>);

impl Viewport {
    pub fn of(page: Option<Page>) -> Self {
        let size = |page: Page| Some([absolute(page.width?)?, absolute(page.height?)?]);
        Self(page.and_then(|page| page.view_box.map(|view_box| [view_box.w, view_box.h]).or(size(page))))
    }

    /// In user units. A missing length is zero.
    pub fn length(self, text: Option<&str>, name: &str) -> Result<f64> {
        text.map_or(Some(Length::zero()), length)
            .and_then(|length| self.resolved(length, name))
            .ok_or_else(|| unreadable(format!("its {name} is not an absolute length")))
    }

    /// The name of the attribute says which side a percentage is of.
    pub fn resolved(self, length: Length, name: &str) -> Option<f64> {
        if length.unit != LengthUnit::Percent {
            return absolute(length);
        }
        let [width, height] = self.0?;
        let whole = match name {
            "r" => width.hypot(height) / std::f64::consts::SQRT_2,
            _ if name == "width" || name.contains('x') => width,
            _ => height,
        };
        Some(length.number * whole / 100.0)
    }

    /// The viewport inside an inner `<svg>` or `<symbol>`, and the map from there. `user` may set its size,
    /// which is otherwise all of this viewport.
    pub fn inner(self, node: Node, user: Node) -> Result<(Self, Matrix4<f64>)> {
        let size = |name| {
            let stated = [user, node].into_iter().find_map(|node| length(attribute(node, name)?));
            self.resolved(stated.unwrap_or(Length::new(100.0, LengthUnit::Percent)), name)
        };
        let size = size("width").zip(size("height")).map(<[f64; 2]>::from);
        let Some(view_box) = parsed::<ViewBox>(node, "viewBox") else { return Ok((Self(size), Matrix4::identity())) };
        let [width, height] = size
            .filter(|size| size.iter().all(|&side| side > 0.0))
            .ok_or_else(|| unreadable("it has a view box but no size"))?;

        let aspect: AspectRatio = parsed(node, "preserveAspectRatio").unwrap_or_default();
        let scale = scale(view_box, [width, height], aspect);
        let place = (aspect.align as usize).saturating_sub(1);
        let x = 0.5 * (width - view_box.w * scale.x) * (place % 3) as f64 - view_box.x * scale.x;
        let y = 0.5 * (height - view_box.h * scale.y) * (place / 3) as f64 - view_box.y * scale.y;
        let map = Matrix4::new_nonuniform_scaling(&scale).append_translation(&Vec3::new(x, y, 0.0));
        Ok((Self(Some([view_box.w, view_box.h])), map))
    }
}

pub(super) fn transform(declared: &Declared) -> Result<Matrix4<f64>> {
    let is_set =
        |name: &&str| declared.in_css(name).is_some_and(|value| !matches!(value, "none" | "initial" | "unset"));
    if let Some(name) = ["translate", "rotate", "scale", "offset", "offset-path"].into_iter().find(is_set) {
        return Err(unreadable(format!("the property {name} is not supported")));
    }
    let stated = declared.get("transform").filter(|&text| !matches!(text, "none" | "initial"));
    let Some(text) = stated else { return Ok(Matrix4::identity()) };
    let plain = text.replace("deg", "").replace("px", "");
    let t: svgtypes::Transform = plain.parse().map_err(|_| unreadable("its transform cannot be read"))?;
    // A shift is the same about any origin.
    if [t.a, t.b, t.c, t.d] != [1.0, 0.0, 0.0, 1.0] {
        if declared.get("transform-origin").is_some_and(|origin| origin.contains(|c| !"0 px".contains(c))) {
            return Err(unreadable("transform-origin is not supported"));
        } else if declared.in_css("transform-box").is_some_and(|own| own != "view-box") {
            return Err(unreadable("transform-box is not supported"));
        }
    }
    Ok(affine([Vec3::new(t.a, t.b, 0.0), Vec3::new(t.c, t.d, 0.0), Vec3::z()], Vec3::new(t.e, t.f, 0.0)))
}
