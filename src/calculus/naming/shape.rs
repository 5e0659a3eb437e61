//! Telling that two expressions are shifts of one another.

use rustc_hash::FxHashMap;

use crate::algebra::expr::{Arena, Id, Index, Traits};
use crate::base::geometry::Layout;

/// An expression as a shape in i, whose lowest index is i itself, at some index. One that has no
/// index to move is its own shape.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub shape: Id,
    pub at: Option<Index>,
}

pub(super) struct Shapes {
    space: Layout,
    known: FxHashMap<Id, Placed>,
}

impl Shapes {
    pub fn new(space: Layout) -> Self {
        Self { space, known: FxHashMap::default() }
    }

    pub fn placed(&mut self, arena: &mut Arena, id: Id) -> Placed {
        if let Some(&known) = self.known.get(&id) {
            return known;
        }
        let placed = if arena.has(id, Traits::RUNNING) { running(arena, id) } else { self.fixed(arena, id) };
        self.known.insert(id, placed);
        placed
    }

    fn fixed(&self, arena: &mut Arena, id: Id) -> Placed {
        let stays = Placed { shape: id, at: None };
        if arena.has(id, Traits::SERIES | Traits::INTEGRAL) || arena.has_basis(id) {
            return stays;
        }
        let indices: Vec<i32> = arena.indices(id).into_iter().map(Index::number).collect();
        let Some(&lowest) = indices.first() else { return stays };
        if !self.space.is_closed {
            return Placed {
                shape: arena.renumbered(id, |m| Index::Running(m - lowest)),
                at: Some(Index::Fixed(lowest)),
            };
        }

        // Round a closed curve the first index is the one after the longest stretch with none.
        let n = self.space.points() as i32;
        let stretch = |k: usize| (indices[k] - indices[(k + indices.len() - 1) % indices.len()]).rem_euclid(n);
        let first = indices[(0..indices.len()).rev().max_by_key(|&k| stretch(k)).unwrap_or(0)];
        Placed {
            shape: arena.renumbered(id, |m| Index::Running((m - first).rem_euclid(n))),
            at: Some(Index::Fixed(first)),
        }
    }

    /// An expression in i at an index. On a closed curve the indices of its leaves wrap round.
    pub fn at(&self, arena: &mut Arena, id: Id, index: Index) -> Id {
        let moved = arena.at_index(id, index);
        if self.space.is_closed { arena.renumbered(moved, |m| Index::Fixed(self.space.wrapped(m))) } else { moved }
    }
}

fn running(arena: &mut Arena, id: Id) -> Placed {
    let lowest =
        arena.indices(id).into_iter().find(|index| matches!(index, Index::Running(_))).map_or(0, Index::number);
    Placed { shape: arena.at_index(id, Index::Running(-lowest)), at: Some(Index::Running(lowest)) }
}
