//! Dimensions, axes, and the two sides of a gap.

use std::fmt;

/// A position. In the plane, z is zero.
pub(crate) type Point = nalgebra::Point3<f64>;
/// A displacement. In the plane, z is zero.
pub(crate) type Vec3 = nalgebra::Vector3<f64>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Dim {
    Two = 2,
    Three = 3,
}

impl Dim {
    pub fn from_count(count: usize) -> Option<Self> {
        [Self::Two, Self::Three].into_iter().find(|dim| dim.count() == count)
    }

    pub fn count(self) -> usize {
        self as usize
    }

    pub fn axes(self) -> impl Iterator<Item = Axis> + Clone {
        Axis::ALL.into_iter().take(self.count())
    }
}

impl fmt::Display for Dim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}D", self.count())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Axis {
    X,
    Y,
    Z,
}

impl Axis {
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    pub fn name(self) -> &'static str {
        ["x", "y", "z"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|axis| axis.name() == name)
    }
}

/// The left curve ends at the gap, and the right one starts there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub fn name(self) -> &'static str {
        ["left", "right"][self as usize]
    }
}
