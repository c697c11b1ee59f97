//! A first bound on log |y|, from Matveev's lower bound for linear forms in logarithms. The notation is that of
//! `bound.rs`.
//!
//! Let ρ_j and ρ_k be two roots other than ρ, and τ = (ρ - ρ_k) β_j / ((ρ - ρ_j) β_k). By Siegel's identity τ is not 1,
//! and |log τ| <= 2c/|y|^n. So for |y|^n > 4 N_0 c, the number Λ = τ^(2N) - 1 is not 0, and |Λ| <= 8 N_0 c/|y|^n. But
//! τ^(2N) is a product of t = r + 2 powers: of (ρ - ρ_k)/(ρ - ρ_j), and of the quotients of two conjugates of each ξ.
//! In the form of Bugeaud, Mignotte and Siksek (2006, Theorem 9.4), Matveev's theorem says that
//!
//! log |Λ| > -3 30^(t + 4) (t + 1)^5.5 D^2 (1 + log D) A_1 ... A_t (1 + log tB) = -C (1 + log tB),
//!
//! where B bounds the exponents, D <= 24 is the degree, and A_i >= max(D h, |log|, 0.16) for the i-th number.

use super::products::Products;
use crate::poly::binary_form::BinaryForm;
use num_bigint::BigInt;
use num_traits::Signed;

/// A k with n < 2^k.
fn bits(n: i64) -> i64 {
    (i64::BITS - n.leading_zeros()).into()
}

/// A k with C <= 2^k.
pub fn constant_bits(form: &BinaryForm, products: &Products) -> i64 {
    let t = products.exponents.len() as i64 + 1;
    let of_degrees = 2 + 5 * (t + 4) + 15 + 12;
    // This bounds the height of each x - ρy, and half that of the first number.
    let largest = products.points.iter().flatten().map(|x| x.abs()).max().unwrap_or(0);
    let height = bits(largest) + form.f.height_bits() as i64 + 3;
    // For a product whose exponents have the total size E, h <= 2 E height and |log| <= D h + π.
    let of_one_factor = bits(4 * 24 * height);
    let sizes =
        products.exponents.iter().map(|exponents| exponents.iter().map(Signed::abs).sum::<BigInt>().bits() as i64);
    of_degrees + t * of_one_factor + sizes.sum::<i64>()
}

/// A k with L = log |y| <= 2^k, given that 8 N_0 c <= 2^gap_bits, and tB <= 2^exponent_bits L for L >= 1.
///
/// Together the inequalities give L <= C (K + log L), with K as below. That fails from 2^k on.
pub fn logarithm_bits(constant_bits: i64, gap_bits: i64, exponent_bits: i64) -> i64 {
    let k = 1 + gap_bits.max(0) + exponent_bits;
    constant_bits + bits(k + constant_bits + 64) + 1
}
