//! The sites of an inequality along the curve.
//!
//! Most are fixed, and more are added wherever a proof finds it to fail between them. But an obstacle would catch between two
//! fixed sites like a pawl, or if it is small, slip through. So under a bound on the position each valley has a site that follows it.

use crate::base::geometry::Site;
use crate::engine::model::{Encloser, Peak, SlidingRow, Valley};
use crate::numerics::Sense;

/// The stretch between two sites is cut into this many parts, which leaves about the square of that less violation.
const PARTS: usize = 8;
/// In pieces. A shorter stretch is not cut again: its rows could not be told apart.
const SHORTEST_STRETCH: f64 = 1e-7;
/// A fixed site this near to a valley would say the same, and two valleys this near are one.
const BESIDE_VALLEY: f64 = 1.0 / 64.0;
const SAME_VALLEY: f64 = 1e-5;
/// Valleys that proofs find may be lost again. After so many proofs, fixed sites are added as well.
const PROOFS_BY_VALLEYS: usize = 4;

#[derive(Clone, Copy)]
struct Fixed {
    site: Site,
    sense: Sense,
}

/// A valley where the last step left it, and where it is on the curve that is being tried.
#[derive(Clone, Copy)]
struct Follower {
    anchor: Valley,
    now: Option<Valley>,
}

/// What a row is for, with its number among its like.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Fixed(usize),
    Follower(usize),
    /// The other side of a corner. In a smooth valley it is not imposed, and shows how the row before it changes along the curve.
    Flank(usize),
}

pub(super) struct Sites<'a> {
    /// In order.
    fixed: Vec<Fixed>,
    followers: Vec<Follower>,
    roles: Vec<Role>,
    /// If it follows valleys.
    encloser: Option<Encloser<'a>>,
    /// A valley that is less deep than this is not worth following.
    shallow: f64,
    proofs: usize,
}

fn along(site: Site) -> f64 {
    site.piece as f64 + site.fraction
}

impl<'a> Sites<'a> {
    pub fn new(sites: impl Iterator<Item = (Site, Sense)>, encloser: Option<Encloser<'a>>, shallow: f64) -> Self {
        let mut fixed: Vec<_> = sites.map(|(site, sense)| Fixed { site, sense }).collect();
        let mut order: Vec<usize> = (0..fixed.len()).collect();
        order.sort_by(|&a, &b| along(fixed[a].site).total_cmp(&along(fixed[b].site)));
        let mut roles = vec![Role::Fixed(0); fixed.len()];
        order.iter().enumerate().for_each(|(k, &row)| roles[row] = Role::Fixed(k));
        fixed = order.into_iter().map(|row| fixed[row]).collect();
        Self { fixed, followers: Vec::new(), roles, encloser, shallow, proofs: 0 }
    }

    pub fn follows_valleys(&self) -> bool {
        self.encloser.is_some()
    }

    fn valley(&self, k: usize) -> &Valley {
        self.followers[k].now.as_ref().unwrap_or(&self.followers[k].anchor)
    }

    fn site(&self, role: Role) -> Site {
        match role {
            Role::Fixed(k) => self.fixed[k].site,
            Role::Follower(k) => self.valley(k).site,
            Role::Flank(k) => self.valley(k).flank,
        }
    }

    /// That of each row.
    pub fn sites(&self) -> Vec<Site> {
        self.roles.iter().map(|&role| self.site(role)).collect()
    }

    pub fn senses(&self) -> impl Iterator<Item = Sense> {
        self.roles.iter().map(|&role| match role {
            Role::Fixed(k) => self.fixed[k].sense,
            Role::Follower(_) => Sense::NotNegative,
            Role::Flank(k) if self.followers[k].anchor.is_corner() => Sense::NotNegative,
            Role::Flank(_) => Sense::Constant,
        })
    }

    /// If its rows start at this one.
    pub fn sliding_rows(&self, first: usize) -> impl Iterator<Item = SlidingRow> {
        (first..).zip(&self.roles).filter_map(|(row, &role)| match role {
            Role::Follower(k) => self.followers[k].now?.as_row(row),
            _ => None,
        })
    }

