//! How a function of integrals changes with each of them.

use std::collections::BTreeMap;

use crate::algebra::expr::{Arena, Id, Node, Scalar};

/// An integral of L. To first order L changes as the sum of each `rate` times its integral does.
pub(crate) struct RatedIntegral {
    pub integrand: Scalar,
    pub rate: Scalar,
}

/// An integral that stands in another's integrand, as `length` may, has its rate through that one too.
pub(crate) fn integrals_with_rates(arena: &mut Arena, lagrangian: Scalar) -> Vec<RatedIntegral> {
    let mut pending = BTreeMap::<Id, Vec<Scalar>>::new();
    for (total, rate) in arena.local_gradient(lagrangian).integrals {
        pending.entry(total.0).or_default().push(rate);
    }

    // An outer integral has a larger id than those inside it, so each is finished when its turn comes.
    let mut rated = Vec::new();
    while let Some((total, shares)) = pending.pop_last() {
        let &Node::Integral(integrand) = arena.node(total) else { continue };
        let rate = arena.sum(shares);
        for (inner, slope) in arena.local_gradient(integrand).integrals {
            let mean = arena.integral(slope);
            pending.entry(inner.0).or_default().push(arena.mul(rate, mean));
        }
        rated.push(RatedIntegral { integrand, rate });
    }
    rated
}
