//! What `heal` did, as text.

use std::fmt;

use crate::base::decimal::significant;
use crate::base::geometry::Point;
use crate::tools::heal::{Healing, MendKind};

impl Healing {
    /// Such as `3 gaps closed (2 line, 1 curve), 0 ends left open`.
    pub fn summary(&self) -> String {
        let of_kind = |kind: MendKind| self.mends.iter().filter(|mend| mend.kind == kind).count();
        let kinds = MendKind::ALL.into_iter().filter(|&kind| of_kind(kind) > 0);
        let kinds: Vec<_> = kinds.map(|kind| format!("{} {}", of_kind(kind), kind.name())).collect();
        let kinds = if kinds.is_empty() { String::new() } else { format!(" ({})", kinds.join(", ")) };
        format!(
            "{} closed{kinds}, {} left open",
            counted(self.mends.len(), "gap"),
            counted(self.open_ends.len(), "end")
        )
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl fmt::Display for Healing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dimension = self.dimension();
        let point =
            |point: Point| point.iter().take(dimension).map(|&x| significant(x, 9)).collect::<Vec<_>>().join(", ");
        let named = |names: &[String]| {
            let known: Vec<_> =
                names.iter().filter(|name| !name.is_empty()).map(|name| format!("\"{name}\"")).collect();
            if known.is_empty() { String::new() } else { format!(" of {}", known.join(" and ")) }
        };
        for mend in &self.mends {
            let [from, to] = [mend.curve.start(), mend.curve.end()];
            let width = significant((to - from).norm(), 3);
            write!(
                f,
                "{:8}({}) to ({}){}, {width} apart",
                mend.kind.name(),
                point(from),
                point(to),
                named(&mend.names)
            )?;
            writeln!(f, "{}", mend.remark.as_ref().map(|remark| format!(": {remark}")).unwrap_or_default())?;
        }
        for end in &self.open_ends {
            writeln!(
                f,
                "{:8}({}){}: {}",
                "open",
                point(end.point),
                named(std::slice::from_ref(&end.name)),
                end.reason
            )?;
        }
        if !(self.mends.is_empty() && self.open_ends.is_empty()) {
            writeln!(f)?;
        }

        writeln!(f, "{:17}{}", "result", self.summary())?;
        writeln!(f, "{:17}{} before, {} after", "closed contours", self.closed_before, self.closed_after)?;
        let [snap, max_gap] = [self.distances.snap, self.distances.max_gap].map(|distance| significant(distance, 6));
        writeln!(f, "{:17}--snap {snap} --max-gap {max_gap}", "distances")?;
        let resting = (!self.resting_ends.is_empty())
            .then(|| format!("{} on other curves", counted(self.resting_ends.len(), "end")));
        let curves = self.left_alone.iter().map(|(reason, &count)| format!("{} ({reason})", counted(count, "curve")));
        let alone: Vec<_> = resting.into_iter().chain(curves).collect();
        if !alone.is_empty() {
            writeln!(f, "{:17}{}", "left alone", alone.join(", "))?;
        }
        Ok(())
    }
}
