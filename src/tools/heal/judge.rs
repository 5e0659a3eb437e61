//! Which changes plainly mend a contour. Most gaps in real drawings are meant, so the burden of proof is on the change.

use rustc_hash::FxHashMap;

use super::chains::rough_length;
use super::doubt::Doubt;
use super::graph::Graph;
use super::mend::MendKind;
use super::repair::Repair;
use super::rows::{Width, in_rows};
use super::survey::Survey;
use crate::base::geometry::{Bounds, Chord};
use crate::base::lists::distinct;
use crate::base::parallel;
use crate::formats::ItemEnd;

/// Shares of a contour's length. A gap up to the first is a slip, whatever its shape. One gap may be as long as the
/// second, all its gaps as the third, and a corner or a trim as the last.
const SLIGHT: f64 = 0.01;
const WIDEST: f64 = 0.14;
const MOST_MISSING: f64 = 0.25;
const LARGEST_CORNER: f64 = 0.05;
/// The same as the first of those, for a gap whose ends do not lead to each other.
const SLIGHT_KINK: f64 = 0.003;
/// Where a contour branches its length says little, and counts as so many times that of the two curves at the gap.
const BRANCHED: f64 = 2.0;
/// So many equal gaps are a row. On one contour two are, unless they are curves of more than this share of it.
const ROW: usize = 3;
const TAB: f64 = 0.05;
/// A gap within this factor of the width of a tab may be one too. But this share of such gaps may be in rows by chance.
const LIKE_TAB: f64 = 3.0;
const BY_CHANCE: f64 = 0.1;
/// In the narrowest tab. Off a contour, a row of wider gaps is a hinge or a dashed line.
const WIDEST_TAB: f64 = 5.0;
/// A contour that is drawn wider than this share of its length is a picture, in which its maker saw every gap.
const BOLD: f64 = 0.012;
/// In widths of a gap: how near to it an open curve must be to suggest that the gap was left for it.
const CLEARANCE: f64 = 0.5;

/// How a change goes from the one end to the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Course {
    /// The ends as good as touch.
    Touching,
    /// The curves overlap, so nothing is added or lost.
    Doubled,
    /// One curve goes on as it was, up to the other.
    Onward,
    Patterned,
    Cornered,
    /// With kinks, or a wide swing.
    Astray,
}

/// A change that is possible.
pub(super) struct Proposal {
    pub repair: Repair,
    /// What it joins. `None` where an end lands on the middle of a curve.
    pub ends: Option<[ItemEnd; 2]>,
    pub course: Course,
    pub doubt: Option<Doubt>,
    /// Whether an end of it lies on a curve as ends often do, so that it is not worth a word unless it closes a contour.
    pub may_be_meant: bool,
    /// How many rounds of pairing it builds on. The report lists it after their changes.
    pub round: usize,
}

/// Curves and proposals that lie on cycles together.
#[derive(Clone, Copy, Default)]
struct Contour {
    drawn: f64,
    missing: f64,
    is_branched: bool,
}

/// Those of a drawing, if the proposals that are not in doubt were made.
struct Contours {
    /// By the edges of the graph.
    numbers: Vec<Option<usize>>,
    all: FxHashMap<usize, Contour>,
}

struct Judge<'a> {
    survey: &'a Survey<'a>,
    /// Its edges are the open curves, and then the proposals.
    graph: Graph,
}

/// Gives each proposal the first doubt that stands against it, as if the user had asked for nothing.
pub(super) fn judge(survey: &Survey, proposals: &mut [Proposal]) {
    let mut graph = Graph::of(survey, &survey.network.open);
    for proposal in &mut *proposals {
        let ends = proposal.ends.unwrap_or([proposal.repair.splice.first; 2]);
        let [first, second] = ends.map(|end| survey.items[end.item].about.look);
        proposal.doubt = if first == second { proposal.doubt } else { Some(Doubt::Unlike) };
        graph.connect(survey, ends);
    }
    let judge = Judge { survey, graph };

    let contours = judge.contours(proposals);
    for gap in judge.rows(proposals, &contours) {
        proposals[gap].doubt.get_or_insert(Doubt::Row);
    }
    let doubts = parallel::map(0..proposals.len(), |gap| judge.doubt(gap, &proposals[gap], &contours));
    for (proposal, doubt) in proposals.iter_mut().zip(doubts) {
        proposal.doubt = proposal.doubt.filter(|own| !own.leaves_contour_whole()).or(doubt).or(proposal.doubt);
    }

    // A contour that keeps one gap is not closed by its other changes.
    let contours = judge.contours(proposals);
    for (gap, proposal) in proposals.iter_mut().enumerate() {
        if judge.contour_number(gap, &contours).is_none() && proposal.doubt.is_none_or(Doubt::leaves_contour_whole) {
            proposal.doubt = Some(Doubt::OtherGap);
        }
    }
}

