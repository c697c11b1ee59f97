//! The sieve of Eratosthenes on a wheel: a byte has a bit for each of the eight units among thirty numbers.

use crate::arith::shared::Shared;
use std::ops::Range;

const WHEEL: u64 = 30;
const UNITS: [u64; 8] = [1, 7, 11, 13, 17, 19, 23, 29];

/// The multiples of these primes are struck by copying, a group at a time.
const PATTERNED: [&[u32]; 9] =
    [&[7, 11, 13], &[17, 19, 23], &[29, 31], &[37, 41], &[43, 47], &[53, 59], &[61, 67], &[71, 73], &[79, 83]];

/// The largest prime that is always struck.
pub const LAST_PATTERNED: u64 = 83;

/// A prime that strikes a segment many times goes segment by segment, within the first-level cache.
const SEGMENT: usize = 24 * 1024;
const FREQUENT: u32 = SEGMENT as u32 / 8;

static PATTERNS: Shared<Vec<Vec<u8>>> = Shared::new(|| {
    let pattern = |group: &&[u32]| {
        let length = group.iter().product::<u32>() as usize;
        let mut bytes = vec![u8::MAX; length + UNITS.len()];
        group.iter().for_each(|&p| Striker::new(p, 0).strike(&mut bytes, length));
        bytes.truncate(length);
        bytes
    };
    PATTERNED.iter().map(pattern).collect()
});

/// For p modulo 30 and each unit u: the byte in which (p mod 30) u lies, and the mask that clears its bit.
const MULTIPLES: [([u8; 8], [u8; 8]); WHEEL as usize] = {
    let mut table = [([0; 8], [0; 8]); WHEEL as usize];
    let mut i = 0;
    while i < UNITS.len() * UNITS.len() {
        let residue = UNITS[i / 8];
        let unit = i % 8;
        let product = residue * UNITS[unit];
        table[residue as usize].0[unit] = (product / WHEEL) as u8;
        table[residue as usize].1[unit] = !(1 << (product % WHEEL * 8 / WHEEL));
        i += 1;
    }
    table
};

/// The multiples of one prime. One turn of the wheel takes p bytes, and has eight of them.
struct Striker {
    p: usize,
    /// The byte at which the next turn starts. It may be negative, and is then wrapped around.
    turn: usize,
}

impl Striker {
    fn new(p: u32, first_byte: u64) -> Self {
        Self { p: p as usize, turn: ((first_byte % u64::from(p)) as usize).wrapping_neg() }
    }

    /// Does all turns that start before `end`. Strikes outside the sieve fall on its last eight bytes, which are spare.
    #[inline(always)]
    fn strike(&mut self, bytes: &mut [u8], end: usize) {
        let (carries, masks) = MULTIPLES[self.p % WHEEL as usize];
        let offsets: [usize; 8] =
            std::array::from_fn(|i| self.p / WHEEL as usize * UNITS[i] as usize + usize::from(carries[i]));
        let spare = bytes.len().checked_sub(UNITS.len()).expect("the sieve has spare bytes");
        while (self.turn as isize) < end as isize {
            for i in 0..UNITS.len() {
                let place = self.turn.wrapping_add(offsets[i]).min(spare + i);
                // SAFETY: the place is at most spare + 7, which is the last byte.
                unsafe { *bytes.get_unchecked_mut(place) &= masks[i] };
            }
            self.turn = self.turn.wrapping_add(self.p);
        }
    }
}

fn apply_patterns(segment: &mut [u8], first_byte: u64) {
    for pattern in PATTERNS.iter() {
        let mut rest = &mut *segment;
        let mut phase = (first_byte % pattern.len() as u64) as usize;
        while !rest.is_empty() {
            let part;
            (part, rest) = rest.split_at_mut(rest.len().min(pattern.len() - phase));
            part.iter_mut().zip(&pattern[phase..]).for_each(|(byte, mask)| *byte &= mask);
            phase = 0;
        }
    }
}

/// Appends the numbers of a range that neither a prime up to [`LAST_PATTERNED`] nor one of `sieving` divides.
pub fn sift(range: Range<u64>, sieving: &[u32], survivors: &mut Vec<u64>) {
    if range.is_empty() {
        return;
    }
    let first_byte = range.start / WHEEL;
    let length = ((range.end.div_ceil(WHEEL) - first_byte) as usize).next_multiple_of(8);
    let mut bytes = vec![u8::MAX; length + UNITS.len()];
    let sieving = &sieving[sieving.partition_point(|&p| u64::from(p) <= LAST_PATTERNED)..];
    let (frequent, rare) = sieving.split_at(sieving.partition_point(|&p| p < FREQUENT));
    let mut strikers: Vec<Striker> = frequent.iter().map(|&p| Striker::new(p, first_byte)).collect();
    for start in (0..length).step_by(SEGMENT) {
        let end = length.min(start + SEGMENT);
        apply_patterns(&mut bytes[start..end], first_byte + start as u64);
        strikers.iter_mut().for_each(|striker| striker.strike(&mut bytes, end));
    }
    rare.iter().for_each(|&p| Striker::new(p, first_byte).strike(&mut bytes, length));

    let before = survivors.len();
    collect(&bytes[..length], first_byte * WHEEL, survivors);
    survivors.truncate(before + survivors[before..].partition_point(|&n| n < range.end));
    survivors.drain(before..before + survivors[before..].partition_point(|&n| n < range.start));
}

/// Appends the numbers whose bits are set.
fn collect(bytes: &[u8], start: u64, numbers: &mut Vec<u64>) {
    let distances: [u8; 64] = std::array::from_fn(|bit| (bit as u64 / 8 * WHEEL + UNITS[bit % 8]) as u8);
    let words = || bytes.as_chunks::<8>().0.iter().map(|word| u64::from_le_bytes(*word));
    let mut next = numbers.len();
    let total = next + words().map(|word| word.count_ones() as usize).sum::<usize>();
    numbers.resize(total + 8, 0);
    for (mut word, start) in words().zip((start..).step_by(8 * WHEEL as usize)) {
        let mut place = next;
        let end = next + word.count_ones() as usize;
        // Eight at a time, so that few branches are mispredicted. The next word overwrites what is too much.
        while place < end {
            for number in &mut numbers[place..place + 8] {
                *number = start + u64::from(distances[(word | 1 << 63).trailing_zeros() as usize]);
                word &= word.wrapping_sub(1);
            }
            place += 8;
        }
        next = end;
    }
    numbers.truncate(total);
}
