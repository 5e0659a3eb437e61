//! Narrow bands whose rows are all stored at one width, so that loops over a row unroll.
//!
//! The widths are those that second differences give in 2D and 3D.

use crate::base::number::{Lanes, array_of};

/// Those of second differences in 2D and in 3D. Each costs a copy of the code, and needs an arm in [`at_width`].
pub(super) const WIDTHS: [usize; 2] = [5, 7];

/// Double-doubles gain nothing by it.
pub(super) const fn is_unrolled<T: Lanes>() -> bool {
    T::ROUNDING == 1.0
}

/// Evaluates an expression with the width of a profile as a constant. It gives `None` if that is not unrolled.
macro_rules! at_width {
    ($profile:expr, $number:ty, $width:ident => $work:expr) => {
        match $profile.width() {
            Some(5) if const { super::band::is_unrolled::<$number>() } => {
                const $width: usize = 5;
                Some($work)
            }
            Some(7) if const { super::band::is_unrolled::<$number>() } => {
                const $width: usize = 7;
                Some($work)
            }
            _ => None,
        }
    };
}

pub(super) use at_width;

/// The window one row further down, with this as its last entry.
#[inline(always)]
pub(super) fn advanced<T: Copy, const W: usize>(window: [T; W], last: T) -> [T; W] {
    array_of(|k| if k + 1 < W { window[k + 1] } else { last })
}

/// The window one row further up, with this as its first entry.
#[inline(always)]
pub(super) fn receded<T: Copy, const W: usize>(window: [T; W], first: T) -> [T; W] {
    array_of(|k| if k > 0 { window[k - 1] } else { first })
}

/// Sets each size to the sum of the magnitudes in its whole row, each times the reach of its column: the size of its unknown
/// and its scale together.
#[inline(always)]
pub(super) fn row_sizes<T: Lanes, const W: usize>(matrix: &[T], x: &[T], scales: &[T], sizes: &mut [T]) {
    let last = W - 1;
    let mut reaches = [T::zero(); W];
    let mut open = [T::zero(); W];
    for (i, (row, (x, &scale))) in matrix.as_chunks::<W>().0.iter().zip(x.iter().zip(scales)).enumerate() {
        let own = x.magnitude() + scale;
        reaches = advanced(reaches, own);
        open = advanced(open, row[last].magnitude() * own);
        for k in 0..last {
            open[last] = open[last] + row[k].magnitude() * reaches[k];
            open[k] = open[k] + row[k].magnitude() * own;
        }
        if let Some(size) = sizes.get_mut(i.wrapping_sub(last)) {
            *size = open[0];
        }
    }
    let count = sizes.len();
    sizes[count - W..].copy_from_slice(&open);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_s_size_takes_in_the_entries_above_the_diagonal() {
        for count in [5, 6, 13] {
            let entry = |i: usize, j: usize| if i.abs_diff(j) < 5 { (i * j) as f64 - (i + j) as f64 } else { 0.0 };
            let stored = |place: usize| (place / 5 + place % 5).checked_sub(4).map_or(0.0, |j| entry(place / 5, j));
            let matrix: Vec<f64> = (0..5 * count).map(stored).collect();
            let reach: Vec<f64> = (0..count).map(|j| (1 + j % 3) as f64).collect();
            let mut sizes = vec![f64::NAN; count];
            row_sizes::<f64, 5>(
                &matrix,
                &reach.iter().map(|own| 0.5 - own).collect::<Vec<_>>(),
                &vec![0.5; count],
                &mut sizes,
            );
            let dense = |i| (0..count).map(|j| entry(i, j).abs() * reach[j]).sum::<f64>();
            assert_eq!(sizes, (0..count).map(dense).collect::<Vec<_>>());
        }
    }
}
