//! The entries of a `.lag` file.
//!
//! ```text
//! entry = "L" "=" sum | "param" name ["=" sum] | "let" name "=" sum | "constraint" claim
//!       | "function" name ["(" names ")" ["=" sum]] { "," name }
//!       | ("left" | "right" | "through" | "start") "=" { point } | key "=" { word | number }
//! ```
//! An entry runs until a line that starts like another one.

use std::sync::Arc;

use super::asides::without_asides;
use super::ast::{Ast, Construct, Operator};
use super::bars::with_bars_paired;
use super::claim::{Claim, claims};
use super::declared::DeclaredNames;
use super::lexer;
use super::parser::Parser;
use super::quantities::is_quantity_name;
use super::token::{Bracket, Token, TokenKind};
use crate::base::error::{Error, ErrorKind, Result, Source, Span, closest};
use crate::base::geometry::Side;
use crate::base::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Lagrangian,
    Param,
    Let,
    Function,
    Constraint,
    Scheme,
    Degree,
    Pieces,
    Dim,
    Frame,
    Continuity,
    Nodes,
    Quadrature,
    MaxLength,
    Closed,
    Pattern,
    Through,
    Start,
    Points(Side),
    Knots(Side),
    CurveDegree(Side),
    Weights(Side),
}

const KEYS: [(&str, Key); 26] = [
    ("L", Key::Lagrangian),
    ("param", Key::Param),
    ("let", Key::Let),
    ("function", Key::Function),
    ("constraint", Key::Constraint),
    ("scheme", Key::Scheme),
    ("degree", Key::Degree),
    ("pieces", Key::Pieces),
    ("dim", Key::Dim),
    ("frame", Key::Frame),
    ("continuity", Key::Continuity),
    ("nodes", Key::Nodes),
    ("quadrature", Key::Quadrature),
    ("max_length", Key::MaxLength),
    ("closed", Key::Closed),
    ("pattern", Key::Pattern),
    ("through", Key::Through),
    ("start", Key::Start),
    ("left", Key::Points(Side::Left)),
    ("right", Key::Points(Side::Right)),
    ("left_knots", Key::Knots(Side::Left)),
    ("right_knots", Key::Knots(Side::Right)),
    ("left_degree", Key::CurveDegree(Side::Left)),
    ("right_degree", Key::CurveDegree(Side::Right)),
    ("left_weights", Key::Weights(Side::Left)),
    ("right_weights", Key::Weights(Side::Right)),
];

impl Key {
    fn named(name: &str) -> Option<Self> {
        KEYS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, key)| key)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub key: Key,
    /// Of the key, or of the name that `param` or `let` defines.
    pub span: Span,
    pub value: Content,
    /// For the user, on what in it has a second reading.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Expression(Ast),
    Definition(String, Option<Ast>),
    Functions(Vec<OwnFunction>),
    /// Two, if it is written as a <= b <= c.
    Claims(Vec<Claim>),
    /// Words, numbers or points, with the span of them all.
    List(Vec<Ast>, Span),
}

#[derive(Clone, Debug)]
pub(crate) struct OwnFunction {
    pub name: String,
    pub span: Span,
    /// Empty if they are not named.
    pub arguments: Vec<String>,
    pub formula: Option<Arc<Ast>>,
}

/// `declared` has the user's names so far. Those of these entries join them.
pub(crate) fn entries(source: &Arc<Source>, declared: &mut DeclaredNames) -> Result<Vec<Entry>> {
    if source.text.len() > limits::SOURCE_BYTES {
        return Err(too_large(source));
    }
    let tokens = lexer::tokens(source)?;
    if tokens.len() > limits::TOKENS {
        return Err(too_large(source));
    }

    declare(source, &tokens, declared);

    let mut entries = Vec::new();
    let mut start = 0;
    let mut open = 0usize;
    for (k, token) in tokens.iter().enumerate() {
        if k > 0 && starts_entry(source, &tokens[k..], open > 0, declared) {
            entries.push(entry(source, &tokens[start..k], declared)?);
            start = k;
            open = 0;
        }
        match token.kind {
            TokenKind::Open(_) => open += 1,
            TokenKind::Close(_) => open = open.saturating_sub(1),
            _ => {}
        }
    }
    if start < tokens.len() {
        entries.push(entry(source, &tokens[start..], declared)?);
    }
    Ok(entries)
}

