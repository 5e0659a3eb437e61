//! Taking common factors out of sums of scalars and of vectors.

use rug::{Integer, Rational};

use super::Lengths;
use crate::algebra::expr::{Arena, Expr, Hold, Node, Num, Scalar, Vector};

/// Each group of terms is weighed against the others, so a longer sum is left as it is.
const MOST_TERMS: usize = 64;
/// In characters. A bracket is easy to read if it takes a whole factor out of every term. Any other has to earn this much.
const LEAST_GAIN_OF_A_PART: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sharing {
    /// The bases that every term has.
    AllHave,
    /// Those, and every denominator.
    OneDenominator,
}

pub(super) struct CommonFactor {
    pub value: Scalar,
    /// What it leaves of each term.
    pub rests: Vec<Scalar>,
}

/// The number that leaves whole coefficients with no common divisor, of which the first is positive.
fn content(arena: &mut Arena, terms: &[(Scalar, Num)]) -> Num {
    let mut above = Integer::new();
    let mut below = Integer::from(1);
    for &(_, weight) in terms {
        let weight = arena.numbers.value(weight);
        above.gcd_mut(weight.numer());
        below.lcm_mut(weight.denom());
    }
    match terms.first() {
        None => Num::ONE,
        Some(&(_, first)) if arena.numbers.is_negative(first) => arena.numbers.intern(Rational::from((-above, below))),
        Some(_) => arena.numbers.intern(Rational::from((above, below))),
    }
}

/// A scalar as its content times a sum with whole coefficients.
pub(crate) fn primitive(arena: &mut Arena, s: Scalar) -> (Num, Scalar) {
    let terms: Vec<_> = arena.terms(s).collect();
    let content = content(arena, &terms);
    let share = arena.numbers.pow(content, -1).unwrap_or(Num::ONE);
    (content, arena.times(share, s))
}

/// The content of the terms, times the lowest power of each base that they share.
pub(super) fn common_factor(arena: &mut Arena, terms: &[(Scalar, Num)], sharing: Sharing) -> CommonFactor {
    let content = content(arena, terms);
    let mut factors = vec![(arena.number(content), Num::ONE)];
    for base in bases(arena, terms.iter().map(|&(term, _)| term)) {
        let powers: Vec<_> = terms.iter().filter_map(|&(term, _)| power_in(arena, term, base)).collect();
        let lowest = powers.iter().copied().min_by(|&a, &b| arena.numbers.cmp(a, b)).unwrap_or(Num::ZERO);
        if powers.len() == terms.len() || (sharing == Sharing::OneDenominator && arena.numbers.is_negative(lowest)) {
            factors.push((base, lowest));
        }
    }
    arena.spend(terms.len() * factors.len());

    let inverse: Vec<_> =
        factors.iter().map(|&(base, power)| (base, arena.numbers.mul(Num::MINUS_ONE, power))).collect();
    let rest = |&(term, weight): &(Scalar, Num)| {
        let own = [(term, Num::ONE), (arena.number(weight), Num::ONE)];
        arena.monomial(inverse.iter().copied().chain(own))
    };
    let rests = terms.iter().map(rest).collect();
    CommonFactor { value: arena.monomial(factors), rests }
}

/// Each once, in the order in which they first occur.
fn bases(arena: &Arena, terms: impl Iterator<Item = Scalar>) -> Vec<Scalar> {
    let mut bases = Vec::new();
    for (base, _) in terms.flat_map(|term| arena.factors(term)) {
        if !bases.contains(&base) {
            bases.push(base);
        }
    }
    bases
}

fn power_in(arena: &Arena, term: Scalar, base: Scalar) -> Option<Num> {
    arena.factors(term).find(|&(own, _)| own == base).map(|(_, power)| power)
}

/// weight × product, and in a sum of vectors × vector.
#[derive(Clone, Copy)]
struct Term {
    weight: Num,
    product: Scalar,
    vector: Option<Vector>,
}

fn terms_of(arena: &mut Arena, sum: Expr) -> Vec<Term> {
    let v = match sum {
        Expr::Scalar(s) => {
            return arena.terms(s).map(|(product, weight)| Term { weight, product, vector: None }).collect();
        }
        Expr::Vector(v) => v,
    };
    let term = |arena: &mut Arena, vector, coefficient| {
        let (weight, product) = primitive(arena, coefficient);
        Term { weight, product, vector: Some(vector) }
    };
    match arena.node(v.0).clone() {
        Node::Combination(terms) => {
            terms.iter().map(|&(vector, coefficient)| term(arena, vector, coefficient)).collect()
        }
        _ => vec![term(arena, v, Scalar::ONE)],
    }
}

/// The sum of terms, of which there is at least one.
fn sum_of(arena: &mut Arena, terms: &[Term]) -> Expr {
    if terms[0].vector.is_none() {
        return Expr::Scalar(arena.linear(terms.iter().map(|term| (term.product, term.weight))));
    }
    let scaled = |term: &Term| Some((term.vector?, arena.times(term.weight, term.product)));
    let scaled: Vec<_> = terms.iter().filter_map(scaled).collect();
    Expr::Vector(arena.combine(scaled))
}

