//! Both stages of the elliptic curve method as one straight-line program, on Montgomery curves with Suyama's
//! parametrisation. Every formula is homogeneous, so there is no inverse, and no need to enter Montgomery's form.

use crate::arith::primes::prime_blocks;
use crate::arith::steps::Operand::{Difference, Plain, Sum};
use crate::arith::steps::{Operand, Register, Step};
use num_integer::Integer;

/// The second stage runs to this multiple of the first stage's bound.
const SECOND_STAGE: u64 = 50;

/// The giant steps that share one denominator.
const GIANTS_AT_ONCE: usize = 16;

/// How many ratios near the golden one are tried for the chain of a prime.
const RATIOS_TRIED: u64 = 48;

/// A program that is not kept is handed over in parts of this length.
const PART: usize = 1 << 14;

/// The first registers hold the numbers of [`inputs`].
pub const INPUTS: Register = 4;

/// These two are 0 modulo a prime that the first stage finds, and that either stage finds.
pub const AFTER_FIRST_STAGE: Register = INPUTS;
pub const RESULT: Register = INPUTS + 1;

/// No program needs more.
pub const REGISTERS: usize = 176;

/// Suyama's u and v, then 3u + v and 16v.
pub fn inputs(sigma: u64) -> [u64; INPUTS as usize] {
    let u = sigma * sigma - 5;
    let v = 4 * sigma;
    [u, v, 3 * u + v, 16 * v]
}

/// Hands over the program for a bound on the first stage, in parts. Returns how many registers it uses.
pub fn write(bound: u64, take: &mut dyn FnMut(&[Step])) -> usize {
    let mut writer = Writer { steps: Vec::new(), take, free: Vec::new(), registers: RESULT + 1, curve: [0; 2] };
    let mut point = writer.start();
    for p in prime_blocks(2..bound + 1).flatten() {
        point = (0..bound.ilog(p)).fold(point, |point, _| writer.prime_multiple(point, p));
    }
    writer.put(AFTER_FIRST_STAGE, Plain(point.z), Plain(1));
    writer.second_stage(point, bound);
    (writer.take)(&writer.steps);
    writer.registers.into()
}

/// The registers of (X : Z).
#[derive(Clone, Copy, PartialEq)]
struct Point {
    x: Register,
    z: Register,
}

struct Writer<'a> {
    steps: Vec<Step>,
    take: &'a mut dyn FnMut(&[Step]),
    free: Vec<Register>,
    registers: Register,
    /// The numerator and the denominator of (A + 2)/4.
    curve: [Register; 2],
}

/// The steps of Euclid's algorithm by subtraction.
fn subtractions(mut d: u64, mut e: u64) -> u64 {
    let mut steps = 0;
    while e > 0 {
        steps += d / e;
        (d, e) = (e, d % e);
    }
    steps
}

/// The distance between the giant steps. Half of it is below the bound.
fn width(bound: u64) -> u64 {
    match bound {
        ..110 => 60,
        110..300 => 210,
        _ => 420,
    }
}

