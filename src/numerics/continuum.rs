//! Telling a singular root that is isolated from one on a curve or a surface of roots, by slicing.

use nalgebra::DVector;

use super::newton::{scaled_residual, svd};
use super::{Equations, Newton};

/// The distances of the planes from the root, in its reach. They are well beyond its blur.
const OFFSETS: [f64; 2] = [1e-2, 1e-3];
/// Random planes at each distance, and Gauss-Newton steps on each plane.
const PLANES: usize = 8;
const STEPS: usize = 100;
/// Directions whose singular value is below this all count as weak.
const WEAK: f64 = 1e-5;
/// A root on the plane has a residual that is rounding alone.
const ON_PLANE: f64 = 1e-14;
/// A continuum through the root meets the plane within this many times its distance.
const NEARBY: f64 = 20.0;
/// Singular values below this share of the largest are left out of a step.
const NEGLIGIBLE: f64 = 1e-10;

/// Whether other roots lie arbitrarily near: planes at two different distances from the root each
/// hold one at about that distance.
pub(crate) fn is_on_continuum<E: Equations<f64>>(newton: &mut Newton<E>, root: &[f64]) -> bool {
    let mut random = fastrand::Rng::with_seed(2);
    let mut is_met = |offset| (0..PLANES).any(|_| meets_plane(newton, root, offset, &mut random).unwrap_or(false));
    OFFSETS.into_iter().all(&mut is_met)
}

/// Seeks a root on a random plane across the directions in which the Jacobian is weak.
fn meets_plane<E: Equations<f64>>(
    newton: &mut Newton<E>,
    root: &[f64],
    offset: f64,
    random: &mut fastrand::Rng,
) -> Option<bool> {
    let reach = 1.0 + newton.size(root);
    let scales: Vec<f64> = newton.scales.iter().map(|scale| scale * reach).collect();
    let at =
        |z: &DVector<f64>| root.iter().zip(&scales).zip(z).map(|((x, scale), z)| x + scale * z).collect::<Vec<_>>();
    let mut noise = || DVector::from_fn(root.len(), |_, _| 2.0 * random.f64() - 1.0);

    let sizes = newton.equations.linearise(&at(&(noise() * offset))).row_sizes(root, &scales);
    let weak = svd(newton.equations.linearise(root).dense(&sizes, &scales))?;
    let normal = weak.v_t?.tr_mul(&noise().component_div(&weak.singular_values.add_scalar(WEAK))).try_normalize(0.0)?;

    let mut z = &normal * offset;
    for _ in 0..STEPS {
        let linear = newton.equations.linearise(&at(&z));
        if linear.relative_residual(&sizes) <= ON_PLANE {
            return Some(z.norm() < NEARBY * offset);
        }
        let jacobian = linear.dense(&sizes, &scales);
        let within = svd(&jacobian - &jacobian * &normal * normal.transpose())?;
        let step = within.solve(&scaled_residual(&linear.residual, &sizes), NEGLIGIBLE * within.singular_values.max());
        z -= step.ok()?.cap_magnitude(offset);
    }
    None
}
