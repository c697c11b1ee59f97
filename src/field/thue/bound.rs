//! A bound on y for the solutions of F(x, y) = ±1 near a real root, from independent products ξ_0, ..., ξ_r.
//!
//! A solution gives β = x - ρy, which generates J. So β^N = ± ξ_0^(N/g) ξ_1^(b_1) ... ξ_r^(b_r), where N is the index
//! of the products among all generators of powers of J (Hanrot). At the other places, log β_j is log y + log(ρ - ρ_j),
//! up to c/|y|^n. That gives a small linear form in three whole numbers, which LLL rules out (Bilu and Hanrot).
//!
//! Every name that ends in `_bits` is the exponent of a power of 2 that is proved to be an upper bound.

use super::products::Products;
use super::small::closeness_bits;
use super::{Steps, first_bound};
use crate::arith::balls::Ball;
use crate::arith::balls::complex::Complex;
use crate::arith::balls::logarithm::{Logarithms, MOST_BITS};
use crate::arith::lattice::long;
use crate::poly::binary_form::BinaryForm;
use crate::poly::complex_roots::places;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// Exponents are cut into digits of so many bits, so that the size of a product has an exponent that fits a word.
const DIGIT_BITS: u64 = 32;

/// Every regulator exceeds 0.2 (Friedman), and so 2^-3.
const INVERSE_REGULATOR_BITS: i64 = 3;

/// At first the lattice has so many bits more than it would need if it were perfectly regular.
const MARGIN_BITS: i64 = 16;

/// Digits beyond those that the lattice is expected to need.
const SPARE_DIGITS: i64 = 64;

/// The digits of a logarithm that only bounds need.
const ROUGH_DIGITS: i64 = 128;

/// A logarithm, with its imaginary part modulo π. That is 0 where it is not needed.
type Logarithm = Complex;

struct Places<'a> {
    form: &'a BinaryForm,
    roots: Vec<Complex>,
    logarithms: Logarithms,
}

impl Places<'_> {
    fn rank(&self) -> usize {
        self.roots.len() - 1
    }

    fn logarithm(&self, z: &Complex) -> Option<Logarithm> {
        if self.rank() > 1 {
            return self.logarithms.of_modulus(z).map(Complex::from);
        }
        // Here the linear form is made of arguments, and the moduli only give its bounds.
        Some(Complex { re: Logarithms::new(ROUGH_DIGITS)?.of_modulus(z)?, im: self.logarithms.argument(z)? })
    }

    fn of_product(&self, factors: &[Complex], exponents: &[BigInt]) -> Option<Logarithm> {
        let bits = exponents.iter().map(BigInt::bits).max().unwrap_or(0);
        let times = |product: Option<Complex>, z: &Complex| Some(product.map_or_else(|| z.clone(), |w| &w * z));
        let mut sum = Complex::default();
        for low in (0..bits).step_by(DIGIT_BITS as usize) {
            // The numerator and the denominator.
            let mut parts: [Option<Complex>; 2] = [None, None];
            for bit in (low..bits.min(low + DIGIT_BITS)).rev() {
                for (part, is_negative) in parts.iter_mut().zip([false, true]) {
                    let chosen =
                        |(_, e): &(&Complex, &BigInt)| e.is_negative() == is_negative && e.magnitude().bit(bit);
                    let product = factors.iter().zip(exponents).filter(chosen).map(|(z, _)| z).fold(None, times);
                    *part = part.as_ref().map(|z| z * z).iter().fold(product, times);
                }
            }
            let [top, bottom] = parts.map(|part| part.unwrap_or_else(|| Ball::from(1).into()));
            let quotient = top.with_digits(self.logarithms.bits()).over(&bottom)?;
            sum = &sum + &self.logarithm(&quotient)?.map(|x| x.clone().scaled(low as i64));
        }
        Some(sum)
    }

    /// The logarithms of all products at one place.
    fn of_products(&self, place: usize, products: &Products) -> Option<Vec<Logarithm>> {
        let root = &self.roots[place];
        let factor = |&[x, y]: &[i64; 2]| {
            (&Complex::from(Ball::from(x)) - &(root * &Ball::from(y).into())).with_digits(self.logarithms.bits())
        };
        let factors: Vec<Complex> = products.points.iter().map(factor).collect();
        products.exponents.iter().map(|exponents| self.of_product(&factors, exponents)).collect()
    }
}

/// The cofactor of an entry in a matrix of at most three rows.
fn cofactor(matrix: &[Vec<&Ball>], row: usize, column: usize) -> Ball {
    let size = matrix.len();
    let entry = |down: usize, right: usize| matrix[(row + down) % size][(column + right) % size];
    match size {
        1 => 1.into(),
        2 if row == column => entry(1, 1).clone(),
        2 => -entry(1, 1).clone(),
        _ => &(entry(1, 1) * entry(2, 2)) - &(entry(1, 2) * entry(2, 1)),
    }
}

