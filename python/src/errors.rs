//! The library's errors as Python's exceptions.

use pyo3::prelude::*;

pub(crate) fn exception(error: &varicurve::Error) -> PyErr {
    let place = error.place();
    let kind = format!("{:?}", error.kind()).to_lowercase();
    let rendered = error.render();
    let text = rendered.strip_prefix("error: ").unwrap_or(&rendered);
    let [line, column] = [place.as_ref().map(|own| own.line), place.as_ref().map(|own| own.column)];
    Python::attach(|py| {
        let class = py.import("varicurve._errors").and_then(|module| module.getattr("Error"));
        class
            .and_then(|class| class.call1((text, kind, error.hint(), line, column)))
            .map_or_else(|own| own, PyErr::from_value)
    })
}

pub(crate) trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, varicurve::Error> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| exception(&error))
    }
}
