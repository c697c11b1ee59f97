//! What each level of effort allows. It counts operations, so that results repeat on any machine.

use super::quadratic_sieve;
use crate::error::{Error, Result};
use crate::message::{Setting, message};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// At each level, every number up to so many bits is split completely.
const REACH: [u64; 13] = [64, 180, 260, 270, 280, 300, 320, 340, 360, 360, 360, 360, 360];

const MAX_EFFORT: u32 = REACH.len() as u32 - 1;

pub const LONGEST_REACH: u64 = REACH[MAX_EFFORT as usize];

/// The least effort that is sure to split a number of this size.
pub fn effort_for(bits: u64) -> Option<u32> {
    (0..=MAX_EFFORT).find(|&effort| REACH[effort as usize] >= bits)
}

#[derive(Clone, Debug)]
pub struct Budget {
    /// The size up to which a number is split completely, by the quadratic sieve if need be.
    pub(super) reach: u64,
    /// The products of words that are left for larger numbers.
    left: u64,
    /// Once this is set, nothing is left.
    stop: Option<Arc<AtomicBool>>,
}

impl Budget {
    /// Effort 0 splits only words. For numbers beyond its reach, each level allows four times as much as the one
    /// before.
    pub fn new(effort: u32) -> Self {
        let effort = effort.min(MAX_EFFORT);
        Self {
            reach: REACH[effort as usize],
            left: if effort == 0 { 0 } else { 5_000_000 << (2 * effort) },
            stop: None,
        }
    }

    /// For factoring that only serves speed: it sieves no number that would take more than so many nanoseconds.
    pub fn sieving_within(self, nanoseconds: f64) -> Self {
        let is_quick = |&bits: &u64| quadratic_sieve::cost(bits) <= nanoseconds;
        Self { reach: (REACH[0]..=self.reach).rfind(is_quick).unwrap_or(REACH[0]), ..self }
    }

    pub fn until(self, stop: &Arc<AtomicBool>) -> Self {
        Self { stop: Some(stop.clone()), ..self }
    }

    pub fn check_effort(effort: u32) -> Result<()> {
        if effort > MAX_EFFORT {
            return Err(Error::input(message![
                format!("effort {effort} is too high: "),
                Setting::Effort,
                format!(" runs from 0 to {MAX_EFFORT}")
            ]));
        }
        Ok(())
    }

    pub(super) fn reaches(&self, bits: u64) -> bool {
        bits <= self.reach
    }

    /// Roughly the mean nanoseconds that it spends on a number of this size. Few numbers get as far as the sieve.
    pub fn mean_cost(&self, bits: u64) -> f64 {
        let of_sieve =
            if bits <= 64 || bits > self.reach + 64 { 0.0 } else { quadratic_sieve::cost(bits.min(self.reach)) };
        of_sieve / 8.0 + if self.reaches(bits) { 0.0 } else { self.left() }
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stop.as_ref().is_some_and(|stop| stop.load(Ordering::Relaxed))
    }

    /// Pays for products modulo a number of this size, if it can.
    pub(super) fn pay(&mut self, bits: u64, products: u64) -> bool {
        let words = bits.div_ceil(64);
        let each = if words <= 8 { 2 + words * words } else { 100 + words * words };
        let left = self.left.checked_sub(products.saturating_mul(each)).filter(|_| !self.is_stopped());
        left.map(|left| self.left = left).is_some()
    }

    pub(super) fn left(&self) -> f64 {
        self.left as f64
    }
}
