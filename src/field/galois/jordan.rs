//! S_n and A_n at any degree. By Dedekind's theorem, the degrees of the factors modulo an unramified prime are the
//! cycle lengths of an element of the group. By Jordan's, a primitive group that has a cycle of prime length up to
//! n - 3 contains A_n.

use super::GaloisLimit;
use super::blocks::Blocks;
use super::names::Transitive;
use crate::arith::modulus::Word;
use crate::arith::primality::is_prime_word;
use crate::field::working::{Working, note};
use crate::poly::dense::ZPoly;
use crate::poly::factoring::patterns::factor_degrees;
use crate::poly::modular::PolyRing;
use crate::poly::print::list;

/// In S_n or A_n, all of this many random elements fail less than once in a million times.
pub const PRIMES_TRIED: usize = 48;

/// If this many elements are all even, the discriminant is asked.
const EVEN_ELEMENTS: usize = 12;

/// For a monic irreducible f of degree above 8. `has_square_discriminant` may be slow, or give up.
pub fn group(
    f: &ZPoly,
    has_square_discriminant: impl FnOnce() -> Option<bool>,
    working: &Working,
) -> Result<Transitive, GaloisLimit> {
    let n = f.degree();
    if let Some(blocks) = Blocks::of_terms(f).or_else(|| Blocks::of_composition(f)) {
        note!(working, "f is a polynomial in {blocks}, so the group is imprimitive.");
        return Err(GaloisLimit::Imprimitive);
    }
    note!(working, "f is irreducible, so the group is transitive.");
    let mut block_sizes: Vec<usize> = (2..n).filter(|size| n.is_multiple_of(*size)).collect();
    let mut has_prime_cycle = false;
    let mut is_odd = false;
    let primes = (2..).filter(|&p| is_prime_word(p));
    let patterns = primes.filter_map(|p| Some((p, factor_degrees(p, &PolyRing::new(Word::of(p)).reduce(f), n)?)));
    for (tried, (p, lengths)) in patterns.take(PRIMES_TRIED).enumerate() {
        note!(working, "Modulo {p} the factors have the degrees {}.", list(&lengths));
        if !block_sizes.is_empty() {
            block_sizes.retain(|&size| may_keep_blocks(&lengths, n, size));
            if block_sizes.is_empty() {
                note!(working, "  No system of blocks allows all these cycles, so the group is primitive.");
            }
        }
        if let Some(length) = prime_cycle(&lengths, n).filter(|_| !has_prime_cycle) {
            note!(working, "  A power of that element is a cycle of length {length}.");
            has_prime_cycle = true;
        }
        is_odd |= (n - lengths.len()) % 2 == 1;
        if block_sizes.is_empty() && has_prime_cycle && (is_odd || tried >= EVEN_ELEMENTS) {
            note!(working, "By Jordan's theorem the group contains A{n}.");
            if is_odd || !has_square_discriminant().ok_or(GaloisLimit::Size)? {
                note!(working, "It has an odd element, so it is S{n}.");
                return Ok(Transitive::Symmetric(n));
            }
            note!(working, "The discriminant is a square, so it is A{n}.");
            return Ok(Transitive::Alternating(n));
        }
    }
    Err(GaloisLimit::Patterns)
}

/// A prime up to n - 3 that is one cycle length, and divides no other.
fn prime_cycle(lengths: &[usize], n: usize) -> Option<usize> {
    let is_alone = |q: usize| lengths.iter().filter(|length| length.is_multiple_of(q)).count() == 1;
    lengths.iter().copied().find(|&q| q + 3 <= n && is_prime_word(q as u64) && is_alone(q))
}

/// False if no permutation with these cycles keeps a system of blocks of this size. A cycle goes through some t blocks
/// in turn, and the other points of those lie in whole cycles whose lengths t divides too.
fn may_keep_blocks(lengths: &[usize], n: usize, size: usize) -> bool {
    let fills_blocks = |i: usize, t: usize| {
        let Some(missing) = size.checked_sub(lengths[i] / t) else { return false };
        let others = lengths.iter().enumerate().filter(|&(j, length)| j != i && length.is_multiple_of(t));
        let mut is_sum = vec![false; missing + 1];
        is_sum[0] = true;
        for share in others.map(|(_, length)| length / t) {
            (share..=missing).rev().for_each(|sum| is_sum[sum] |= is_sum[sum - share]);
        }
        is_sum[missing]
    };
    (0..lengths.len()).all(|i| (1..=n / size).any(|t| lengths[i].is_multiple_of(t) && fills_blocks(i, t)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rng::Rng;

    #[test]
    fn no_element_of_a_wreath_product_is_said_to_break_its_blocks() {
        let mut rng = Rng::new(42);
        let mut shuffled = |count: usize| {
            let mut points: Vec<usize> = (0..count).collect();
            (1..count).for_each(|i| points.swap(i, rng.below(i as u64 + 1) as usize));
            points
        };
        for (size, blocks) in (2..9).flat_map(|size| (2..9).flat_map(move |blocks| [(size, blocks); 40])) {
            let images: Vec<usize> = shuffled(blocks)
                .into_iter()
                .flat_map(|b| shuffled(size).into_iter().map(move |i| b * size + i))
                .collect();
            let cycle = |start: usize| {
                std::iter::successors(Some(start), |&i| Some(images[i]).filter(|&j| j != start)).collect::<Vec<_>>()
            };
            let cycles = (0..images.len()).map(cycle).filter(|cycle| cycle.iter().min() == cycle.first());
            let lengths: Vec<usize> = cycles.map(|cycle| cycle.len()).collect();
            assert!(may_keep_blocks(&lengths, size * blocks, size), "{lengths:?} in blocks of {size}");
        }
        assert!(!may_keep_blocks(&[5, 7], 12, 6) && !may_keep_blocks(&[1, 11], 12, 2));
    }
}
