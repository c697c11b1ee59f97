//! The kernel for two blocks: one task at a time, with a prime in each lane. The exponents are then the same in all
//! lanes, so a power takes no product that it does not need.

use crate::arith::lanes::{Digits, Fields, LANES, Lanes, places};
use crate::arith::vector::vectorised;
use crate::kernel::blocks::{BlockTask, Product, is_variable};
use crate::poly::lazy::LazyInt;

/// A sum of factors times powers.
struct Number(Vec<(Digits, Vec<(Digits, u64)>)>);

/// A base with its exponent. T has no coefficients.
type Power = (Vec<Number>, u64);

/// A task with its numbers in digits.
struct Prepared {
    modulus: Vec<Number>,
    numbers: [Vec<Power>; 2],
    polynomials: [Vec<Power>; 2],
}

impl Number {
    fn of(n: &LazyInt) -> Self {
        let powers =
            |powers: &[(num_bigint::BigInt, u64)]| powers.iter().map(|(base, e)| (Digits::of(base), *e)).collect();
        Self(n.summands().iter().map(|s| (Digits::of(&s.factor), powers(&s.powers))).collect())
    }

    #[inline(always)]
    fn reduce<const FUSED: bool, const WIDE: bool>(&self, fields: &Fields<FUSED, WIDE>) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (i, (factor, powers)) in self.0.iter().enumerate() {
            let mut term = fields.number(factor);
            for (base, exponent) in powers {
                term = fields.mul(&term, &fields.power(&fields.number(base), *exponent));
            }
            sum = if i == 0 { term } else { fields.reduce(&sum.plus(&term)) };
        }
        sum
    }
}

impl Prepared {
    fn new(task: &BlockTask) -> Self {
        let coefficients =
            |base: &[LazyInt]| if is_variable(base) { Vec::new() } else { base.iter().map(Number::of).collect() };
        let polynomials = |x: &Product| x.polynomials.iter().map(|(base, e)| (coefficients(base), *e)).collect();
        let numbers = |x: &Product| x.numbers.iter().map(|(n, e)| (vec![Number::of(n)], *e)).collect();
        Self {
            modulus: task.modulus.iter().map(|c| Number::of(&c.scaled(-1))).collect(),
            numbers: task.products.each_ref().map(numbers),
            polynomials: task.products.each_ref().map(polynomials),
        }
    }
}

/// Polynomials modulo a monic one, in each lane.
struct Ring<'a, const FUSED: bool, const WIDE: bool> {
    fields: &'a Fields<FUSED, WIDE>,
    /// What T^d is equal to.
    top: &'a [Lanes],
}

impl<const FUSED: bool, const WIDE: bool> Ring<'_, FUSED, WIDE> {
    /// Writes x y T^shift, with no y for a square, to the start of `out`. The rest of it holds the quotient. Each
    /// coefficient is one sum of products, and is reduced once.
    #[inline(always)]
    fn multiply(&self, x: &[Lanes], y: Option<&[Lanes]>, shift: usize, out: &mut [Lanes]) {
        let (fields, d) = (self.fields, self.top.len());
        let length = 2 * d - 1 + shift;
        for k in (0..length).rev() {
            let mut sum = Lanes::ZERO;
            if let Some(k) = k.checked_sub(shift) {
                let last = if y.is_some() { d.min(k + 1) } else { k.div_ceil(2) };
                for i in (k + 1).saturating_sub(d)..last {
                    sum = fields.mul_add(&x[i], &y.unwrap_or(x)[k - i], &sum);
                }
                if y.is_none() {
                    sum = sum.plus(&sum);
                    sum = if k % 2 == 0 { fields.mul_add(&x[k / 2], &x[k / 2], &sum) } else { sum };
                }
            }
            for j in d.max(k + 1)..length.min(k + d + 1) {
                sum = fields.mul_add(&out[j], &self.top[k + d - j], &sum);
            }
            out[k] = fields.reduce(&sum);
        }
    }

    /// Replaces x by x T + c.
    #[inline(always)]
    fn shift(&self, x: &mut [Lanes], c: Lanes) {
        let (lead, mut below) = (x[x.len() - 1], c);
        for (x, top) in x.iter_mut().zip(self.top) {
            below = std::mem::replace(x, self.fields.reduce(&self.fields.mul_add(&lead, top, &below)));
        }
    }

    /// A base that is not T.
    #[inline(always)]
    fn read(&self, coefficients: &[Number], x: &mut [Lanes]) {
        let (low, high) = coefficients.split_at(coefficients.len().saturating_sub(x.len()));
        for (i, x) in x.iter_mut().enumerate() {
            *x = if i < high.len() { high[i].reduce(self.fields) } else { Lanes::ZERO };
        }
        for c in low.iter().rev() {
            self.shift(x, c.reduce(self.fields));
        }
    }

    /// Writes a product of powers to x. They share their squarings.
    #[inline(always)]
    fn product(&self, powers: &[Power], x: &mut [Lanes], room: &mut [Lanes]) {
        let d = self.top.len();
        let (out, bases) = room.split_at_mut(2 * d);
        for ((coefficients, _), base) in powers.iter().zip(bases.chunks_mut(d)).filter(|(power, _)| !power.0.is_empty())
        {
            self.read(coefficients, base);
        }
        let of_variable: u64 = powers.iter().filter(|(base, _)| base.is_empty()).map(|(_, e)| e).sum();
        let all = powers.iter().fold(of_variable, |bits, (_, e)| bits | e);
        let mut is_one = true;
        x.fill(Lanes::ZERO);
        x[0] = Lanes::ONE;
        for bit in (0..u64::BITS - all.leading_zeros()).rev() {
            match (is_one, of_variable >> bit & 1 == 1) {
                (true, false) => {}
                (true, true) => self.shift(x, Lanes::ZERO),
                (false, true) => self.multiply(x, None, 1, out),
                (false, false) => self.multiply(x, None, 0, out),
            }
            if !is_one {
                x.copy_from_slice(&out[..d]);
            }
            is_one &= of_variable >> bit == 0;
            for ((coefficients, exponent), base) in powers.iter().zip(bases.chunks(d)) {
                if !coefficients.is_empty() && exponent >> bit & 1 == 1 {
                    if !is_one {
                        self.multiply(x, Some(&base[..d]), 0, out);
                    }
                    x.copy_from_slice(if std::mem::take(&mut is_one) { base } else { &out[..d] });
                }
            }
        }
    }

    /// The lanes in which x and the modulus have a common factor, by the division steps of Bernstein and Yang (2019).
    /// After 2d - 1 of them on the reversed polynomials, `delta` is twice the degree of the gcd.
    #[inline(always)]
    fn shares_factor(&self, x: &[Lanes], room: &mut [Lanes]) -> u32 {
        let (fields, d) = (self.fields, self.top.len());
        if d == 1 {
            return x[0].zeros();
        }
        let (f, g) = room[..2 * d + 2].split_at_mut(d + 1);
        (f[0], g[d]) = (Lanes::ONE, Lanes::ZERO);
        for i in 0..d {
            (f[d - i], g[d - 1 - i]) = (self.top[i].negated(), x[i]);
        }
        let mut delta = Lanes::ONE;
        for left in (0..2 * d - 1).rev() {
            let (f_lead, g_lead) = (f[0], g[0].negated());
            let swaps = Lanes::from_fn(|i| f64::from((delta[i] > 0.0) & (g_lead[i] != 0.0)));
            let chosen = |yes: &Lanes, no: &Lanes| {
                Lanes::from_fn(
                    #[inline(always)]
                    |i| if swaps[i] != 0.0 { yes[i] } else { no[i] },
                )
            };
            delta = chosen(&delta.negated(), &delta).plus(&Lanes::ONE);
            // Only as many terms matter as there are steps left.
            f[0] = chosen(&g[0], &f[0]);
            for j in 1..=left.min(d) {
                let next = fields.mul_add(&f_lead, &g[j], &fields.mul_add(&g_lead, &f[j], &Lanes::ZERO));
                (f[j], g[j - 1]) = (chosen(&g[j], &f[j]), fields.reduce(&next));
            }
        }
        !delta.zeros()
    }
}

