//! Text to a tree.
//!
//! ```text
//! sum     = product { "+" product | product that starts with "-" }
//! product = power { ("*" | "/") power }
//! power   = "-" power | atom [".x" | ".y" | ".z"] ["^" power]
//! atom    = number | name | indexed name | "I_<" sum "," sum ">" | [function] "(" sum { "," sum } ")"
//!         | ("sum" | "prod") "(" name "=" sum ".." sum "," sum ")"
//! ```

pub enum Node {
    Number(f64),
    /// A name from the world, and what it means if the world lacks it.
    Name(String, Option<Box<Node>>),
    /// The counter of the series at this depth of nesting.
    Counter(usize),
    Invariant {
        index: Box<Node>,
        order: i32,
    },
    /// `r_k`.
    Derivative(usize),
    Component(Box<Node>, usize),
    Sum(Vec<Node>),
    Negative(Box<Node>),
    Product(Box<Node>, Box<Node>),
    Quotient(Box<Node>, Box<Node>),
    Power(Box<Node>, Box<Node>),
    Vector(Vec<Node>),
    Call(String, Vec<Node>),
    Series(Box<Series>),
    /// Over the spline's parameter.
    Integral(Box<Node>),
}

pub struct Series {
    pub is_product: bool,
    pub first: Node,
    pub last: Node,
    pub body: Node,
}

pub fn parse(text: &str) -> Node {
    let text = text.replace(' ', "");
    let mut reader = Reader { rest: &text, counters: Vec::new() };
    let node = reader.sum();
    assert_eq!(reader.rest, "", "in {text}");
    node
}

fn built_in(name: &str) -> Option<Node> {
    match name {
        "pi" => Some(Node::Number(std::f64::consts::PI)),
        "gap" => Some(parse("norm(p_<n> - p_1)")),
        "length" => Some(parse("integral(1)")),
        "speed" => Some(parse("norm(r_1)")),
        "n" | "kappa" | "kappa_s" | "tau" | "variation" => Some(Node::Call(name.into(), Vec::new())),
        _ => None,
    }
}

struct Reader<'a> {
    rest: &'a str,
    /// Those of the open series, from the outermost.
    counters: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, text: &str) {
        assert!(self.eat(text), "expected {text} before {}", self.rest);
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn digits(&mut self) -> &'a str {
        self.take_while(|c| c.is_ascii_digit())
    }

    fn word(&mut self) -> &'a str {
        self.take_while(|c| c.is_alphanumeric() || c == '_')
    }

    fn sum_then(&mut self, closer: &str) -> Node {
        let node = self.sum();
        self.expect(closer);
        node
    }

    fn sum(&mut self) -> Node {
        let mut terms = vec![self.product()];
        while self.eat("+") || self.rest.starts_with('-') {
            terms.push(self.product());
        }
        if terms.len() == 1 { terms.remove(0) } else { Node::Sum(terms) }
    }

    fn product(&mut self) -> Node {
        let mut node = self.power();
        loop {
            if self.eat("*") {
                node = Node::Product(node.into(), self.power().into());
            } else if self.eat("/") {
                node = Node::Quotient(node.into(), self.power().into());
            } else {
                return node;
            }
        }
    }

    fn power(&mut self) -> Node {
        if self.eat("-") {
            return Node::Negative(self.power().into());
        }
        let mut base = self.atom();
        if let Some(axis) = [".x", ".y", ".z"].iter().position(|suffix| self.eat(suffix)) {
            base = Node::Component(base.into(), axis);
        }
        if self.eat("^") { Node::Power(base.into(), self.power().into()) } else { base }
    }

    fn atom(&mut self) -> Node {
        if self.rest.starts_with(|c: char| c.is_ascii_digit()) {
            return self.number();
        }
        if self.eat("I_<") {
            let index = self.sum_then(",").into();
            let order = self.digits().parse().unwrap();
            self.expect(">");
            return Node::Invariant { index, order };
        }
        let word = self.word();
        if self.eat("(") { self.call(word) } else { self.name(word) }
    }

    fn number(&mut self) -> Node {
        let start = self.rest;
        self.digits();
        if !self.rest.starts_with("..") && self.eat(".") {
            self.digits();
        }
        if self.eat("e-") || self.eat("e+") || self.eat("e") {
            self.digits();
        }
        Node::Number(start[..start.len() - self.rest.len()].parse().unwrap())
    }

    fn name(&mut self, word: &str) -> Node {
        assert!(!word.is_empty(), "expected an expression before {}", self.rest);
        if let Some(depth) = self.counters.iter().rposition(|counter| *counter == word) {
            return Node::Counter(depth);
        }
        let (letter, suffix) = match word.split_once('_') {
            Some(("r", order)) if order.parse::<usize>().is_ok() => return Node::Derivative(order.parse().unwrap()),
            Some((letter @ ("p" | "x" | "y" | "z"), suffix)) => (letter, suffix),
            _ => return Node::Name(word.into(), built_in(word).map(Box::new)),
        };
        let point = Node::Invariant { index: self.index(suffix).into(), order: 0 };
        match "xyz".find(letter) {
            Some(axis) => Node::Name(word.into(), Some(Node::Component(point.into(), axis).into())),
            None => point,
        }
    }

    /// What follows the underscore in `x_3`, `x_m1`, `x_-1`, `x_i` or `x_<i+1>`.
    fn index(&mut self, suffix: &str) -> Node {
        if let Ok(index) = suffix.replace('m', "-").parse::<i32>() {
            Node::Number(index.into())
        } else if !suffix.is_empty() {
            self.name(suffix)
        } else if self.eat("<") {
            self.sum_then(">")
        } else {
            self.expect("-");
            Node::Negative(self.number().into())
        }
    }

    fn call(&mut self, name: &str) -> Node {
        if name == "sum" || name == "prod" {
            return self.series(name == "prod");
        }
        let mut arguments = vec![self.sum()];
        while !self.eat(")") {
            self.expect(",");
            arguments.push(self.sum());
        }
        match name {
            "" if arguments.len() == 1 => arguments.remove(0),
            "" => Node::Vector(arguments),
            "integral_dt" => Node::Integral(arguments.remove(0).into()),
            "integral" => Node::Integral(Node::Product(arguments.remove(0).into(), parse("norm(r_1)").into()).into()),
            _ => Node::Call(name.into(), arguments),
        }
    }

    fn series(&mut self, is_product: bool) -> Node {
        let counter = self.word();
        self.expect("=");
        let first = self.sum_then("..");
        let last = self.sum_then(",");
        self.counters.push(counter);
        let body = self.sum_then(")");
        self.counters.pop();
        Node::Series(Series { is_product, first, last, body }.into())
    }
}
