//! The steps of a descent for a narrow band whose rows are all stored at one width, so that their loops unroll.
//!
//! Each does the arithmetic of its general form in the same order. The zeros that fill a row up change no result.

use super::pivots::PivotTest;
use crate::base::number::{Lanes, array_of};

/// Those of second differences in 2D and in 3D. Each costs a copy of the code here, and needs an arm in [`at_width`].
pub(super) const WIDTHS: [usize; 2] = [5, 7];

/// Calls a function of this module at the width of a profile. It gives `None` if there is no such width.
/// Double-doubles gain nothing by that.
macro_rules! at_width {
    ($profile:expr, $function:ident::<$number:ty>($($argument:expr),*)) => {
        match $profile.width() {
            Some(5) if const { <$number>::ROUNDING == 1.0 } => Some($function::<$number, 5>($($argument),*)),
            Some(7) if const { <$number>::ROUNDING == 1.0 } => Some($function::<$number, 7>($($argument),*)),
            _ => None,
        }
    };
}

pub(super) use at_width;

/// The window one row further down, with this as its last entry.
#[inline(always)]
fn advanced<T: Copy, const W: usize>(window: [T; W], last: T) -> [T; W] {
    array_of(|k| if k + 1 < W { window[k + 1] } else { last })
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

/// Works out L and 1/D for all rows but the first `W - 1`, with `shift × metric` added to the diagonal.
#[inline(always)]
pub(super) fn eliminate_rows<T: Lanes, const W: usize>(
    matrix: &[T],
    lower: &mut [T],
    metric: &[T],
    shift: T,
    pivots: &mut PivotTest<T>,
) {
    let last = W - 1;
    let rows = lower.as_chunks_mut::<W>().0;
    for (i, (given, &metric)) in matrix.as_chunks::<W>().0[last..].iter().zip(&metric[last..]).enumerate() {
        let Some(window) = rows[i..].first_chunk_mut::<W>() else { return };
        let mut row = *given;
        for k in 1..last {
            for j in 0..k {
                row[k] = row[k] - row[j] * window[k][last - k + j];
            }
        }
        let mut pivot = given[last] + shift * metric;
        for k in 0..last {
            let scaled = row[k] * window[k][last];
            pivot = pivot - scaled * row[k];
            window[last][k] = scaled;
        }
        window[last][last] = pivot.recip();
        pivots.see(pivot, given[last], metric);
    }
}

/// Divides by L.
#[inline(always)]
pub(super) fn substitute_down<T: Lanes, const W: usize>(lower: &[T], x: &mut [T]) {
    let mut known = [T::zero(); W];
    for (row, x) in lower.as_chunks::<W>().0.iter().zip(x) {
        let mut rest = *x;
        for k in 0..W - 1 {
            rest = rest - row[k] * known[k + 1];
        }
        *x = rest;
        known = advanced(known, rest);
    }
}

/// Divides by Lᵀ.
#[inline(always)]
pub(super) fn substitute_up<T: Lanes, const W: usize>(lower: &[T], x: &mut [T]) {
    let last = W - 1;
    let rows = lower.as_chunks::<W>().0;
    let x = &mut x[..rows.len()];
    let Some(mut open) = x.last_chunk::<W>().copied() else { return };
    for (i, row) in rows.iter().enumerate().rev() {
        let known = open[last];
        x[i] = known;
        for k in (0..last).rev() {
            open[k + 1] = open[k] - row[k] * known;
        }
        open[0] = if i >= W { x[i - W] } else { T::zero() };
    }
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
