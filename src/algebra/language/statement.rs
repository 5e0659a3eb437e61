//! A problem with its dimension and its number of points settled, and its expressions typed.

use std::collections::BTreeSet;

use super::checker::Checker;
use super::{
    Constraint, Continuity, Count, Document, Guides, OwnName, Parameters, Reach, Scheme, Settings, Vocabulary,
};
use crate::algebra::expr::{Arena, Scalar, Traits};
use crate::algebra::syntax::{Ast, Construct, Key};
use crate::base::error::{Error, ErrorKind, Result, Span, closest};
use crate::base::geometry::{Curve, Dim, Layout, Side};
use crate::base::limits;

/// How often L may ask for more points. An index that grows with n would ask for ever.
const GROWTHS: usize = 3;
/// With fewer, an open curve has no point between its ends, and a closed one no inside.
const FEWEST_POINTS: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub arena: Arena,
    pub lagrangian: Scalar,
    /// Zero where the roots that simplifying has taken out of L have values, and NaN elsewhere.
    pub domain: Scalar,
    /// Where L was written.
    pub span: Span,
    /// Whether some sum or product of L could not stay rolled up, and stands there term by term.
    pub writes_out_series: bool,
    pub parameters: Parameters,
    pub layout: Layout,
    pub settings: Settings,
    pub constraints: Vec<Constraint>,
    pub guides: Guides,
    /// Whether the problem means the same with any number of pieces.
    pub is_refinable: bool,
    /// Whether L speaks of a particular inner point or parameter.
    pub names_places: bool,
    pub reach: Reach,
    /// The first number of a curve that is not rational, and so was rounded.
    pub rounded: Option<Span>,
    /// Those on how it was read that depend on the types.
    pub notes: BTreeSet<String>,
}

/// L and the constraints, typed for a layout that holds them.
struct Reading<'a> {
    checker: Checker<'a>,
    layout: Layout,
    lagrangian: Scalar,
    domain: Scalar,
    names_places: bool,
    constraints: Vec<Constraint>,
}

impl Statement {
    pub fn of(document: &Document) -> Result<Self> {
        Self::in_vocabulary(document, Vocabulary::Plain)
    }

    pub fn in_vocabulary(document: &Document, vocabulary: Vocabulary) -> Result<Self> {
        let ast = lagrangian_of(document)?;
        let Reading { mut checker, layout, lagrangian, domain, names_places, constraints } =
            read(document, ast, vocabulary)?;
        if let Some(span) = &checker.reach.empty {
            let needed = checker.reach.needed as usize + layout.pieces - layout.points();
            return Err(Error::new(
                ErrorKind::Value,
                format!("with {} control points this has no terms", layout.points()),
            )
            .with_hint(format!("it needs at least {needed} pieces"))
            .at(span));
        }

        let guides = Guides::read(&mut checker)?;
        check_overrides_used(document, &checker)?;
        let Checker { arena, parameters, reach, writes_out_series, counts_points, rounded, notes, .. } = checker;
        if document.settings.scheme == Scheme::Paper && arena.has(lagrangian.0, Traits::INTEGRAL) {
            return Err(Error::new(ErrorKind::Value, "the paper's scheme has no equations for an integral")
                .with_hint("it gives one for each invariant I_<i,k>; use --scheme stationary")
                .at(&ast.span));
        }

        let mut settings = document.settings.clone();
        settings.continuity = document.continuity();
        Ok(Self {
            arena,
            lagrangian,
            domain,
            span: ast.span.clone(),
            writes_out_series,
            parameters,
            layout,
            settings,
            constraints,
            guides,
            is_refinable: !counts_points,
            names_places,
            reach,
            rounded,
            notes,
        })
    }
}

/// L and the constraints once more, with the values of the user's names held.
pub(crate) struct NamedReading {
    pub lagrangian: Scalar,
    pub constraints: Vec<Constraint>,
    /// In the order of their numbers. Each comes after those that it uses.
    pub own_names: Vec<OwnName>,
}

impl NamedReading {
    /// The arena and the layout are those of a statement of the same document.
    pub fn of(document: &Document, arena: &mut Arena, layout: Layout) -> Result<Self> {
        let mut checker = Checker::new(document, arena.dim, layout, Vocabulary::OwnNames);
        std::mem::swap(&mut checker.arena, arena);
        let lagrangian = lagrangian_of(document).and_then(|ast| checker.lagrangian(ast));
        let constraints = checker.constraints();
        std::mem::swap(&mut checker.arena, arena);
        Ok(Self { lagrangian: lagrangian?, constraints: constraints?, own_names: checker.own_names })
    }
}

fn lagrangian_of(document: &Document) -> Result<&Ast> {
    document.lagrangian.as_deref().ok_or_else(|| {
        Error::new(ErrorKind::Value, "there is no Lagrangian")
            .with_hint("add a line such as L = sum(i, norm2(I_<i,2>))")
    })
}

