//! The values of a problem's parameters. Expressions hold only their symbols, so that what is
//! compiled for one value serves for another.

use rug::Rational;

use crate::algebra::expr::{Arena, Id, Node, Rewriter, Scalar, Symbol, Traits};

#[derive(Clone, Debug, Default)]
struct Parameter {
    value: Option<Rational>,
    /// Its value has shaped the problem: as an index, as an exponent, or by making a term vanish.
    is_structural: bool,
}

/// Numbered as in [`Symbol::Param`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Parameters(Vec<Parameter>);

impl Parameters {
    pub(super) fn without_values(count: usize) -> Self {
        Self(vec![Parameter::default(); count])
    }

    pub(super) fn set(&mut self, number: u32, value: Rational) {
        self.0[number as usize].value = Some(value);
    }

    pub fn value(&self, number: u32) -> Option<&Rational> {
        self.0[number as usize].value.as_ref()
    }

    /// Gives each parameter that has no value one that is special in no way.
    pub fn make_generic(&mut self) {
        for (seed, parameter) in (0..).zip(&mut self.0) {
            let thousandths = fastrand::Rng::with_seed(seed).u32(1100..2100) | 1;
            parameter.value.get_or_insert_with(|| (thousandths, 1000).into());
        }
    }

    /// The length of the longest numerator or denominator.
    pub fn bits(&self) -> u32 {
        let values = self.0.iter().filter_map(|parameter| parameter.value.as_ref());
        values.map(|value| value.numer().significant_bits().max(value.denom().significant_bits())).max().unwrap_or(0)
    }

    /// Whether one text gives the same expressions with these values as with the `other` ones.
    pub fn give_same_shape(&self, other: &Self) -> bool {
        let agree = |(a, b): (&Parameter, &Parameter)| {
            let are_inputs = !a.is_structural && !b.is_structural && a.value.is_some() && b.value.is_some();
            are_inputs || a.value == b.value
        };
        self.0.len() == other.0.len() && self.0.iter().zip(&other.0).all(agree)
    }

    /// Puts in the value of each parameter that has one.
    pub fn substitution(&self) -> Rewriter<impl FnMut(&mut Arena, Id) -> Option<Id>> {
        Rewriter::new(|arena: &mut Arena, id| match *arena.node(id) {
            _ if !arena.has(id, Traits::PARAMETER) => Some(id),
            Node::Symbol(Symbol::Param(number)) => self.value(number).map(|value| arena.rational(value.clone()).0),
            _ => None,
        })
    }

    /// Puts the values in for good, where the shape of the problem depends on them.
    pub(super) fn fold(&mut self, arena: &mut Arena, s: Scalar) -> Scalar {
        if !arena.has(s.0, Traits::PARAMETER) {
            return s;
        }
        for symbol in arena.symbols([s.0]) {
            if let Symbol::Param(number) = symbol {
                self.0[number as usize].is_structural = true;
            }
        }
        self.substitution().scalar(arena, s)
    }
}
