//! A problem as the user stated it: the entries of a `.lag` file, and overrides.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rug::Rational;
use rustc_hash::{FxHashMap, FxHashSet};

use super::settings::{Continuity, Settings};
use crate::algebra::builtin;
use crate::algebra::syntax::{self, Ast, Claim, Construct, Content, DeclaredNames, Entry, Key, OwnFunction};
use crate::base::decimal;
use crate::base::error::{Error, ErrorKind, Result, Source, Span, closest};
use crate::base::geometry::{Curve, Dim, Side};

/// A Lagrangian, the shape of the gap's spline, and perhaps the two visible curves.
///
/// Reading checks the syntax. Names and types are checked when the problem is used.
#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    pub settings: Settings,
    pub(super) lagrangian: Option<Arc<Ast>>,
    pub(super) definitions: BTreeMap<String, Definition>,
    pub(super) functions: BTreeMap<String, OwnFunction>,
    /// Whether a function with no formula is given one that is special in no way.
    pub has_generic_functions: bool,
    pub(super) constraints: Vec<Arc<Claim>>,
    /// Control points, knots, degrees and weights as written. They may use `n` and parameters.
    pub(super) lists: FxHashMap<Key, List>,
    pub(super) curves: [Option<Curve>; 2],
    /// The points of `through` and `start` as polylines, if they were not written as entries.
    pub(super) polylines: FxHashMap<Key, Curve>,
    pub(super) notes: Vec<Note>,
    /// The definitions that are known to vary along the curve.
    varying: BTreeSet<String>,
}

/// What the user is told about how an entry was read. It goes when the entry does.
#[derive(Clone, Debug)]
pub(super) struct Note {
    subject: Subject,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
enum Subject {
    Key(Key),
    Name(String),
}

#[derive(Clone, Debug)]
pub(super) struct List {
    pub items: Arc<[Ast]>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub value: Option<Arc<Ast>>,
    pub is_param: bool,
    /// Made by an override alone. If nothing uses such a name, it is likely misspelt.
    pub must_be_used: bool,
    pub span: Span,
}

impl Document {
    /// Reads the text of a `.lag` file. Errors call it by this name.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let mut document = Self::default();
        let mut keys = FxHashSet::default();
        let mut names = BTreeSet::new();
        let mut declared = DeclaredNames::default();
        for entry in syntax::entries(&Source::new(name, text), &mut declared)? {
            let is_new = match &entry.value {
                Content::Definition(name, _) => names.insert(name.clone()),
                Content::Claims(_) => true,
                Content::Functions(functions) => match functions.iter().find(|own| !names.insert(own.name.clone())) {
                    Some(twin) => return Err(given_twice(&twin.span)),
                    None => true,
                },
                _ => keys.insert(entry.key),
            };
            if !is_new {
                return Err(given_twice(&entry.span));
            }
            document.apply(entry, false)?;
        }
        Ok(Self { varying: declared.varying, ..document })
    }

