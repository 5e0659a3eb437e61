//! What has been seen of the last steps.

pub(super) struct History {
    pub steps: usize,
    pub last_size: f64,
    /// How many were slow, and how many in a row idle or futile.
    pub slow: usize,
    pub idle: usize,
    pub futile: usize,
    pub least_violation: f64,
}

impl History {
    /// With nothing known of these steps.
    pub fn after(steps: usize) -> Self {
        Self { steps, last_size: f64::INFINITY, slow: 0, idle: 0, futile: 0, least_violation: f64::INFINITY }
    }
}
