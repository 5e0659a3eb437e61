//! A gap with the rank of its equations. What the user left open is made generic.

use crate::error::Result;
use crate::gap::{Filler, Gap, Posed};
use crate::geometry::{Curve, Dim, Ends, Shape};
use crate::roots::rank;
use crate::solve::Rank;

/// The lengths of the legs of generic curves. Later ones serve where L has no value on the first.
const LEG_LENGTHS: [f64; 3] = [1.0, 0.125, 8.0];
/// A cubic has this many control points.
const FEWEST_POINTS: usize = 4;

pub(super) struct Counted {
    pub filler: Filler,
    pub gap: Gap,
    pub rank: Rank,
}

impl Counted {
    pub fn new(mut posed: Posed) -> Result<Self> {
        posed.parameters.make_generic();
        let ends = posed.ends.take();
        let filler = Filler::new(posed)?;
        let count = |ends: Ends| -> Result<(Gap, Rank)> {
            let gap = filler.gap(ends)?;
            let rank = filler.with_case(&gap, rank)?;
            Ok((gap, rank))
        };
        let generic = |leg| generic_ends(&filler, leg).and_then(count);
        let (gap, rank) = match ends {
            Some(ends) => count(ends)?,
            None => {
                LEG_LENGTHS[1..].iter().fold(generic(LEG_LENGTHS[0]), |found, &leg| found.or_else(|_| generic(leg)))?
            }
        };
        Ok(Self { filler, gap, rank })
    }
}

/// Curves in general position, with legs of about the given length.
fn generic_ends(filler: &Filler, leg: f64) -> Result<Ends> {
    let formulation = &filler.model.formulation;
    let dim = formulation.dim();
    let count = filler.visible_points().max(FEWEST_POINTS);
    let mut random = fastrand::Rng::with_seed(4);
    let mut curve = |first: f64| {
        let mut jitter = || f64::from(random.i32(-400..400)) / 1000.0;
        let point = |k| {
            [first + k as f64 + jitter(), 0.7 + jitter(), if dim == Dim::Two { 0.0 } else { jitter() }].map(|x| x * leg)
        };
        Curve::from_points(dim, (0..count).map(point).collect(), Shape::default())
    };
    Ends::new([curve(2.0 - count as f64)?, curve(formulation.n().into())?])
}