/// The lanes that pass a task whose modulus has degree d.
#[inline(always)]
fn test<const FUSED: bool, const WIDE: bool>(task: &Prepared, d: usize, primes: &[u32], room: &mut [Lanes]) -> u32 {
    let fields = Fields::<FUSED, WIDE>::new(primes);
    let (top, room) = room.split_at_mut(d);
    let (sum, room) = room.split_at_mut(d);
    let (x, room) = room.split_at_mut(d);
    for (top, c) in top.iter_mut().zip(&task.modulus) {
        *top = c.reduce(&fields);
    }
    let (ring, scalars) = (Ring { fields: &fields, top }, Ring { fields: &fields, top: &[Lanes::ZERO] });
    for side in 0..2 {
        let mut scale = [Lanes::ONE];
        scalars.product(&task.numbers[side], &mut scale, room);
        ring.product(&task.polynomials[side], x, room);
        for (sum, x) in sum.iter_mut().zip(&*x) {
            *sum = fields.reduce(&fields.mul_add(x, &scale[0], if side == 0 { &Lanes::ZERO } else { sum }));
        }
    }
    ring.shares_factor(sum, room)
}

/// Defines the loop over the primes for one degree, which the compiler then unrolls, or for any.
macro_rules! scan {
    ($name:ident, $wide:literal, $degree:expr) => {
        vectorised! {
            #[inline(never)]
            fn $name(task: &Prepared, primes: &[u32], room: &mut [Lanes], passed: &mut Vec<u32>) {
                let d = Option::unwrap_or($degree, task.modulus.len());
                for group in primes.chunks(LANES) {
                    passed.extend(places(test::<FUSED, $wide>(task, d, group, room)).filter_map(|i| group.get(i)));
                }
            }
        }
    };
}

scan!(linear, false, Some(1));
scan!(quadratic, false, Some(2));
scan!(cubic, false, Some(3));
scan!(quartic, false, Some(4));
scan!(narrow, false, None);
scan!(wide, true, None);

pub fn sieve(tasks: &[BlockTask], primes: &[u32]) -> Vec<(usize, u32)> {
    let (mut found, mut room, mut passed) = (Vec::new(), Vec::new(), Vec::new());
    for (i, task) in tasks.iter().enumerate() {
        let bases = task.products.iter().map(|x| x.numbers.len() + x.polynomials.len()).max().unwrap_or(0);
        room.resize(room.len().max((bases + 7) * task.degree()), Lanes::ZERO);
        let (small, large) = primes.split_at(primes.partition_point(|&p| task.is_narrow(p.into())));
        let (prepared, scan) =
            (Prepared::new(task), [linear, quadratic, cubic, quartic, narrow][task.degree().min(5) - 1]);
        scan(&prepared, small, &mut room, &mut passed);
        wide(&prepared, large, &mut room, &mut passed);
        found.extend(passed.drain(..).map(|p| (i, p)));
    }
    found
}
