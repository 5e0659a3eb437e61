//! Problems drawn at random, in metres near the origin, each with a text for any wording of it.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;

use super::wording::{P, Wording};

pub struct Scene {
    pub text: Box<dyn Fn(&Wording) -> String>,
    /// L grows with this power of the unit.
    pub dimension: i32,
    /// In metres, how far a point is from where the curve may not go.
    pub clearance: Box<dyn Fn(P) -> f64>,
}

impl Scene {
    fn new(dimension: i32, text: impl Fn(&Wording) -> String + 'static) -> Self {
        Self { text: Box::new(text), dimension, clearance: Box::new(|_| 1.0) }
    }

    fn clear_by(self, clearance: impl Fn(P) -> f64 + 'static) -> Self {
        Self { clearance: Box::new(clearance), ..self }
    }

    fn outside(self, discs: Vec<Disc>) -> Self {
        self.clear_by(move |point| {
            discs.iter().map(|disc| (point - disc.centre).norm() - disc.radius).fold(1.0, f64::min)
        })
    }
}

pub const KINDS: [fn(&mut Rng) -> Scene; 12] =
    [shortest_way, fair_way, road, hills, belt, track, elastica, looped_wire, cable, dubins, fence, squeezed_ring];

const BENDING: &str = "integral(kappa^2)";

#[derive(Clone, Copy)]
struct Disc {
    centre: P,
    radius: f64,
}

/// With two decimals.
fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    ((low + (high - low) * random.f64()) * 100.0).round() / 100.0
}

/// In a field 100 long, and clear of one another.
fn discs(random: &mut Rng, count: usize, spread: f64) -> Vec<Disc> {
    let mut discs: Vec<Disc> = Vec::new();
    while discs.len() < count {
        let centre = P::new(between(random, 18.0, 82.0), between(random, -spread, spread));
        let radius = if random.usize(..5) == 0 { between(random, 0.3, 2.0) } else { between(random, 3.0, 9.0) };
        if discs.iter().all(|disc| (disc.centre - centre).norm() > disc.radius + radius + 2.0) {
            discs.push(Disc { centre, radius });
        }
    }
    discs
}

fn avoiding(wording: &Wording, discs: &[Disc]) -> String {
    discs.iter().map(|disc| wording.outside(disc.centre, disc.radius)).collect()
}

/// From the origin to 100 along the x axis, with these headings.
fn across(wording: &Wording, [leaving, arriving]: [f64; 2]) -> String {
    let step = |angle: f64| P::new(angle.cos(), angle.sin()).map(|x| (x * 1000.0).round() / 100.0);
    let end = P::new(100.0, 0.0);
    wording.ends(&[-step(leaving), P::zeros()], &[end, end + step(arriving)])
}

fn shortest_way(random: &mut Rng) -> Scene {
    let count = random.usize(2..7);
    let discs = discs(random, count, 12.0);
    let own = discs.clone();
    let text = move |w: &Wording| {
        w.heading("length", 20, None) + "continuity = G0\n" + &across(w, [0.0; 2]) + &avoiding(w, &own)
    };
    Scene::new(1, text).outside(discs)
}

fn fair_way(random: &mut Rng) -> Scene {
    let count = random.usize(2..5);
    let discs = discs(random, count, 12.0);
    let headings = [(); 2].map(|()| between(random, -0.5, 0.5));
    let own = discs.clone();
    let text = move |w: &Wording| {
        let lagrangian = format!("length + {}^2 {BENDING}", w.length(10.0));
        w.heading(&lagrangian, 20, None) + &across(w, headings) + &avoiding(w, &own)
    };
    Scene::new(1, text).outside(discs)
}

/// In a winding corridor.
fn road(random: &mut Rng) -> Scene {
    let [height, width] = [between(random, 5.0, 15.0), between(random, 1.0, 4.0)];
    let waves = random.usize(1..3) as f64;
    let text = move |w: &Wording| {
        let [x, y] = w.coordinates("r");
        let offset = format!("{y} - {height} sin({waves} pi {x}/100)^2");
        w.heading(BENDING, 28, None) + &across(w, [0.0; 2]) + &w.within(&offset, width)
    };
    Scene::new(-1, text).clear_by(move |p| width - (p.y - height * (waves * PI * p.x / 100.0).sin().powi(2)).abs())
}

