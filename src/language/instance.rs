//! A problem with its dimension and its number of points settled, and its expressions typed.

use super::checker::{Checker, Context, type_error};
use super::indices::Reach;
use super::settings::{Continuity, Count, Settings, whole};
use super::{Problem, Scheme};
use crate::error::{Error, ErrorKind, Result, Span, closest};
use crate::expr::{Arena, Expr, Fold, Node, Scalar, Series, Traits, Vector};
use crate::geometry::{Curve, Dim, Ends, Layout, Shape, Side};
use crate::limits;
use crate::syntax::{Ast, Construct, Family, Key};

#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub arena: Arena,
    pub lagrangian: Scalar,
    /// Where L was written.
    pub span: Span,
    pub layout: Layout,
    pub settings: Settings,
    pub constraints: Vec<Constraint>,
    pub curves: Option<[Curve; 2]>,
    /// Where the control points of each were written.
    pub curve_spans: [Option<Span>; 2],
    pub reach: Reach,
}

#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub sides: [Scalar; 2],
    pub span: Span,
}

impl Instance {
    /// The n of p_1..p_n.
    pub fn n(&self) -> i32 {
        self.layout.points() as i32
    }

    pub fn quadrature_nodes(&self) -> usize {
        let Layout { degree, pieces } = self.layout;
        self.settings.nodes.unwrap_or((degree + 3).max(32usize.div_ceil(pieces)))
    }

    pub fn has_integral(&self) -> bool {
        self.arena.has(self.lagrangian.0, Traits::INTEGRAL)
    }

    /// Whether L is a `prod(...)`, perhaps with other factors.
    pub fn has_product(&self) -> bool {
        let is_product = |(base, _): (Scalar, _)| {
            matches!(self.arena.node(base.0), Node::Series(Series { fold: Fold::Product, .. }, _))
        };
        matches!(self.arena.terms(self.lagrangian).collect::<Vec<_>>()[..], [(term, _)] if self.arena.factors(term).any(is_product))
    }

    /// Takes the curves out, with their frame.
    pub fn take_ends(&mut self) -> Result<Option<Ends>> {
        self.curves.take().map(Ends::new).transpose().map_err(|error| error.at(self.curve_spans[1].as_ref()))
    }
}

impl Problem {
    pub(crate) fn instantiate(&self) -> Result<Instance> {
        let ast = self.lagrangian.as_ref().ok_or_else(|| {
            Error::new(ErrorKind::Value, "there is no Lagrangian")
                .with_hint("add a line such as L = sum(i, norm2(I_<i,2>))")
        })?;
        let stated = self.stated_dim()?;
        let (mut dim, mut layout) = (stated.unwrap_or(Dim::Two), self.first_layout()?);
        // Reading L may show that it needs space, or more points. Then it is read again.
        let mut growths = 0;
        let (mut checker, (lagrangian, constraints)) = loop {
            let mut checker = Checker::new(self, dim, layout.points());
            let read = checker.lagrangian(ast).and_then(|l| Ok((l, checker.constraints()?)));
            let needed = usize::try_from(checker.reach.needed).unwrap_or(0);
            if checker.wants_space && stated.is_none() && dim == Dim::Two {
                dim = Dim::Three;
            } else if needed > layout.points() && growths < 3 && !matches!(self.settings.pieces, Count::Exactly(_)) {
                layout = self.sized(Layout { pieces: needed - layout.degree, ..layout })?;
                growths += 1;
            } else {
                break (checker, read?);
            }
        };
        if let Some(span) = &checker.reach.empty {
            return Err(Error::new(
                ErrorKind::Value,
                format!("with {} control points this has no terms", layout.points()),
            )
            .with_hint(format!("it needs at least {} pieces", checker.reach.needed as usize - layout.degree))
            .at(span));
        }
        let curves = checker.curves()?;
        self.check_overrides_used(&checker)?;
        let Checker { arena, reach, .. } = checker;
        if self.settings.scheme == Scheme::Paper && arena.has(lagrangian.0, Traits::INTEGRAL) {
            return Err(Error::new(ErrorKind::Value, "the paper's scheme has no equations for an integral")
                .with_hint("it gives one for each invariant I_<i,k>; use --scheme stationary")
                .at(&ast.span));
        }
        let (span, settings) = (ast.span.clone(), self.settings.clone());
        let curve_spans = Side::BOTH.map(|side| self.lists.get(&Key::Points(side)).map(|(_, span)| span.clone()));
        Ok(Instance { arena, lagrangian, span, layout, settings, constraints, curves, curve_spans, reach })
    }

