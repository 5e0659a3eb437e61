//! The table of a quadrature, worked out once for all the evaluators that use it.

use std::sync::OnceLock;

use super::grid::too_large;
use crate::base::error::Result;
use crate::base::number::{DOUBLE_BITS, Double, FLOAT_BITS, Number, widened};
use crate::calculus::formulation::Quadrature;

/// The operations that a table may take: about a second's worth.
const MOST_OPERATIONS: usize = 50_000_000;

pub(super) struct Table {
    pub quadrature: Quadrature,
    doubles: OnceLock<Vec<Double>>,
    rough: OnceLock<Vec<f64>>,
}

impl Table {
    pub fn new(quadrature: Quadrature) -> Result<Self> {
        if quadrature.table_cost() > MOST_OPERATIONS {
            return Err(too_large("the table of basis functions"));
        }
        Ok(Self { quadrature, doubles: OnceLock::new(), rough: OnceLock::new() })
    }

    pub fn entries<T: Number>(&self, bits: u32) -> Vec<T> {
        if bits > DOUBLE_BITS {
            return self.quadrature.table(bits);
        }
        self.doubles.get_or_init(|| self.quadrature.table(DOUBLE_BITS)).iter().map(|entry| entry.narrowed()).collect()
    }

    /// The same, but floats may miss their last digits. That is quicker, and does for an estimate.
    pub fn rough_entries<T: Number>(&self, bits: u32) -> Vec<T> {
        if bits > FLOAT_BITS {
            return self.entries(bits);
        }
        widened(self.rough.get_or_init(|| self.quadrature.table(FLOAT_BITS)))
    }
}
