//! A total order on expressions that depends on their structure alone, so that what is printed
//! never depends on the order of construction. Polynomials come out in lexicographic order.

use std::cmp::Ordering;

use super::{Arena, Id, Node, Num, Scalar};

impl Arena {
    pub(super) fn compare(&self, a: Id, b: Id) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        let alone = |id| [(Scalar(id), Num::ONE)];
        match (self.node(a), self.node(b)) {
            (Node::Symbol(x), Node::Symbol(y)) => x.cmp(y),
            (Node::Product(x), Node::Product(y)) => self.compare_lists(x, y),
            (Node::Product(x), _) => self.compare_lists(x, &alone(b)),
            (_, Node::Product(y)) => self.compare_lists(&alone(a), y),
            (x, y) => rank(x).cmp(&rank(y)).then_with(|| self.compare_alike(x, y)),
        }
    }

    /// Higher powers come first, and so do longer lists.
    fn compare_lists(&self, a: &[(Scalar, Num)], b: &[(Scalar, Num)]) -> Ordering {
        match a.iter().zip(b).find(|(x, y)| x != y) {
            Some((x, y)) => self.compare(x.0.0, y.0.0).then_with(|| self.numbers.cmp(y.1, x.1)),
            None => b.len().cmp(&a.len()),
        }
    }

    fn compare_alike(&self, a: &Node, b: &Node) -> Ordering {
        let labels = match (a, b) {
            // Radicals come before the constant term.
            (Node::Number(x), Node::Number(y)) => return self.numbers.cmp(*y, *x),
            (Node::Sum(x), Node::Sum(y)) => return self.compare_lists(x, y),
            (Node::Invariant(x), Node::Invariant(y)) => (x.order, x.index).cmp(&(y.order, y.index)),
            (Node::Jet(x), Node::Jet(y)) => x.cmp(y),
            (Node::Call(f, _), Node::Call(g, _)) => f.cmp(g),
            (Node::VectorLabel(x), Node::VectorLabel(y)) => x.cmp(y),
            (Node::Held(x, _), Node::Held(y, _)) => x.cmp(y),
            (Node::Opaque(f, x), Node::Opaque(g, y)) => {
                f.cmp(g).then_with(|| y.iter().map(|own| own.order).cmp(x.iter().map(|own| own.order)))
            }
            (Node::Series(x, _), Node::Series(y, _)) => x.cmp(y),
            (Node::Component(u, x), Node::Component(v, y)) => self.compare(u.0, v.0).then(x.cmp(y)),
            _ => Ordering::Equal,
        };
        labels.then_with(|| {
            let a = a.operands();
            let b = b.operands();
            match a.iter().zip(&b).find(|(x, y)| x != y) {
                Some((&x, &y)) => self.compare(x, y),
                None => a.len().cmp(&b.len()),
            }
        })
    }
}

fn rank(node: &Node) -> u8 {
    match node {
        Node::Symbol(_) => 0,
        Node::Component(..) => 1,
        Node::Dot(..) => 2,
        Node::Sum(_) | Node::Product(_) => 3,
        Node::Power(..) => 4,
        Node::Call(..) => 5,
        Node::Atan2(..) => 6,
        Node::Opaque(..) => 7,
        Node::Series(..) => 8,
        Node::Integral(_) => 9,
        Node::ArcIntegral(_) => 10,
        Node::Number(_) => 11,
        Node::Literal(_) => 12,
        Node::Cross(..) => 13,
        Node::Invariant(_) => 14,
        Node::Jet(_) => 15,
        Node::VectorLabel(_) => 16,
        Node::Perp(_) => 17,
        Node::Combination(_) => 18,
        Node::VectorIntegral(_) => 19,
        Node::Held(..) => 20,
    }
}