/// For a solution with |y|^n >= c, there are whole N, b and b' with 0 < N <= N_0, |b/N - u - v log |y|| <= e/|y|^n and
/// |λN + μb + b'| <= N e/|y|^n. Here e >= c.
struct LinearForm {
    lambda: Ball,
    mu: Ball,
    u: Ball,
    v: Ball,
    index_bits: i64,
    /// Of five times any exponent in β^(2N), over log |y| if that is above 1.
    exponent_bits: i64,
    error_bits: i64,
}

/// What is known at the places other than that of one real root ρ.
struct OtherPlace<'a> {
    of_products: &'a [Logarithm],
    /// Of ρ - ρ_j.
    of_distance: &'a Logarithm,
}

impl LinearForm {
    /// `choice` varies the second unit, where there are several.
    fn new(places: &Places<'_>, root: usize, others: &[OtherPlace<'_>], g: &BigInt, choice: usize) -> Option<Self> {
        let rank = others.len();
        let rho = &places.roots[root];
        let distances =
            places.roots.iter().enumerate().filter(|&(j, _)| j != root).map(|(_, z)| (rho - z).lower_bits());
        // |log(1 + δ)| <= 2 |δ| for |δ| <= 1/2.
        let c_bits = 1 + closeness_bits(places.form, rho)? - distances.min()??;
        let divisor = Complex::from(Ball::from(g.clone()));
        let constant = |place: &OtherPlace<'_>| Some(place.of_distance - &place.of_products[0].over(&divisor)?);
        let constants: Vec<Complex> = others.iter().map(constant).collect::<Option<_>>()?;
        let matrix: Vec<Vec<&Ball>> =
            others.iter().map(|place| place.of_products[1..].iter().map(|log| &log.re).collect()).collect();
        let adjugate: Vec<Vec<Ball>> =
            (0..rank).map(|k| (0..rank).map(|j| cofactor(&matrix, j, k)).collect()).collect();
        let determinant: Ball = (0..rank).map(|j| &adjugate[0][j] * matrix[j][0]).sum();
        let inverse_bits = adjugate.iter().flatten().map(Ball::upper_bits).max()? + 2 - determinant.lower_bits()?;
        // Times the determinant, b_k/N is offset(k) + slopes[k] log |y|.
        let offset = |k: usize| adjugate[k].iter().zip(&constants).map(|(x, d)| x * &d.re).sum::<Ball>();
        let slopes: Vec<Ball> = adjugate.iter().map(|row| row.iter().cloned().sum()).collect();
        let i = (0..rank).max_by_key(|&k| slopes[k].lower_bits())?;
        let u = offset(i).over(&determinant)?;
        let (lambda, mu, error_bits) = if rank == 1 {
            let pi = places.logarithms.pi();
            (-constants[0].im.over(&pi)?, others[0].of_products[1].im.over(&pi)?, inverse_bits)
        } else {
            let k = (i + 1 + choice % (rank - 1)) % rank;
            let mu = -slopes[k].over(&slopes[i])?;
            let error_bits = inverse_bits + 1 + mu.upper_bits().max(0);
            (-(&offset(k).over(&determinant)? + &(&mu * &u)), mu, error_bits)
        };
        let complex_places = places.roots.iter().filter(|z| !z.is_real()).count() as i64;
        let index_bits = (g.bits() as i64 + determinant.upper_bits() + complex_places + INVERSE_REGULATOR_BITS).max(1);
        let v = slopes[i].over(&determinant)?;
        let constant_bits = constants.iter().map(|d| d.re.upper_bits()).max()?;
        let exponent_bits = 4 + index_bits + inverse_bits.max(0) + constant_bits.max(0) + 2;
        Some(Self { lambda, mu, u, v, index_bits, exponent_bits, error_bits: c_bits + error_bits.max(0) })
    }

    /// The bits of |y|, or `None` if this margin or precision is not enough.
    ///
    /// With |b| <= NT and |y|^n >= We/T, the vector N (T, 0, [Wλ]) + b (0, 1, [Wμ]) + b' (0, 0, W) is shorter than 8
    /// N_0 T.
    fn reduce(&self, n: i64, constant_bits: i64, margin_bits: i64) -> Option<i64> {
        let gap_bits = 3 + self.index_bits + self.error_bits;
        let first_bound_bits = first_bound::logarithm_bits(constant_bits, gap_bits, self.exponent_bits);
        let t_bits = self.u.upper_bits().max(self.v.upper_bits() + first_bound_bits).max(0) + 2;
        let length_bits = 3 + self.index_bits + t_bits;
        let w_bits = 3 * length_bits - t_bits + margin_bits;
        if self.lambda.error_bits().max(self.mu.error_bits()) > -w_bits {
            return None;
        }
        let power = |bits: i64| BigInt::one() << bits;
        let mut rows = [
            vec![BigInt::ZERO, BigInt::ZERO, power(w_bits)],
            vec![BigInt::ZERO, BigInt::one(), self.mu.floor(w_bits)],
            vec![power(t_bits), BigInt::ZERO, self.lambda.floor(w_bits)],
        ];
        long::reduce(&mut rows);
        let [first, second, third] = &rows;
        let cross = [1, 2, 3].map(|k| &first[k % 3] * &second[(k + 1) % 3] - &first[(k + 1) % 3] * &second[k % 3]);
        let dot = |x: &[BigInt], y: &[BigInt]| x.iter().zip(y).map(|(x, y)| x * y).sum::<BigInt>();
        assert_eq!(dot(&cross, third).abs(), power(t_bits + w_bits));
        let squared_length = dot(first, first);
        let squared_area = dot(&cross, &cross);
        // Unless a Gram-Schmidt vector after the first is short, all short vectors are multiples of the first.
        if squared_area <= &squared_length << (2 * length_bits)
            || squared_area >= power(2 * (t_bits + w_bits - length_bits))
        {
            return None;
        }
        let bits = Integer::div_ceil(&(w_bits - t_bits + self.error_bits), &n).max(1);
        if squared_length > power(2 * length_bits) || first[0].is_zero() {
            return Some(bits);
        }
        // As in pure and cyclic fields, λ and μ have a relation. It fixes b/N, and so log |y|.
        let ratio = Ball::from(&first[1] << t_bits).with_digits(w_bits).over(&first[0].clone().into())?;
        let logarithm = (&ratio - &self.u).widened(t_bits - w_bits).over(&self.v)?;
        let most = logarithm.floor(0) + power(logarithm.error_bits().max(0)) + 1u32;
        let most = if most.is_negative() { 0 } else { most.to_i64().filter(|&most| most < MOST_BITS)? };
        // e < 2^(3/2).
        Some(bits.max(3 * most / 2 + 1))
    }
}

