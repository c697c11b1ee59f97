// Digits of two words, low word first, for `squares.wgsl` with primes below 2^64.

alias Digit = vec2<u32>;

const DIGIT_WORDS = 2u;

fn digit_of(words: vec2<u32>) -> Digit {
    return words;
}

fn words_of(a: Digit) -> vec2<u32> {
    return a;
}

fn plus(a: Digit, b: Digit) -> Digit {
    let low = a.x + b.x;
    return vec2(low, a.y + b.y + u32(low < a.x));
}

fn minus(a: Digit, b: Digit) -> Digit {
    return vec2(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

fn is_less(a: Digit, b: Digit) -> bool {
    return select(a.y < b.y, a.x < b.x, a.y == b.y);
}

fn low_product(a: Digit, b: Digit) -> Digit {
    return mul_wide(a.x, b.x) + vec2(0u, a.x * b.y + a.y * b.x);
}

// A product of two words has room for two more words, so no sum overflows.
fn product(a: Digit, b: Digit) -> Product {
    let low = mul_wide(a.x, b.x);
    let middle = plus(mul_wide(a.y, b.x), vec2(low.y, 0u));
    let other = plus(mul_wide(a.x, b.y), vec2(middle.x, 0u));
    return Product(vec2(low.x, other.x), plus(plus(mul_wide(a.y, b.y), vec2(middle.y, 0u)), vec2(other.y, 0u)));
}
