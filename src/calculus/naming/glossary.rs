//! Formulas together with the definitions of their names. Whatever is done to them keeps the value of each.

use std::collections::BTreeSet;
use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::shape::{Placed, Shapes};
use crate::algebra::expr::{Angle, Arena, Hold, Id, Index, Label, Node, Rewriter, Scalar, Traits, Vector};
use crate::algebra::language::OwnName;
use crate::algebra::simplify::{Rewrites, Simplifier};
use crate::base::geometry::Layout;
use crate::base::lists::distinct;

/// What a line counts for when names are chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Weight {
    /// Names are chosen to make these short.
    Leading,
    /// It takes the names that the others ask for, as the equations near the ends do.
    Following,
    /// It says what a name means in the plainest terms, so no name is put for its parts in reverse.
    Basic,
}

#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub value: Id,
    pub weight: Weight,
    /// The name that it defines, if it is a definition.
    pub label: Option<Label>,
}

/// Every shift of `old` is to become the same shift of `new`. If `old` has no running index, only itself.
#[derive(Clone, Copy)]
pub(super) struct Exchange {
    pub old: Id,
    pub new: Id,
}

pub(crate) struct Glossary {
    pub(super) lines: Vec<Line>,
    pub(super) shapes: Shapes,
    pub(super) simplifier: Simplifier,
    /// Those that have put a name for its value, in order.
    history: Vec<Exchange>,
    taken: BTreeSet<String>,
}

impl Glossary {
    /// No name is made up that is `taken`, or that one of those starts with before an underscore.
    pub fn new(space: Layout, taken: impl IntoIterator<Item = String>) -> Self {
        let stems = |name: String| [name.split('_').next().unwrap_or_default().into(), name];
        let taken = taken.into_iter().flat_map(stems).collect();
        let simplifier = Simplifier::new(Rewrites::All);
        Self { lines: Vec::new(), shapes: Shapes::new(space), simplifier, history: Vec::new(), taken }
    }

    /// Gives the place of the line.
    pub fn add(&mut self, line: Line) -> usize {
        self.lines.push(line);
        self.lines.len() - 1
    }

    pub fn value(&self, place: usize) -> Id {
        self.lines[place].value
    }

    pub fn meaning(&self, label: Label) -> Option<Id> {
        self.lines.iter().find(|line| line.label == Some(label)).map(|line| line.value)
    }

    /// The first of these that is free, or else the first with a number after it.
    pub fn fresh(&mut self, wishes: &[&str]) -> String {
        let numbered = (1..).map(|k| format!("{}{k}", wishes[0]));
        let name = wishes.iter().map(|&wish| wish.to_owned()).chain(numbered).find(|name| !self.taken.contains(name));
        let name = name.unwrap_or_default();
        self.taken.insert(name.clone());
        name
    }

    /// Adds a definition, and puts its name nowhere.
    pub fn define(&mut self, arena: &mut Arena, name: &str, value: Id, weight: Weight) -> Id {
        let label = arena.new_label(name, value);
        self.add(Line { value, weight, label: Some(label) });
        arena.label(label)
    }

    /// Defines a name, and puts it wherever its value stands.
    pub fn introduce(&mut self, arena: &mut Arena, name: &str, value: Id, weight: Weight) -> Id {
        let label = self.define(arena, name, value, weight);
        self.put_name(arena, self.lines.len() - 1, label);
        label
    }

    fn put_name(&mut self, arena: &mut Arena, place: usize, label: Id) {
        // A root stands for every power of what is under it.
        let value = self.lines[place].value;
        let exchange = match arena.radicand(Scalar(value)).filter(|under| arena.node(under.0).as_label().is_none()) {
            Some(under) => Exchange { old: under.0, new: arena.mul(Scalar(label), Scalar(label)).0 },
            None => Exchange { old: value, new: label },
        };
        self.exchange(arena, exchange, |own, _| own != place);
        self.history.push(exchange);
    }

    /// Puts the user's names for the values that were held for them, and for the same values elsewhere.
    pub fn take_own_names(&mut self, arena: &mut Arena, own_names: &[OwnName]) {
        let first = self.lines.len();
        let mut labels = Vec::new();
        for OwnName { name, value } in own_names {
            let is_family = arena.has(value.id(), Traits::RUNNING);
            let stem = name.strip_suffix("_i").filter(|_| is_family).unwrap_or(name);
            labels.push(self.define(arena, stem, value.id(), Weight::Basic));
        }
        for (number, label) in labels.into_iter().enumerate() {
            let value = self.value(first + number);
            let typed = arena.typed(value);
            let held = arena.held(Hold::OwnName(number as u16), typed).id();
            if held == value {
                continue;
            }
            self.exchange(arena, Exchange { old: held, new: label }, |_, _| true);
            if arena.has(value, Traits::VARIABLE) && arena.node(value).as_label().is_none() {
                self.put_name(arena, first + number, label);
            }
        }
    }

    /// An expression with the names so far put in.
    pub(super) fn spoken(&mut self, arena: &mut Arena, id: Id) -> Id {
        let shapes = &mut self.shapes;
        self.history.iter().fold(id, |id, &exchange| exchanger(arena, shapes, exchange).apply(arena, id))
    }

