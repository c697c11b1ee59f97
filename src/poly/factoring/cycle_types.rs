//! How a monic polynomial of degree 2 to 8 factors modulo one prime after another, several primes at a time.
//!
//! For a squarefree f modulo p > n, the trace of the k-th power of the Frobenius map on F_p\[T\]/(f) is the number of
//! roots in the field of p^k elements. That needs no gcd and no branch, and so the primes can share vector lanes.

use crate::arith::primes::sieving_primes;
use crate::arith::simd::{Doubles, LANES, Simd, with_simd};
use crate::arith::vector::ROUNDER;
use crate::poly::dense::ZPoly;
use crate::poly::small::SMALL_DEGREE;
use num_bigint::BigInt;
use num_traits::Signed;
use std::array::from_fn;

/// The primes begin above the degree, and end where a residue and a digit of 32 bits no longer fit a double.
const BOUNDS: [u64; 4] = [SMALL_DEGREE as u64, 1 << 12, 1 << 16, 1 << 21];

const ZERO: Doubles = [0.0; LANES];
const ONE: Doubles = [1.0; LANES];

/// The degrees of the factors: how many there are of each degree up to 4. At most one factor is larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CycleType([u8; 4]);

impl CycleType {
    pub fn of_lengths(lengths: &[u8]) -> Self {
        Self(from_fn(|i| lengths.iter().filter(|&&length| usize::from(length) == i + 1).count() as u8))
    }

    /// From the numbers of points that the first n/2 powers fix. What is left is one cycle.
    fn of_fixed_points(n: usize, [one, two, three, four]: [u8; 4]) -> Self {
        let mut counts =
            [one, two.saturating_sub(one) / 2, three.saturating_sub(one) / 3, four.saturating_sub(two) / 4];
        counts[n / 2..].fill(0);
        let rest = Self(counts).rest(n);
        if (1..=4).contains(&rest) {
            counts[rest - 1] += 1;
        }
        Self(counts)
    }

    fn rest(self, n: usize) -> usize {
        n - (0..4).map(|i| (i + 1) * usize::from(self.0[i])).sum::<usize>()
    }

    pub fn lengths(self, n: usize) -> impl Iterator<Item = usize> {
        let short = (0..4).flat_map(move |i| std::iter::repeat_n(i + 1, self.0[i].into()));
        short.chain(Some(self.rest(n)).filter(|&rest| rest > 0))
    }

    pub fn is_split(self, n: usize) -> bool {
        usize::from(self.0[0]) == n
    }
}

/// The primes from 11 to 2^21 that do not divide the discriminant, each with the degrees of the factors.
pub fn cycle_types<'a>(f: &'a ZPoly, discriminant: &'a BigInt) -> impl Iterator<Item = (u32, CycleType)> + 'a {
    let tier = |ends: &[u64]| &sieving_primes(ends[1])[sieving_primes(ends[0]).len()..];
    let batches = BOUNDS.windows(2).flat_map(move |ends| tier(ends).as_chunks::<LANES>().0);
    batches.flat_map(move |primes| {
        let types = batch(f.coefficients(), discriminant, primes);
        primes.iter().zip(types).filter_map(|(&p, cycle_type)| Some((p, cycle_type?)))
    })
}

/// Whether the factors modulo some of the first primes leave no degree for a factor over Z.
pub fn prove_irreducible(f: &ZPoly, discriminant: &BigInt) -> bool {
    let n = f.degree();
    let mut degrees = u32::MAX;
    cycle_types(f, discriminant).take(4 * LANES).any(|(_, cycle_type)| {
        degrees &= cycle_type.lengths(n).fold(1, |sums, length| sums | sums << length);
        degrees == 1 | 1 << n
    })
}

/// The fields of some primes. Residues stay within p/2 + 1 of 0, so sums of 64 products are exact.
#[derive(Clone, Copy)]
struct Fields<S> {
    simd: S,
    primes: Doubles,
    reciprocals: Doubles,
}

impl<S: Simd> Fields<S> {
    #[inline(always)]
    fn new(simd: S, primes: Doubles) -> Self {
        Self { simd, primes, reciprocals: from_fn(|i| 1.0 / primes[i]) }
    }

    #[inline(always)]
    fn reduce(&self, x: Doubles) -> Doubles {
        let rounded = self.simd.add_product([ROUNDER; LANES], x, self.reciprocals);
        self.simd.add_product(x, self.simd.difference([ROUNDER; LANES], rounded), self.primes)
    }

