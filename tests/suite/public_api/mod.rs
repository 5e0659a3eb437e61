//! Programs written against each release, which together use the whole public API. Types are spelled
//! out, so that a changed signature fails to compile. Add to these files, and change nothing in them.

mod release_1;
mod release_2_signatures;
mod release_2_types;
mod release_2_uses;
