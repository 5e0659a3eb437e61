//! The module `varicurve._native`: the library's public API, with reports as JSON. `python/varicurve` gives it the
//! manners of Python, and `_native.pyi` its types.

mod curves;
mod drawings;
mod errors;
mod options;
mod problems;
mod results;
mod watching;

use pyo3::prelude::*;

/// A batch allocates a few small vectors for each gap, and this allocator is quicker at that.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::curves::{Curve, CurveFile};
    #[pymodule_export]
    use super::drawings::{Healing, Smoothing, heal, smooth};
    use super::errors::guarded;
    #[pymodule_export]
    use super::problems::{Problem, Solver};
    #[pymodule_export]
    use super::results::{Derivation, Outcome};
    use super::watching::watched;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &Bound<PyModule>) -> PyResult<()> {
        super::watching::note_process();
        Ok(())
    }

    #[pyfunction]
    fn run_command_line(py: Python, arguments: Vec<OsString>) -> PyResult<u8> {
        guarded(|| py.detach(|| varicurve::run_command_line_with(arguments)))
    }

    /// No input is known to cause a panic, so this is how the tests cause one.
    #[pyfunction]
    fn panic(py: Python, message: &str, is_long_call: bool) -> PyResult<()> {
        if is_long_call { watched(py, None, || panic!("{message}")) } else { guarded(|| panic!("{message}")) }
    }
}
