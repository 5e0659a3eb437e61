//! The algebra: exact scalars and vectors in one deduplicating arena. The rest of the crate uses
//! it only through what is exported here.

mod arena;
mod expand;
mod fault;
mod generic;
mod gradient;
mod node;
mod number;
mod order;
mod radical;
mod rewrite;
mod scalar;
mod vector;

pub(crate) use arena::{Arena, Traits};
pub(crate) use expand::{Expander, multiplied_out};
pub(crate) use node::{
    Among, Argument, Declared, Expr, Fold, Hold, Id, Index, Intrinsic, Invariant, Label, Multiplier, Node, Quantity,
    Scalar, Series, Symbol, Vector,
};
pub(crate) use number::{Num, Numbers};
pub(crate) use rewrite::Rewriter;
pub(crate) use vector::Angle;
