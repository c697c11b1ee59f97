//! The kernel for two blocks: one task at a time, with a prime in each lane. The exponents are then the same in all
//! lanes, so a power takes no product that it does not need.

use crate::arith::lanes::{Digits, Fields, LANES, Lanes, places};
use crate::arith::vector::vectorised;
use crate::kernel::blocks::{BlockTask, MODULUS_DEGREE, Product, is_variable};
use crate::poly::lazy::LazyInt;

/// Up to this degree, a product in one vector of lanes fits the registers.
const REGISTER_DEGREE: usize = 4;

/// A sum of factors times powers.
struct Number(Vec<(Digits, Vec<(Digits, u64)>)>);

/// A base with its exponent. T has no coefficients.
type Power = (Vec<Number>, u64);

/// A task with its numbers in digits.
struct TaskInDigits {
    modulus: Vec<Number>,
    numbers: [Vec<(Number, u64)>; 2],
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

impl TaskInDigits {
    fn new(task: &BlockTask) -> Self {
        let coefficients =
            |base: &[LazyInt]| if is_variable(base) { Vec::new() } else { base.iter().map(Number::of).collect() };
        let polynomials = |x: &Product| x.polynomials.iter().map(|(base, e)| (coefficients(base), *e)).collect();
        let numbers = |x: &Product| x.numbers.iter().map(|(n, e)| (Number::of(n), *e)).collect();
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
    /// Replaces x by x y T^SHIFT, or with no y by x^2 T^SHIFT. There is `room` for twice the degree.
    #[inline(always)]
    fn multiply<const SHIFT: usize>(&self, x: &mut [Lanes], y: Option<&[Lanes]>, room: &mut [Lanes]) {
        match x.len() {
            1 => self.multiply_in_registers::<1, SHIFT>(x, y),
            2 => self.multiply_in_registers::<2, SHIFT>(x, y),
            3 => self.multiply_in_registers::<3, SHIFT>(x, y),
            4 => self.multiply_in_registers::<4, SHIFT>(x, y),
            d => {
                self.multiply_in_memory(x, y, SHIFT, room);
                x.copy_from_slice(&room[..d]);
            }
        }
    }

    /// The loops over the coefficients are unrolled, and the one over the lanes is vectorised.
    #[inline(always)]
    fn multiply_in_registers<const D: usize, const SHIFT: usize>(&self, x: &mut [Lanes], y: Option<&[Lanes]>) {
        let fields = self.fields;
        let x = &mut x[..D];
        let top = &self.top[..D];
        for lane in 0..LANES {
            let mut sums = [-0.0; 2 * REGISTER_DEGREE];
            for i in 0..D {
                for j in 0..D {
                    let factor = match y {
                        Some(y) => y[j][lane],
                        None if j < i => x[j][lane] + x[j][lane],
                        None if j == i => x[j][lane],
                        None => continue,
                    };
                    sums[i + j + SHIFT] = fields.mul_add_at(lane, x[i][lane], factor, sums[i + j + SHIFT]);
                }
            }
            for shift in (0..D - 1 + SHIFT).rev() {
                let digit = fields.reduce_at(lane, sums[shift + D]);
                for i in 0..D {
                    sums[shift + i] = fields.mul_add_at(lane, digit, top[i][lane], sums[shift + i]);
                }
            }
            for i in 0..D {
                x[i][lane] = fields.reduce_at(lane, sums[i]);
            }
        }
    }

    /// Writes the product to the start of `out`, and the quotient after it. Each coefficient is one sum of products.
    #[inline(always)]
    fn multiply_in_memory(&self, x: &[Lanes], y: Option<&[Lanes]>, shift: usize, out: &mut [Lanes]) {
        let fields = self.fields;
        let d = self.top.len();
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
            let digits = d.max(k + 1).min(length)..length.min(k + d + 1);
            for (digit, j) in out[digits.clone()].iter().zip(digits) {
                sum = fields.mul_add(digit, &self.top[k + d - j], &sum);
            }
            out[k] = fields.reduce(&sum);
        }
    }

