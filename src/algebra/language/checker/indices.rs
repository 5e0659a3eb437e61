//! Invariants, their indices, and the sums and products that run over them.

use rustc_hash::FxHashSet;

use super::definitions::OWN_INDEX;
use super::operators::{Checker, Context, type_error};
use crate::algebra::expr::{Arena, Expr, Fold, Index, Invariant, Num, Scalar, Series, Symbol};
use crate::algebra::syntax::{Ast, Construct, Family};
use crate::base::error::{Error, ErrorKind, Result, Span};
use crate::base::limits;

/// An invariant in the body of a series: `I_<slope*i + offset, order>`.
struct Use {
    slope: i64,
    offset: i64,
    order: i64,
    span: Span,
}

/// The index `slope*i + offset`.
#[derive(Clone, Copy)]
struct AffineIndex {
    slope: i32,
    offset: i32,
}

/// What the body of a series does with its counter.
struct BodySurvey {
    /// The invariants that move with the counter.
    uses: Vec<Use>,
    /// They all move in step, and no inner series or integral sees the counter.
    stays_rolled: bool,
}

/// The indices that a counter runs over.
pub(in crate::algebra::language) struct CounterRange {
    pub series: Series,
    pub stays_rolled: bool,
}

impl Checker<'_> {
    fn affine(&mut self, ast: &Ast) -> Result<AffineIndex> {
        let value = self.structural(ast)?;
        let counter = self.arena.symbol(Symbol::Counter);
        let mut slope = 0;
        let mut offset = 0;
        for (term, coefficient) in self.arena.terms(value) {
            let whole = coefficient.small().filter(|k| k.unsigned_abs() as usize <= 2 * limits::POINTS);
            match whole {
                Some(k) if term == counter => slope = k,
                Some(k) if term == Scalar::ONE => offset = k,
                _ => {
                    let hint = format!("write 3, n-1 or 2*i+1, within ±{}", 2 * limits::POINTS);
                    return Err(Error::new(ErrorKind::Value, "an index must be a whole number")
                        .with_hint(hint)
                        .at(&ast.span));
                }
            }
        }
        Ok(AffineIndex { slope, offset })
    }

    /// The value of what must be an index.
    pub fn whole_index(&mut self, ast: &Ast) -> Result<Scalar> {
        self.affine(ast).and_then(|_| self.structural(ast))
    }

    pub fn order(&mut self, ast: &Ast) -> Result<u8> {
        match self.affine(ast)? {
            AffineIndex { slope: 0, offset: order } if (0..=limits::ORDER as i32).contains(&order) => Ok(order as u8),
            _ => Err(Error::new(ErrorKind::Limit, "this order is out of range")
                .with_hint(format!("an order is a fixed whole number from 0 to {}", limits::ORDER))
                .at(&ast.span)),
        }
    }

    pub fn indexed(&mut self, family: Family, indices: &[Ast], span: &Span) -> Result<Expr> {
        let (index, order) = match (family, indices) {
            (Family::Jet, [order]) => {
                let order = self.require_integrand(span).and_then(|()| self.order(order))?;
                return Ok(Expr::Vector(self.arena.jet(order)));
            }
            (Family::Invariant, [index, order]) => (index, self.order(order)?),
            (Family::Point | Family::Coordinate(_), [index]) => (index, 0),
            _ => {
                let hint = "an invariant has an index and an order, as in I_<1,2>; p_3 and x_3 have an index";
                return Err(type_error("wrong number of subscripts", hint, span));
            }
        };
        let uses_of_n = self.uses_of_n;
        let counted_points = self.counts_points;
        let place = self.affine(index)?;
        let end = if self.uses_of_n == uses_of_n { 1 } else { self.n };
        let is_end = order == 0 && place.slope == 0 && place.offset == end && !self.layout.is_closed;
        self.counts_points = counted_points || !is_end;
        let index = match place {
            AffineIndex { slope: 0, offset: first } => {
                let last = first + i32::from(order);
                self.reach.note(first, last, span);
                if self.uses_of_n == uses_of_n && !self.mentions_counter(index) {
                    self.reach.needed = self.reach.needed.max(last);
                }
                Index::Fixed(first)
            }
            AffineIndex { offset, .. } => Index::Running(offset),
        };
        let invariant = self.arena.invariant(Invariant { index, order });
        match family {
            Family::Coordinate(axis) => self.component_of(invariant, axis, span),
            _ => Ok(Expr::Vector(invariant)),
        }
    }

    /// Whether this mentions the counter of a series around it.
    pub fn mentions_counter(&mut self, index: &Ast) -> bool {
        let counters: Vec<_> = self.scope.bindings.iter().map(|(name, _)| name.clone()).collect();
        counters.iter().any(|counter| self.mentions(index, counter))
    }

    pub fn basis(&mut self, arguments: &[Ast], span: &Span) -> Result<Expr> {
        self.require_integrand(span)?;
        self.counts_points = true;
        match (self.affine(&arguments[0])?, self.order(&arguments[1])?) {
            (AffineIndex { slope: 0, offset }, order) => {
                let point = self.layout.wrapped(offset);
                Ok(Expr::Scalar(self.arena.symbol(Symbol::Basis { point, order })))
            }
            _ => Err(type_error(
                "the index of a basis function must be fixed",
                "write the sum outside the integral",
                span,
            )),
        }
    }

    /// Calls `visit` on `root` and all under it, with definitions written out once. It says
    /// whether to look inside a node.
    fn walk<'t>(&mut self, root: &'t Ast, mut visit: impl FnMut(&'t Ast) -> bool)
    where
        Self: 't,
    {
        let (mut pending, mut seen) = (vec![root], FxHashSet::default());
        while let Some(ast) = pending.pop().filter(|_| self.arena.spend(4)) {
            if visit(ast) {
                pending.extend(ast.children());
                if let Construct::Name(name) = &ast.construct
                    && seen.insert(name)
                {
                    pending.extend(self.document.definitions.get(name).and_then(|d| d.value.as_deref()));
                }
            }
        }
    }

    pub fn mentions(&mut self, root: &Ast, counter: &str) -> bool {
        let mut found = false;
        self.walk(root, |ast| {
            found |= matches!(&ast.construct, Construct::Name(name) if name == counter);
            !found && !matches!(&ast.construct, Construct::Series { counter: own, range: None, .. } if own == counter)
        });
        found
    }

    fn survey(&mut self, counter: &str, body: &Ast) -> Result<BodySurvey> {
        let mut invariants = Vec::new();
        let mut members = Vec::new();
        let mut inner = Vec::new();
        let mut counters = Vec::new();
        self.walk(body, |ast| {
            match &ast.construct {
                Construct::Indexed(family, indices) if *family != Family::Jet => invariants.push((indices, &ast.span)),
                Construct::Member(name, index) => members.push((name, index, &ast.span)),
                Construct::Call(name, _) if name.starts_with("integral") || name == "at" => inner.push(ast),
                Construct::Series { counter: own, .. } => {
                    inner.push(ast);
                    counters.push(own);
                    return own != counter;
                }
                _ => {}
            }
            true
        });

        let mut rolled = !inner.into_iter().any(|ast| self.mentions(ast, counter));
        let mut uses = Vec::new();
        for (indices, span) in invariants {
            let others = counters.iter().filter(|other| **other != counter);
            if indices.get(1).is_some_and(|order| self.mentions(order, counter))
                || others.into_iter().any(|other| indices.iter().any(|index| self.mentions(index, other)))
            {
                rolled &= !indices.iter().any(|index| self.mentions(index, counter));
                continue;
            }
            let AffineIndex { slope, offset } = self.affine(&indices[0])?;
            let order = indices.get(1).map_or(Ok(0), |order| self.order(order))?;
            rolled &= slope == 0 || slope == 1;
            if slope != 0 {
                uses.push(Use { slope: slope.into(), offset: offset.into(), order: order.into(), span: span.clone() });
            }
        }

        // A name with an index brings the invariants of its definition.
        for (name, index, span) in members {
            if !self.mentions(index, counter) {
                continue;
            }
            if counters.iter().any(|other| **other != counter && self.mentions(index, other)) {
                rolled = false;
                continue;
            }
            let formula = self.family(name, span)?;
            let place = self.whole_index(index)?;
            let survey =
                |checker: &mut Self| checker.with_own_index(place, |checker| checker.survey(OWN_INDEX, formula));
            let own = self.opening(name, span, survey)?;
            uses.extend(own.uses);
            rolled &= own.stays_rolled && !self.has_exceptions(name);
        }
        Ok(BodySurvey { uses, stays_rolled: rolled })
    }

    /// Whether a series with this body would.
    pub fn stays_rolled(&mut self, counter: &str, body: &Ast) -> Result<bool> {
        self.survey(counter, body).map(|survey| survey.stays_rolled)
    }

    /// The indices of a series or of `all`, with the points that they reach noted.
    pub fn counted(
        &mut self,
        fold: Fold,
        counter: &str,
        range: Option<&[Ast; 2]>,
        body: &Ast,
        span: &Span,
    ) -> Result<CounterRange> {
        let running = self.arena.symbol(Symbol::Counter);
        let guards = self.guards.len();
        let BodySurvey { uses, stays_rolled } =
            self.with_counter(counter, running, |checker| checker.survey(counter, body))?;
        self.guards.truncate(guards);
        let (first, last) = match range {
            Some(ends) => self.stated_range(ends, &uses)?,
            None => self.natural_range(&uses, span)?,
        };
        // The terms of a series that is written out note their own points.
        for Use { slope, offset, order, span } in uses.iter().filter(|_| first <= last && stays_rolled) {
            let ends = [first, last].map(|i| (slope * i64::from(i) + offset).clamp(-1 << 28, 1 << 28) as i32);
            self.reach.note(ends[0].min(ends[1]), ends[0].max(ends[1]) + *order as i32, span);
        }
        Ok(CounterRange { series: Series { fold, first, last }, stays_rolled })
    }

    pub fn with_counter<T>(&mut self, counter: &str, value: Scalar, f: impl FnOnce(&mut Self) -> T) -> T {
        self.within(|scope| scope.bindings.push((counter.into(), Expr::Scalar(value))), f)
    }

    pub fn series(
        &mut self,
        fold: Fold,
        counter: &str,
        range: Option<&[Ast; 2]>,
        body: &Ast,
        span: &Span,
    ) -> Result<Expr> {
        let running = self.arena.symbol(Symbol::Counter);
        let guards = self.guards.len();
        let CounterRange { series, stays_rolled: rolled } = self.counted(fold, counter, range, body, span)?;

        let mut terms = Vec::new();
        if rolled || series.len() == 0 {
            let value = if rolled { running } else { self.arena.integer(series.first.into()) };
            terms.push(self.with_counter(counter, value, |checker| checker.expression(body))?);
            self.total_guards(guards, |arena, guard| arena.series(Series { fold: Fold::Sum, ..series }, guard));
        } else {
            self.writes_out_series |= self.scope.context != Context::Constraint;
            for i in series.range() {
                let value = self.arena.integer(i.into());
                terms.push(self.with_counter(counter, value, |checker| checker.expression(body))?);
            }
        }

        match (fold, terms[0]) {
            (Fold::Product, Expr::Vector(_)) => {
                Err(type_error("vectors cannot be multiplied together", "use norm(v) or dot(v, w)", &body.span))
            }
            (_, term) if rolled || series.len() == 0 => {
                Ok(self.componentwise(term, |arena, s| arena.series(series, s)))
            }
            (Fold::Sum, Expr::Vector(_)) => Ok(Expr::Vector(
                self.arena.add_vectors(terms.iter().map(|term| crate::algebra::expr::Vector(term.id()))),
            )),
            (Fold::Sum, _) => Ok(Expr::Scalar(self.arena.sum(terms.iter().map(|term| Scalar(term.id()))))),
            (Fold::Product, _) => {
                Ok(Expr::Scalar(self.arena.monomial(terms.iter().map(|t| (Scalar(t.id()), Num::ONE)))))
            }
        }
    }

    fn stated_range(&mut self, [first, last]: &[Ast; 2], uses: &[Use]) -> Result<(i32, i32)> {
        let from = self.affine(first)?.offset;
        let uses_of_n = self.uses_of_n;
        let to = self.affine(last)?.offset;
        if self.uses_of_n == uses_of_n && !self.mentions_counter(last) {
            let highest =
                uses.iter().filter(|u| u.slope > 0).map(|u| u.slope * i64::from(to) + u.offset + u.order).max();
            self.reach.needed = self.reach.needed.max(highest.unwrap_or(0).clamp(0, i32::MAX.into()) as i32);
        }
        Ok((from, to))
    }

    /// Every i whose invariants lie within p_1..p_n, or once round a closed curve.
    fn natural_range(&mut self, uses: &[Use], span: &Span) -> Result<(i32, i32)> {
        if uses.is_empty() {
            return Err(Error::new(ErrorKind::Value, "no invariant here uses the index, so it has no range")
                .with_hint("use it, as in sum(i, norm2(I_<i,2>)), or give a range: sum(i = 1..n, ...)")
                .at(span));
        }
        if self.layout.is_closed {
            let slope = uses.iter().map(|used| used.slope.abs()).min().unwrap_or(1);
            return Ok((1, self.n / slope as i32));
        }
        let (mut first, mut last) = (i64::MIN, i64::MAX);
        for &Use { slope, offset, order, .. } in uses {
            let (low, high) = (1 - offset, i64::from(self.n) - order - offset);
            let (low, high) = if slope > 0 { (low, high) } else { (-high, -low) };
            first = first.max(-(-low).div_euclid(slope.abs()));
            last = last.min(high.div_euclid(slope.abs()));
        }
        if last < first && self.scope.context != Context::Constraint {
            self.reach.needed = self.reach.needed.max(self.n + (first - last) as i32);
            self.reach.empty = Some(span.clone());
        }
        Ok((first as i32, last as i32))
    }

    /// Applies a linear operator on scalars to an expression of either type.
    pub fn componentwise(&mut self, value: Expr, operator: impl Fn(&mut Arena, Scalar) -> Scalar) -> Expr {
        match value {
            Expr::Scalar(s) => Expr::Scalar(operator(&mut self.arena, s)),
            Expr::Vector(v) => Expr::Vector(self.arena.literal_from(|arena, axis| {
                let component = arena.component(v, axis);
                operator(arena, component)
            })),
        }
    }
}
