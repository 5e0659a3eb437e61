//! Equal gaps are seldom accidents. They are tabs that hold a part in its sheet, the bridges of a hinge, or dashes.

/// Among many gaps some are equal by chance. So equal ones are counted beside those within this share of their width.
const SIMILAR: f64 = 0.2;

/// Gaps are a row if they differ by at most the one share of their width, and are the other share of the similar gaps.
struct Likeness {
    difference: f64,
    of_similar: f64,
}

/// For widths whose coordinates were rounded, and for those that were typed.
const LIKENESSES: [Likeness; 2] =
    [Likeness { difference: 0.01, of_similar: 0.5 }, Likeness { difference: 1e-4, of_similar: 0.125 }];

/// A gap by its number, with the group of gaps that it is compared with.
pub(super) struct Width {
    pub gap: usize,
    pub group: usize,
    pub width: f64,
}

/// The gaps that are among at least so many equal ones of their group.
pub(super) fn in_rows(mut widths: Vec<Width>, fewest: usize) -> Vec<usize> {
    widths.sort_by(|a, b| a.group.cmp(&b.group).then(a.width.total_cmp(&b.width)));
    let mut found = Vec::new();
    for group in widths.chunk_by(|a, b| a.group == b.group) {
        let within = |width: f64, share: f64| {
            let [from, to] =
                [1.0 - share, 1.0 + share].map(|factor| group.partition_point(|own| own.width < factor * width));
            to - from
        };
        let is_in_row = |own: &&Width| {
            LIKENESSES.iter().any(|likeness| {
                let equal = within(own.width, likeness.difference);
                equal >= fewest && equal as f64 >= likeness.of_similar * within(own.width, SIMILAR) as f64
            })
        };
        found.extend(group.iter().filter(is_in_row).map(|own| own.gap));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_widths_stand_out_among_random_ones_and_those_do_not() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut found = |count: usize, typed: usize| {
            let widths = (0..count).map(|gap| Width {
                gap,
                group: 0,
                width: if gap < typed { 0.4 } else { 0.3 + 0.3 * random.f64() },
            });
            in_rows(widths.collect(), 3)
        };
        assert_eq!(found(30, 4), [0, 1, 2, 3]);
        assert!(found(5000, 0).is_empty());
    }
}
