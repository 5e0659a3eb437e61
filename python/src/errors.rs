//! The library's errors as Python's exceptions. A panic becomes one too, since PyO3's own is no `Exception`.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;

pub(crate) fn exception(error: &varicurve::Error) -> PyErr {
    let place = error.place();
    let kind = format!("{:?}", error.kind()).to_lowercase();
    let rendered = error.render();
    let text = rendered.strip_prefix("error: ").unwrap_or(&rendered);
    let [line, column] = [place.as_ref().map(|own| own.line), place.as_ref().map(|own| own.column)];
    Python::attach(|py| new_error(py, (text, kind, error.hint(), line, column)))
}

pub(crate) fn exception_of_panic(payload: &(dyn Any + Send)) -> PyErr {
    const HINT: &str = "this is a fault in varicurve; please report it, with the input";
    let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    let text = format!("internal error: {}\nhint: {HINT}", message.unwrap_or("a panic"));
    Python::attach(|py| new_error(py, (text, "internal", HINT)))
}

fn new_error<'py>(py: Python<'py>, arguments: impl PyCallArgs<'py>) -> PyErr {
    let class = py.import("varicurve._errors").and_then(|module| module.getattr("Error"));
    class.and_then(|class| class.call1(arguments)).map_or_else(|own| own, PyErr::from_value)
}

/// For every call into the library that is not [`watched`](crate::watching::watched), and does more than read a field.
/// What Python holds of the library never changes, so a panic leaves none of it half changed.
pub(crate) fn guarded<T>(call: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(call)).map_err(|payload| exception_of_panic(&*payload))
}

pub(crate) trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, varicurve::Error> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| exception(&error))
    }
}