impl Judge<'_> {
    fn contours(&self, proposals: &[Proposal]) -> Contours {
        let open = &self.survey.network.open;
        let proposal = |edge: usize| edge.checked_sub(open.len()).map(|gap| &proposals[gap]);
        let counts = |edge: usize| proposal(edge).is_none_or(|own| own.doubt.is_none_or(Doubt::leaves_contour_whole));
        let numbers = self.graph.contours(counts);

        let mut degrees = vec![0; self.graph.node_count()];
        let counted = self.graph.edges.iter().enumerate().filter(|(edge, _)| counts(*edge));
        counted.flat_map(|(_, nodes)| nodes).for_each(|&node| degrees[node] += 1);
        let mut all = FxHashMap::<usize, Contour>::default();
        for (edge, number) in numbers.iter().enumerate().filter_map(|(edge, number)| Some((edge, (*number)?))) {
            let contour = all.entry(number).or_default();
            contour.is_branched |= self.graph.edges[edge].iter().any(|&node| degrees[node] > 2);
            match proposal(edge) {
                Some(own) if own.course == Course::Doubled => {}
                Some(own) => contour.missing += own.repair.length,
                None => contour.drawn += rough_length(&self.survey.items[open[edge]].curve),
            }
        }
        Contours { numbers, all }
    }

    fn contour_number(&self, gap: usize, contours: &Contours) -> Option<usize> {
        contours.numbers[self.survey.network.open.len() + gap]
    }

    /// The share of its contour that a proposal adds or takes away.
    fn share(&self, proposal: &Proposal, contour: &Contour) -> f64 {
        let whole = contour.drawn + contour.missing;
        let neighbours = proposal.ends.into_iter().flatten().map(|end| rough_length(self.survey.curve(end)));
        let whole = if contour.is_branched { whole.min(BRANCHED * neighbours.sum::<f64>()) } else { whole };
        proposal.repair.length / whole
    }

    fn rows(&self, proposals: &[Proposal], contours: &Contours) -> Vec<usize> {
        let [mut breaks, mut tabs, mut corners] = [const { Vec::new() }; 3];
        for (gap, proposal) in proposals.iter().enumerate() {
            let width = proposal.repair.mend.width();
            let number = self.contour_number(gap, contours);
            let on_contour = number.map(|group| Width { gap, group, width });
            let share = number.map_or(0.0, |number| self.share(proposal, &contours.all[&number]));
            match proposal.course {
                _ if width < self.survey.distances.narrowest_tab => {}
                Course::Onward => {
                    breaks.push(Width { gap, group: 0, width });
                    tabs.extend(on_contour.filter(|_| proposal.repair.mend.kind != MendKind::Curve || share < TAB));
                }
                Course::Cornered | Course::Astray => corners.extend(on_contour),
                _ => {}
            }
        }
        let of_breaks = [in_rows(breaks, ROW), in_rows(tabs, 2)].concat();
        [self.like_tabs(proposals, &of_breaks, contours), of_breaks, in_rows(corners, ROW)].concat()
    }

    /// Tabs that are placed by hand differ in width. So where some are in rows, every break of about their size is one.
    fn like_tabs(&self, proposals: &[Proposal], rows: &[usize], contours: &Contours) -> Vec<usize> {
        let width = |gap: usize| proposals[gap].repair.mend.width();
        let is_tab = |&gap: &usize| {
            self.contour_number(gap, contours).is_some()
                || width(gap) < WIDEST_TAB * self.survey.distances.narrowest_tab
        };
        let tabs = distinct(rows.iter().copied().filter(is_tab));
        let widths = || tabs.iter().map(|&gap| width(gap));
        let sizes = widths().fold(f64::INFINITY, f64::min) / LIKE_TAB..=widths().fold(0.0, f64::max) * LIKE_TAB;
        let is_break = |gap: usize| matches!(proposals[gap].course, Course::Onward | Course::Astray);
        let alike: Vec<usize> =
            (0..proposals.len()).filter(|&gap| is_break(gap) && sizes.contains(&width(gap))).collect();
        if tabs.len() as f64 >= BY_CHANCE * alike.len() as f64 { alike } else { Vec::new() }
    }

    fn doubt(&self, gap: usize, proposal: &Proposal, contours: &Contours) -> Option<Doubt> {
        let Some(number) = self.contour_number(gap, contours) else { return Some(Doubt::NoContour) };
        let mend = &proposal.repair.mend;
        if matches!(proposal.course, Course::Touching | Course::Doubled)
            || proposal.repair.length <= self.survey.distances.snap
        {
            return None;
        }
        let contour = &contours.all[&number];
        let share = self.share(proposal, contour);
        if share > SLIGHT && proposal.doubt == Some(Doubt::Overrun) {
            return Some(Doubt::Wide);
        }
        let widest = if matches!(mend.kind, MendKind::Line | MendKind::Curve) { WIDEST } else { LARGEST_CORNER };
        let stroke = self.survey.items[proposal.repair.splice.first.item].about.appearance.stroke;
        let is_bold =
            stroke.and_then(|stroke| stroke.width).is_some_and(|width| f64::from(width) > BOLD * contour.drawn);
        let is_wide = share > widest || contour.is_branched || is_bold;
        if (share > SLIGHT && is_wide) || contour.missing > MOST_MISSING * (contour.drawn + contour.missing) {
            Some(Doubt::Wide)
        } else if share > SLIGHT_KINK && proposal.course == Course::Astray {
            Some(Doubt::Astray)
        } else {
            self.is_busy(proposal, contours).then_some(Doubt::Busy)
        }
    }

    /// Whether a curve that lies on no contour comes near to the gap.
    fn is_busy(&self, proposal: &Proposal, contours: &Contours) -> bool {
        let mend = &proposal.repair.mend;
        let reach = CLEARANCE * mend.width();
        let fill = mend.curve.flattened(0.1 * reach);
        let window = Bounds::of(fill.iter().flat_map(|chord| chord.ends)).grown(reach);
        let Ok(near) = self.survey.pieces.chords(&window, 0.1 * reach) else { return true };
        let is_open = |item: usize| {
            self.survey.network.open.binary_search(&item).is_ok_and(|edge| contours.numbers[edge].is_none())
        };
        let is_near = |other: &Chord| fill.iter().any(|own| other.distance(own.at(own.approach(other)[0])) < reach);
        near.iter().any(|near| is_open(near.item) && is_near(&near.chord))
    }
}
