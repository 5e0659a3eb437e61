//! The ways of searching, as reports name them.

use std::fmt;

/// How a search went about it, which is also why it stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Homotopy {
        paths: usize,
    },
    /// Descents under constraints from many starts, which find minima alone.
    Descents,
    /// `paths` is the number that homotopy would have needed, if the system is polynomial.
    Starts {
        starts: usize,
        paths: Option<usize>,
    },
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Homotopy { paths: 1 } => write!(f, "the system is linear"),
            Self::Homotopy { paths } => write!(f, "homotopy continuation, all {paths} paths followed"),
            Self::Descents => write!(f, "descents from many starts, which find minima alone"),
            Self::Starts { starts, paths } => {
                write!(
                    f,
                    "a wide search, stopped at its budget of {starts} start{}",
                    if starts == 1 { "" } else { "s" }
                )?;
                paths.map_or(Ok(()), |paths| write!(f, "; homotopy would need {paths} paths"))
            }
        }
    }
}
