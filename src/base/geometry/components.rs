//! Disjoint sets of numbers, for finding what hangs together.

#[derive(Clone)]
pub(crate) struct Components {
    parents: Vec<usize>,
    sizes: Vec<usize>,
    /// How often a set was joined to itself.
    pub cycles: usize,
}

impl Components {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect(), sizes: vec![1; count], cycles: 0 }
    }

    /// Of the numbers in all the sets.
    pub fn count(&self) -> usize {
        self.parents.len()
    }

    /// The number that stands for this one's set.
    pub fn root(&self, mut member: usize) -> usize {
        while self.parents[member] != member {
            member = self.parents[member];
        }
        member
    }

    pub fn size(&self, member: usize) -> usize {
        self.sizes[self.root(member)]
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let mut roots = [a, b].map(|member| self.root(member));
        roots.sort_by_key(|&root| self.sizes[root]);
        let [smaller, larger] = roots;
        if smaller == larger {
            self.cycles += 1;
        } else {
            self.parents[smaller] = larger;
            self.sizes[larger] += self.sizes[smaller];
        }
    }
}