    fn stated_dim(&self) -> Result<Option<Dim>> {
        let mut found = self.settings.dim.map(|dim| (dim, "`dim` is".to_owned()));
        for side in Side::BOTH {
            let written = self.lists.get(&Key::Points(side)).map(|(points, _)| &points[0]);
            let dim = match (written.map(|point| &point.construct), &self.curves[side as usize]) {
                (Some(Construct::Tuple(coordinates)), _) => Dim::from_count(coordinates.len()),
                (_, curve) => curve.as_ref().map(Curve::dim),
            };
            let Some(dim) = dim else { continue };
            let this = format!("the {} curve is", side.name());
            if let Some((other, that)) = found.as_ref().filter(|(other, _)| *other != dim) {
                return Err(Error::new(ErrorKind::Type, format!("mixed dimensions: {this} {dim}, but {that} {other}"))
                    .with_hint("give every point the same number of coordinates")
                    .at(written.map(|point| &point.span).or(self.settings.span(Key::Dim))));
            }
            found = Some((dim, this));
        }
        Ok(found.map(|(dim, _)| dim))
    }

    /// The stated layout, or the smallest that holds the boundary conditions.
    fn first_layout(&self) -> Result<Layout> {
        let settings = &self.settings;
        let degree = if let Count::Exactly(degree) = settings.degree { degree } else { 3 };
        let tied: usize = settings.continuity.iter().map(|c| c.points()).sum();
        let fewest = tied.max(3).saturating_sub(degree).max(1);
        if degree < 2 && settings.continuity.contains(&Continuity::G2) {
            return Err(Error::new(ErrorKind::Value, "a spline of degree 1 has no curvature to match")
                .with_hint("G2 needs a degree of at least 2")
                .at(settings.span(Key::Degree)));
        }
        match settings.pieces {
            Count::Exactly(pieces) if pieces < fewest => {
                let message =
                    format!("{} control points are too few for the conditions at the two ends", degree + pieces);
                Err(Error::new(ErrorKind::Value, message)
                    .with_hint(format!("use at least {fewest} pieces, or a higher degree"))
                    .at(settings.span(Key::Pieces)))
            }
            Count::Exactly(pieces) => self.sized(Layout { degree, pieces }),
            _ => Ok(Layout { degree, pieces: fewest }),
        }
    }

    fn sized(&self, layout: Layout) -> Result<Layout> {
        if layout.points() <= limits::POINTS {
            return Ok(layout);
        }
        Err(Error::new(ErrorKind::Limit, format!("the gap would have {} control points", layout.points()))
            .with_hint(format!("the limit is {}", limits::POINTS))
            .at(self.settings.span(Key::Pieces).or(self.lagrangian.as_ref().map(|ast| &ast.span))))
    }

    fn check_overrides_used(&self, checker: &Checker) -> Result<()> {
        let Some((name, unused)) =
            self.definitions.iter().find(|(name, d)| d.must_be_used && !checker.used.contains(*name))
        else {
            return Ok(());
        };
        let hint = match closest(name, checker.used.iter().map(String::as_str)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "leave it out, or use it in L".into(),
        };
        Err(Error::new(ErrorKind::Name, format!("nothing uses `{name}`")).with_hint(hint).at(&unused.span))
    }
}

