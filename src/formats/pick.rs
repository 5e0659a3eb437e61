//! Choosing two curves from a file, and the ends at which to join them.

use super::drawing::Drawing;
use super::item::{Item, Primitive, Tip, Usage};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Bounds, Curve, Point, Shape, Vec3};

/// Lengths that differ by this share are equal: well above rounding, and far below what can be drawn.
const SAME_LENGTH: f64 = 1e-9;
/// Relative to the size of two curves: ends this near touch, but for the rounding of eight digits.
const SURELY_TOUCHING: f64 = 1e-7;
/// With three or four digits they may be this far apart. Rounding leaves no gap that both curves head straight
/// across, to within the angle, in radians.
const PERHAPS_TOUCHING: f64 = 1e-4;
const STRAIGHT_ACROSS: f64 = 0.01;
/// Up to so many open curves are searched for being one chain with one gap.
const LONGEST_CHAIN: usize = 1000;

/// The ends of the first and the second curve at which the gap lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Joint(pub [Tip; 2]);

/// The unit vector along the last leg, pointing out of the curve.
fn heading(curve: &Curve, tip: Tip) -> Vec3 {
    let away = |point: Point| (tip.of(curve) - point).try_normalize(0.0);
    if tip == Tip::Start { curve.points().find_map(away) } else { curve.points().rev().find_map(away) }
        .unwrap_or_default()
}

impl Joint {
    pub const AS_DRAWN: Self = Self([Tip::End, Tip::Start]);
    /// In the order in which they are preferred.
    const ALL: [Self; 4] = [Self::AS_DRAWN, Self([Tip::End; 2]), Self([Tip::Start; 2]), Self([Tip::Start, Tip::End])];

    fn chord(self, curves: [&Curve; 2]) -> Vec3 {
        self.0[1].of(curves[1]) - self.0[0].of(curves[0])
    }

    /// Whether these ends are one point but for rounding.
    fn touches(self, curves: [&Curve; 2], size: f64) -> bool {
        let chord = self.chord(curves);
        let is_straight_across = || {
            let ahead = [heading(curves[0], self.0[0]), -heading(curves[1], self.0[1])];
            ahead.iter().all(|ahead| (ahead - chord.normalize()).norm() < STRAIGHT_ACROSS)
        };
        chord.norm() <= SURELY_TOUCHING * size || (chord.norm() <= PERHAPS_TOUCHING * size && !is_straight_across())
    }

    pub fn touching(curves: [&Curve; 2]) -> Vec<Self> {
        let size = curves.iter().map(|curve| Bounds::of(curve.points()).diagonal()).sum::<f64>();
        Self::ALL.into_iter().filter(|joint| joint.touches(curves, size)).collect()
    }

