//! Cancelling the polynomial factors that the top and the bottom of a ratio share.

use rug::Integer;

use super::Lengths;
use super::factor::{Sharing, common_factor, primitive};
use super::polynomial::WholePolynomial;
use crate::algebra::expr::{Arena, Node, Num, Scalar, multiplied_out};

/// A longer polynomial, or one in more variables, is left as it is.
const MOST_TERMS: usize = 120;
const MOST_VARIABLES: usize = 10;
/// The finest root of one base that counts as a variable.
const FINEST_ROOT: i32 = 12;
/// The work of one common divisor, for each pair of terms.
const DIVISOR_WORK: usize = 40;

/// A product, with what cancels between its sums cancelled, if that is shorter.
pub(super) fn cancelled(arena: &mut Arena, lengths: &mut Lengths, term: Scalar) -> Scalar {
    let plain = with_primitive_sums(arena, term);
    let mut best = lengths.shorter(arena, term, plain);
    let mut current = plain;
    while let Some(next) = cancel_once(arena, current).filter(|_| arena.spend(0)) {
        if lengths.of(arena, next.0) > lengths.of(arena, current.0).saturating_mul(2) || next == current {
            break;
        }
        best = lengths.shorter(arena, best, next);
        current = next;
    }
    best
}

/// Takes the number that its terms share out of each sum in a product, so that multiples of one sum merge.
fn with_primitive_sums(arena: &mut Arena, term: Scalar) -> Scalar {
    let (product, weight) = arena.as_term(term);
    let mut factors = vec![(arena.number(weight), Num::ONE)];
    for (base, power) in arena.factors(product).collect::<Vec<_>>() {
        if !is_sum(arena, base) {
            factors.push((base, power));
            continue;
        }
        let (mut content, mut sum) = primitive(arena, base);
        // A sign cannot leave a root.
        if power.small().is_none() && arena.numbers.is_negative(content) {
            content = arena.numbers.mul(Num::MINUS_ONE, content);
            sum = arena.neg(sum);
        }
        factors.extend([(arena.number(content), power), (sum, power)]);
    }
    arena.monomial(factors)
}

fn is_sum(arena: &Arena, s: Scalar) -> bool {
    matches!(arena.node(s.0), Node::Sum(terms) if terms.len() > 1)
}

fn cancel_once(arena: &mut Arena, term: Scalar) -> Option<Scalar> {
    let sums = arena.factors(arena.as_term(term).0).filter(|&(base, _)| is_sum(arena, base));
    let (below, above): (Vec<_>, Vec<_>) = sums.partition(|&(_, power)| arena.numbers.is_negative(power));
    for &(top, top_power) in &above {
        for &(bottom, bottom_power) in &below {
            let Some(Split { shared, rests }) = split(arena, [top, bottom]) else { continue };

            // A sum under a root stays whole, since its factors may be negative. It can still divide the other.
            let [top_is_whole, bottom_is_whole] = [top_power, bottom_power].map(|power| power.small().is_some());
            let is_number = |k: usize| arena.as_number(rests[k]).is_some();
            let replacements = match (top_is_whole, bottom_is_whole) {
                (true, true) => vec![(top, top_power, [shared, rests[0]]), (bottom, bottom_power, [shared, rests[1]])],
                (true, false) if is_number(1) => vec![(top, top_power, [bottom, arena.div(rests[0], rests[1])])],
                (false, true) if is_number(0) => vec![(bottom, bottom_power, [top, arena.div(rests[1], rests[0])])],
                _ => continue,
            };
            let mut factors = vec![(term, Num::ONE)];
            for (old, power, new) in replacements {
                factors.extend([(old, arena.numbers.mul(Num::MINUS_ONE, power)), (new[0], power), (new[1], power)]);
            }
            let product = arena.monomial(factors);
            return Some(with_primitive_sums(arena, product));
        }
    }
    None
}

/// Two sums, each as the factor that they share times a rest.
struct Split {
    shared: Scalar,
    rests: [Scalar; 2],
}

/// `None` if they share no sum as a factor.
fn split(arena: &mut Arena, sums: [Scalar; 2]) -> Option<Split> {
    // Write each as a product times a polynomial with whole coefficients.
    let mut outside = [Scalar::ONE; 2];
    let mut inside = [Scalar::ONE; 2];
    for k in 0..2 {
        let expanded = multiplied_out(arena, sums[k], MOST_TERMS)?;
        let terms: Vec<_> = arena.terms(expanded).collect();
        if terms.len() < 2 {
            return None;
        }
        let common = common_factor(arena, &terms, Sharing::OneDenominator);
        outside[k] = common.value;
        inside[k] = arena.sum(common.rests);
    }

    let variables = Variables::of(arena, inside)?;
    let [a, b] = [variables.polynomial(arena, inside[0])?, variables.polynomial(arena, inside[1])?];
    if !arena.spend(DIVISOR_WORK * a.0.len() * b.0.len()) {
        return None;
    }
    let divisor = a.common_divisor(&b).filter(|divisor| !divisor.is_constant())?;
    let quotients = [a.over(&divisor)?, b.over(&divisor)?];
    let rests = [0, 1].map(|k| {
        let quotient = variables.scalar(arena, &quotients[k]);
        arena.product([outside[k], quotient])
    });
    Some(Split { shared: variables.scalar(arena, &divisor), rests })
}

/// A root of a base, such as |a| of a·a, whose whole powers give all the powers that occur.
struct Variable {
    base: Scalar,
    root: i32,
}

struct Variables(Vec<Variable>);

impl Variables {
    fn of(arena: &Arena, sums: [Scalar; 2]) -> Option<Self> {
        let mut variables: Vec<Variable> = Vec::new();
        for (base, power) in sums.into_iter().flat_map(|sum| arena.terms(sum)).flat_map(|(term, _)| arena.factors(term))
        {
            let (_, root) = arena.numbers.fraction(power)?;
            match variables.iter_mut().find(|variable| variable.base == base) {
                Some(known) => known.root = (1..=FINEST_ROOT).find(|k| k % root == 0 && k % known.root == 0)?,
                None => variables.push(Variable { base, root }),
            }
        }
        (variables.len() <= MOST_VARIABLES).then_some(Self(variables))
    }

    fn polynomial(&self, arena: &Arena, sum: Scalar) -> Option<WholePolynomial> {
        let mut polynomial = WholePolynomial::default();
        for (term, weight) in arena.terms(sum) {
            let mut exponents = vec![0; self.0.len()];
            for (base, power) in arena.factors(term) {
                let place = self.0.iter().position(|variable| variable.base == base)?;
                let (p, q) = arena.numbers.fraction(power)?;
                exponents[place] = u32::try_from(p * (self.0[place].root / q)).ok()?;
            }
            let weight = arena.numbers.value(weight);
            polynomial.add_term(exponents, Some(Integer::from(weight.numer())).filter(|_| weight.is_integer())?);
        }
        Some(polynomial)
    }

    fn scalar(&self, arena: &mut Arena, polynomial: &WholePolynomial) -> Scalar {
        let mut terms = Vec::new();
        for (exponents, coefficient) in &polynomial.0 {
            let occurring = self.0.iter().zip(exponents).filter(|&(_, &exponent)| exponent > 0);
            let factors: Vec<_> = occurring
                .map(|(own, &exponent)| (own.base, arena.numbers.ratio(exponent.into(), own.root.into())))
                .collect();
            terms.push((arena.monomial(factors), arena.numbers.intern(coefficient.into())));
        }
        arena.linear(terms)
    }
}