    #[inline(always)]
    fn residues(&self, n: &BigInt) -> Doubles {
        let sign = if n.is_negative() { -1.0 } else { 1.0 };
        let mut value = ZERO;
        for digit in n.iter_u32_digits().rev() {
            value =
                self.reduce(self.simd.add_product([sign * f64::from(digit); LANES], value, [4_294_967_296.0; LANES]));
        }
        value
    }

    /// The trace of a product of two matrices.
    #[inline(always)]
    fn trace<const N: usize>(&self, a: &[[Doubles; N]; N], b: &[[Doubles; N]; N]) -> Doubles {
        let mut sum = ZERO;
        for i in 0..N {
            let mut entry = ZERO;
            for j in 0..N {
                entry = self.simd.add_product(entry, a[i][j], b[j][i]);
            }
            sum = self.simd.add_product(sum, entry, ONE);
        }
        self.reduce(sum)
    }

    /// The vector plus the combination of the rows with these weights.
    #[inline(always)]
    fn combination<const N: usize>(
        &self,
        mut sum: [Doubles; N],
        weights: &[Doubles; N],
        rows: &[[Doubles; N]; N],
    ) -> [Doubles; N] {
        for (weight, row) in weights.iter().zip(rows) {
            for i in 0..N {
                sum[i] = self.simd.add_product(sum[i], *weight, row[i]);
            }
        }
        for entry in &mut sum {
            *entry = self.reduce(*entry);
        }
        sum
    }
}

/// F_p\[T\]/(f) in degree N.
struct Quotient<S, const N: usize> {
    fields: Fields<S>,
    /// The remainders of T^N up to T^(2N - 1).
    high_powers: [[Doubles; N]; N],
}

impl<S: Simd, const N: usize> Quotient<S, N> {
    #[inline(always)]
    fn new(fields: Fields<S>, f: &[BigInt]) -> Self {
        let mut high_powers = [[ZERO; N]; N];
        for (place, c) in high_powers[0].iter_mut().zip(f) {
            *place = fields.simd.difference(ZERO, fields.residues(c));
        }
        for k in 1..N {
            for i in 0..N {
                let shifted = if i == 0 { ZERO } else { high_powers[k - 1][i - 1] };
                high_powers[k][i] =
                    fields.reduce(fields.simd.add_product(shifted, high_powers[k - 1][N - 1], high_powers[0][i]));
            }
        }
        Self { fields, high_powers }
    }

    /// The product xy, times T in the lanes where `shift` is 1 and not 0.
    #[inline(always)]
    fn product(&self, x: &[Doubles; N], y: &[Doubles; N], shift: Doubles) -> [Doubles; N] {
        let simd = self.fields.simd;
        let mut wide = [ZERO; 2 * SMALL_DEGREE];
        for i in 0..N {
            for j in 0..N {
                wide[i + j] = simd.add_product(wide[i + j], x[i], y[j]);
            }
        }
        let mut low = [ZERO; N];
        let mut high = [ZERO; N];
        for i in 0..N {
            let below = if i == 0 { ZERO } else { wide[i - 1] };
            low[i] = simd.add_product(wide[i], shift, simd.difference(below, wide[i]));
            let step = simd.difference(wide[N + i - 1], wide[N + i]);
            high[i] = self.fields.reduce(simd.add_product(wide[N + i], shift, step));
        }
        self.fields.combination(low, &high, &self.high_powers)
    }

    /// Row i is T^(ip).
    #[inline(always)]
    fn frobenius(&self, primes: &[u32; LANES]) -> [[Doubles; N]; N] {
        let top = primes[LANES - 1].ilog2();
        let mut rows = [[ZERO; N]; N];
        rows[0][0] = ONE;
        rows[1][1] = bits(primes, top);
        rows[1][0] = self.fields.simd.difference(ONE, rows[1][1]);
        for i in (0..top).rev() {
            rows[1] = self.product(&rows[1], &rows[1], bits(primes, i));
        }
        for i in 2..N {
            rows[i] = self.product(&rows[i / 2], &rows[i - i / 2], ZERO);
        }
        rows
    }

