// Sums of up to 17 products modulo odd primes below 2^23, with no wide product. A residue is a signed word near 0.
//
// A sum is below 2^49, and its float is off by less than 2^30 in any rounding mode. So what a rough quotient leaves of
// it fits a word. A second quotient leaves at most a little over p/2, and 0 for a multiple of p.

alias Residue = Integers;

// A sum is held twice: exactly modulo 2^32, and roughly.
struct Sum {
    low: Integers,
    rough: Floats,
}

// Adding this to a number below 2^22 leaves its whole part in the low bits. That spares a conversion with its clamps.
const ROUNDER = 12582912.0f;

// The rough quotient is a multiple of this, so that it has fewer than 22 bits.
const COARSE = 16;

const one = Integers(1i);

var<private> p: Integers;
var<private> reciprocal: Floats;

fn take_primes(place: u32) {
    p = Integers(read_words(place));
    reciprocal = 1.0 / Floats(p);
}

fn negated(a: Residue) -> Residue {
    return -a;
}

// It counts as two residues in a sum.
fn doubled(a: Residue) -> Residue {
    return a + a;
}

fn as_sum(a: Residue) -> Sum {
    return Sum(a, Floats(a));
}

// sum + ab.
fn accumulate(sum: Sum, a: Residue, b: Residue) -> Sum {
    return Sum(sum.low + a * b, fma(Floats(a), Floats(b), sum.rough));
}

fn whole(x: Floats) -> Integers {
    return bitcast<Integers>(x + ROUNDER) - bitcast<Integers>(Floats(ROUNDER));
}

fn reduce(sum: Sum) -> Residue {
    let rest = sum.low - whole(sum.rough * (reciprocal / COARSE)) * (p * COARSE);
    return rest - whole(round(Floats(rest) * reciprocal)) * p;
}

// value 2^32 + word, for a plain word.
fn append_word(value: Residue, word: u32) -> Residue {
    let half = reduce(accumulate(as_sum(Integers(i32(word >> 16u))), value, Integers(0x10000i)));
    return reduce(accumulate(as_sum(Integers(i32(word & 0xffffu))), half, Integers(0x10000i)));
}

// The plain residues in 0..p.
fn canonical(a: Residue) -> Words {
    return Words(a + select(Integers(0i), p, a < Integers(0i)));
}