    /// The nearest ends that touch neither end of the other curve. `None` if there are none.
    pub fn nearest(curves: [&Curve; 2]) -> Option<Self> {
        let touching = Self::touching(curves);
        let is_open = |joint: &Self| touching.iter().all(|taken| taken.0[0] != joint.0[0] && taken.0[1] != joint.0[1]);
        let width = |joint: Self| joint.chord(curves).norm();
        Self::ALL
            .into_iter()
            .filter(is_open)
            .reduce(|best, joint| if width(joint) < width(best) * (1.0 - SAME_LENGTH) { joint } else { best })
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

/// The curves of a file that are plainly meant.
pub(crate) struct Picked {
    pub items: Vec<usize>,
    /// The ends, where the rest of the drawing settles them.
    pub joint: Option<Joint>,
}

impl Drawing {
    fn refusal(&self, message: String) -> Error {
        let hint = match self.skipped_summary() {
            Some(skipped) if self.items.len() < 2 => skipped,
            _ if self.items.is_empty() => "expected SVG paths, DXF curves, splines in JSON, or rows of numbers".into(),
            _ if self.items[0].about.primitive == Primitive::List => {
                format!("`varicurve list {}` shows them; choose with --pick 1,2", self.name)
            }
            _ => format!(
                "`varicurve list {0}` shows them; choose with --pick 1,2, or close all gaps with `varicurve heal {0}`",
                self.name
            ),
        };
        Error::new(ErrorKind::File, format!("{} {message}", self.name)).with_hint(hint)
    }

    /// The place among the items of the curve with this number, counted from 1, or this name.
    pub fn find(&self, label: &str) -> Result<usize> {
        let named = self.such(|item| item.about.name.eq_ignore_ascii_case(label) && !label.is_empty());
        match (label.parse::<usize>(), &named[..]) {
            (Ok(number), _) if (1..=self.items.len()).contains(&number) => Ok(number - 1),
            (_, &[only]) => Ok(only),
            (_, []) => Err(self.refusal(format!("has {} curves, and none is `{label}`", self.items.len()))),
            _ => Err(self.refusal(format!("has {} curves named `{label}`", named.len()))),
        }
    }

    pub fn such(&self, keep: impl Fn(&Item) -> bool) -> Vec<usize> {
        (0..self.items.len()).filter(|&k| keep(&self.items[k])).collect()
    }

    /// The places of `count` curves, if the choice is plain: the others are closed or not drawn, or all make
    /// one chain with two loose ends. A lone open curve is joined to itself.
    pub fn obvious(&self, count: usize) -> Result<Picked> {
        let open = self.such(|item| item.is_drawn() && !item.is_closed());
        let outlines = self.such(|item| item.usage() < Usage::Guide && !item.is_closed());
        let may_join_itself = count == 1 || !self.has_lost_curve;
        let exactly = |items: &Vec<usize>| (items.len() == count).then(|| items.clone());
        let lone = |items: &Vec<usize>| (items.len() == 1 && may_join_itself).then(|| vec![items[0]; count]);
        let [drawn, all] = [self.such(Item::is_drawn), self.such(|_| true)];
        let choices = [exactly(&open), exactly(&outlines), lone(&open), exactly(&drawn), exactly(&all), lone(&all)];
        let plain = choices.into_iter().flatten().next().map(|items| Picked { items, joint: None });
        plain.or_else(|| self.ends_of_chain(&outlines).filter(|_| count == 2 && may_join_itself)).ok_or_else(|| {
            let needed = if count == 1 { "one is" } else { "two are" };
            self.refusal(format!("holds {} readable curves, and {needed} needed", self.items.len()))
        })
    }

    fn ends_of_chain(&self, open: &[usize]) -> Option<Picked> {
        if open.len() > LONGEST_CHAIN {
            return None;
        }
        let size = Bounds::of(open.iter().flat_map(|&k| self.items[k].curve.points())).diagonal();
        let ends = || open.iter().flat_map(|&k| [(k, Tip::End), (k, Tip::Start)]);
        let is_loose = |&(own, tip): &(usize, Tip)| {
            let touches =
                |(other, theirs)| Joint([tip, theirs]).touches([own, other].map(|k| &self.items[k].curve), size);
            !ends().filter(|&(other, _)| other != own).any(touches)
        };
        let [(first, tip), (second, theirs)] = ends().filter(is_loose).collect::<Vec<_>>()[..] else { return None };
        Some(Picked { items: vec![first, second], joint: Some(Joint([tip, theirs])) })
    }

    /// Where one list of points is wanted, blocks that only a blank row or a label parts are one.
    pub fn join_blocks(&mut self) -> Result<()> {
        let [first, rest @ ..] = &self.items[..] else { return Ok(()) };
        if rest.is_empty() || !rest.iter().all(|item| item.about.may_continue) {
            return Ok(());
        }
        let curves = || self.items.iter().map(|item| &item.curve);
        let points = curves().flat_map(Curve::points).map(Into::into).collect();
        let weights =
            curves().flat_map(|curve| (0..curve.points().len()).map(|k| curve.weights().map_or(1.0, |w| w[k])));
        let curve = Curve::from_points(
            first.curve.dim(),
            points,
            Shape { weights: Some(weights.collect()), ..Shape::default() },
        )?;
        self.notes.push(format!(
            "{}: its {} blocks of rows are taken as one list. --pick chooses one.",
            self.name,
            self.items.len()
        ));
        self.items.truncate(1);
        self.items[0].curve = curve;
        Ok(())
    }
}