/// Notes the names that lines define, since they decide how the other lines are read.
fn declare(source: &Arc<Source>, tokens: &[Token], declared: &mut DeclaredNames) {
    let none = DeclaredNames::default();
    let lines = |keys: &'static [Key]| {
        let defines = move |line: &&[Token]| {
            Key::named(&source.text[line[0].range.clone()]).is_some_and(|key| keys.contains(&key))
        };
        tokens.chunk_by(|_, next| !next.starts_line).filter(defines).map(|line| Parser::new(source, &line[1..], &none))
    };
    declared.values.extend(lines(&[Key::Param, Key::Let]).filter_map(|mut line| Some(line.defined_name().ok()?.0)));
    for mut line in lines(&[Key::Param, Key::Let]) {
        let Ok((name, _)) = line.defined_name() else { continue };
        if varies(&line, declared) {
            declared.varying.insert(name);
        } else {
            declared.varying.remove(&name);
        }
    }
    for mut line in lines(&[Key::Function]) {
        while let Ok(function) = function_head(&mut line) {
            declared.values.remove(&function.name);
            declared.functions.insert(function.name);
            line.separator();
        }
    }
}

/// Whether the rest of a line names what varies along the curve, and has no integral or `at` to make a constant of that.
fn varies(line: &Parser, declared: &DeclaredNames) -> bool {
    let names: Vec<String> = (0..line.rest().len()).filter_map(|steps| line.name_ahead(steps)).collect();
    let is_jet = |name: &str| name.strip_prefix("r_").is_some_and(|order| order.bytes().all(|b| b.is_ascii_digit()));
    let is_varying = |name: &String| match declared.has(name) {
        true => declared.varying.contains(name),
        false => is_quantity_name(name) || is_jet(name) || name == "t",
    };
    let has_total = names.iter().any(|name| name.starts_with("integral") || name == "at")
        || line.rest().iter().any(|token| token.kind == TokenKind::Integral);
    names.iter().any(is_varying) && !has_total
}

fn too_large(source: &Source) -> Error {
    let hint = format!(
        "a .lag file may hold {} MB, and {} numbers, names and signs",
        limits::SOURCE_BYTES >> 20,
        limits::TOKENS
    );
    Error::new(ErrorKind::Limit, format!("{} is too large", source.name)).with_hint(hint)
}

fn starts_entry(source: &Source, tokens: &[Token], in_brackets: bool, declared: &DeclaredNames) -> bool {
    if !tokens[0].starts_line || tokens[0].kind != TokenKind::Name {
        return false;
    }
    let word = &lexer::name(&source.text[tokens[0].range.clone()]);
    let is = |k: usize, kind| tokens.get(k).is_some_and(|token| token.kind == kind && !token.starts_line);
    let assigns = is(1, TokenKind::Equals) || (is(1, TokenKind::Name) && is(2, TokenKind::Equals));
    let is_key = match Key::named(word) {
        Some(Key::Lagrangian) => word == "L" && assigns,
        // Files of format 1 may use these words as names of their own, also at the start of a line.
        Some(Key::Function) => !declared.values.contains(word),
        Some(Key::Quadrature | Key::Closed | Key::Pattern | Key::Through | Key::Start) | None => false,
        Some(_) => true,
    };
    is_key || (assigns && !in_brackets)
}

fn entry(source: &Arc<Source>, tokens: &[Token], declared: &DeclaredNames) -> Result<Entry> {
    let mut notes = Vec::new();
    let tokens = without_asides(&source.text, tokens, &mut notes);
    let tokens = with_bars_paired(&source.text, tokens, &mut notes);
    let mut parser = Parser::new(source, &tokens, declared);
    parser.notes = notes;
    keyed_entry(parser)
}