    /// The rows beside corners, likewise.
    pub fn corner_rows(&self, first: usize) -> impl Iterator<Item = usize> {
        let is_at_corner = |role| matches!(role, Role::Follower(k) | Role::Flank(k) if self.valley(k).is_corner());
        (first..).zip(&self.roles).filter(move |&(_, &role)| is_at_corner(role)).map(|(row, _)| row)
    }

    /// Finds each valley again on the curve with these coordinates.
    pub fn follow(&mut self, coordinates: &[f64]) {
        let Some(encloser) = &mut self.encloser else { return };
        encloser.set_curve(coordinates);
        self.followers.iter_mut().for_each(|own| own.now = own.anchor.followed(encloser, self.shallow));
    }

    /// Whether that curve has jumped an obstacle.
    pub fn has_jumped(&self) -> bool {
        self.followers.iter().any(|own| own.now.is_some_and(|now| now.has_crossed(&own.anchor)))
    }

    /// Takes that curve as the one to go on from. Its rows have these `values`, and a proof has found these `peaks` between them.
    /// Returns for each old row the one that takes on its force.
    pub fn renew(&mut self, values: &[f64], peaks: &[Peak]) -> Vec<Option<usize>> {
        let shallow = self.shallow;
        let imposed: Vec<usize> = (0..values.len()).filter(|&i| !matches!(self.roles[i], Role::Flank(_))).collect();
        let old: Vec<Site> = imposed.iter().map(|&i| self.site(self.roles[i])).collect();
        let heights: Vec<f64> = imposed.iter().map(|&i| values[i]).collect();
        let is_ring = self.encloser.as_ref().is_some_and(Encloser::is_closed);
        let bottoms: Vec<usize> = if self.follows_valleys() { bottoms(&heights, is_ring) } else { Vec::new() };

        // The valley of each old row that is at the bottom of one.
        let mut valleys: Vec<Valley> = Vec::new();
        let mut valley_of = vec![None; old.len()];
        for (k, &row) in imposed.iter().enumerate() {
            let valley = match self.roles[row] {
                Role::Follower(own) => self.followers[own].now,
                _ if bottoms.get(k) == Some(&k) && is_dip(&heights, k, is_ring, shallow) => self.valley_near(old[k]),
                _ => None,
            };
            valley_of[k] =
                valley.filter(|valley| valley.is_deeper_than(shallow)).map(|valley| enlist(&mut valleys, valley));
        }
        self.proofs += usize::from(!peaks.is_empty());
        let mut unfollowed = Vec::new();
        for peak in peaks {
            let known = valleys.len();
            let is_new = self.valley_near(peak.site).is_some_and(|valley| enlist(&mut valleys, valley) == known);
            unfollowed.extend((!is_new || self.proofs > PROOFS_BY_VALLEYS).then_some(peak.site));
        }

        self.refine(&unfollowed);
        self.followers = valleys.into_iter().map(|valley| Follower { anchor: valley, now: Some(valley) }).collect();
        self.cast();
        let mut heirs =
            self.heirs(values.len(), &imposed, &old, |k| valley_of[k].or_else(|| valley_of[*bottoms.get(k)?]));
        for row in (1..values.len()).filter(|row| imposed.binary_search(row).is_err()) {
            let is_corner = |heir: &usize| matches!(self.roles[*heir], Role::Follower(k) if self.valley(k).is_corner());
            heirs[row] = heirs[row - 1].map(|heir| heir + usize::from(is_corner(&heir)));
        }
        heirs
    }

    fn valley_near(&mut self, site: Site) -> Option<Valley> {
        Valley::near(self.encloser.as_mut()?, site, self.shallow)
    }

    /// Cuts up the stretch between the fixed sites around each of these.
    fn refine(&mut self, peaks: &[Site]) {
        let count = self.fixed.len();
        for &peak in peaks {
            let old = &self.fixed[..count];
            let after = old.partition_point(|own| own.site <= peak);
            let fraction = |k: usize, otherwise: f64| {
                old.get(k).filter(|own| own.site.piece == peak.piece).map_or(otherwise, |own| own.site.fraction)
            };
            let [from, to] = [fraction(after.wrapping_sub(1), 0.0), fraction(after, 1.0)];
            if from < peak.fraction && to - from > SHORTEST_STRETCH {
                let part = |k: usize| Site { fraction: from + (to - from) * k as f64 / PARTS as f64, ..peak };
                self.fixed.extend((1..PARTS).map(|k| Fixed { site: part(k), sense: Sense::NotNegative }));
            }
        }
        self.fixed.sort_by(|a, b| a.site.piece.cmp(&b.site.piece).then(a.site.fraction.total_cmp(&b.site.fraction)));
        self.fixed.dedup_by_key(|own| own.site);
    }

