//! One inequality in a primal-dual interior-point method.

/// A weight falls by this factor after each good step.
const EASING: f64 = 0.3;
/// A multiplier stays within this factor of weight/slack, where the central path has it.
const OFF_CENTRE: f64 = 300.0;

/// The term -weight × ln(slack) of the merit.
#[derive(Clone, Copy)]
pub(super) struct Barrier {
    pub weight: f64,
    pub multiplier: f64,
}

/// The square of a row, (size × change of the slack − right)², is the barrier's model, up to a constant.
pub(super) struct BarrierRow {
    pub size: f64,
    pub right: f64,
}

impl Barrier {
    pub fn centred(weight: f64, slack: f64) -> Self {
        Self { weight, multiplier: weight / slack }
    }

    pub fn merit(self, slack: f64) -> f64 {
        -self.weight * slack.ln()
    }

    pub fn row(self, slack: f64) -> BarrierRow {
        let size = (self.multiplier / slack / 2.0).sqrt();
        BarrierRow { size, right: self.weight / slack / (2.0 * size) }
    }

    /// After this share of a step took the slack from one value to another. A multiplier rises by more than its
    /// share, so that an inequality that cut the step short does not do so again.
    pub fn follow(&mut self, [before, after]: [f64; 2], share: f64) {
        let change = self.weight / before - self.multiplier - self.multiplier * (after - before) / (share * before);
        let newton = self.multiplier + change * if change > 0.0 { share.sqrt() } else { share };
        let central = self.weight / after;
        self.multiplier = newton.clamp(central / OFF_CENTRE, central * OFF_CENTRE);
    }

    /// To at least this weight.
    pub fn raise(&mut self, least: f64) {
        let factor = (least / self.weight).max(1.0);
        *self = Self { weight: self.weight * factor, multiplier: self.multiplier * factor };
    }

    /// Lowers the weight, but not so far that the slack would fall under `least_slack`. So each inequality finds the
    /// weight of its own place, where energies may be a billion times those of another.
    pub fn ease(&mut self, least_slack: f64, floor: f64) {
        self.weight = (EASING * self.weight).max(floor).max((self.multiplier * least_slack).min(2.0 * self.weight));
    }
}
