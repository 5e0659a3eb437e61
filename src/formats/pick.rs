//! Choosing two curves from a file, and the ends at which to join them.

use super::{Drawing, Item};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Curve;

/// Lengths that differ by this share are equal: well above rounding, and far below what can be drawn.
const SAME_LENGTH: f64 = 1e-9;

/// One end of a curve, as it was drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tip {
    Start,
    End,
}

/// The ends of the first and the second curve at which the gap lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Joint(pub [Tip; 2]);

impl Joint {
    pub const AS_DRAWN: Self = Self([Tip::End, Tip::Start]);

    pub fn width(self, curves: &[Curve; 2]) -> f64 {
        let [a, b] = [0, 1].map(|k| if self.0[k] == Tip::Start { curves[k].start() } else { curves[k].end() });
        (a - b).norm()
    }

    /// The nearest ends. Of equals, the first that is nearest to the way the curves were drawn.
    pub fn nearest(curves: &[Curve; 2]) -> Self {
        let others = [[Tip::End; 2], [Tip::Start; 2], [Tip::Start, Tip::End]].map(Self);
        others.into_iter().fold(Self::AS_DRAWN, |best, joint| {
            if joint.width(curves) < best.width(curves) * (1.0 - SAME_LENGTH) { joint } else { best }
        })
    }

    /// Turns the curves so that the first ends at the gap and the second starts there.
    pub fn orient(self, [first, second]: [Curve; 2]) -> [Curve; 2] {
        [(first, 0), (second, 1)]
            .map(|(curve, k)| if self.0[k] == Self::AS_DRAWN.0[k] { curve } else { curve.reversed() })
    }
}

impl std::fmt::Display for Joint {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0.map(|tip| ["start", "end"][tip as usize]).join(","))
    }
}

impl Item {
    pub fn is_closed(&self) -> bool {
        let size = self.curve.points().map(|p| (p - self.curve.start()).norm()).fold(0.0, f64::max);
        size > 0.0 && (self.curve.end() - self.curve.start()).norm() <= SAME_LENGTH * size
    }
}

impl Drawing {
    fn refusal(&self, message: String, example: &str) -> Error {
        let hint = match self.skipped_summary() {
            Some(skipped) if self.items.len() < 2 => skipped,
            _ if self.items.is_empty() => "expected SVG paths, DXF curves, splines in JSON, or rows of numbers".into(),
            _ => format!("`varicurve list {}` shows them; choose with --pick {example}", self.name),
        };
        Error::new(ErrorKind::File, format!("{} {message}", self.name)).with_hint(hint)
    }

    /// The place among the items of the curve with this number, counted from 1, or this name.
    pub fn find(&self, label: &str) -> Result<usize> {
        let named: Vec<_> = (0..self.items.len())
            .filter(|&k| self.items[k].name.eq_ignore_ascii_case(label) && !label.is_empty())
            .collect();
        match (label.parse::<usize>(), &named[..]) {
            (Ok(number), _) if (1..=self.items.len()).contains(&number) => Ok(number - 1),
            (_, &[only]) => Ok(only),
            (_, []) => Err(self.refusal(format!("has {} curves, and none is `{label}`", self.items.len()), "1,2")),
            _ => Err(self.refusal(format!("has {} curves named `{label}`", named.len()), "1,2")),
        }
    }

    /// The places of `count` curves, if the choice is plain: there are no others, or the others are
    /// closed or not drawn. A lone open curve is joined to itself.
    pub fn obvious(&self, count: usize) -> Result<Vec<usize>> {
        let such =
            |keep: &dyn Fn(&Item) -> bool| (0..self.items.len()).filter(|&k| keep(&self.items[k])).collect::<Vec<_>>();
        let choices = [such(&|_| true), such(&|item| item.is_drawn), such(&|item| item.is_drawn && !item.is_closed())];
        let lone = (self.items.len() == 1 && (count == 1 || !self.has_lost_curve)).then(|| vec![0; count]);
        choices.into_iter().find(|choice| choice.len() == count).or(lone).ok_or_else(|| {
            let needed = if count == 1 { "one is" } else { "two are" };
            self.refusal(format!("holds {} readable curves, and {needed} needed", self.items.len()), "1,2")
        })
    }
}