/// Reading L may show that it needs space, or more points. Then it is read again.
fn read<'a>(document: &'a Document, ast: &Ast, vocabulary: Vocabulary) -> Result<Reading<'a>> {
    let stated = stated_dim(document)?;
    let may_grow = !matches!(document.settings.pieces, Count::Exactly(_));
    let mut dim = stated.unwrap_or(Dim::Two);
    let mut layout = first_layout(document)?;
    let mut growths = 0;
    loop {
        let mut checker = Checker::new(document, dim, layout, vocabulary);
        let lagrangian = checker.lagrangian(ast);
        let domain = checker.take_domain();
        let names_places = checker.counts_points || checker.names_parameter;
        let typed = lagrangian.and_then(|lagrangian| Ok((lagrangian, checker.constraints()?)));
        let needed = usize::try_from(checker.reach.needed).unwrap_or(0);
        if checker.wants_space && stated.is_none() && dim == Dim::Two {
            dim = Dim::Three;
        } else if needed > layout.points() && may_grow && growths < GROWTHS {
            layout = sized(document, Layout { pieces: needed + layout.pieces - layout.points(), ..layout })?;
            growths += 1;
        } else {
            return typed.map(|(lagrangian, constraints)| Reading {
                checker,
                layout,
                lagrangian,
                domain,
                names_places,
                constraints,
            });
        }
    }
}

fn stated_dim(document: &Document) -> Result<Option<Dim>> {
    let mut found = document.settings.dim.map(|dim| (dim, "`dim` is"));
    let [left, right] = document.curves.each_ref().map(Option::as_ref);
    let given = [
        (Key::Points(Side::Left), left, "the left curve is"),
        (Key::Points(Side::Right), right, "the right curve is"),
        (Key::Through, document.polylines.get(&Key::Through), "`through` is"),
        (Key::Start, document.polylines.get(&Key::Start), "`start` is"),
    ];
    for (key, curve, this) in given {
        let written = document.lists.get(&key).map(|list| &list.items[0]);
        let dim = match written.map(|point| &point.construct) {
            Some(Construct::Tuple(coordinates)) => Dim::from_count(coordinates.len()),
            _ => curve.map(Curve::dim),
        };
        let Some(dim) = dim else { continue };
        if let Some((other, that)) = found.as_ref().filter(|(other, _)| *other != dim) {
            return Err(Error::new(ErrorKind::Type, format!("mixed dimensions: {this} {dim}, but {that} {other}"))
                .with_hint("give every point the same number of coordinates")
                .at(written.map(|point| &point.span).or(document.settings.span(Key::Dim))));
        }
        found = Some((dim, this));
    }
    Ok(found.map(|(dim, _)| dim))
}

/// The stated layout, or the smallest that holds the boundary conditions.
fn first_layout(document: &Document) -> Result<Layout> {
    let settings = &document.settings;
    let degree = if let Count::Exactly(degree) = settings.degree { degree } else { 3 };
    let continuity = document.continuity();
    let is_closed = settings.is_closed;
    let tied: usize = continuity.iter().map(|c| c.points()).sum();
    let fewest = if is_closed { FEWEST_POINTS } else { tied.max(FEWEST_POINTS).saturating_sub(degree).max(1) };
    if degree < 2 && continuity.contains(&Continuity::G2) {
        return Err(Error::new(ErrorKind::Value, "a spline of degree 1 has no curvature to match")
            .with_hint("G2 needs a degree of at least 2")
            .at(settings.span(Key::Degree)));
    }
    if degree < 3 && continuity.contains(&Continuity::G3) {
        return Err(Error::new(
            ErrorKind::Value,
            format!("a spline of degree {degree} has no third derivative to match"),
        )
        .with_hint("G3 needs a degree of at least 3")
        .at(settings.span(Key::Degree)));
    }
    match settings.pieces {
        Count::Exactly(pieces) if pieces < fewest && is_closed => {
            Err(Error::new(ErrorKind::Value, "these are too few pieces for a closed curve")
                .with_hint(format!("use at least {fewest}"))
                .at(settings.span(Key::Pieces)))
        }
        Count::Exactly(pieces) if pieces < fewest => {
            let message = format!("{} control points are too few for the conditions at the two ends", degree + pieces);
            Err(Error::new(ErrorKind::Value, message)
                .with_hint(format!("use at least {fewest} pieces, or a higher degree"))
                .at(settings.span(Key::Pieces)))
        }
        Count::Exactly(pieces) => sized(document, Layout { degree, pieces, is_closed }),
        _ => Ok(Layout { degree, pieces: fewest, is_closed }),
    }
}

fn sized(document: &Document, layout: Layout) -> Result<Layout> {
    if layout.points() <= limits::POINTS {
        return Ok(layout);
    }
    Err(Error::new(ErrorKind::Limit, format!("the gap would have {} control points", layout.points()))
        .with_hint(format!("the limit is {}", limits::POINTS))
        .at(document.settings.span(Key::Pieces).or(document.lagrangian.as_ref().map(|ast| &ast.span))))
}

fn check_overrides_used(document: &Document, checker: &Checker) -> Result<()> {
    let Some((name, unused)) =
        document.definitions.iter().find(|(name, d)| d.must_be_used && !checker.used.contains(*name))
    else {
        return Ok(());
    };
    let hint = match closest(name, checker.used.iter().map(String::as_str)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "leave it out, or use it in L".into(),
    };
    Err(Error::new(ErrorKind::Name, format!("nothing uses `{name}`")).with_hint(hint).at(&unused.span))
}