    /// Replaces x by x T + c.
    #[inline(always)]
    fn shift(&self, x: &mut [Lanes], c: Lanes) {
        let lead = x[x.len() - 1];
        let mut below = c;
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
    fn product(&self, powers: &[Power], x: &mut [Lanes], out: &mut [Lanes], bases: &mut [Lanes]) {
        let d = self.top.len();
        for ((coefficients, _), base) in powers.iter().zip(bases.chunks_mut(d)).filter(|(power, _)| !power.0.is_empty())
        {
            self.read(coefficients, base);
        }
        let of_variable: u64 = powers.iter().filter(|(base, _)| base.is_empty()).map(|(_, e)| e).sum();
        let of_others = powers.iter().filter(|(base, _)| !base.is_empty()).fold(0, |bits, (_, e)| bits | e);
        // The powers of T up to T^d need no product.
        let bits = u64::BITS - (of_others | (of_variable / (d as u64 + 1))).leading_zeros();
        let start = of_variable.checked_shr(bits).unwrap_or(0) as usize;
        let mut is_one = start == 0;
        if start == d {
            x.copy_from_slice(self.top);
        } else {
            x.fill(Lanes::ZERO);
            x[start] = Lanes::ONE;
        }
        for bit in (0..bits).rev() {
            match (is_one, of_variable >> bit & 1 == 1) {
                (true, false) => {}
                (true, true) => self.shift(x, Lanes::ZERO),
                (false, true) => self.multiply::<1>(x, None, out),
                (false, false) => self.multiply::<0>(x, None, out),
            }
            is_one &= of_variable >> bit == 0;
            for ((coefficients, exponent), base) in powers.iter().zip(bases.chunks(d)) {
                match !coefficients.is_empty() && exponent >> bit & 1 == 1 {
                    true if std::mem::take(&mut is_one) => x.copy_from_slice(base),
                    true => self.multiply::<0>(x, Some(base), out),
                    false => {}
                }
            }
        }
    }

    /// x T, for a modulus of this degree.
    #[inline(always)]
    fn shifted<const D: usize>(&self, mut x: [Lanes; D]) -> [Lanes; D] {
        self.shift(&mut x, Lanes::ZERO);
        x
    }

    /// x_i y_j - x_j y_i.
    #[inline(always)]
    fn minor(&self, x: &[Lanes], y: &[Lanes], [i, j]: [usize; 2]) -> Lanes {
        let fields = self.fields;
        fields.reduce(&fields.mul_add(&x[i], &y[j], &fields.mul_add(&x[j].negated(), &y[i], &Lanes::ZERO)))
    }

    /// The lanes in which x and the modulus have a common factor. In low degree that is where the norm of x is 0: the
    /// determinant of x, x T, x T^2.
    #[inline(always)]
    fn shares_factor(&self, x: &[Lanes], room: &mut [Lanes]) -> u32 {
        match *x {
            [norm] => norm.zeros(),
            [a, b] => self.minor(x, &self.shifted([a, b]), [0, 1]).zeros(),
            [a, b, c] => {
                let y = self.shifted([a, b, c]);
                let mut norm = Lanes::ZERO;
                let z = self.shifted(y);
                for (z, others) in z.iter().zip([[1, 2], [2, 0], [0, 1]]) {
                    norm = self.fields.mul_add(z, &self.minor(x, &y, others), &norm);
                }
                self.fields.reduce(&norm).zeros()
            }
            _ => self.has_gcd(x, room),
        }
    }

    /// The same by the division steps of Bernstein and Yang. After 2d - 1 of them on the reversed polynomials, `delta`
    /// is twice the degree of the gcd.
    #[inline(always)]
    fn has_gcd(&self, x: &[Lanes], room: &mut [Lanes]) -> u32 {
        let fields = self.fields;
        let d = self.top.len();
        let (f, g) = room[..2 * d + 2].split_at_mut(d + 1);
        f[0] = Lanes::ONE;
        g[d] = Lanes::ZERO;
        for i in 0..d {
            f[d - i] = self.top[i].negated();
            g[d - 1 - i] = x[i];
        }
        let mut delta = Lanes::ONE;
        for left in (0..2 * d - 1).rev() {
            let f_lead = f[0];
            let g_lead = g[0].negated();
            let swaps = Lanes::from_fn(|i| if (delta[i] > 0.0) & (g_lead[i] != 0.0) { 1.0 } else { 0.0 });
            delta = Lanes::from_fn(|i| 1.0 + delta[i] - 2.0 * swaps[i] * delta[i]);
            // A choice by arithmetic, which compilers vectorise. Only as many terms matter as there are steps left.
            let chosen = |i: usize, yes: f64, no: f64| no + swaps[i] * (yes - no);
            f[0] = Lanes::from_fn(|i| chosen(i, g[0][i], f_lead[i]));
            for j in 1..=left.min(d) {
                for i in 0..LANES {
                    let above = f[j][i];
                    let below = g[j][i];
                    let next = fields.mul_add_at(i, f_lead[i], below, fields.mul_add_at(i, g_lead[i], above, 0.0));
                    f[j][i] = chosen(i, below, above);
                    g[j - 1][i] = fields.reduce_at(i, next);
                }
            }
        }
        !delta.zeros()
    }
}

/// A product of powers of numbers. They share their squarings.
#[inline(always)]
fn scalar<const FUSED: bool, const WIDE: bool>(
    fields: &Fields<FUSED, WIDE>,
    powers: &[(Number, u64)],
    room: &mut [Lanes],
) -> Lanes {
    for ((n, _), base) in powers.iter().zip(&mut *room) {
        *base = n.reduce(fields);
    }
    let all = powers.iter().fold(0, |bits, (_, e)| bits | e);
    let mut x = Lanes::ONE;
    for bit in (0..u64::BITS - all.leading_zeros()).rev() {
        if all >> bit > 1 {
            x = fields.mul(&x, &x);
        }
        for ((_, exponent), base) in powers.iter().zip(&*room) {
            if exponent >> bit & 1 == 1 {
                x = fields.mul(&x, base);
            }
        }
    }
    x
}

/// The polynomials of a test. They are arrays at fixed places, so that the compiler knows that they do not overlap.
struct Room {
    top: [Lanes; MODULUS_DEGREE],
    sum: [Lanes; MODULUS_DEGREE],
    x: [Lanes; MODULUS_DEGREE],
    work: [Lanes; 2 * MODULUS_DEGREE + 2],
}

impl Room {
    const EMPTY: Self =
        Self { top: [Lanes::ZERO; _], sum: [Lanes::ZERO; _], x: [Lanes::ZERO; _], work: [Lanes::ZERO; _] };
}

/// The lanes that pass a task.
#[inline(always)]
fn test<const FUSED: bool, const WIDE: bool>(
    task: &TaskInDigits,
    d: usize,
    primes: &[u32],
    room: &mut Room,
    bases: &mut [Lanes],
) -> u32 {
    let fields = Fields::<FUSED, WIDE>::new(primes);
    let top = &mut room.top[..d];
    let sum = &mut room.sum[..d];
    let x = &mut room.x[..d];
    let work = &mut room.work;
    for (top, c) in top.iter_mut().zip(&task.modulus) {
        *top = c.reduce(&fields);
    }
    let ring = Ring { fields: &fields, top };
    for side in 0..2 {
        let scale = scalar(&fields, &task.numbers[side], bases);
        ring.product(&task.polynomials[side], x, work, bases);
        for (sum, x) in sum.iter_mut().zip(&*x) {
            *sum = if side == 0 {
                fields.mul_add(x, &scale, &Lanes::ZERO)
            } else {
                fields.reduce(&fields.mul_add(x, &scale, sum))
            };
        }
    }
    ring.shares_factor(sum, work)
}

#[inline(always)]
fn scan<const FUSED: bool, const WIDE: bool>(
    task: &TaskInDigits,
    primes: &[u32],
    room: &mut Room,
    passed: &mut Vec<u32>,
) {
    let d = task.modulus.len();
    let counts = task.numbers.iter().map(Vec::len).chain(task.polynomials.iter().map(Vec::len));
    let mut bases = vec![Lanes::ZERO; d * counts.max().unwrap_or(0)];
    for group in primes.chunks(LANES) {
        passed.extend(places(test::<FUSED, WIDE>(task, d, group, room, &mut bases)).filter_map(|i| group.get(i)));
    }
}

vectorised! {
    pub fn sieve(tasks: &[BlockTask], primes: &[u32]) -> Vec<(usize, u32)> {
        let mut found = Vec::new();
        let mut room = Room::EMPTY;
        let mut passed = Vec::new();
        for (i, task) in tasks.iter().enumerate() {
            let prepared = TaskInDigits::new(task);
            let narrow = primes.partition_point(|&p| task.is_narrow(p.into()));
            scan::<FUSED, false>(&prepared, &primes[..narrow], &mut room, &mut passed);
            scan::<FUSED, true>(&prepared, &primes[narrow..], &mut room, &mut passed);
            found.extend(passed.drain(..).map(|p| (i, p)));
        }
        found
    }
    also avx512
}