    /// Gives out the rows, in order along the curve.
    fn cast(&mut self) {
        let mut is_idle = vec![false; self.fixed.len()];
        for follower in &self.followers {
            let place = along(follower.anchor.site);
            let after = self.fixed.partition_point(|own| along(own.site) < place);
            for k in (after.saturating_sub(1)..=after).filter(|&k| k < self.fixed.len()) {
                is_idle[k] |= (along(self.fixed[k].site) - place).abs() < BESIDE_VALLEY;
            }
        }
        let fixed = (0..self.fixed.len()).filter(|&k| !is_idle[k]).map(Role::Fixed);
        let mut roles: Vec<Role> = fixed.chain((0..self.followers.len()).map(Role::Follower)).collect();
        roles.sort_by(|&a, &b| along(self.site(a)).total_cmp(&along(self.site(b))));
        let flank = |role| if let Role::Follower(k) = role { Some(Role::Flank(k)) } else { None };
        self.roles = roles.into_iter().flat_map(|role| [Some(role), flank(role)]).flatten().collect();
    }

    /// Only the bottom of a valley can bind in the end, so it takes on the forces of all the rows on its slopes.
    fn heirs(
        &self,
        count: usize,
        imposed: &[usize],
        old: &[Site],
        follower_of: impl Fn(usize) -> Option<usize>,
    ) -> Vec<Option<usize>> {
        let mut of_fixed = vec![None; self.fixed.len()];
        let mut of_follower = vec![0; self.followers.len()];
        for (row, &role) in self.roles.iter().enumerate() {
            match role {
                Role::Fixed(k) => of_fixed[k] = Some(row),
                Role::Follower(k) => of_follower[k] = row,
                Role::Flank(_) => {}
            }
        }
        let mut heirs = vec![None; count];
        for (k, (&row, &site)) in imposed.iter().zip(old).enumerate() {
            let same = || *of_fixed.get(self.fixed.partition_point(|own| own.site < site))?;
            heirs[row] = follower_of(k).map(|own| of_follower[own]).or_else(same);
        }
        heirs
    }
}

/// Its number among the valleys, to which it is added if it is new.
fn enlist(valleys: &mut Vec<Valley>, valley: Valley) -> usize {
    let known = valleys.iter().position(|own| (along(own.site) - along(valley.site)).abs() < SAME_VALLEY);
    known.unwrap_or_else(|| {
        valleys.push(valley);
        valleys.len() - 1
    })
}

fn neighbours(count: usize, k: usize, is_ring: bool) -> impl Iterator<Item = usize> {
    let [before, after] = [(k + count - 1) % count, (k + 1) % count];
    [(is_ring || k > 0).then_some(before), (is_ring || k + 1 < count).then_some(after)].into_iter().flatten()
}

fn is_dip(heights: &[f64], k: usize, is_ring: bool, shallow: f64) -> bool {
    neighbours(heights.len(), k, is_ring).map(|other| heights[other] - heights[k]).sum::<f64>() > shallow
}

/// For each height, the one that is reached by going downhill from it.
fn bottoms(heights: &[f64], is_ring: bool) -> Vec<usize> {
    let mut rising: Vec<usize> = (0..heights.len()).collect();
    rising.sort_by(|&a, &b| heights[a].total_cmp(&heights[b]));
    let mut bottoms: Vec<usize> = (0..heights.len()).collect();
    for k in rising {
        let lower = neighbours(heights.len(), k, is_ring).filter(|&other| heights[other] < heights[k]);
        bottoms[k] = lower.min_by(|&a, &b| heights[a].total_cmp(&heights[b])).map_or(k, |other| bottoms[other]);
    }
    bottoms
}