fn keyed_entry(mut parser: Parser) -> Result<Entry> {
    const SHAPE: &str = "an entry looks like `pieces = 2`; a title or a comment starts with #";
    let (word, mut span) = parser.name("the name of an entry").map_err(|error| error.with_hint(SHAPE))?;
    let key = Key::named(&word).ok_or_else(|| {
        let hint = match closest(&word, KEYS.map(|(name, _)| name)) {
            Some(name) => format!("did you mean `{name}`?"),
            None if parser.peek() == Some(TokenKind::Equals) => format!("to name a value, write `let {word} = ...`"),
            None => SHAPE.into(),
        };
        Error::new(ErrorKind::Name, format!("`{word}` is not an entry of a .lag file")).with_hint(hint).at(&span)
    })?;

    let equals = |parser: &mut Parser| match parser.eat(TokenKind::Equals) {
        true => Ok(()),
        false => Err(parser.expected("`=`").with_hint(SHAPE)),
    };
    let value = match key {
        Key::Param | Key::Let => {
            let name;
            (name, span) = parser.defined_name()?;
            // A `let` may be used in an integrand.
            parser.in_integrand = key == Key::Let;
            let is_symbol = key == Key::Param && parser.peek().is_none();
            Content::Definition(
                name,
                if is_symbol { None } else { Some(equals(&mut parser).and_then(|()| parser.expression())?) },
            )
        }
        Key::Constraint => Content::Claims(claims(&mut parser)?),
        Key::Function => Content::Functions(functions(&mut parser)?),
        Key::Lagrangian => {
            equals(&mut parser)?;
            parser.skip_leading_number();
            // What is pasted after `L =` may start with that again.
            if parser.name_ahead(0).is_some_and(|name| name == "L") && parser.ahead(1) == Some(TokenKind::Equals) {
                parser.next += 2;
            }
            Content::Expression(parser.expression()?)
        }
        _ => equals(&mut parser).and_then(|()| list(&mut parser, key))?,
    };
    parser.finish().map(|()| Entry { key, span, value, notes: parser.notes })
}

fn functions(parser: &mut Parser) -> Result<Vec<OwnFunction>> {
    let mut functions = Vec::new();
    loop {
        let mut function = function_head(parser)?;
        if parser.peek() == Some(TokenKind::Equals) && function.arguments.is_empty() {
            return Err(parser.expected("the arguments").with_hint("write function V(r) = r^2/2"));
        }
        if parser.eat(TokenKind::Equals) {
            function.formula = Some(Arc::new(
                parser.binding(function.arguments.clone(), |parser| parser.integrand(None, Parser::expression))?,
            ));
        }
        let is_last = function.formula.is_some() || !parser.separator();
        functions.push(function);
        if is_last {
            return Ok(functions);
        }
    }
}

fn function_head(parser: &mut Parser) -> Result<OwnFunction> {
    let (name, span) = parser.defined_name()?;
    let mut arguments = Vec::new();
    if parser.peek() == Some(TokenKind::Open(Bracket::Round)) {
        parser.bracketed(|parser| {
            while arguments.is_empty() || parser.separator() {
                arguments.push(parser.defined_name()?.0);
            }
            Ok(())
        })?;
    }
    Ok(OwnFunction { name, span, arguments, formula: None })
}

/// Items parted by spaces, commas or semicolons. One bracket may enclose them all.
fn list(parser: &mut Parser, key: Key) -> Result<Content> {
    let start = parser.here();
    let mut items = Vec::new();
    while parser.peek().is_some() || items.is_empty() {
        let mut item = match parser.peek() {
            Some(TokenKind::Open(Bracket::Round | Bracket::Square | Bracket::Curly)) => parser.atom()?,
            _ => parser.signed()?,
        };
        let slash = parser.here();
        if parser.eat(TokenKind::Slash) {
            let first = item.span.clone();
            let denominator = parser.signed()?;
            let construct = Construct::Chain(Box::new(item), vec![(Operator::Over, slash, denominator)]);
            item = Ast { construct, span: parser.since(&first) };
        }
        items.push(item);
        parser.separator();
    }

    // Take off a bracket around the whole list, but not that of a single point.
    if let [Ast { construct: Construct::Tuple(inner), .. }] = &mut items[..]
        && (!matches!(key, Key::Points(_) | Key::Through | Key::Start)
            || inner.iter().all(|item| matches!(item.construct, Construct::Tuple(_))))
    {
        items = std::mem::take(inner);
    }
    Ok(Content::List(items, parser.since(&start)))
}
