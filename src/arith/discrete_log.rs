//! Solving base^t = target modulo a prime.

use super::factoring::prime_divisors;
use super::modulus::{Modulus, Word};
use super::primality::is_prime_word;

/// A prime field near 2^31, and an element of this order in it.
pub fn root_of_unity(order: u64) -> (Word, u64) {
    let p = ((1 << 31) / order..).map(|k| k * order + 1).find(|&p| is_prime_word(p)).expect("Dirichlet's theorem");
    let field = Word::of(p);
    let primes = prime_divisors(order).collect::<Vec<_>>();
    let is_primitive = |x: &u64| primes.iter().all(|l| field.pow(x, order / l) != 1);
    (field, (2..).map(|x| field.pow(&x, (p - 1) / order)).find(is_primitive).expect("the group is cyclic"))
}

/// The multiplicative order of a unit modulo the prime p.
pub fn order(base: u64, p: u64) -> u64 {
    let field = Word::of(p);
    prime_divisors(p - 1).fold(p - 1, |mut order, q| {
        while order.is_multiple_of(q) && field.pow(&base, order / q) == 1 {
            order /= q;
        }
        order
    })
}

/// The solutions t of base^t = target in 0..count, as the least one and a period. `base` is a unit.
/// The period is the order of `base`, or else is at least `count`.
pub fn solve(base: u64, target: u64, p: u64, count: u64) -> Option<(u64, u64)> {
    if count == 1 {
        return (target == 1).then_some((0, 1));
    }
    // Shanks's baby steps and giant steps: t = giant * width - baby, with baby in 1..=width.
    let field = Word::of(p);
    let span = count.min(p - 1);
    let width = span.isqrt();
    let steps = std::iter::successors(Some(target), |x| Some(field.mul(x, &base)));
    let mut babies: Vec<(u64, u64)> = steps.zip(0..=width).skip(1).collect();
    babies.sort_unstable();
    let stride = field.pow(&base, width);
    let mut x = 1;
    let least = (1..=span.div_ceil(width)).find_map(|giant| {
        x = field.mul(&x, &stride);
        let &(value, baby) = babies[..babies.partition_point(|&(value, _)| value <= x)].last()?;
        (value == x).then_some(giant * width - baby)
    })?;
    (least < count).then(|| (least, order(base, p)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solutions_agree_with_brute_force() {
        for (p, count) in [(2, 5), (3, 1), (31, 7), (31, 100), (97, 96)] {
            for (base, target) in (1..p).flat_map(|base| (0..p).map(move |target| (base, target))) {
                let expected: Vec<u64> = (0..count).filter(|&t| Word::of(p).pow(&base, t) == target).collect();
                let found =
                    solve(base, target, p, count).into_iter().flat_map(|(t, step)| (t..count).step_by(step as usize));
                assert_eq!(found.collect::<Vec<_>>(), expected);
            }
        }
    }
}
