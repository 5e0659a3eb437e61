//! The symbols of a gap's boundary conditions. The language lets users name some of them, and the gap's builder gives
//! them their meaning. To all that lies between they are only [`Declared`] scalars.

use crate::algebra::expr::{Arena, Declared, Symbol, Vector};
use crate::base::geometry::{Axis, Side};

/// The distance between the ends.
pub(crate) const GAP: Symbol = Symbol::Size(&Declared { number: 0, name: "gap", latex: None });

/// An unknown that places a point next to an end: how far it lies from the one before, along the neighbour's tangent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Handle {
    pub side: Side,
    /// From the end to its point: 1 for α and β, 2 with G2, and 3 with G3.
    pub steps: usize,
}

static HANDLES: [Declared; 6] = numbered(["alpha", "beta", "alpha_2", "beta_2", "alpha_3", "beta_3"], [None; 6]);

impl Handle {
    pub fn symbol(self) -> Symbol {
        Symbol::Auxiliary(&HANDLES[2 * (self.steps - 1) + self.side as usize])
    }

    #[inline]
    pub fn of(symbol: Symbol) -> Option<Self> {
        let Symbol::Auxiliary(&Declared { number, .. }) = symbol else { return None };
        Some(Self { side: Side::BOTH[number % 2], steps: 1 + number / 2 })
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        HANDLES.iter().find(|own| own.name == name).and_then(|own| Self::of(Symbol::Auxiliary(own)))
    }
}

/// A vector that a visible curve has at the gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EndVector {
    /// p_1 - p_0 or p_n - p_n+1, or the same to the next distinct point.
    Tangent,
    Curvature,
    /// The part across the tangent of the curvature vector's derivative by arc length, going into the gap, times the
    /// length of the `Tangent`.
    CurvatureRate,
}

/// By vector, then by side, then by axis.
#[rustfmt::skip]
static END_COMPONENTS: [Declared; 18] = numbered(
    [
        "left_tx", "left_ty", "left_tz", "right_tx", "right_ty", "right_tz",
        "left_kx", "left_ky", "left_kz", "right_kx", "right_ky", "right_kz",
        "left_vx", "left_vy", "left_vz", "right_vx", "right_vy", "right_vz",
    ],
    [
        Some("t_{x-}"), Some("t_{y-}"), Some("t_{z-}"), Some("t_{x+}"), Some("t_{y+}"), Some("t_{z+}"),
        Some("K_{x-}"), Some("K_{y-}"), Some("K_{z-}"), Some("K_{x+}"), Some("K_{y+}"), Some("K_{z+}"),
        Some("V_{x-}"), Some("V_{y-}"), Some("V_{z-}"), Some("V_{x+}"), Some("V_{y+}"), Some("V_{z+}"),
    ],
);

impl EndVector {
    pub fn on(self, side: Side, arena: &mut Arena) -> Vector {
        let components = &END_COMPONENTS[6 * self as usize + 3 * side as usize..];
        arena.literal_from(|arena, axis| arena.symbol(Symbol::Given(&components[axis as usize])))
    }
}

/// One coordinate of an [`EndVector`].
#[derive(Clone, Copy)]
pub(crate) struct EndComponent {
    pub vector: EndVector,
    pub side: Side,
    pub axis: Axis,
}

impl EndComponent {
    pub fn of(symbol: Symbol) -> Option<Self> {
        let Symbol::Given(&Declared { number, .. }) = symbol else { return None };
        let vector = [EndVector::Tangent, EndVector::Curvature, EndVector::CurvatureRate][number / 6];
        Some(Self { vector, side: Side::BOTH[number / 3 % 2], axis: Axis::ALL[number % 3] })
    }
}

const fn numbered<const N: usize>(names: [&'static str; N], latex: [Option<&'static str>; N]) -> [Declared; N] {
    let mut all = [Declared { number: 0, name: "", latex: None }; N];
    let mut number = 0;
    while number < N {
        all[number] = Declared { number, name: names[number], latex: latex[number] };
        number += 1;
    }
    all
}