    /// Adds or replaces one entry. A constraint is added to the others, and new control points drop
    /// that side's knots, degree and weights.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let mut declared = DeclaredNames {
            values: self.definitions.keys().cloned().collect(),
            functions: self.functions.keys().cloned().collect(),
            varying: self.varying.clone(),
        };
        let [entry]: [Entry; 1] = syntax::entries(&Source::new(name, text), &mut declared)?
            .try_into()
            .map_err(|_| Error::new(ErrorKind::Syntax, format!("{name} takes exactly one entry")))?;
        if let Key::Points(side) = entry.key {
            self.forget_curve(side);
        }
        self.polylines.remove(&entry.key);
        self.apply(entry, true).map(|()| self.varying = declared.varying)
    }

    /// Gives a `param` another value.
    pub fn set_parameter(&mut self, name: &str, value: Rational) -> Result<()> {
        if !self.parameter_names().any(|known| known == name) {
            let hint = match closest(name, self.parameter_names()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "a parameter is declared with `param`".into(),
            };
            return Err(Error::new(ErrorKind::Name, format!("there is no parameter `{name}`")).with_hint(hint));
        }
        if let Some(definition) = self.definitions.get_mut(name) {
            let number = Ast { construct: Construct::Number(value), span: definition.span.clone() };
            definition.value = Some(Arc::new(number));
        }
        Ok(())
    }

    /// The same with the shortest decimal that reads back as `value`.
    pub fn set_float_parameter(&mut self, name: &str, value: f64) -> Result<()> {
        if !value.is_finite() {
            return Err(Error::new(ErrorKind::Value, format!("the parameter `{name}` cannot be {value}")));
        }
        self.set_parameter(name, decimal::shortest(value))
    }

    /// In alphabetical order.
    pub(super) fn parameter_names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().filter(|(_, definition)| definition.is_param).map(|(name, _)| name.as_str())
    }

    pub fn set_curve(&mut self, side: Side, curve: Curve) {
        self.forget_curve(side);
        self.curves[side as usize] = Some(curve);
    }

    pub fn forget_curve(&mut self, side: Side) {
        let keys = [Key::Points(side), Key::Knots(side), Key::CurveDegree(side), Key::Weights(side)];
        self.lists.retain(|key, _| !keys.contains(key));
        self.notes.retain(|note| !keys.iter().any(|&key| note.subject == Subject::Key(key)));
        self.curves[side as usize] = None;
    }

    /// Gives `through` or `start` the control points of a curve.
    pub fn set_polyline(&mut self, key: Key, polyline: Curve) {
        self.lists.remove(&key);
        self.polylines.insert(key, polyline);
    }

    /// Whether `through` or `start` is given.
    pub fn has_polyline(&self, key: Key) -> bool {
        self.lists.contains_key(&key) || self.polylines.contains_key(&key)
    }

    /// Whether the user has given this name a meaning.
    pub fn defines(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    /// Every name that the user has given a meaning.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.keys().chain(self.functions.keys()).map(String::as_str)
    }

    /// Whether L is that of the built-in Lagrangian of this name.
    pub fn is_built_in(&self, name: &str) -> bool {
        self.lagrangian.as_ref().is_some_and(|ast| Some(ast.span.source.text.as_str()) == builtin::text(name))
    }

    /// The curves that were given whole.
    pub fn curves_mut(&mut self) -> [Option<&mut Curve>; 2] {
        self.curves.each_mut().map(Option::as_mut)
    }

    pub fn has_curve(&self, side: Side) -> bool {
        self.lists.contains_key(&Key::Points(side)) || self.curves[side as usize].is_some()
    }

    /// The joins that there are. A closed curve has none, and a point of `through` has no tangent.
    pub fn continuity(&self) -> [Continuity; 2] {
        Side::BOTH.map(|side| match self.settings.is_closed {
            true => Continuity::Free,
            false if self.has_polyline(Key::Through) && !self.has_curve(side) => Continuity::G0,
            false => self.settings.continuity[side as usize],
        })
    }

    /// Puts a plane curve into space, if the other curve or `dim` is 3D.
    pub fn lift_flat_curve(&mut self) {
        if self.curves.iter().flatten().map(Curve::dim).chain(self.settings.dim).any(|dim| dim == Dim::Three) {
            self.curves = std::mem::take(&mut self.curves).map(|curve| curve.map(Curve::in_space));
        }
    }

    /// The visible curves, if both were given whole, so that no entry has a say in them.
    pub fn given_curves(&self) -> Option<[Curve; 2]> {
        match &self.curves {
            [Some(left), Some(right)] if self.lists.keys().all(|key| matches!(key, Key::Through | Key::Start)) => {
                Some([left.clone(), right.clone()])
            }
            _ => None,
        }
    }

    pub fn clear_constraints(&mut self) {
        self.constraints.clear();
        self.notes.retain(|note| note.subject != Subject::Key(Key::Constraint));
    }

    pub fn has_constraints(&self) -> bool {
        !self.constraints.is_empty()
    }

    /// Every expression of every entry.
    pub(super) fn formulas(&self) -> impl Iterator<Item = &Ast> {
        let definitions = self.definitions.values().map(|definition| &definition.value);
        let functions = self.functions.values().map(|function| &function.formula);
        let named = definitions.chain(functions).chain([&self.lagrangian]).filter_map(Option::as_deref);
        let sides = self.constraints.iter().flat_map(|claim| &claim.sides);
        named.chain(sides).chain(self.lists.values().flat_map(|list| list.items.iter()))
    }

    fn apply(&mut self, Entry { key, span, value, notes }: Entry, is_override: bool) -> Result<()> {
        let subject = match &value {
            Content::Definition(name, _) => Subject::Name(name.clone()),
            // Only the last can have a formula.
            Content::Functions(functions) => Subject::Name(functions[functions.len() - 1].name.clone()),
            _ => Subject::Key(key),
        };
        self.store(key, span, value, is_override)?;
        if is_override && key != Key::Constraint {
            self.notes.retain(|note| note.subject != subject);
        }
        self.notes.extend(notes.into_iter().map(|text| Note { subject: subject.clone(), text }));
        Ok(())
    }

    fn store(&mut self, key: Key, span: Span, value: Content, is_override: bool) -> Result<()> {
        match value {
            Content::Expression(ast) => self.lagrangian = Some(Arc::new(ast)),
            Content::Claims(claims) => self.constraints.extend(claims.into_iter().map(Arc::new)),
            Content::Definition(name, value) => {
                super::reserved::check_definable(&name, &span)?;
                let must_be_used = is_override && self.definitions.get(&name).is_none_or(|old| old.must_be_used);
                let definition =
                    Definition { value: value.map(Arc::new), is_param: key == Key::Param, must_be_used, span };
                self.functions.remove(&name);
                self.definitions.insert(name, definition);
            }
            Content::Functions(functions) => {
                for function in functions {
                    super::reserved::check_function(&function, self.functions.len())?;
                    self.definitions.remove(&function.name);
                    self.functions.insert(function.name.clone(), function);
                }
            }
            Content::List(items, span) => match key {
                Key::Points(_) | Key::Knots(_) | Key::CurveDegree(_) | Key::Weights(_) | Key::Through | Key::Start => {
                    self.lists.insert(key, List { items: items.into(), span });
                }
                _ => self.settings.set(key, &items, span)?,
            },
        }
        Ok(())
    }
}

fn given_twice(span: &Span) -> Error {
    Error::new(ErrorKind::Name, format!("`{}` is given twice", span.text())).with_hint("keep one of the two").at(span)
}
