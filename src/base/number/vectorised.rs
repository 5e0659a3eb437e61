//! Code that uses the widest vector instructions that the processor has.
//!
//! The set is chosen at run time. Nothing is fused or reordered, so each gives the same bits.

use multiversion::multiversion;

use super::traits::Number;

/// Runs `work`, which must be inlined with all that it calls. It is compiled for each set of instructions, but only for
/// a kind of number that is worked on in blocks: the others would gain nothing, and lengthen the build.
#[inline(always)]
pub(crate) fn vectorised<T: Number, R>(work: impl FnOnce() -> R) -> R {
    if const { T::BLOCK > 1 } { in_widest_vectors(work) } else { work() }
}

/// The same for work on any kind of number.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2+fma"))]
pub(crate) fn in_widest_vectors<R, Work: FnOnce() -> R>(work: Work) -> R {
    work()
}

/// As [`std::array::from_fn`], which the compiler does not always inline. It would then lose the vector instructions.
#[inline(always)]
pub(crate) fn array_of<T: Copy, const N: usize>(entry: impl Fn(usize) -> T) -> [T; N] {
    let mut array = [entry(0); N];
    let mut k = 1;
    while k < N {
        array[k] = entry(k);
        k += 1;
    }
    array
}

/// Visits each item with its number, in order. The loop is unrolled, for work that is hardly more than its counting.
#[inline(always)]
pub(crate) fn unrolled<T>(items: &[T], mut visit: impl FnMut(usize, &T)) {
    let (fours, rest) = items.as_chunks::<4>();
    for (k, [a, b, c, d]) in fours.iter().enumerate() {
        visit(4 * k, a);
        visit(4 * k + 1, b);
        visit(4 * k + 2, c);
        visit(4 * k + 3, d);
    }
    for (k, item) in rest.iter().enumerate() {
        visit(4 * fours.len() + k, item);
    }
}