    /// The traces of the first N/2 powers of the Frobenius map.
    #[inline(always)]
    fn traces(&self, primes: &[u32; LANES]) -> [Doubles; 4] {
        let fields = &self.fields;
        let map = self.frobenius(primes);
        let mut diagonal = ZERO;
        for (i, row) in map.iter().enumerate() {
            diagonal = fields.simd.add_product(diagonal, row[i], ONE);
        }
        let mut traces = [fields.reduce(diagonal), fields.trace(&map, &map), ZERO, ZERO];
        if N >= 6 {
            let mut square = map;
            for row in &mut square {
                *row = fields.combination([ZERO; N], row, &map);
            }
            traces[2] = fields.trace(&square, &map);
            traces[3] = fields.trace(&square, &square);
        }
        traces
    }
}

#[inline(always)]
fn bits(primes: &[u32; LANES], place: u32) -> Doubles {
    from_fn(|i| f64::from(primes[i] >> place & 1))
}

/// The traces, and the residues of the discriminant.
fn traces<const N: usize>(f: &[BigInt], discriminant: &BigInt, primes: &[u32; LANES]) -> ([Doubles; 4], Doubles) {
    with_simd!(|simd| {
        let fields = Fields::new(simd, from_fn(|i| primes[i].into()));
        (Quotient::<_, N>::new(fields, f).traces(primes), fields.residues(discriminant))
    })
}

fn batch(f: &[BigInt], discriminant: &BigInt, primes: &[u32; LANES]) -> [Option<CycleType>; LANES] {
    let n = f.len() - 1;
    let by_degree = [traces::<2>, traces::<3>, traces::<4>, traces::<5>, traces::<6>, traces::<7>, traces::<8>];
    let (traces, discriminants) = by_degree[n - 2](f, discriminant, primes);
    let count = |trace: f64, p: u32| (trace as i32 + if trace < 0.0 { p as i32 } else { 0 }) as u8;
    let fixed_points = |i: usize| from_fn(|k| count(traces[k][i], primes[i]));
    from_fn(|i| (discriminants[i] != 0.0).then(|| CycleType::of_fixed_points(n, fixed_points(i))))
}

/// The roots of a monic f modulo a prime below 2^21, by trying all residues.
pub fn roots(f: &[BigInt], p: u32) -> Vec<u32> {
    with_simd!(|simd| {
        let fields = Fields::new(simd, [p.into(); LANES]);
        let mut residues = [ZERO; SMALL_DEGREE];
        let lower = &mut residues[..f.len() - 1];
        for (residue, c) in lower.iter_mut().zip(f) {
            *residue = fields.residues(c);
        }
        let mut roots = Vec::with_capacity(lower.len());
        let mut points: Doubles = from_fn(|i| i as f64);
        for start in (0..p).step_by(LANES) {
            let mut values = ONE;
            for &c in lower.iter().rev() {
                values = fields.reduce(simd.add_product(c, values, points));
            }
            if values.iter().fold(false, |any, &value| any | (value == 0.0)) {
                roots.extend((start..p).zip(values).filter(|&(_, value)| value == 0.0).map(|(x, _)| x));
            }
            points = simd.add_product(points, ONE, [LANES as f64; LANES]);
        }
        roots
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::modulus::Word;
    use crate::arith::rng::Rng;
    use crate::arith::vector::BASELINE;
    use crate::poly::modular::PolyRing;
    use crate::poly::resultant::discriminant;

    #[test]
    fn traces_give_the_degrees_that_factoring_gives() {
        let mut rng = Rng::new(41);
        let all = &sieving_primes(BOUNDS[3])[4..];
        for round in 0..700 {
            BASELINE.set(round % 3 == 0);
            let size = BigInt::from(2) << rng.below(100);
            let f: ZPoly = (0..2 + round % 7).map(|_| rng.big_below(&size) - &size / 2).chain([1.into()]).collect();
            let start = [0, rng.below(2000) as usize, all.len() - LANES][round % 30 / 14];
            let primes = all[start..].first_chunk().unwrap();
            for (&p, found) in primes.iter().zip(batch(f.coefficients(), &discriminant(&f), primes)) {
                let ring = PolyRing::new(Word::of(p.into()));
                let reduced = ring.reduce(&f);
                let degrees = ring.is_squarefree(&reduced).then(|| ring.factor_degrees(&reduced));
                assert_eq!(found.map(|found| found.lengths(f.degree()).collect()), degrees, "{f} at {p}");
            }
            let ring = PolyRing::new(Word::of(primes[0].into()));
            let mut expected: Vec<u32> = ring.roots(&ring.reduce(&f)).into_iter().map(|x| x as u32).collect();
            expected.sort();
            assert_eq!(roots(f.coefficients(), primes[0]), expected);
        }
    }
}
