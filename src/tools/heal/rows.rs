//! Equal gaps are seldom accidents. They are tabs that hold a part in its sheet, the bridges of a hinge, or dashes.

/// Widths that differ by no more than this share are equal, after the rounding of coordinates.
const EQUAL: f64 = 0.01;
/// Equal gaps must be most of those within this share of their width. Among many gaps, some are equal by chance.
const SIMILAR: f64 = 0.2;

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
            let equal = within(own.width, EQUAL);
            equal >= fewest && 2 * equal >= within(own.width, SIMILAR)
        };
        found.extend(group.iter().filter(is_in_row).map(|own| own.gap));
    }
    found
}
