//! The fair curve of each outline, with what the user should know of it.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::contours::chains;
use super::options::SmoothOptions;
use super::outliers::screen;
use crate::base::decimal::significant;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Bounds, Curve};
use crate::base::monitor::{Progress, Stage};
use crate::base::parallel;
use crate::fit::{FairCurve, FairFigures, FairingOptions, Outline, Provenance};
use crate::formats::{Appearance, Chain, Item, Primitive};

/// Of the tolerance: drawn curves are followed this closely, and the fair curve has the rest.
pub(super) const FLATNESS: f64 = 0.01;
/// Of the size of the curves, and of their coordinates: a smaller tolerance is lost in rounding.
const LEAST_OF_SIZE: f64 = 1e-8;
const LEAST_OF_COORDINATES: f64 = 1e-13;
/// Ends that are nearer than so many of their last steps look closed.
const CLOSING_STEPS: f64 = 2.0;
/// Normal noise stays within about so many deviations. Within the lower number, a curve must follow it.
const DEVIATIONS: f64 = 4.0;
const TIGHT_DEVIATIONS: f64 = 2.5;

/// One outline of a [`Smoothing`](crate::Smoothing). It displays as the command line prints it.
#[derive(Clone, Debug)]
pub struct Smoothed {
    pub(crate) outline: Outline,
    /// `None` if no curve was found within the tolerance.
    pub(crate) fair: Option<FairCurve>,
    pub(crate) notes: Vec<String>,
    pub(super) appearance: Appearance,
}

/// One for each outline that these items make.
pub(super) fn smooth(
    items: &[Item],
    members: &[usize],
    options: &SmoothOptions,
    progress: Progress,
) -> Result<Vec<Smoothed>> {
    let tolerance = options.tolerance;
    let bounds = Bounds::of(members.iter().flat_map(|&item| items[item].curve.points()));
    let chains = chains(items, members);
    if chains.is_empty() {
        return Err(Error::new(ErrorKind::Curve, "there is no curve to smooth")
            .with_hint("`varicurve list FILE` shows what a file holds"));
    }
    let least = (LEAST_OF_SIZE * bounds.diagonal()).max(LEAST_OF_COORDINATES * bounds.magnitude());
    if tolerance < least {
        return Err(Error::new(
            ErrorKind::Limit,
            format!("a tolerance of {tolerance:e} is too small for these curves"),
        )
        .with_hint(format!("the least is {least:.1e}")));
    }

    // No curve needs more room than its own size.
    let tolerance = tolerance.min(bounds.diagonal());
    let is_list = |&item: &usize| items[item].about.primitive == Primitive::List;
    let flatness = if members.iter().all(is_list) { 0.0 } else { FLATNESS * tolerance };
    let done = AtomicUsize::new(0);
    let smoothed = |chain: &Chain| {
        let mut numbered = chain.outline(items, flatness, options.closed);
        let notes = Vec::from_iter(screen(&mut numbered, tolerance, options.drop_outliers));
        let outline = numbered.outline;
        let fairing = FairingOptions {
            tolerance: tolerance - flatness,
            corner_angle: options.corner_angle.to_radians(),
            holds_ends: options.fix_ends || outline.provenance == Provenance::Drawn,
        };
        let smoothed = Smoothed::new(outline, chain.appearance(items), fairing, notes);
        progress(Stage { name: "curves", done: done.fetch_add(1, Ordering::Relaxed) + 1, total: chains.len() });
        smoothed
    };
    parallel::map(chains.iter(), smoothed).into_iter().collect()
}

impl Smoothed {
    /// The fair curve, if one was found within the tolerance.
    pub fn curve(&self) -> Option<&Curve> {
        self.fair.as_ref().map(|fair| &fair.curve)
    }

    /// What was measured on that curve.
    pub fn figures(&self) -> Option<FairFigures> {
        self.fair.as_ref().map(|fair| fair.figures)
    }

    /// The corners that it keeps. In 2D, z is zero.
    pub fn corners(&self) -> impl Iterator<Item = [f64; 3]> {
        self.fair.iter().flat_map(|fair| &fair.corners).map(|&corner| corner.into())
    }

    /// Sentences for the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    fn new(outline: Outline, appearance: Appearance, options: FairingOptions, mut notes: Vec<String>) -> Result<Self> {
        if looks_closed(&outline) {
            notes.push("The ends are near each other, but stay apart. --closed joins them.".into());
        }
        let fair = outline.faired(options)?;
        if fair.is_none() {
            notes.push("No curve was found within the tolerance.".into());
        }
        if let Some(noise) =
            outline.noise().filter(|noise| fair.is_none() || TIGHT_DEVIATIONS * noise > options.tolerance)
        {
            let [noise, enough] = [noise, DEVIATIONS * noise].map(|distance| significant(distance, 2));
            notes.push(format!(
                "The points have a noise of about {noise}. To smooth that away takes a tolerance of about {enough}."
            ));
        }
        if let Some(figures) =
            fair.as_ref().map(|fair| fair.figures).filter(|own| own.stray > options.tolerance / (1.0 - FLATNESS))
        {
            notes.push(format!(
                "Between samples that are far apart for this tolerance, the curve is up to {} from their polyline.",
                significant(figures.stray, 3)
            ));
        }
        Ok(Self { outline, fair, notes, appearance })
    }
}

fn looks_closed(outline: &Outline) -> bool {
    match outline.points[..] {
        [first, second, _, _, .., before, last] if !outline.is_closed && outline.provenance == Provenance::Sampled => {
            (last - first).norm() < CLOSING_STEPS * (second - first).norm().max((last - before).norm())
        }
        _ => false,
    }
}
