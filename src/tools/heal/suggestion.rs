//! A change that is not made, and the flags that would make it.

use super::doubt::Doubt;
use super::mend::{Mend, MendKind};
use super::options::HealOptions;
use super::repair::Repair;
use crate::base::decimal::significant;

/// A change that was not made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suggestion {
    /// What would be done.
    pub mend: Mend,
    pub(crate) doubt: Doubt,
    pub(crate) flags: String,
}

impl Suggestion {
    pub(super) fn new(repair: Repair, doubt: Doubt, options: &HealOptions) -> Self {
        let (reach, mend) = (repair.reach(), repair.mend);
        let name = if mend.kind == MendKind::Snap { "snap" } else { "max-gap" };
        let distance = (doubt != Doubt::NotAllowed).then(|| format!("--{name} {}", rounded_up(reach)));
        let allowed = MendKind::ALL.into_iter().filter(|&kind| kind == mend.kind || options.allows(kind));
        let kinds = (!options.allows(mend.kind))
            .then(|| format!("--allow {}", allowed.map(MendKind::name).collect::<Vec<_>>().join(",")));
        Self { mend, doubt, flags: distance.into_iter().chain(kinds).collect::<Vec<_>>().join(" ") }
    }

    /// Why it was not made, in words.
    pub fn reason(&self) -> String {
        self.doubt.to_string()
    }

    /// The flags of `varicurve heal` that make it, such as `--max-gap 0.61`. They also make any other change within that distance.
    pub fn flags(&self) -> &str {
        &self.flags
    }
}

/// The next number of two digits that is clearly greater.
fn rounded_up(distance: f64) -> String {
    const CLEARLY: f64 = 1.0 + 1e-6;
    let step = 10f64.powf(distance.max(f64::MIN_POSITIVE).log10().floor() - 1.0);
    significant((CLEARLY * distance / step).ceil() * step, 3)
}
