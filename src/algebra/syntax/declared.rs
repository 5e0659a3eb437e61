//! The user's names, as far as they decide how a text is read.

use std::collections::BTreeSet;

/// A name here hides any meaning that a later release has given it.
#[derive(Clone, Debug, Default)]
pub(crate) struct DeclaredNames {
    /// Those of `param` and `let`.
    pub values: BTreeSet<String>,
    pub functions: BTreeSet<String>,
    /// The values that are known to vary along the curve, and so take an argument.
    pub varying: BTreeSet<String>,
}

impl DeclaredNames {
    pub fn has(&self, name: &str) -> bool {
        self.values.contains(name) || self.functions.contains(name)
    }

    /// The definition that `stem_<...>` takes an index of: that of `stem_i`, or else of `stem`.
    pub fn family(&self, stem: &str) -> Option<String> {
        [format!("{stem}_i"), stem.into()].into_iter().find(|name| self.values.contains(name))
    }
}
