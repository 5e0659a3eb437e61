//! Which curves of a drawing are to be healed, how they hang together, and at what scale.

use std::collections::BTreeMap;

use super::options::{Distances, HealOptions};
use crate::base::error::{Error, ErrorKind, Result, closest};
use crate::base::geometry::{Components, Curve, Point};
use crate::base::lists::distinct;
use crate::formats::{Drawing, Item, ItemEnd, Network, Tip, Usage, text};

pub(super) struct Survey<'a> {
    pub items: &'a [Item],
    /// Of the curves to be healed.
    pub network: Network,
    /// Those, and the other outlines, which a fill must not cross either.
    pub obstacles: Vec<usize>,
    /// How many curves are not healed, by the reason.
    pub left_alone: BTreeMap<&'static str, usize>,
    pub distances: Distances,
    chains: Components,
    /// By the root of each.
    chain_lengths: Vec<f64>,
}

/// That of its control polygon, which is near enough for a scale.
pub(super) fn rough_length(curve: &Curve) -> f64 {
    curve.points().zip(curve.points().skip(1)).map(|(from, to): (Point, Point)| (to - from).norm()).sum()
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

const GUIDES: &str = "dimensions and centre lines";

impl<'a> Survey<'a> {
    pub fn new(drawing: &'a Drawing, options: &HealOptions) -> Self {
        let items = &drawing.items[..];
        let mut members = Vec::new();
        let mut bystanders = Vec::new();
        let mut left_alone = BTreeMap::new();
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
                    members.push(k);
                    continue;
                }
            };
            *left_alone.entry(reason).or_default() += 1;
            bystanders.extend((usage < Usage::Guide).then_some(k));
        }

        let mut network = Network::new(items, &members);
        let is_centre_line = |&item: &usize| {
            let is_by_itself = Tip::BOTH.into_iter().all(|tip| network.is_loose(ItemEnd { item, tip }));
            items[item].usage() == Usage::DashDot && is_by_itself && is_one_line(&items[item].curve)
        };
        let centre_lines = distinct(members.iter().copied().filter(is_centre_line));
        if !centre_lines.is_empty() {
            *left_alone.entry(GUIDES).or_default() += centre_lines.len();
            members.retain(|item| centre_lines.binary_search(item).is_err());
            network = Network::new(items, &members);
        }
        left_alone.extend((network.duplicates > 0).then_some(("on top of another", network.duplicates)));

        let chains = network.components();
        let mut chain_lengths = vec![0.0; chains.count()];
        let mut lengths = Vec::new();
        for &item in &network.open {
            lengths.push(rough_length(&items[item].curve));
            chain_lengths[chains.root(network.place(ItemEnd { item, tip: Tip::Start }))] += lengths[lengths.len() - 1];
        }
        let longest_chain = chain_lengths.iter().copied().fold(0.0, f64::max);
        let distances = options.distances(network.bounds.diagonal(), typical(lengths), longest_chain);
        let obstacles = network.open.iter().chain(&network.closed).copied().chain(bystanders).collect();
        Self { items, network, obstacles, left_alone, distances, chains, chain_lengths }
    }

    /// A number for all the curves that hang together with this end's.
    pub fn chain(&self, end: ItemEnd) -> usize {
        self.chains.root(self.network.place(end))
    }

    pub fn chain_length(&self, end: ItemEnd) -> f64 {
        self.chain_lengths[self.chain(end)]
    }

    pub fn point(&self, end: ItemEnd) -> Point {
        self.items[end.item].tip(end.tip)
    }

    pub fn curve(&self, end: ItemEnd) -> &'a Curve {
        &self.items[end.item].curve
    }
}

/// Half of the whole length lies in curves that are no longer than this.
fn typical(mut lengths: Vec<f64>) -> f64 {
    lengths.sort_by(f64::total_cmp);
    let mut rest = 0.5 * lengths.iter().sum::<f64>();
    let reaches_half = |length: &f64| {
        rest -= length;
        rest <= 0.0
    };
    lengths.into_iter().find(reaches_half).unwrap_or(0.0)
}
