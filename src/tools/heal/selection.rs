//! Which curves of a drawing are to be healed.

use std::collections::BTreeMap;

use super::options::HealOptions;
use crate::base::error::{Error, ErrorKind, Result, closest};
use crate::base::geometry::Curve;
use crate::base::lists::distinct;
use crate::formats::{Drawing, Item, ItemEnd, Network, Usage, text};

const GUIDES: &str = "dimensions and centre lines";

/// The curves of a drawing by what healing does with them.
#[derive(Default)]
pub(super) struct Selection {
    pub members: Vec<usize>,
    /// Outlines that are not healed.
    pub bystanders: Vec<usize>,
    pub left_alone: BTreeMap<&'static str, usize>,
}

impl Selection {
    pub fn of(items: &[Item], options: &HealOptions) -> Self {
        let mut selection = Self::default();
        for (k, item) in items.iter().enumerate() {
            let is_named = options.layers.iter().any(|name| item.is_on(name));
            let usage = item.usage_given(&options.layers);
            let reason = match usage {
                Usage::Unplaced => "in paper space or in unused blocks",
                Usage::Hidden => "hidden or frozen",
                Usage::Guide => GUIDES,
                _ if !is_named && !options.layers.is_empty() => "on other layers",
                Usage::Locked if !is_named => "on locked layers",
                _ => {
                    selection.members.push(k);
                    continue;
                }
            };
            *selection.left_alone.entry(reason).or_default() += 1;
            selection.bystanders.extend((usage < Usage::Guide).then_some(k));
        }
        selection
    }

    /// The network of the members, after those are dismissed that are centre lines.
    pub fn network(&mut self, items: &[Item]) -> Network {
        let network = Network::new(items, &self.members);
        let is_centre_line = |&item: &usize| {
            let is_by_itself = ItemEnd::both(item).into_iter().all(|end| network.is_loose(end));
            items[item].usage() == Usage::DashDot && is_by_itself && is_one_line(&items[item].curve)
        };
        let centre_lines = distinct(self.members.iter().copied().filter(is_centre_line));
        if centre_lines.is_empty() {
            return network;
        }
        *self.left_alone.entry(GUIDES).or_default() += centre_lines.len();
        self.members.retain(|item| centre_lines.binary_search(item).is_err());
        Network::new(items, &self.members)
    }
}

pub(super) fn is_one_line(curve: &Curve) -> bool {
    curve.piece_starts().nth(1).is_none() && curve.beziers().all(|piece| piece.is_straight())
}

pub(super) fn check_layers(drawing: &Drawing, options: &HealOptions) -> Result<()> {
    const MOST_NAMED: usize = 20;
    let Some(unknown) = options.layers.iter().find(|name| !drawing.items.iter().any(|item| item.is_on(name))) else {
        return Ok(());
    };
    let known = distinct(drawing.items.iter().filter_map(|item| Some(item.about.layer.as_ref()?.name.as_str())));
    let hint = match closest(unknown, known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None if known.is_empty() => "it has no layers".into(),
        None => format!("they are on {}", known.into_iter().take(MOST_NAMED).collect::<Vec<_>>().join(", ")),
    };
    Err(Error::new(ErrorKind::Value, format!("{} has no curve on a layer `{unknown}`", drawing.name))
        .with_hint(text::printable(hint)))
}
