// Digits of one word, for `squares.wgsl` with primes below 2^32.

alias Digit = u32;

const DIGIT_WORDS = 1u;

fn digit_of(words: vec2<u32>) -> Digit {
    return words.x;
}

fn words_of(a: Digit) -> vec2<u32> {
    return vec2(a, 0u);
}

fn plus(a: Digit, b: Digit) -> Digit {
    return a + b;
}

fn minus(a: Digit, b: Digit) -> Digit {
    return a - b;
}

fn is_less(a: Digit, b: Digit) -> bool {
    return a < b;
}

fn low_product(a: Digit, b: Digit) -> Digit {
    return a * b;
}

fn product(a: Digit, b: Digit) -> Product {
    let words = mul_wide(a, b);
    return Product(words.x, words.y);
}