/// Some of them are far narrower than a piece.
fn hills(random: &mut Rng) -> Scene {
    let hills = [20.0, 50.0, 80.0]
        .map(|x| [x + between(random, -9.0, 9.0), between(random, 2.0, 9.0), between(random, 0.3, 2.6).powi(2)]);
    let text = move |w: &Wording| {
        let [x, y] = w.coordinates("r");
        let ground = hills.map(|[at, height, width]| format!("{height} exp(-(({x} - {at})/{width})^2)")).join(" + ");
        w.heading(BENDING, 20, None) + &across(w, [0.0; 2]) + &format!("constraint everywhere({y} + 1 >= {ground})\n")
    };
    let ground =
        move |x: f64| hills.iter().map(|[at, height, width]| height * (-((x - at) / width).powi(2)).exp()).sum::<f64>();
    Scene::new(-1, text).clear_by(move |p| p.y + 1.0 - ground(p.x))
}

fn belt(random: &mut Rng) -> Scene {
    let count = random.usize(2..5);
    let discs = discs(random, count, 25.0);
    let start: Vec<P> = (0..8)
        .map(|k| TAU * f64::from(k) / 8.0)
        .map(|a| P::new(50.0 + 70.0 * a.cos(), 60.0 * a.sin()).map(f64::round))
        .collect();
    let own = discs.clone();
    Scene::new(1, move |w| w.heading("length", 40, Some(&start)) + "closed = true\n" + &avoiding(w, &own))
        .outside(discs)
}

/// In a corridor round an ellipse, with no start.
fn track(random: &mut Rng) -> Scene {
    let [a, b, width] = [between(random, 60.0, 150.0), between(random, 40.0, 60.0), between(random, 0.05, 0.15)];
    let text = move |w: &Wording| {
        let [x, y] = w.coordinates("r");
        w.heading(BENDING, 32, None)
            + "closed = true\n"
            + &w.within(&format!("sqrt(({x}/{a})^2 + ({y}/{b})^2) - 1"), width)
    };
    Scene::new(-1, text).clear_by(move |p| b * (width - ((p.x / a).hypot(p.y / b) - 1.0).abs()))
}

fn elastica(random: &mut Rng) -> Scene {
    let headings = [(); 2].map(|()| between(random, -1.2, 1.2));
    let length = between(random, 110.0, 170.0);
    Scene::new(-1, move |w| {
        w.heading(BENDING, 16, None) + &across(w, headings) + &format!("constraint length = {}\n", w.length(length))
    })
}

fn looped_wire(random: &mut Rng) -> Scene {
    let length = between(random, 220.0, 400.0);
    Scene::new(-1, move |w| {
        let constraints =
            format!("constraint length = {}\nconstraint integral(kappa) = {} pi\n", w.length(length), 2.0 * w.hand());
        w.heading(BENDING, 20, None) + &across(w, [0.0; 2]) + &constraints
    })
}

/// It hangs down to a floor.
fn cable(random: &mut Rng) -> Scene {
    let [length, floor] = [between(random, 108.0, 120.0), between(random, 16.0, 25.0)];
    let text = move |w: &Wording| {
        let [_, y] = w.coordinates("r");
        let constraints = format!("constraint length = {}\n", w.length(length)) + &w.within(&y, floor);
        w.heading(&format!("integral({y})"), 24, None) + "continuity = G0\n" + &across(w, [0.0; 2]) + &constraints
    };
    Scene::new(1, text).clear_by(move |p| p.y + floor)
}

fn dubins(random: &mut Rng) -> Scene {
    let headings = [(); 2].map(|()| between(random, -2.5, 2.5));
    let radius = between(random, 10.0, 25.0);
    Scene::new(1, move |w| {
        w.heading("length", 40, None) + &across(w, headings) + &w.within("kappa", 1.0 / w.length(radius))
    })
}

/// Round a given area, through a gate.
fn fence(random: &mut Rng) -> Scene {
    let area = between(random, 100.0, 9000.0);
    Scene::new(1, move |w| {
        let gate = w.place(P::zeros());
        let area =
            format!("constraint integral_dt((r.x - {}) r_1.y) = {}\n", gate.x, w.hand() * w.length(w.length(area)));
        w.heading("length", 16, None)
            + "closed = true\n"
            + &area
            + &format!("constraint at(0, r) = {}\n", w.point(P::zeros()))
    })
}

fn squeezed_ring(random: &mut Rng) -> Scene {
    let room = between(random, 8.0, 14.0);
    let text = move |w: &Wording| {
        let [_, y] = w.coordinates("r");
        let length = format!("constraint length = {}\n", w.length(100.0));
        w.heading(BENDING, 32, None) + "closed = true\n" + &length + &w.within(&y, room)
    };
    Scene::new(-1, text).clear_by(move |p| room - p.y.abs())
}
