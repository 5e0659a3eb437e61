//! What `heal` did, as text.

use std::fmt;

use crate::base::decimal::significant;
use crate::base::geometry::Point;
use crate::tools::heal::{Healing, Mend, MendKind, OpenReason, Removal, counted};

impl Healing {
    /// Such as `3 gaps closed (2 line, 1 curve), 0 ends left open`.
    pub fn summary(&self) -> String {
        let of_kind = |kind: MendKind| self.mends.iter().filter(|mend| mend.kind == kind).count();
        let kinds = MendKind::ALL.into_iter().filter(|&kind| of_kind(kind) > 0);
        let kinds: Vec<_> = kinds.map(|kind| format!("{} {}", of_kind(kind), kind.name())).collect();
        let kinds = if kinds.is_empty() { String::new() } else { format!(" ({})", kinds.join(", ")) };
        let suggested =
            (!self.suggestions.is_empty()).then(|| format!(", {}", counted(self.suggestions.len(), "suggestion")));
        let [closed, open] = [counted(self.mends.len(), "gap"), counted(self.open_ends.len(), "end")];
        format!("{closed} closed{kinds}, {open} left open{}", suggested.unwrap_or_default())
    }
}

impl fmt::Display for Healing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_places(f)?;
        if !(self.mends.is_empty() && self.removed.is_empty() && self.open_ends.is_empty()) {
            writeln!(f)?;
        }
        self.write_totals(f)
    }
}

impl Healing {
    /// A line for each change, suggestion and open end.
    fn write_places(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dimension = self.dimension();
        let point =
            |point: Point| point.iter().take(dimension).map(|&x| significant(x, 9)).collect::<Vec<_>>().join(", ");
        let named = |names: &[String]| {
            let known: Vec<_> =
                names.iter().filter(|name| !name.is_empty()).map(|name| format!("\"{name}\"")).collect();
            if known.is_empty() { String::new() } else { format!(" of {}", known.join(" and ")) }
        };
        let gap = |mend: &Mend| {
            let [from, to] = [mend.curve.start(), mend.curve.end()].map(point);
            format!("({from}) to ({to}){}, {} apart", named(&mend.names), significant(mend.width(), 3))
        };

        for mend in &self.mends {
            let remark = mend.remark.as_ref().map(|remark| format!(": {remark}"));
            writeln!(f, "{:8}{}{}", mend.kind.name(), gap(mend), remark.unwrap_or_default())?;
        }
        for own in &self.removed {
            let [from, to] = [own.curve.start(), own.curve.end()].map(point);
            writeln!(
                f,
                "{:8}({from}) to ({to}){}, {} long",
                "remove",
                named(std::slice::from_ref(&own.name)),
                significant(own.length(), 3)
            )?;
        }

        for own in &self.suggestions {
            writeln!(
                f,
                "{:8}{} {}: {}. {} makes it",
                "suggest",
                own.mend.kind.name(),
                gap(&own.mend),
                own.reason(),
                own.flags()
            )?;
        }
        for end in self.open_ends.iter().filter(|end| !matches!(end.reason, OpenReason::Doubtful(_))) {
            writeln!(
                f,
                "{:8}({}){}: {}",
                "open",
                point(end.point),
                named(std::slice::from_ref(&end.name)),
                end.reason
            )?;
        }
        Ok(())
    }

    fn write_totals(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:17}{}", "result", self.summary())?;
        writeln!(f, "{:17}{} before, {} after", "closed contours", self.closed_before, self.closed_after)?;
        if !self.removed.is_empty() {
            let length = significant(self.removed.iter().map(Removal::length).sum(), 6);
            writeln!(f, "{:17}{}, {length} long in all", "removed", counted(self.removed.len(), "duplicate"))?;
        }
        if self.joined > 0 {
            writeln!(f, "{:17}curves at {}", "joined", counted(self.joined, "joint"))?;
        }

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