/// A sum with brackets around the terms that share a factor, wherever that is shorter.
pub(super) fn grouped(arena: &mut Arena, lengths: &mut Lengths, mut sum: Expr) -> Expr {
    loop {
        let terms = terms_of(arena, sum);
        if !(2..=MOST_TERMS).contains(&terms.len()) || !arena.spend(terms.len()) {
            return sum;
        }
        let length = lengths.of(arena, sum.id());
        let mut best = sum;
        for group in groups(arena, &terms) {
            let candidate = with_group(arena, lengths, &terms, &group);
            let shares_base = |base| terms.iter().all(|term| power_in(arena, term.product, base).is_some());
            let is_whole = group.members.len() == terms.len()
                && arena.factors(terms[0].product).any(|(base, _)| shares_base(base));
            let least_gain = if is_whole { 1 } else { LEAST_GAIN_OF_A_PART };
            if lengths.of(arena, candidate.id()).saturating_add(least_gain) <= length {
                best = best.with(lengths.shortest(arena, best.id(), [candidate.id()]));
            }
        }
        if best == sum {
            return sum;
        }
        sum = best;
    }
}

/// Terms that share something, by their places in the sum.
#[derive(PartialEq)]
struct TermGroup {
    members: Vec<usize>,
    /// A vector that each of them is a cross product with.
    crossed: Option<Vector>,
}

fn groups(arena: &Arena, terms: &[Term]) -> Vec<TermGroup> {
    let members = |test: &dyn Fn(&Term) -> bool| (0..terms.len()).filter(|&k| test(&terms[k])).collect();
    let mut groups = vec![TermGroup { members: members(&|_| true), crossed: None }];
    let mut add = |group: TermGroup| {
        if group.members.len() > 1 && !groups.contains(&group) {
            groups.push(group);
        }
    };
    for base in bases(arena, terms.iter().map(|term| term.product)) {
        add(TermGroup { members: members(&|term| power_in(arena, term.product, base).is_some()), crossed: None });
    }
    for crossed in terms.iter().filter_map(|term| cross_operands(arena, term)).flatten() {
        let has_it = |term: &Term| cross_operands(arena, term).is_some_and(|operands| operands.contains(&crossed));
        add(TermGroup { members: members(&has_it), crossed: Some(crossed) });
    }
    groups
}

fn cross_operands(arena: &Arena, term: &Term) -> Option<[Vector; 2]> {
    if let Node::Cross(a, b) = *arena.node(term.vector?.0) { Some([a, b]) } else { None }
}

/// The sum with one group as a single term.
fn with_group(arena: &mut Arena, lengths: &mut Lengths, terms: &[Term], group: &TermGroup) -> Expr {
    let mut members: Vec<Term> = group.members.iter().map(|&k| terms[k]).collect();
    for member in &mut members {
        // Write it as something × the shared vector, and keep the something.
        if let (Some([a, b]), Some(crossed)) = (cross_operands(arena, member), group.crossed) {
            member.vector = Some(if b == crossed { a } else { b });
            member.weight = arena.numbers.mul(member.weight, if b == crossed { Num::ONE } else { Num::MINUS_ONE });
        }
    }

    let scalars: Vec<_> = members.iter().map(|term| (term.product, term.weight)).collect();
    let CommonFactor { value, rests } = common_factor(arena, &scalars, Sharing::AllHave);
    for (member, rest) in members.iter_mut().zip(rests) {
        (member.product, member.weight) = arena.as_term(rest);
    }
    let inner = sum_of(arena, &members);

    // With a number alone taken out, the inner sum has the groups of the outer one.
    let is_progress = arena.as_number(value).is_none() || group.crossed.is_some();
    let inner = if is_progress && members.len() == terms.len() { grouped(arena, lengths, inner) } else { inner };
    let merged = match (inner, group.crossed) {
        (Expr::Scalar(s), _) => Expr::Scalar(arena.product([value, s])),
        (Expr::Vector(v), Some(crossed)) => {
            let cross = arena.cross(v, crossed);
            Expr::Vector(arena.scale(value, cross))
        }
        (Expr::Vector(_), None) => {
            let bracket = Vector(arena.held(Hold::Bracket, inner).id());
            Expr::Vector(arena.scale(value, bracket))
        }
    };

    let mut all = terms_of(arena, merged);
    all.extend((0..terms.len()).filter(|k| !group.members.contains(k)).map(|k| terms[k]));
    if all.is_empty() { merged } else { sum_of(arena, &all) }
}

/// A sum of vectors in which each coefficient that is a sum has its number and its first sign outside.
pub(crate) fn with_contents_out(arena: &mut Arena, v: Vector) -> Vector {
    let mut terms = terms_of(arena, Expr::Vector(v));
    for term in terms.iter_mut().filter(|term| term.weight != Num::ONE) {
        if matches!(arena.node(term.product.0), Node::Sum(_)) {
            term.product = Scalar(arena.held(Hold::Bracket, Expr::Scalar(term.product)).id());
        }
    }
    if terms.is_empty() { v } else { Vector(sum_of(arena, &terms).id()) }
}