    /// Makes an exchange in the lines that pass the test, which is given the place and the line.
    pub(super) fn exchange(&mut self, arena: &mut Arena, exchange: Exchange, test: impl Fn(usize, &Line) -> bool) {
        let mut rewriter = exchanger(arena, &mut self.shapes, exchange);
        for (_, line) in self.lines.iter_mut().enumerate().filter(|(place, line)| test(*place, line)) {
            line.value = rewriter.apply(arena, line.value);
        }
    }

    /// Lets go of what is still held, and cancels what can be. Factors stay in, where a geometer's names can find them.
    pub fn reduce(&mut self, arena: &mut Arena) {
        let mut reducer = Simplifier::new(Rewrites::Reducing);
        for line in &mut self.lines {
            let open = arena.released(line.value, |_, _| true);
            line.value = reducer.simplified(arena, open);
        }
    }

    /// Simplifies each line afresh. The leading ones come first, in case the budget runs out.
    pub fn tidy(&mut self, arena: &mut Arena) {
        for weight in [Weight::Leading, Weight::Basic, Weight::Following] {
            for line in self.lines.iter_mut().filter(|line| line.weight == weight) {
                let open = arena.released(line.value, |_, _| true);
                line.value = self.simplifier.simplified(arena, open);
            }
        }
    }

    /// The length that the leading lines would have if they were tidied.
    pub(super) fn leading_length(&mut self, arena: &mut Arena) -> usize {
        let mut total: usize = 0;
        for line in self.lines.iter().filter(|line| line.weight == Weight::Leading) {
            let short = self.simplifier.simplified(arena, line.value);
            total = total.saturating_add(self.simplifier.lengths.of(arena, short));
        }
        total
    }

    /// The definitions that the formulas need, each after those that it needs itself. Basic ones come as early as they can.
    pub fn definitions(&self, arena: &Arena) -> Vec<Line> {
        let formulas = self.lines.iter().filter(|line| line.label.is_none());
        let mut needed = self.needed_by(arena, formulas.map(|line| line.value).collect());
        needed.sort_by_key(|line| (line.weight != Weight::Basic, line.label.map(|label| label.number)));

        let mut families = self.families();
        let mut ordered = Vec::new();
        needed
            .iter()
            .flat_map(|line| line.label)
            .for_each(|label| gather(arena, label.number, &mut families, &mut ordered));
        ordered
    }

    /// The definitions that these values need, at first or second hand.
    pub(super) fn needed_by(&self, arena: &Arena, values: Vec<Id>) -> Vec<Line> {
        let mut families = self.families();
        let mut needed = Vec::new();
        labels_in(arena, values).into_iter().for_each(|number| gather(arena, number, &mut families, &mut needed));
        needed
    }

    /// The definitions of each name. The momentum has several.
    fn families(&self) -> FxHashMap<u16, Vec<Line>> {
        let mut families = FxHashMap::<u16, Vec<Line>>::default();
        for line in &self.lines {
            if let Some(label) = line.label {
                families.entry(label.number).or_default().push(*line);
            }
        }
        families
    }
}

fn labels_in(arena: &Arena, values: Vec<Id>) -> Vec<u16> {
    let labels = arena.reachable(values, |_| true).into_iter().filter_map(|id| arena.node(id).as_label());
    distinct(labels.map(|label| label.number))
}

/// Moves the definitions of a name from `families` to `ordered`, after those that they need.
fn gather(arena: &Arena, number: u16, families: &mut FxHashMap<u16, Vec<Line>>, ordered: &mut Vec<Line>) {
    let Some(family) = families.remove(&number) else { return };
    for inner in labels_in(arena, family.iter().map(|line| line.value).collect()) {
        gather(arena, inner, families, ordered);
    }
    ordered.extend(family);
}

fn exchanger<'a>(
    arena: &mut Arena,
    shapes: &'a mut Shapes,
    Exchange { old, new }: Exchange,
) -> Rewriter<impl FnMut(&mut Arena, Id) -> Option<Id> + use<'a>> {
    let moves = arena.has(old, Traits::RUNNING);
    let Placed { shape, at: own } = if moves { shapes.placed(arena, old) } else { Placed { shape: old, at: None } };
    let kind = discriminant(arena.node(old));
    let mut matched = move |arena: &mut Arena, id: Id| {
        if !moves || discriminant(arena.node(id)) != kind {
            return (id == old).then_some(new);
        }
        let placed = shapes.placed(arena, id);
        let index = placed.at.filter(|_| placed.shape == shape)?;
        Some(shapes.at(arena, new, index.plus(-own.map_or(0, Index::number))))
    };

    // An angle stays whole: only its two vectors are looked into.
    Rewriter::new(move |arena: &mut Arena, id| {
        matched(arena, id).or_else(|| {
            let angle = arena.as_angle(id)?;
            let [from, to] = [angle.from, angle.to].map(|v| Vector(Rewriter::new(&mut matched).apply(arena, v.0)));
            let is_scaled =
                [from, to].iter().any(|v| matches!(arena.node(v.0), Node::Combination(terms) if terms.len() == 1));
            Some(if is_scaled { id } else { arena.angle(Angle { from, to }).0 })
        })
    })
}
