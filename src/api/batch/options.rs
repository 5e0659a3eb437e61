//! What may be asked of a batch, and how it went.

use crate::base::error::{Error, ErrorKind, Result, usage};
use crate::base::limits;

/// What [`Solver::solve_lines`](crate::Solver::solve_lines) is to do.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BatchOptions {
    /// The threads to solve on. By default there is one for each core.
    pub threads: Option<usize>,
    /// Take lists of points that have no knots, degree or weights as noisy samples, and fit them with the gap.
    pub fit: bool,
    /// The keys of each answer, besides `id`. If there are none, it has them all. With only `status`, `control_points`, `value`,
    /// `degree` and `knots`, most curves need not be measured.
    pub keys: Vec<String>,
    /// The bytes of the input, if they are known. A short input is then shared out evenly, and progress is in percent.
    pub size: Option<u64>,
}

/// The gaps of a batch, by how they ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BatchCounts {
    /// Those that have a curve.
    pub solved: usize,
    /// Those that are well posed, but have none.
    pub refused: usize,
    /// Those that are bad input.
    pub bad: usize,
}

impl BatchCounts {
    pub(super) fn add(&mut self, other: Self) {
        self.solved += other.solved;
        self.refused += other.refused;
        self.bad += other.bad;
    }
}

pub(super) fn thread_pool(threads: Option<usize>) -> Result<rayon::ThreadPool> {
    let threads = threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    if !(1..=limits::THREADS).contains(&threads) {
        return Err(usage(format!("cannot solve on {threads} threads"), format!("ask for 1 to {}", limits::THREADS)));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::new(ErrorKind::Limit, format!("cannot start {threads} threads: {error}")))
}