impl Checker<'_> {
    fn lagrangian(&mut self, ast: &Ast) -> Result<Scalar> {
        match self.expression(ast)? {
            Expr::Scalar(s) => Ok(s),
            Expr::Vector(v) => {
                Err(type_error("L is a vector, but a Lagrangian must be a scalar", self.why_not_a_vector(v), &ast.span))
            }
        }
    }

    fn why_not_a_vector(&self, v: Vector) -> String {
        const REMEDY: &str = "Make it a scalar with norm2(...) or a dot product, as in I_<1,2> . I_<2,2>";
        let is_invariant = |v: Vector| matches!(self.arena.node(v.0), Node::Invariant(_));
        match self.arena.node(v.0) {
            Node::Combination(terms)
                if terms.len() > 1
                    && terms.iter().all(|&(v, c)| is_invariant(v) && !self.arena.has(c.0, Traits::VARIABLE)) =>
            {
                format!(
                    "a vector has no least value. Taking it by components does not help: it is linear, so its\n\
                     derivative by each invariant is a constant, the unknowns drop out, and it gives no two\n\
                     independent equations.\n{REMEDY}"
                )
            }
            _ => format!("a vector has no least value. {REMEDY}"),
        }
    }

    fn constraints(&mut self) -> Result<Vec<Constraint>> {
        let read = |checker: &mut Self| {
            let mut constraints = Vec::new();
            for [left, right] in checker.problem.constraints.iter().map(|sides| &**sides) {
                checker.make_room_for(left);
                let sides = [checker.scalar(left)?, checker.scalar(right)?];
                constraints.push(Constraint { sides, span: left.span.to(&right.span) });
            }
            Ok(constraints)
        };
        self.within(|scope| scope.context = Context::Constraint, read)
    }

    /// In `constraint x_3 = ...`, p_3 must be a free point, so the right end comes after it.
    fn make_room_for(&mut self, target: &Ast) {
        if let Construct::Indexed(Family::Coordinate(_), indices) = &target.construct
            && let Ok(index) = whole(&indices[0], 0..=limits::POINTS)
            && index > self.problem.settings.continuity[0].points()
        {
            let needed = index + self.problem.settings.continuity[1].points();
            self.reach.needed = self.reach.needed.max(needed as i32);
        }
    }

    fn curves(&mut self) -> Result<Option<[Curve; 2]>> {
        match [self.curve(Side::Left)?, self.curve(Side::Right)?] {
            [Some(left), Some(right)] => Ok(Some([left, right])),
            [None, None] => Ok(None),
            [left, _] => {
                let (given, missing) =
                    if left.is_some() { (Side::Left, Side::Right) } else { (Side::Right, Side::Left) };
                Err(Error::new(ErrorKind::Curve, format!("there is no {} curve", missing.name()))
                    .with_hint(format!("add `{0} = (x,y) (x,y) ...` or --{0}", missing.name()))
                    .at(self.problem.lists.get(&Key::Points(given)).map(|(_, span)| span)))
            }
        }
    }

    fn curve(&mut self, side: Side) -> Result<Option<Curve>> {
        let lists = &self.problem.lists;
        let [knots, degree, weights] =
            [Key::Knots(side), Key::CurveDegree(side), Key::Weights(side)].map(|k| lists.get(&k));
        let shaped = knots.or(degree).or(weights).map(|(_, span)| span);
        let (rows, span) = match (lists.get(&Key::Points(side)), &self.problem.curves[side as usize], shaped) {
            (Some((points, span)), ..) => {
                (points.iter().map(|point| self.point(point)).collect::<Result<Vec<_>>>()?, span)
            }
            (None, curve, None) => return Ok(curve.clone()),
            (None, Some(curve), Some(span)) => {
                (curve.exact().points.into_iter().map(|p| p[..curve.dimension()].to_vec()).collect(), span)
            }
            (None, None, Some(span)) => {
                let message = format!("there is no {} curve for this to describe", side.name());
                return Err(Error::new(ErrorKind::Curve, message).with_hint("give its control points too").at(span));
            }
        };
        let degree = match degree {
            Some((items, _)) if items.len() == 1 => Some(whole(&items[0], 1..=limits::DEGREE)?),
            Some((_, span)) => return Err(Error::new(ErrorKind::Value, "a degree is one whole number").at(span)),
            None => None,
        };
        let mut numbers = |list: Option<&(std::sync::Arc<[Ast]>, Span)>| {
            list.map(|(items, _)| items.iter().map(|item| self.rational(item)).collect::<Result<Vec<_>>>()).transpose()
        };
        let shape = Shape { degree, knots: numbers(knots)?, weights: numbers(weights)? };
        Curve::from_exact(&rows, shape).map(Some).map_err(|error| error.at(shaped.unwrap_or(span)))
    }

    fn point(&mut self, ast: &Ast) -> Result<Vec<rug::Rational>> {
        let dim = self.arena.dim;
        match &ast.construct {
            Construct::Tuple(coordinates) if coordinates.len() == dim.count() => {
                coordinates.iter().map(|c| self.rational(c)).collect()
            }
            Construct::Tuple(coordinates) => Err(type_error(
                format!(
                    "mixed dimensions: this point has {} coordinates, but the problem is in {dim}",
                    coordinates.len()
                ),
                "give every point the same number of coordinates; with decimal commas, part them by semicolons",
                &ast.span,
            )),
            _ => Err(type_error("expected a point", "write points in brackets: (0,0) (1,4)", &ast.span)),
        }
    }
}
