//! From text to exact expressions, and from those to text again or to programs that evaluate them.
//!
//! ```text
//! text → syntax → language → expr ─┬→ simplify → print
//!                                  └→ tape
//! ```

pub(crate) mod builtin;
pub(crate) mod expr;
pub(crate) mod language;
pub(crate) mod print;
pub(crate) mod simplify;
pub(crate) mod syntax;
pub(crate) mod tape;
