//! Made-up names: for sums and integrals that stand as constants, and for whatever else repeats.

use rustc_hash::FxHashMap;

use super::glossary::{Glossary, Weight};
use crate::algebra::expr::{Arena, Id, Node, Scalar, Traits};
use crate::base::limits;

/// In characters, as simplifying counts them: a name where it is used, and the rest of its definition.
const NAME: usize = 5;
const DEFINITION: usize = 20;
/// Each name is one more for the reader to remember, so it has to save this much in all.
const LEAST_SAVING: usize = 8;
/// Steps of algebra. Past these the rest stays unnamed, so that many long equations still get their form.
const MOST_WORK: usize = limits::ALGEBRA_STEPS / 4;

/// Free letters. The language's own and those with a meaning in the equations are left out.
const SCALARS: [&str; 15] = ["a", "b", "c", "f", "g", "h", "q", "u", "w", "mu", "nu", "rho", "xi", "eta", "zeta"];
const VECTORS: [&str; 8] = ["U", "W", "X", "Y", "Z", "R", "D", "H"];

/// Names each sum, product or integral that is a constant in these lines.
pub(crate) fn name_totals(glossary: &mut Glossary, arena: &mut Arena, places: &[usize]) {
    let velocity = arena.jet(1);
    let speed = arena.norm(velocity);
    let speed = Scalar(glossary.spoken(arena, speed.0));
    let lengths = [arena.integral(speed).0, arena.arc_integral(Scalar::ONE).0];
    let mut stem = None;
    let mut count = 0;
    while count < limits::LABELS {
        let is_total = |&id: &Id| {
            matches!(arena.node(id), Node::Series(..) | Node::Integral(_) | Node::ArcIntegral(_))
                && !arena.has(id, Traits::RUNNING)
        };
        let nodes = arena.reachable(places.iter().map(|&place| glossary.value(place)), |_| true);
        let Some(total) = nodes.into_iter().find(is_total).filter(|_| arena.spend(0)) else { return };
        let name = if lengths.contains(&total) {
            glossary.fresh(&["length"])
        } else {
            count += 1;
            format!("{}_{count}", stem.get_or_insert_with(|| glossary.fresh(&["S", "Z"])))
        };
        glossary.introduce(arena, &name, total, Weight::Basic);
    }
}

/// Names the part of the leading lines that saves most, for as long as one saves enough.
pub(crate) fn name_repeats(glossary: &mut Glossary, arena: &mut Arena) {
    let deadline = arena.work_done() + MOST_WORK;
    for _ in 0..limits::LABELS {
        let is_affordable = arena.spend(0) && arena.work_done() < deadline;
        let Some(value) = is_affordable.then(|| most_repeated(glossary, arena)).flatten() else { return };
        // A squared length is named by its root, which is how it mostly stands.
        let value = match *arena.node(value) {
            Node::Dot(a, b) if a == b => arena.norm(a).0,
            _ => value,
        };
        let name = glossary.fresh(if arena.node(value).is_vector() { &VECTORS } else { &SCALARS });
        glossary.introduce(arena, &name, value, Weight::Leading);
    }
}

/// The shifts of one shape.
struct Occurrences {
    count: usize,
    first: Id,
    is_shifted: bool,
}

fn most_repeated(glossary: &mut Glossary, arena: &mut Arena) -> Option<Id> {
    // How often each node is written. Users come before their operands, from the end.
    let leading: Vec<Id> =
        glossary.lines.iter().filter(|line| line.weight == Weight::Leading).map(|line| line.value).collect();
    let nodes = arena.reachable(leading.iter().copied(), |_| true);
    arena.spend(nodes.len());
    let mut written = FxHashMap::<Id, usize>::default();
    for &root in &leading {
        *written.entry(root).or_default() += 1;
    }
    let mut shapes = Vec::<(Id, Occurrences)>::new();
    let mut places = FxHashMap::default();
    for &id in nodes.iter().rev() {
        let Some(&count) = written.get(&id) else { continue };
        for operand in arena.written_operands(id) {
            let own = written.entry(operand).or_default();
            *own = own.saturating_add(count);
        }
        if !leading.contains(&id) && may_be_named(arena, id) {
            let shape = glossary.shapes.placed(arena, id).shape;
            let place = *places.entry(shape).or_insert(shapes.len());
            if place == shapes.len() {
                shapes.push((shape, Occurrences { count: 0, first: id, is_shifted: arena.has(id, Traits::RUNNING) }));
            }
            let own = &mut shapes[place].1;
            own.count = own.count.saturating_add(count);
            own.is_shifted |= own.first != id;
        }
    }

    let saving = |(shape, own): (Id, Occurrences)| {
        let length = glossary.simplifier.lengths.of(arena, shape);
        let saved =
            own.count.saturating_mul(length.saturating_sub(NAME)).saturating_sub(length.saturating_add(DEFINITION));
        (saved >= LEAST_SAVING).then_some((saved, if own.is_shifted { shape } else { own.first }))
    };
    shapes.into_iter().filter_map(saving).max_by_key(|&(saved, _)| saved).map(|(_, value)| value)
}

/// A basis function belongs to one equation, and a bracket is named by what it holds.
fn may_be_named(arena: &Arena, id: Id) -> bool {
    let node = arena.node(id);
    let is_compound = !node.operands().is_empty() && !matches!(node, Node::Held(..) | Node::Perp(_));
    is_compound && !arena.has_basis(id)
}
