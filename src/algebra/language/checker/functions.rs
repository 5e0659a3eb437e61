//! The user's own functions, with or without a formula.

use super::operators::{Checker, type_error};
use crate::algebra::expr::{Arena, Argument, Expr, Scalar, Symbol, Traits};
use crate::algebra::syntax::{Ast, OwnFunction};
use crate::base::error::{Error, ErrorKind, Result, Span};
use crate::base::limits;

impl Checker<'_> {
    pub fn application(&mut self, name: &str, orders: &[Ast], arguments: &[Ast], span: &Span) -> Result<Expr> {
        let Some(function) = self.document.functions.get(name) else {
            return Err(Error::new(ErrorKind::Name, format!("`{name}` is no longer a function"))
                .with_hint(format!("to give it a formula, write function {name}(r) = ..."))
                .at(span));
        };
        self.check_count(function, orders.len(), arguments.len(), span)?;
        let mut values = Vec::new();
        for (k, argument) in arguments.iter().enumerate() {
            let order = orders.get(k).map_or(Ok(0), |order| self.order(order))?;
            values.push(Argument { value: self.scalar(argument)?, order });
        }

        let value = match &function.formula {
            Some(formula) => self.by_formula(function, formula, &values, span)?,
            None => {
                let number = self.arena.functions.partition_point(|other| other.as_str() < name);
                let value = self.arena.opaque(number as u16, values.into());
                if self.document.has_generic_functions {
                    Scalar(self.arena.with_generic_functions(value.0))
                } else {
                    value
                }
            }
        };
        Ok(Expr::Scalar(value))
    }

    /// A function that does not name its arguments has as many as at its first use.
    fn check_count(&mut self, function: &OwnFunction, orders: usize, given: usize, span: &Span) -> Result<()> {
        let name = &function.name;
        let declared = if function.arguments.is_empty() { given } else { function.arguments.len() };
        let count = *self.argument_counts.entry(name.clone()).or_insert(declared);
        if given > limits::ARGUMENTS {
            return Err(
                Error::new(ErrorKind::Limit, format!("a function may have {} arguments", limits::ARGUMENTS)).at(span)
            );
        }
        if given != count {
            let message = format!("`{name}` takes {count} argument{}, not {given}", if count == 1 { "" } else { "s" });
            return Err(type_error(message, "a function has the same number of arguments everywhere", span));
        }
        if orders != 0 && orders != count {
            let hint = format!("write {name}'(a) for one argument, and {name}^(1,0)(a, b) for two");
            return Err(type_error("a derivative needs one order for each argument", hint, span));
        }
        Ok(())
    }

    fn by_formula(
        &mut self,
        function: &OwnFunction,
        formula: &Ast,
        arguments: &[Argument],
        span: &Span,
    ) -> Result<Scalar> {
        let evaluate = |checker: &mut Self, values: Vec<Scalar>| {
            let bindings = function.arguments.iter().cloned().zip(values.into_iter().map(Expr::Scalar)).collect();
            checker.opening(&function.name, span, |checker| checker.alone(bindings, |checker| checker.scalar(formula)))
        };
        if arguments.iter().all(|argument| argument.order == 0) {
            return evaluate(self, arguments.iter().map(|argument| argument.value).collect());
        }

        // Differentiate the formula in symbols, and then put the arguments in.
        let symbols = (0..arguments.len() as u8).map(Symbol::Argument);
        let guards = self.guards.len();
        let placeholders = symbols.clone().map(|symbol| self.arena.symbol(symbol)).collect();
        let mut value = evaluate(self, placeholders)?;
        if self.arena.has(value.0, Traits::INTEGRAL) {
            return Err(type_error(
                "a function whose formula holds an integral cannot be differentiated",
                "write the derivative out",
                span,
            ));
        }
        for (symbol, argument) in symbols.zip(arguments) {
            value = (0..argument.order).fold(value, |value, _| self.arena.partial(value, symbol));
        }
        let mut substitution = Arena::substitution(|_, symbol| match symbol {
            Symbol::Argument(k) => arguments.get(usize::from(k)).map(|argument| argument.value),
            _ => None,
        });
        for guard in &mut self.guards[guards..] {
            *guard = substitution.scalar(&mut self.arena, *guard);
        }
        Ok(substitution.scalar(&mut self.arena, value))
    }
}