impl Writer<'_> {
    fn put(&mut self, target: Register, x: Operand, y: Operand) {
        if self.steps.len() == PART {
            (self.take)(&self.steps);
            self.steps.clear();
        }
        self.steps.push(Step { target, factors: [x, y] });
    }

    /// In a new register.
    fn product(&mut self, x: Operand, y: Operand) -> Register {
        let target = self.free.pop().unwrap_or_else(|| {
            self.registers += 1;
            self.registers - 1
        });
        self.put(target, x, y);
        target
    }

    fn square(&mut self, x: Operand) -> Register {
        self.product(x, x)
    }

    fn multiply(&mut self, target: Register, by: Operand) {
        self.put(target, Plain(target), by);
    }

    fn cube(&mut self, x: Operand) -> Register {
        let power = self.square(x);
        self.multiply(power, x);
        power
    }

    fn release(&mut self, point: Point) {
        self.free.extend([point.x, point.z]);
    }

    /// (u^3 : v^3), on the curve with (A + 2)/4 = (v - u)^3 (3u + v)/(16 u^3 v).
    fn start(&mut self) -> Point {
        let point = Point { x: self.cube(Plain(0)), z: self.cube(Plain(1)) };
        self.curve = [self.cube(Difference(1, 0)), self.product(Plain(point.x), Plain(3))];
        self.multiply(self.curve[0], Plain(2));
        point
    }

    fn double(&mut self, p: Point) -> Point {
        let sum = self.square(Sum(p.x, p.z));
        let difference = self.square(Difference(p.x, p.z));
        let scaled = self.product(Plain(difference), Plain(self.curve[1]));
        let z = self.product(Difference(sum, difference), Plain(self.curve[0]));
        self.put(z, Difference(sum, difference), Sum(scaled, z));
        self.multiply(sum, Plain(scaled));
        self.free.extend([difference, scaled]);
        Point { x: sum, z }
    }

    /// P + Q, given P - Q.
    fn add(&mut self, p: Point, q: Point, difference: Point) -> Point {
        let u = self.product(Difference(p.x, p.z), Sum(q.x, q.z));
        let v = self.product(Sum(p.x, p.z), Difference(q.x, q.z));
        let x = self.square(Sum(u, v));
        self.put(u, Difference(u, v), Difference(u, v));
        self.multiply(x, Plain(difference.z));
        self.multiply(u, Plain(difference.x));
        self.free.push(v);
        Point { x, z: u }
    }

    /// Replaces a point by its multiple, by a chain from a continued fraction (Montgomery).
    fn prime_multiple(&mut self, point: Point, p: u64) -> Point {
        let mut a = self.double(point);
        if p == 2 {
            self.release(point);
            return a;
        }
        let golden = (p as f64 * 0.618_033_988_75) as u64;
        let ratios = golden.saturating_sub(RATIOS_TRIED / 2).max(p / 2 + 1)..(golden + RATIOS_TRIED / 2).min(p);
        let (mut d, mut e) =
            ratios.map(|r| (p - r, 2 * r - p)).min_by_key(|&(d, e)| subtractions(d, e)).expect("p > 2");
        // Invariant: the multiple is d A + e B, and C = A - B.
        let mut b = point;
        let mut c = point;
        loop {
            if d < e {
                std::mem::swap(&mut d, &mut e);
                std::mem::swap(&mut a, &mut b);
            }
            let sum = self.add(a, b, c);
            if c != a && c != b {
                self.release(c);
            }
            if d == e {
                self.release(a);
                self.release(b);
                return sum;
            }
            d -= e;
            c = b;
            b = sum;
        }
    }

    /// The multiples of a point below half the width that are prime to it, and the multiple by the width.
    fn baby_steps(&mut self, point: Point, width: u64) -> (Vec<Point>, Point) {
        let two = self.double(point);
        let three = self.add(two, point, point);
        let five = self.add(three, two, point);
        let six = self.double(three);
        self.release(two);
        self.release(three);
        let mut multiples = vec![(1, point), (5, five)];
        while let [.., (j, last), _] = multiples[..]
            && j + 6 < width / 2
        {
            let (_, before) = *multiples.iter().find(|(i, _)| *i == j.abs_diff(6)).expect("it is prime to 6 too");
            multiples.push((j + 6, self.add(last, six, before)));
        }
        let (babies, others): (Vec<_>, Vec<_>) = multiples.into_iter().partition(|(j, _)| j.gcd(&width) == 1);
        others.into_iter().for_each(|(_, other)| self.release(other));
        let primes = [2, 5, 7].into_iter().filter(|&p| (width / 6).is_multiple_of(p));
        let stride = primes.fold(six, |multiple, p| self.prime_multiple(multiple, p));
        (babies.into_iter().map(|(_, baby)| baby).collect(), stride)
    }

    /// Each X times all other Z, and times `further`, in new registers; and the product of all Z. There are two or
    /// more.
    fn over_one_denominator(&mut self, points: &[Point], further: Option<Register>) -> (Vec<Register>, Register) {
        let last = points.len() - 1;
        // First the products of the later Z.
        let mut numerators = vec![points[last].z; points.len()];
        let mut later = Vec::new();
        let mut all = points[last].z;
        for i in (0..last).rev() {
            numerators[i] = self.product(Plain(points[i].x), Plain(all));
            all = self.product(Plain(all), Plain(points[i].z));
            self.free.append(&mut later);
            later.push(all);
        }
        let mut earlier = further;
        let mut own = None;
        for (i, point) in points.iter().enumerate() {
            match earlier {
                Some(factor) if i == last => numerators[i] = self.product(Plain(point.x), Plain(factor)),
                Some(factor) => {
                    self.multiply(numerators[i], Plain(factor));
                    earlier = Some(self.product(Plain(factor), Plain(point.z)));
                    self.free.extend(std::mem::replace(&mut own, earlier));
                }
                None => earlier = Some(point.z),
            }
        }
        self.free.extend(own);
        (numerators, all)
    }

    /// The result vanishes modulo a prime if the order of the point there is g w ± j, for a giant g w and a baby j.
    fn second_stage(&mut self, point: Point, bound: u64) {
        let width = width(bound);
        let (babies, stride) = self.baby_steps(point, width);
        let (baby_numerators, baby_denominator) = self.over_one_denominator(&babies, None);
        babies.into_iter().for_each(|baby| self.release(baby));
        // Two products in turn, so that a step does not wait for the one before it.
        let products = [RESULT, self.square(Plain(1))];
        self.put(RESULT, Plain(AFTER_FIRST_STAGE), Plain(1));
        let count = (SECOND_STAGE * bound + bound / 3 + 105).div_ceil(width) as usize;
        let mut giants = vec![stride, self.double(stride)];
        let parts = count.div_ceil(GIANTS_AT_ONCE);
        for size in (0..parts).map(|part| (count + part) / parts) {
            while giants.len() < size + 2 {
                giants.push(self.add(giants[giants.len() - 1], stride, giants[giants.len() - 2]));
            }
            let (numerators, denominator) = self.over_one_denominator(&giants[..size], Some(baby_denominator));
            for &baby in &baby_numerators {
                let scaled = self.product(Plain(baby), Plain(denominator));
                for (i, &giant) in numerators.iter().enumerate() {
                    self.multiply(products[i % 2], Difference(giant, scaled));
                }
                self.free.push(scaled);
            }
            self.free.extend(numerators.into_iter().chain([denominator]));
            giants.drain(..size).filter(|&giant| giant != stride).for_each(|giant| self.release(giant));
        }
        self.multiply(RESULT, Plain(products[1]));
    }
}
