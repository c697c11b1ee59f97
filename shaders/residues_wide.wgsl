// Sums of products modulo odd primes below 2^32. A residue x is held as x 2^32 modulo p, which is Montgomery's form.

alias Residue = Words;

// The high word is kept below p. So one reduction serves many products.
struct Sum {
    low: Words,
    high: Words,
}

var<private> p: Words;
var<private> p_inverse: Words;
var<private> radix: Words;
var<private> one: Residue;

// The input has the primes, their inverses modulo 2^32, and 2^64 modulo each.
fn take_primes(place: u32) {
    p = read_words(place);
    p_inverse = read_words(place + GROUP);
    radix = read_words(place + 2u * GROUP);
    one = reduce(Sum(radix, Words(0u)));
}

fn wide_products(a: Words, b: Words) -> Sum {
    return Sum(a * b, high_words(a, b));
}

fn minus(a: Residue, b: Residue) -> Residue {
    return a - b + select(Words(0u), p, a < b);
}

fn negated(a: Residue) -> Residue {
    return minus(Residue(), a);
}

fn doubled(a: Residue) -> Residue {
    return minus(a, p - a);
}

fn as_sum(a: Residue) -> Sum {
    return Sum(Words(0u), a);
}

// sum + ab.
fn accumulate(sum: Sum, a: Residue, b: Residue) -> Sum {
    let product = wide_products(a, b);
    let low = sum.low + product.low;
    return Sum(low, minus(sum.high, p - product.high - Words(low < sum.low)));
}

fn reduce(sum: Sum) -> Residue {
    return minus(sum.high, wide_products(sum.low * p_inverse, p).high);
}

// value 2^32 + word, for a plain word.
fn append_word(value: Residue, word: u32) -> Residue {
    return reduce(accumulate(wide_products(value, radix), Words(word), radix));
}

// The plain residues in 0..p.
fn canonical(a: Residue) -> Words {
    return reduce(Sum(a, Words(0u)));
}
