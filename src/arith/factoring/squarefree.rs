//! Proves a number squarefree, without proving it prime.
//!
//! Let a^(m - 1) = 1 modulo m, and let p^2 divide m. The order of a modulo p^2 divides m - 1, so it is prime to p, and
//! a^(p - 1) = 1 modulo p^2. For a = 2 the only such primes below 6.7e15 are 1093 and 3511 (Dorais and Klyve, 2011).
//! At a larger p only p - 1 residues modulo p^2 have that property, and they form a group. So it cannot hold for a set
//! of primes a that have p or more products below p^2 (Lenstra, 1979).

use super::Budget;
use super::trial_division::SMALL_BOUND;
use crate::arith::integer::is_square;
use crate::arith::modulus::{Big, Modulus};
use crate::arith::montgomery::with_odd_modulus;
use crate::arith::primes::sieving_primes;
use crate::arith::simd::LANES;
use crate::arith::steps::Operand::{Difference, Plain};
use crate::arith::steps::{LANE_BITS, LaneRegisters, Register, Step};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use once_cell::race::OnceBox;

/// No prime between `SMALL_BOUND` and 2 to this power is a Wieferich prime.
const SEARCHED_BITS: u64 = 52;

/// The counts of smooth numbers must fit a double.
pub const MOST_BITS: u64 = 1900;

/// Logarithms are rounded up to this fraction of a bit.
const STEPS_IN_A_BIT: usize = 16;

/// The exponent is taken so many bits at a time.
const WINDOW: u64 = 4;

/// Fermat's test to base 2, for an odd m.
pub fn passes_base_two(m: &BigInt) -> bool {
    if m.bits() > 512 {
        return Big::new(m).big_pow(&2.into(), &(m - 1)).is_one();
    }
    with_odd_modulus!(m, |ring| {
        let mut power = ring.one();
        for i in (0..m.bits()).rev() {
            power = ring.mul(&power, &power);
            if i > 0 && m.bit(i) {
                power = ring.add(&power, &power);
            }
        }
        power == ring.one()
    })
}

/// For an m that [passes base 2](passes_base_two), and has no prime factor below `SMALL_BOUND`. False if m fails
/// another base, or is too large for the budget.
pub fn is_proved_squarefree(m: &BigInt, budget: &mut Budget) -> bool {
    if m.bits() > MOST_BITS || is_square(m) {
        return false;
    }
    // Beside p^2 there is another factor.
    let prime_bits = (m.bits() - u64::from(SMALL_BOUND.ilog2())).div_ceil(2);
    if prime_bits <= SEARCHED_BITS {
        return true;
    }
    if m.bits() <= LANE_BITS {
        return pass_in_lanes(m, bases(prime_bits));
    }
    // There are fewer bases than this, and counting them is work too.
    let ring = Big::new(m);
    budget.pay(m.bits(), prime_bits * prime_bits / 100 * m.bits())
        && bases(prime_bits).iter().all(|&base| ring.big_pow(&base.into(), &(m - 1)).is_one())
}

/// The first primes, enough of them to have more than p products below p^2, for each p from 2^52 to 2^bits.
fn bases(bits: u64) -> &'static [u32] {
    static COUNTS: [OnceBox<usize>; MOST_BITS as usize / 2] = [const { OnceBox::new() }; MOST_BITS as usize / 2];
    let primes = sieving_primes((bits * bits).min(1 << 20));
    &primes[..*COUNTS[bits as usize].get_or_init(|| {
        // Entry i counts the products whose rounded logarithm is at most i. Their true one is no larger.
        let mut counts = vec![1.0f64; 2 * STEPS_IN_A_BIT * bits as usize];
        // The sums are of positive terms, so their relative error is far below the margin.
        let is_enough = |counts: &[f64]| {
            (SEARCHED_BITS..bits).all(|j| counts[2 * STEPS_IN_A_BIT * j as usize] > 1.001 * 2f64.powi(j as i32 + 1))
        };
        let last = primes.iter().position(|&p| {
            let logarithm = BigInt::from(p).pow(STEPS_IN_A_BIT as u32).bits() as usize;
            (logarithm..counts.len()).for_each(|i| counts[i] += counts[i - logarithm]);
            is_enough(&counts)
        });
        Box::new(last.expect("by Granville's theorem, the primes below (log p)^2 are enough") + 1)
    })]
}

