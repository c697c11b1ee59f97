// Sums of up to 17 products modulo four odd primes below 2^23, with no wide product. A residue is a signed word near 0.
//
// A sum is below 2^49, and its float is off by less than 2^30 in any rounding mode. So what a rough quotient leaves of
// it fits a word. A second quotient leaves at most a little over p/2, and 0 for a multiple of p.

alias Residue = vec4<i32>;

// A sum is held twice: exactly modulo 2^32, and roughly.
struct Sum {
    low: vec4<i32>,
    rough: vec4<f32>,
}

// Adding this to a number below 2^22 leaves its whole part in the low bits. That spares a conversion with its clamps.
const ROUNDER = 12582912.0f;

// The rough quotient is a multiple of this, so that it has fewer than 22 bits.
const COARSE = 16;

const one = vec4(1i);

var<private> p: vec4<i32>;
var<private> reciprocal: vec4<f32>;

fn take_primes(place: u32) {
    p = vec4<i32>(read_four(place));
    reciprocal = 1.0 / vec4<f32>(p);
}

fn negated(a: Residue) -> Residue {
    return -a;
}

// It counts as two residues in a sum.
fn doubled(a: Residue) -> Residue {
    return a + a;
}

fn as_sum(a: Residue) -> Sum {
    return Sum(a, vec4<f32>(a));
}

// sum + ab.
fn accumulate(sum: Sum, a: Residue, b: Residue) -> Sum {
    return Sum(sum.low + a * b, fma(vec4<f32>(a), vec4<f32>(b), sum.rough));
}

fn whole(x: vec4<f32>) -> vec4<i32> {
    return bitcast<vec4<i32>>(x + ROUNDER) - bitcast<vec4<i32>>(vec4(ROUNDER));
}

fn reduce(sum: Sum) -> Residue {
    let rest = sum.low - whole(sum.rough * (reciprocal / COARSE)) * (p * COARSE);
    return rest - whole(round(vec4<f32>(rest) * reciprocal)) * p;
}

// value 2^32 + word, for a plain word.
fn append_word(value: Residue, word: u32) -> Residue {
    let half = reduce(accumulate(as_sum(vec4(i32(word >> 16u))), value, vec4(0x10000i)));
    return reduce(accumulate(as_sum(vec4(i32(word & 0xffffu))), half, vec4(0x10000i)));
}

// The plain residues in 0..p.
fn canonical(a: Residue) -> vec4<u32> {
    return vec4<u32>(a + select(vec4(0i), p, a < vec4(0i)));
}
