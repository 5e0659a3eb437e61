//! What a gap has besides its formulation.

use crate::algebra::language::{Continuity, FrameKind, Reach, Scheme};
use crate::base::error::{Error, ErrorKind, Span};
use crate::base::geometry::{Curve, Layout};

/// How the curve is tied to its neighbours, and where to point if they do not suffice.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub space: Layout,
    pub continuity: [Continuity; 2],
    pub coordinates: FrameKind,
    /// Whether those are the normalised frame's, and the user has not said so.
    pub is_frame_unasked: bool,
    /// As the user has stated it.
    pub max_length: Option<f64>,
    pub scheme: Scheme,
    pub has_constraints: bool,
    /// Whether both ends are fixed and apart, so that there is a chord.
    pub has_chord: bool,
    /// The points of `through` that are no ends, and those of `start`.
    pub waypoints: Option<Curve>,
    pub start: Option<Curve>,
    /// Whether `start` or a curve says where a free end or a closed curve is, and how large.
    pub is_placed: bool,
    pub reach: Reach,
    /// Where the control points of each curve were written.
    pub curve_spans: [Option<Span>; 2],
    /// The first number of a curve that is not rational, and so was rounded.
    pub rounded: Option<Span>,
}

impl Setting {
    /// Whether two ends, or points to pass through, say how large the curve is.
    pub fn is_sized(&self) -> bool {
        self.has_chord || self.waypoints.is_some() || (self.is_placed && self.start.is_none() && !self.is_loop())
    }

    /// For a result that would otherwise pass for exact.
    pub fn rounding_note(&self) -> Option<String> {
        let text = self.rounded.as_ref()?.text().split_whitespace().collect::<Vec<_>>().join(" ");
        Some(format!(
            "This is for the curves with `{text}`, and any other number that is not rational, rounded to a float."
        ))
    }

    pub fn has_fixed_ends(&self) -> bool {
        !self.continuity.contains(&Continuity::Free)
    }

    /// Whether a join has a direction.
    pub fn has_heading(&self) -> bool {
        self.continuity.iter().any(|&continuity| continuity > Continuity::G0)
    }

    pub fn has_a_fixed_end(&self) -> bool {
        self.continuity != [Continuity::Free; 2]
    }

    /// Whether the user has said where it goes, by a start or by points to pass through.
    pub fn is_guided(&self) -> bool {
        self.start.is_some() || self.waypoints.is_some()
    }

    /// Whether its two ends are fixed at one place.
    pub fn is_loop(&self) -> bool {
        self.has_fixed_ends() && !self.has_chord
    }

    /// The n of p_1..p_n.
    pub fn n(&self) -> i32 {
        self.space.points() as i32
    }

    pub fn waypoint_count(&self) -> u32 {
        self.waypoints.as_ref().map_or(0, |waypoints| waypoints.points().len() as u32)
    }
}

pub(crate) fn no_curves() -> Error {
    Error::new(ErrorKind::Curve, "there are no curves to join")
        .with_hint("add `left = ...` and `right = ...`, or pass --left and --right, or --curves FILE; or give `through`, or `closed = true`")
}
