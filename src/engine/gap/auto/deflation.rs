//! The equations of a product, divided by the product.

use crate::engine::case::Case;
use crate::engine::model::{Evaluator, System};
use crate::numerics::{Equations, Linear};

/// A case's equations, divided by L if that is a product. The regular roots stay, but Newton's
/// method is no longer drawn to the singular ones, on which two factors are zero.
pub(super) struct Deflated<'a> {
    system: System<'a, f64>,
    product: Option<Evaluator<'a, f64>>,
    linear: Linear<f64>,
}

impl<'a> Deflated<'a> {
    pub fn new(case: Case<'a>) -> Self {
        let product = case.model.formulation.is_product().then(|| case.evaluator());
        Self { system: case.system(), product, linear: Linear::default() }
    }
}

impl Equations<f64> for Deflated<'_> {
    fn linearise(&mut self, x: &[f64]) -> &Linear<f64> {
        let Some(product) = &mut self.product else { return self.system.linearise(x) };
        let l = product.evaluate(x);
        self.linear = self.system.take_linear(x);
        for (row, residual) in self.linear.rows.iter_mut().zip(&mut self.linear.residual) {
            *residual /= l.value;
            row.iter_mut().for_each(|(j, a)| *a = (*a - *residual * l.gradient[*j]) / l.value);
        }
        &self.linear
    }
}