fn attempt(form: &BinaryForm, products: &Products, digits: i64, number: usize) -> Option<Vec<(Ball, i64)>> {
    let places = Places { form, roots: places(&form.f, digits)?, logarithms: Logarithms::new(digits)? };
    let count = places.roots.len();
    let real = places.roots.iter().filter(|z| z.is_real()).count();
    // The real places come first. If there is only one, nothing is needed there.
    let at =
        |place: usize| if real == 1 && place == 0 { Some(Vec::new()) } else { places.of_products(place, products) };
    let of_products: Vec<Vec<Logarithm>> = (0..count).map(at).collect::<Option<_>>()?;
    let of_distances: Vec<Vec<Logarithm>> = (0..count)
        .map(|j| (0..j.min(real)).map(|i| places.logarithm(&(&places.roots[i] - &places.roots[j]))).collect())
        .collect::<Option<_>>()?;
    let g: BigInt = products.exponents[0].iter().sum();
    let constant_bits = first_bound::constant_bits(form, products);
    let at_root = |root: usize| {
        let other = |j: usize| OtherPlace {
            of_products: &of_products[j],
            of_distance: &of_distances[j.max(root)][j.min(root)],
        };
        let others: Vec<OtherPlace<'_>> = (0..count).filter(|&j| j != root).map(other).collect();
        let linear_form = LinearForm::new(&places, root, &others, &g, number)?;
        let bits = linear_form.reduce(form.degree as i64, constant_bits, MARGIN_BITS << number)?;
        let rho = &places.roots[root].re;
        (rho.error_bits() <= -2 * bits - 3).then(|| (rho.clone(), bits))
    };
    (0..real).map(at_root).collect()
}

/// Each real root, with a k such that the solutions nearest to it have |y| <= 2^k. `None` if the steps run out.
pub fn at_real_roots(form: &BinaryForm, products: &Products, steps: &mut Steps) -> Option<Vec<(Ball, i64)>> {
    let count = products.points.len() as i64;
    let exponent_bits = products.exponents.iter().flatten().map(BigInt::bits).max()? as i64;
    let rank = products.exponents.len() as i64 - 1;
    let index_bits = (rank + 1) * (exponent_bits + 2) + INVERSE_REGULATOR_BITS;
    let mut digits =
        2 * first_bound::constant_bits(form, products) + 3 * index_bits + count / 2 + MARGIN_BITS + SPARE_DIGITS;
    (0..6).find_map(|number| {
        let words = digits as u64 / 64;
        let multiplications = (rank + 1).pow(2) * (80 + count * exponent_bits / 2);
        steps.spend(multiplications as u64 * (10 + words * words / 16))?;
        let bounds = attempt(form, products, digits, number);
        digits += digits / 4;
        bounds
    })
}