/// Register i from 1 holds the i-th power of the base, and the result is left in register 0.
fn power_steps(exponent: &BigInt) -> Vec<Step> {
    let step = |target: Register, x: Register, y: Register| Step { target, factors: [Plain(x), Plain(y)] };
    let mut steps: Vec<Step> = (2..1 << WINDOW).map(|i| step(i, i - 1, 1)).collect();
    for place in (0..exponent.bits().div_ceil(WINDOW)).rev() {
        let digit = (0..WINDOW).map(|i| Register::from(exponent.bit(place * WINDOW + i)) << i).sum();
        steps.extend([step(0, 0, 0); WINDOW as usize]);
        steps.extend((digit > 0).then(|| step(0, 0, digit)));
    }
    steps
}

fn pass_in_lanes(m: &BigInt, bases: &[u32]) -> bool {
    const ONE: Register = 1 << WINDOW;
    const RADIX: Register = ONE + 1;
    let mut registers = LaneRegisters::new(m.bits(), usize::from(RADIX) + 1);
    // In Montgomery's form.
    let one = (BigInt::one() << registers.radix_bits()) % m;
    let radix = &one * &one % m;
    for lane in 0..LANES {
        registers.set_modulus(lane, m);
        registers.set(ONE, lane, one.iter_u64_digits());
        registers.set(RADIX, lane, radix.iter_u64_digits());
    }
    let mut steps =
        vec![Step { target: 1, factors: [Plain(1), Plain(RADIX)] }, Step { target: 0, factors: [Plain(ONE); 2] }];
    steps.extend(power_steps(&(m - 1)));
    steps.push(Step { target: 0, factors: [Difference(0, ONE), Plain(ONE)] });
    bases.chunks(LANES).all(|group| {
        group.iter().enumerate().for_each(|(lane, &base)| registers.set(1, lane, [base.into()].into_iter()));
        registers.run(&steps);
        (0..group.len()).map(|lane| registers.get(0, lane)).all(|x| x == *m || (x % m).is_zero())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mersenne(exponent: u32) -> BigInt {
        (BigInt::from(1) << exponent) - 1
    }

    #[test]
    fn primes_pass_and_pseudoprimes_to_base_two_do_not() {
        let is_proved = |m: &BigInt, effort: u32| {
            assert!(passes_base_two(m));
            is_proved_squarefree(m, &mut Budget::new(effort))
        };
        assert!([89, 107, 127, 521, 607].into_iter().all(|exponent| is_proved(&mersenne(exponent), 0)));
        let large = (BigInt::from(1) << 720) + 375u32;
        let large = (0..).map(|i| &large + 2 * i).find(passes_base_two).unwrap();
        assert!(is_proved(&large, 4) && !is_proved(&large, 1));
        assert!([137, 149, 523].into_iter().all(|exponent| !is_proved(&mersenne(exponent), 4)));
        assert!(!passes_base_two(&(mersenne(61).pow(2) * mersenne(31))));
    }

    /// By a count that shares nothing with the product's: the exact number of products of k or fewer of the primes.
    #[test]
    fn the_bases_are_neither_too_few_nor_many_more_than_a_rough_count_needs() {
        for bits in [53, 64, 128, 340] {
            let bases = bases(bits);
            let products = |primes: &[u32]| {
                let k = (2.0 * bits as f64 / f64::from(primes[primes.len() - 1]).log2()) as usize;
                (1..=k).map(|i| ((primes.len() + i) as f64 / i as f64).log2()).sum::<f64>()
            };
            // That count is a lower bound, and Rankin's is an upper one.
            let rankin = bits as f64 + bases.iter().map(|&p| -(1.0 - f64::from(p).powf(-0.5)).log2()).sum::<f64>();
            assert!(
                products(bases) < bits as f64 + 1.0 && rankin > bits as f64 && products(bases) > 0.75 * bits as f64
            );
        }
    }
}
