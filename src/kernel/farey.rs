//! Writes consecutive k modulo p as fractions u/v with small u and v.
//!
//! The trinomial condition depends only on the ratio of the exponents, so it may be tested at their values times v.
//! Those are near sqrt(p) however large k is, and a short table of Fermat quotients serves any window.

use super::TrinomialWindow;
use super::factor_table::MAX_TABLE;

/// Fractions with 0 < v <= `order` and |u| <= p/(order + 1), for which a table up to `size` is enough.
#[derive(Clone, Copy, Debug)]
pub struct Dissection {
    pub order: u32,
    pub size: u32,
}

impl Dissection {
    /// The possible choices for primes in low..=high. Their tables stay below `low`.
    pub fn choices(window: &TrinomialWindow, low: u32, high: u32) -> impl Iterator<Item = Self> {
        let orders = std::iter::successors(Some(1u32), |order| Some(order + order.div_ceil(6)));
        orders.take_while(move |&order| order <= low / (order + 1) && order < 1 << 16).filter_map(move |order| {
            let reach = |slope: i64, constant: i64| {
                u128::from(slope.unsigned_abs()) * u128::from(high / (order + 1))
                    + u128::from(constant.unsigned_abs()) * u128::from(order)
            };
            let size = window.exponents().iter().map(|x| reach(x.slope, x.constant)).max()?;
            (size <= MAX_TABLE.min(low - 1).into()).then_some(Self { order, size: size as u32 })
        })
    }

    /// About how often the fraction changes, for each step of k.
    pub fn turnover(&self, p: u32) -> f64 {
        0.3 * f64::from(self.order).powi(2) / f64::from(p)
    }
}

/// The size of a table that holds the window's exponents themselves, if it stays below `low`.
pub fn plain_size(window: &TrinomialWindow, low: u32) -> Option<u32> {
    let largest = window.n.at(window.first).max(window.n.at(window.first + (window.count - 1) as i64));
    (largest <= MAX_TABLE.min(low - 1).into()).then_some(largest as u32)
}

/// The same for a prime of any size, if such a table is cheaper than three powers for each member.
pub fn wide_table_size(window: &TrinomialWindow, p: u64) -> Option<u32> {
    /// One entry in a dozen takes a power, and the others cost as much again.
    const ENTRIES_FOR_A_MEMBER: u64 = 18;
    let size = plain_size(window, p.min(u32::MAX.into()) as u32);
    size.filter(|&size| u64::from(size) / ENTRIES_FOR_A_MEMBER <= window.count)
}

/// The current fraction u/v = k and the next one. Invariants: they are neighbours in the Farey sequence,
/// u v' - u' v = p, and |u| <= `bound`.
pub struct FareyWalk {
    pub u: i64,
    pub v: i64,
    next_u: i64,
    next_v: i64,
    order: i64,
    bound: i64,
}

impl FareyWalk {
    /// Starts at 0 <= k < p, by descending the Stern-Brocot tree.
    pub fn new(k: u32, p: u32, order: u32) -> Self {
        let mut r = k;
        let mut s = p - k;
        let mut v = 1;
        let mut next_v = 1;
        while v + next_v <= order {
            if r >= s {
                let t = (r / s).min((order - v) / next_v);
                r -= t * s;
                v += t * next_v;
            } else {
                let t = (s - 1).checked_div(r).unwrap_or(u32::MAX).min((order - next_v) / v);
                s -= t * r;
                next_v += t * v;
            }
        }
        let [u, v, next_u, next_v, order, bound] = [r, v, s, next_v, order, p / (order + 1)].map(i64::from);
        let mut walk = Self { u, v, next_u: -next_u, next_v, order, bound };
        walk.advance(0);
        walk
    }

    /// For how many values of k, from this one, v stays the same.
    #[inline]
    pub fn run(&self) -> u32 {
        (self.bound - self.u) as u32 / self.v as u32 + 1
    }

    /// Adds at most [`Self::run`] to k. One change of fraction is enough, because order <= bound.
    #[inline]
    pub fn advance(&mut self, steps: u32) {
        self.u += self.v * i64::from(steps);
        self.next_u += self.next_v * i64::from(steps);
        if self.u > self.bound {
            let t = i64::from((self.order + self.v) as u32 / self.next_v as u32);
            (self.u, self.v, self.next_u, self.next_v) =
                (self.next_u, self.next_v, t * self.next_u - self.u, t * self.next_v - self.v);
        }
    }

    /// v n and v m, modulo p.
    #[inline]
    pub fn exponents(&self, window: &TrinomialWindow) -> (i64, i64) {
        let [n, m] = [window.n, window.m].map(|x| x.slope * self.u + x.constant * self.v);
        (n, m)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_fraction_is_small_and_equals_k() {
        for (p, order, start) in
            [(101u32, 9, 0), (101, 1, 77), (65_537, 255, 60_000), (4_294_967_291, 65_000, 4_294_900_000)]
        {
            let mut walk = FareyWalk::new(start, p, order);
            for k in i64::from(start)..i64::from(start) + 100_000 {
                assert!(walk.u.abs() <= i64::from(p / (order + 1)) && (1..=i64::from(order)).contains(&walk.v));
                assert_eq!((k * walk.v - walk.u) % i64::from(p), 0);
                let restarted = FareyWalk::new((k % i64::from(p)) as u32, p, order);
                assert!(restarted.u.abs() <= restarted.bound && (k * restarted.v - restarted.u) % i64::from(p) == 0);
                walk.advance(1);
            }
        }
    }
}
