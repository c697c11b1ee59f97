// Sums of products modulo four odd primes below 2^32. A residue x is held as x 2^32 modulo p, which is Montgomery's
// form.

alias Residue = vec4<u32>;

// The high word is kept below p. So one reduction serves many products.
struct Sum {
    low: vec4<u32>,
    high: vec4<u32>,
}

var<private> p: vec4<u32>;
var<private> p_inverse: vec4<u32>;
var<private> radix: vec4<u32>;
var<private> one: Residue;

// The input has the primes, their inverses modulo 2^32, and 2^64 modulo each.
fn take_primes(place: u32) {
    p = read_four(place);
    p_inverse = read_four(place + 4u);
    radix = read_four(place + 8u);
    one = reduce(Sum(radix, vec4(0u)));
}

fn wide_products(a: vec4<u32>, b: vec4<u32>) -> Sum {
    return Sum(a * b, vec4(mul_wide(a.x, b.x).y, mul_wide(a.y, b.y).y, mul_wide(a.z, b.z).y, mul_wide(a.w, b.w).y));
}

fn minus(a: Residue, b: Residue) -> Residue {
    return a - b + select(vec4(0u), p, a < b);
}

fn negated(a: Residue) -> Residue {
    return minus(Residue(), a);
}

fn doubled(a: Residue) -> Residue {
    return minus(a, p - a);
}

fn as_sum(a: Residue) -> Sum {
    return Sum(vec4(0u), a);
}

// sum + ab.
fn accumulate(sum: Sum, a: Residue, b: Residue) -> Sum {
    let product = wide_products(a, b);
    let low = sum.low + product.low;
    return Sum(low, minus(sum.high, p - product.high - vec4<u32>(low < sum.low)));
}

fn reduce(sum: Sum) -> Residue {
    return minus(sum.high, wide_products(sum.low * p_inverse, p).high);
}

// value 2^32 + word, for a plain word.
fn append_word(value: Residue, word: u32) -> Residue {
    return reduce(accumulate(wide_products(value, radix), vec4(word), radix));
}

// The plain residues in 0..p.
fn canonical(a: Residue) -> vec4<u32> {
    return reduce(Sum(a, vec4(0u)));
}
