//! Stand-ins for functions with no formula, for the questions that need numbers: a rank, a symmetry.

use super::{Arena, Argument, Id, Node, Num, Rewriter, Scalar};
use crate::base::number::Function;

/// One wave would depend on a single combination of its arguments. More than these are rarely told apart.
const WAVES: usize = 4;

impl Arena {
    /// Puts a sum of sine waves in place of each such function. It has a value everywhere, and no
    /// symmetry or vanishing derivative that the function need not have.
    pub fn with_generic_functions(&mut self, id: Id) -> Id {
        fn rule(arena: &mut Arena, id: Id) -> Option<Id> {
            let Node::Opaque(function, mut arguments) = arena.node(id).clone() else { return None };
            for argument in &mut arguments {
                argument.value = Rewriter::new(rule).scalar(arena, argument.value);
            }
            Some(arena.generic_function(function, &arguments).0)
        }
        Rewriter::new(rule).apply(self, id)
    }

    fn generic_function(&mut self, function: u16, arguments: &[Argument]) -> Scalar {
        self.has_stand_ins = true;
        let mut random = fastrand::Rng::with_seed(function.into());
        let mut waves = Vec::new();
        for _ in 0..WAVES {
            let mut draw = || self.numbers.ratio(random.i64(100..900) | 1, 1000);
            let mut phase = vec![(Scalar::ONE, draw())];
            phase.extend(arguments.iter().map(|argument| (argument.value, draw())));

            // Each derivative brings down a frequency, and turns the wave by a quarter.
            let mut amplitude = Num::ONE;
            let mut quarters = 0;
            for (argument, &(_, frequency)) in arguments.iter().zip(&phase[1..]) {
                amplitude = (0..argument.order).fold(amplitude, |product, _| self.numbers.mul(product, frequency));
                quarters += usize::from(argument.order);
            }
            let phase = self.linear(phase);
            let wave = self.call([Function::Sin, Function::Cos][quarters % 2], phase);
            waves.push((if quarters % 4 < 2 { wave } else { self.neg(wave) }, amplitude));
        }
        self.linear(waves)
    }
}
