//! The user's `let` and `param` names.

use super::operators::{Checker, type_error};
use crate::algebra::expr::{Expr, Hold, Index, Node, Num, Scalar, Symbol, Traits};
use crate::algebra::language::{OwnName, Vocabulary};
use crate::algebra::syntax::{self, Ast};
use crate::base::error::{Error, ErrorKind, Result, Span};
use crate::base::limits;

/// The counter that a definition with an index is written in.
pub(super) const OWN_INDEX: &str = "i";

impl<'a> Checker<'a> {
    /// A `let` is worked out where it is used, so it may mention the `i` of a sum, or `kappa`.
    pub fn defined(&mut self, name: &str, span: &Span) -> Result<Expr> {
        let definition = &self.document.definitions[name];
        self.used.insert(name.into());
        let number = self.arena.params.partition_point(|param| param.as_str() < name) as u32;
        let Some(ast) = &definition.value else {
            return Ok(Expr::Scalar(self.arena.symbol(Symbol::Param(number))));
        };
        let mut value = self.opening(name, span, |checker| checker.expression(ast))?;

        if definition.is_param {
            if self.arena.has(value.id(), Traits::VARIABLE | Traits::RUNNING) {
                return Err(type_error(
                    "a parameter must be a constant",
                    format!("write `let {name} = ...`"),
                    &ast.span,
                ));
            }
            // A plain number becomes an input. Any other value stays a formula, perhaps in such inputs.
            if let &Node::Number(plain) = self.arena.node(value.id())
                && !self.mentions_counter(ast)
            {
                self.parameters.set(number, self.arena.numbers.value(plain).into_owned());
                value = Expr::Scalar(self.arena.symbol(Symbol::Param(number)));
            }
        }
        Ok(if self.vocabulary == Vocabulary::OwnNames { self.held(name, ast, value) } else { value })
    }

    /// Marks a value as that of a name. The first that is not one term of a written-out sum is its definition.
    fn held(&mut self, name: &str, ast: &Ast, value: Expr) -> Expr {
        let known = self.own_names.iter().position(|own| own.name == name);
        let is_definition = known.is_none()
            && self.own_names.len() < limits::LABELS
            && (self.arena.has(value.id(), Traits::RUNNING) || !self.mentions_counter(ast));
        if is_definition {
            self.own_names.push(OwnName { name: name.into(), value });
        }
        match known.or(is_definition.then(|| self.own_names.len() - 1)) {
            Some(number) => self.arena.held(Hold::OwnName(number as u16), value),
            None => value,
        }
    }

    /// Runs `f` on the definition of a name, unless that is at work already.
    pub fn opening<T>(&mut self, name: &str, span: &Span, f: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.open.iter().any(|open| open == name) {
            return Err(Error::new(ErrorKind::Name, format!("`{name}` is defined in terms of itself"))
                .with_hint(format!("the circle is {} → {name}", self.open.join(" → ")))
                .at(span));
        }
        if self.open.len() > 3 * limits::NESTING {
            return Err(syntax::too_deep().at(span));
        }
        self.open.push(name.into());
        let result = f(self);
        self.open.pop();
        result
    }

    /// Runs `f` with these bindings and no others.
    pub fn alone<T>(&mut self, bindings: Vec<(String, Expr)>, f: impl FnOnce(&mut Self) -> T) -> T {
        self.within(|scope| scope.bindings = bindings, f)
    }

    /// Runs `f` with this value for the `i` of a definition.
    pub fn with_own_index<T>(&mut self, index: Scalar, f: impl FnOnce(&mut Self) -> T) -> T {
        self.alone(vec![(OWN_INDEX.into(), Expr::Scalar(index))], f)
    }

    /// The formula of a name that is given an index.
    pub fn family(&mut self, name: &str, span: &Span) -> Result<&'a Ast> {
        let definition = self.document.definitions.get(name).and_then(|definition| definition.value.as_deref());
        definition.filter(|ast| name.ends_with("_i") || self.mentions(ast, OWN_INDEX)).ok_or_else(|| {
            Error::new(ErrorKind::Name, format!("`{name}` takes no index"))
                .with_hint(format!("only a `let` that mentions i does, such as let {name}_i = norm(I_<i,1>)"))
                .at(span)
        })
    }

    /// The name of this member of a family, if it has a definition of its own.
    fn exception(&mut self, family: &str, index: &Ast) -> Result<Option<String>> {
        if !self.has_exceptions(family) {
            return Ok(None);
        }
        let place = self.whole_index(index)?;
        let number = self.arena.as_number(place).and_then(Num::small);
        let name = number.map(|number| format!("{}{number}", prefix(family)).replace('-', "m"));
        Ok(name.filter(|name| self.document.defines(name)))
    }

    /// Whether any member has. A sum over such a family is written out.
    pub fn has_exceptions(&self, family: &str) -> bool {
        let prefix = prefix(family);
        let subscripts =
            self.document.definitions.range(prefix.clone()..).map_while(|(name, _)| name.strip_prefix(&prefix));
        subscripts.into_iter().any(|subscript| subscript.trim_start_matches('m').parse::<u32>().is_ok())
    }

    /// `theta_<i+1>` or `theta_3`.
    pub fn member(&mut self, name: &str, index: &Ast, span: &Span) -> Result<Expr> {
        let formula = self.family(name, span)?;
        if let Some(exception) = self.exception(name, index)? {
            return self.name(&exception, span);
        }
        if self.vocabulary == Vocabulary::OwnNames {
            let running = self.arena.symbol(Symbol::Counter);
            self.with_own_index(running, |checker| match checker.stays_rolled(OWN_INDEX, formula)? {
                true => checker.defined(name, span).map(drop),
                false => Ok(()),
            })?;
        }

        let uses_of_n = self.uses_of_n;
        let place = self.whole_index(index)?;
        let value = self.with_own_index(place, |checker| checker.defined(name, span))?;
        if self.uses_of_n == uses_of_n && !self.mentions_counter(index) {
            let invariants = self.arena.invariants(value.id());
            let fixed = invariants.iter().filter(|invariant| matches!(invariant.index, Index::Fixed(_)));
            self.reach.needed = fixed.fold(self.reach.needed, |needed, invariant| needed.max(invariant.last()));
        }
        Ok(value)
    }
}

/// `theta_` for `theta_i` or `theta`.
fn prefix(family: &str) -> String {
    format!("{}_", family.strip_suffix("_i").unwrap_or(family))
}
