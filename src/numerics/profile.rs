//! The shape of a symmetric matrix that stores each row from its first entry to the diagonal. A band is the usual
//! case; a few long rows, as from a constraint between distant points, cost little more.

use std::ops::Range;

use super::band::WIDTHS;

#[derive(Clone, Debug, Default)]
pub(crate) struct Profile {
    rows: Vec<RowPlaces>,
    width: Option<usize>,
}

/// The places in the storage of a row's first entry, and of its diagonal one.
#[derive(Clone, Copy, Debug)]
pub(super) struct RowPlaces {
    pub first: usize,
    pub diagonal: usize,
}

impl Profile {
    /// From the first column of each row.
    pub fn new(firsts: &[usize]) -> Self {
        Self::at_width(firsts, None)
    }

    /// The same, but each row of a narrow band gets as much room as any other. What it does not use must stay zero.
    pub fn padded(firsts: &[usize]) -> Self {
        let longest = firsts.iter().enumerate().map(|(i, first)| i + 1 - first).max().unwrap_or(0);
        Self::at_width(firsts, WIDTHS.into_iter().find(|width| (longest..=firsts.len()).contains(width)))
    }

    fn at_width(firsts: &[usize], width: Option<usize>) -> Self {
        let mut end = 0;
        let places = |(i, first): (usize, &usize)| {
            let length = i + 1 - first;
            end += width.unwrap_or(length);
            RowPlaces { first: end - length, diagonal: end - 1 }
        };
        Self { rows: firsts.iter().enumerate().map(places).collect(), width }
    }

    /// Adds a row with this first column to a profile that is not padded.
    pub fn push(&mut self, first: usize) {
        let start = self.entries();
        self.rows.push(RowPlaces { first: start, diagonal: start + self.size() - first });
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// The room of each row, if that is the same for all. There are then at least as many rows.
    #[inline(always)]
    pub(super) fn width(&self) -> Option<usize> {
        self.width
    }

    /// The length of the storage.
    pub fn entries(&self) -> usize {
        self.rows.last().map_or(0, |row| row.diagonal + 1)
    }

    /// The first column of a row, and its place in the storage.
    #[inline(always)]
    pub fn row(&self, i: usize) -> (usize, Range<usize>) {
        let RowPlaces { first, diagonal } = self.rows[i];
        (i - (diagonal - first), first..diagonal + 1)
    }

    #[inline(always)]
    pub(super) fn places(&self, rows: Range<usize>) -> &[RowPlaces] {
        &self.rows[rows]
    }

    /// For `column <= row`, within the profile.
    #[inline(always)]
    pub fn place(&self, row: usize, column: usize) -> usize {
        self.rows[row].diagonal - (row - column)
    }

    /// The place of each entry of the diagonal.
    #[inline(always)]
    pub fn diagonal(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().map(|row| row.diagonal)
    }

    /// A bound on the multiplications of one factorisation.
    pub fn cost(&self) -> usize {
        let mut starts = Vec::with_capacity(self.size());
        let mut start = 0;
        let mut cost = 0;
        for i in 0..self.size() {
            let (first, range) = self.row(i);
            starts.push(start);
            cost += start - starts[first];
            start += range.len();
        }
        cost
    }
}
