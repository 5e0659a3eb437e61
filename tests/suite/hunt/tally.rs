//! Running the rounds of a hunt, and reporting on them.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

/// A problem that can be given as a `.lag` file.
pub trait Written {
    fn text(&self) -> String;
}

/// A claim that the oracle has refuted.
#[derive(Debug)]
pub struct Fault {
    /// What went wrong, in words that all faults of its kind share.
    pub kind: &'static str,
    pub evidence: String,
}

impl Fault {
    pub fn new(kind: &'static str, evidence: impl Into<String>) -> Self {
        Self { kind, evidence: evidence.into() }
    }
}

pub type Judgement = Result<(), Fault>;

/// The kind of fault, for tests of the judges themselves.
pub fn fault_of(judgement: Judgement) -> Option<&'static str> {
    judgement.err().map(|fault| fault.kind)
}

#[derive(Default)]
pub struct Tally {
    rounds: u64,
    counts: BTreeMap<String, u64>,
    faults: Vec<String>,
}

fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}

impl Tally {
    /// Makes one case from each seed, and judges it. A panic is a fault too.
    pub fn hunt<C: Written>(quick_rounds: u64, make: fn(&mut Rng) -> C, judge: fn(&C, &mut Self) -> Judgement) -> Self {
        let first = setting("VARICURVE_HUNT_SEED").unwrap_or(0);
        let rounds = setting("VARICURVE_HUNT_ROUNDS").unwrap_or(quick_rounds);
        let mut tally = Self { rounds, ..Self::default() };
        for seed in first..first + rounds {
            let case = make(&mut Rng::with_seed(seed));
            let judgement = catch_unwind(AssertUnwindSafe(|| judge(&case, &mut tally)));
            if let Err(fault) = judgement.unwrap_or_else(|_| Err(Fault::new("panic", "see its message"))) {
                tally.count(&format!("FALSE: {}", fault.kind));
                tally.faults.push(format!("# seed {seed}: {}: {}\n{}", fault.kind, fault.evidence, case.text()));
            }
        }
        tally
    }

    pub fn count(&mut self, event: &str) {
        *self.counts.entry(event.into()).or_default() += 1;
    }

    /// Prints the faults and the counts, and fails if there is a fault.
    #[track_caller]
    pub fn expect_no_fault(&self) {
        let counts: Vec<_> = self.counts.iter().map(|(event, count)| format!("{count:6} {event}")).collect();
        println!("{}\nIn {} rounds:\n{}", self.faults.join("\n"), self.rounds, counts.join("\n"));
        assert!(self.faults.is_empty(), "{} false claims", self.faults.len());
    }

    /// Fails unless the event came in this share of the rounds, so that refusing everything is no way to pass.
    #[track_caller]
    pub fn expect_share(&self, event: &str, share: f64) {
        /// A few rounds, run to look at one seed, are no sample.
        const FEWEST_ROUNDS: u64 = 50;
        let count = self.counts.get(event).copied().unwrap_or(0);
        let is_enough = count as f64 >= share * self.rounds as f64;
        assert!(is_enough || self.rounds < FEWEST_ROUNDS, "`{event}` in only {count} of {} rounds", self.rounds);
    }
}
