//! How long work says what it is doing.

/// One report from work under way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    /// What is being counted, such as "homotopy paths".
    pub name: &'static str,
    pub done: usize,
    /// Zero if it is not known.
    pub total: usize,
}

/// Listens to reports, from any thread.
pub(crate) type Progress<'a> = &'a (dyn Fn(Stage) + Sync);

pub(crate) const SILENT: Progress = &|_| {};
