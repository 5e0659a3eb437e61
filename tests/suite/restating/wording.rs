//! The ways in which one problem can be put: elsewhere, in other units, mirrored, backwards, or in other words.

use fastrand::Rng;
use nalgebra::Vector2;

pub type P = Vector2<f64>;

#[derive(Clone, Debug)]
pub struct Wording {
    pub origin: P,
    /// A metre in its units.
    pub metre: f64,
    pub is_mirrored: bool,
    pub is_backwards: bool,
    /// Which of the forms of a constraint it takes.
    pub form: usize,
    pub has_idle_term: bool,
    pub more_pieces: usize,
    /// In metres, near the origin.
    pub start: Option<Vec<P>>,
}

impl Wording {
    pub fn plain() -> Self {
        Self {
            origin: P::zeros(),
            metre: 1.0,
            is_mirrored: false,
            is_backwards: false,
            form: 0,
            has_idle_term: false,
            more_pieces: 0,
            start: None,
        }
    }

    /// Each change is made or not at random. `answer` has points of the plain answer.
    pub fn random(random: &mut Rng, answer: &[P]) -> Self {
        let utm = P::new(f64::from(random.u32(300_000..700_000)), f64::from(random.u32(4_000_000..6_000_000)));
        let metre = [1.0, 1e3, 1e-3][random.usize(..3)];
        Self {
            origin: if random.bool() { utm * metre } else { P::zeros() },
            metre,
            is_mirrored: random.bool(),
            is_backwards: random.bool(),
            form: random.usize(..4),
            has_idle_term: random.usize(..4) == 0,
            more_pieces: if random.usize(..3) == 0 { random.usize(1..6) } else { 0 },
            start: (random.usize(..4) == 0).then(|| answer.to_vec()),
        }
    }

    pub fn place(&self, point: P) -> P {
        self.origin + P::new(point.x, if self.is_mirrored { -point.y } else { point.y }) * self.metre
    }

    /// The reverse of that.
    pub fn in_metres(&self, point: P) -> P {
        let own = (point - self.origin) / self.metre;
        P::new(own.x, if self.is_mirrored { -own.y } else { own.y })
    }

    pub fn point(&self, point: P) -> String {
        let own = self.place(point);
        format!("({}, {})", own.x, own.y)
    }

    /// In the order in which it runs through them.
    pub fn points(&self, points: &[P]) -> String {
        let mut texts: Vec<String> = points.iter().map(|&point| self.point(point)).collect();
        if self.is_backwards {
            texts.reverse();
        }
        texts.join(" ")
    }

    /// From the two points of each side.
    pub fn ends(&self, left: &[P], right: &[P]) -> String {
        let [first, last] = if self.is_backwards { [right, left] } else { [left, right] };
        format!("frame = world\nleft = {}\nright = {}\n", self.points(first), self.points(last))
    }

    pub fn length(&self, metres: f64) -> f64 {
        metres * self.metre
    }

    /// The sign of a turn or of an area.
    pub fn hand(&self) -> f64 {
        if self.is_mirrored == self.is_backwards { 1.0 } else { -1.0 }
    }

    /// The coordinates of a vector such as `r`, in metres from the origin of the plain problem.
    pub fn coordinates(&self, vector: &str) -> [String; 2] {
        let up = if self.is_mirrored { -self.metre } else { self.metre };
        [
            format!("(({vector}.x - {})/{})", self.origin.x, self.metre),
            format!("(({vector}.y - {})/({up}))", self.origin.y),
        ]
    }

    /// That a quantity which is never negative has at least this value.
    pub fn at_least(&self, quantity: &str, bound: f64) -> String {
        let comparison = match self.form {
            0 => format!("{quantity} >= {bound}"),
            1 => format!("1/{quantity} <= 1/{bound}"),
            2 => format!("{bound}^2 <= {quantity}^2"),
            _ => format!("log({quantity}/{bound}) >= 0"),
        };
        format!("constraint everywhere({comparison})\n")
    }

    /// That a quantity is no larger than this, whatever its sign.
    pub fn within(&self, quantity: &str, bound: f64) -> String {
        let comparison = match self.form {
            0 => format!("abs({quantity}) <= {bound}"),
            1 => format!("-{bound} <= {quantity} <= {bound}"),
            2 => format!("({quantity})^2 <= {bound}^2"),
            _ => format!("1 - abs({quantity})/{bound} >= 0"),
        };
        format!("constraint everywhere({comparison})\n")
    }

    pub fn outside(&self, centre: P, radius: f64) -> String {
        self.at_least(&format!("norm(r - {})", self.point(centre)), self.length(radius))
    }

    /// L, and the entries that every problem has. `start` is the problem's own.
    pub fn heading(&self, lagrangian: &str, pieces: usize, start: Option<&[P]>) -> String {
        let idle = if self.has_idle_term { " + w at(1/2, r.y) + w integral_dt(norm2(r_1))\nparam w = 0" } else { "" };
        let start = self.start.as_deref().or(start).map(|points| format!("start = {}\n", self.points(points)));
        format!("L = {lagrangian}{idle}\npieces = {}\n{}", pieces + self.more_pieces, start.unwrap_or_default())
    }
}
