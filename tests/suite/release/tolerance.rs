//! How far a number may move from its recording.

/// In a transcript, a line such as `~ search` gives the tolerance of the command below it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tolerance {
    /// For a root that is sharp to rounding. It is well above what another order of operations
    /// changes, and well below what another formula does.
    #[default]
    Rounding,
    /// For an answer that depends on where a search stops. A constraint along the curve holds to
    /// 1e-6, and the constants of a fit or a pattern lie at flat optima. This is a hundred times that.
    Search,
    /// For a search whose control points can also slide along the curve at almost no cost. Rounding
    /// alone moves those of `figure-eight` by 2e-4. The measures of the shape are held as by `Search`.
    Sliding,
}

impl Tolerance {
    pub fn named(name: &str) -> Self {
        match name {
            "search" => Self::Search,
            "sliding" => Self::Sliding,
            _ => panic!("there is no tolerance `{name}`"),
        }
    }

    /// Relative to the number, or to 1 if that is more; no recorded curve is smaller than 1.
    fn share(self, path: &str) -> f64 {
        let is_position = path.contains("/control_points/") || path.contains("/unknowns/");
        match self {
            Self::Rounding => 1e-8,
            Self::Sliding if is_position => 5e-3,
            Self::Search | Self::Sliding => 1e-4,
        }
    }

    pub fn allows_number(self, path: &str, then: f64, now: f64) -> bool {
        /// A residual is rounding noise, so only its order of magnitude means anything.
        const SMALL_RESIDUAL: f64 = 1e-9;

        if path.ends_with("/residual") {
            return (0.0..=SMALL_RESIDUAL.max(10.0 * then)).contains(&now);
        }
        (now - then).abs() <= self.share(path) * then.abs().max(1.0)
    }

    /// Numbers count as numbers in a line of `list`, in the root of a report, and in any text of a search.
    /// The figures in a search's notes are free, since they count its starts or are rounded to a few digits.
    pub fn allows_text(self, path: &str, then: &str, now: &str) -> bool {
        let is_listed_curve = then.contains("from (") || then.contains("closed at (");
        if self == Self::Rounding && !is_listed_curve && !path.ends_with("/root") {
            return then == now;
        }
        let allows_word = |(then, now): (&str, &str)| match (then.parse(), now.parse()) {
            (Ok(then), Ok(now)) => path.ends_with("/notes") || self.allows_number(path, then, now),
            _ => then == now,
        };
        words(then).count() == words(now).count() && words(then).zip(words(now)).all(allows_word)
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', ',', '(', ')']).map(|word| word.trim_end_matches(['.', ':', ';', '%']))
}
