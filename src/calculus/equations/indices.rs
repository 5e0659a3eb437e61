//! The indices at which a general formula holds.

use std::fmt;
use std::ops::RangeInclusive;

/// Stretches that are not empty, rising and apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Indices(Vec<RangeInclusive<i32>>);

impl Indices {
    pub fn between(first: i32, last: i32) -> Self {
        Self(if first <= last { vec![first..=last] } else { Vec::new() })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, m: i32) -> bool {
        self.0.get(self.0.partition_point(|stretch| *stretch.end() < m)).is_some_and(|stretch| stretch.contains(&m))
    }

    pub fn stretches(&self) -> &[RangeInclusive<i32>] {
        &self.0
    }

    pub fn without(&self, excluded: impl IntoIterator<Item = i32>) -> Self {
        let mut excluded: Vec<i32> = excluded.into_iter().collect();
        excluded.sort();
        let mut left = Vec::new();
        for stretch in &self.0 {
            let mut first = *stretch.start();
            let within =
                excluded[excluded.partition_point(|&m| m < first)..].iter().take_while(|&m| stretch.contains(m));
            for fence in within.copied().chain([stretch.end() + 1]) {
                left.extend(Self::between(first, fence - 1).0);
                first = fence + 1;
            }
        }
        Self(left)
    }
}

impl fmt::Display for Indices {
    /// As in "from 2 to 3, at 5 and from 7 to 9".
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (k, stretch) in self.0.iter().enumerate() {
            if k > 0 {
                f.write_str(if k + 1 == self.0.len() { " and " } else { ", " })?;
            }
            if stretch.start() == stretch.end() && self.0.len() > 1 {
                write!(f, "at {}", stretch.start())?;
            } else {
                write!(f, "from {} to {}", stretch.start(), stretch.end())?;
            }
        }
        Ok(())
    }
}
