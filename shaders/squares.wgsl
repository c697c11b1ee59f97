// Arithmetic modulo an odd p and its square, with no division. A `digits_` file gives the digits, which are below R.
// A residue x is held as x R, which is Montgomery's form.

struct Product {
    low: Digit,
    high: Digit,
}

// low + high p modulo p^2, with both digits below p. The low digit alone is the residue modulo p.
struct Square {
    low: Digit,
    high: Digit,
}

var<private> p: Digit;
// Modulo R.
var<private> p_inverse: Digit;
var<private> one: Square;

fn small_digit(word: u32) -> Digit {
    return digit_of(vec2(word, 0u));
}

fn digit_at(place: u32) -> Digit {
    return digit_of(vec2(input[place], input[place + 1u]));
}

fn is_zero(a: Digit) -> bool {
    return all(words_of(a) == vec2(0u));
}

fn highest_bit(a: Digit) -> u32 {
    let words = words_of(a);
    return select(32u + firstLeadingBit(words.y), firstLeadingBit(words.x), words.y == 0u);
}

// The bits from this one to the end of its word.
fn bits_from(a: Digit, bit: u32) -> u32 {
    let words = words_of(a);
    return select(words.x, words.y, bit >= 32u) >> (bit % 32u);
}

fn has_bit(a: Digit, bit: u32) -> bool {
    return (bits_from(a, bit) & 1u) == 1u;
}

// Enough for products. `one` is still to be set.
fn take_modulus(modulus: Digit) {
    p = modulus;
    // Each of Newton's steps doubles the number of right bits, and 3p xor 2 has five.
    let low = words_of(p).x;
    var inverse = (3u * low) ^ 2u;
    for (var round = 0u; round < 3u; round++) {
        inverse *= 2u - low * inverse;
    }
    p_inverse = small_digit(inverse);
    if (DIGIT_WORDS == 2u) {
        p_inverse = low_product(p_inverse, minus(small_digit(2u), low_product(p, p_inverse)));
    }
}

// For a below p, and b up to p.
fn sub_mod(a: Digit, b: Digit) -> Digit {
    return plus(minus(a, b), select(Digit(), p, is_less(a, b)));
}

fn add_mod(a: Digit, b: Digit) -> Digit {
    return sub_mod(a, minus(p, b));
}

// x/R modulo p, for a high digit below p.
fn reduce(x: Product) -> Digit {
    return sub_mod(x.high, product(low_product(x.low, p_inverse), p).high);
}

fn mul_mod(a: Digit, b: Digit) -> Digit {
    return reduce(product(a, b));
}

// Out of Montgomery's form.
fn plain(a: Digit) -> Digit {
    return reduce(Product(a, Digit()));
}

fn add(a: Square, b: Square) -> Square {
    let carry = small_digit(u32(!is_less(a.low, minus(p, b.low))));
    return Square(add_mod(a.low, b.low), add_mod(a.high, plus(b.high, carry)));
}

fn sub(a: Square, b: Square) -> Square {
    let borrow = small_digit(u32(is_less(a.low, b.low)));
    return Square(sub_mod(a.low, b.low), sub_mod(a.high, plus(b.high, borrow)));
}

fn choose(clear: Square, wanted: Square, condition: bool) -> Square {
    return Square(select(clear.low, wanted.low, condition), select(clear.high, wanted.high, condition));
}

// The sum modulo p R. The first high digit is below p, and the second below p - 1.
fn add_products(a: Product, b: Product) -> Product {
    let low = plus(a.low, b.low);
    return Product(low, add_mod(a.high, plus(b.high, small_digit(u32(is_less(low, a.low))))));
}

// (low + cross p)/R. With low = m p + t R that is t + p (cross + m)/R.
fn finish_product(low: Product, cross: Product) -> Square {
    let m = low_product(low.low, p_inverse);
    let taken = product(m, p).high;
    let sum = plus(cross.low, m);
    let top = add_mod(cross.high, small_digit(u32(is_less(sum, m))));
    let more = plus(product(low_product(sum, p_inverse), p).high, small_digit(u32(is_less(low.high, taken))));
    return Square(sub_mod(low.high, taken), sub_mod(top, more));
}

fn mul(a: Square, b: Square) -> Square {
    return finish_product(product(a.low, b.low), add_products(product(a.low, b.high), product(a.high, b.low)));
}

fn square(a: Square) -> Square {
    return finish_product(product(a.low, a.low), product(a.low, add_mod(a.high, a.high)));
}

// Sets the modulus and `one`, which is R. That comes by doubling the largest power of 2 below p.
fn take_prime(prime: Digit) {
    take_modulus(prime);
    let top = highest_bit(p);
    one = Square(digit_of(select(vec2(1u, 0u), vec2(0u, 1u), top >= 32u) * (1u << (top % 32u))), Digit());
    for (var bit = top; bit < 32u * DIGIT_WORDS; bit++) {
        one = add(one, one);
    }
}

// The same, given R^2 by the host.
fn take_prime_and_radix(prime: Digit, radix: Square) {
    take_modulus(prime);
    one = mul(Square(small_digit(1u), Digit()), radix);
}

// value 2^bits, plus that many low bits of a word.
fn append_bits(value: Square, word: u32, bits: u32) -> Square {
    var x = value;
    for (var bit = bits; bit > 0u; bit--) {
        x = add(add(x, x), choose(Square(), one, ((word >> (bit - 1u)) & 1u) == 1u));
    }
    return x;
}

fn small(word: u32) -> Square {
    return append_bits(Square(), word, 32u - countLeadingZeros(word));
}

// A number in the input is twice its length in bits, plus 1 if it is negative, and then its words from the highest.
fn number_at(place: u32) -> Square {
    let header = input[place];
    var x = Square();
    var next = place + 1u;
    for (var left = header / 2u; left > 0u; next++) {
        let bits = (left - 1u) % 32u + 1u;
        x = append_bits(x, input[next], bits);
        left -= bits;
    }
    return choose(x, sub(Square(), x), header % 2u == 1u);
}

// The first three powers of a base. Powers take two bits at a time, so that all lanes take the same steps.
alias Window = array<Square, 3>;

fn window_of(base: Square) -> Window {
    let squared = square(base);
    return Window(base, squared, mul(squared, base));
}

// The power for the two bits of an exponent from an even one on.
fn factor(window: Window, exponent: Digit, bit: u32) -> Square {
    let is_odd = has_bit(exponent, bit);
    return choose(choose(one, window[0], is_odd), choose(window[1], window[2], is_odd), has_bit(exponent, bit + 1u));
}

fn power(base: Square, exponent: Digit) -> Square {
    let window = window_of(base);
    var bit = highest_bit(exponent) & ~1u;
    var x = factor(window, exponent, bit);
    while (bit > 0u) {
        bit -= 2u;
        x = mul(square(square(x)), factor(window, exponent, bit));
    }
    return x;
}

fn power_of_two(exponent: Digit) -> Square {
    var x = add(one, one);
    for (var bit = highest_bit(exponent); bit > 0u; bit--) {
        x = square(x);
        x = add(x, choose(Square(), x, has_bit(exponent, bit - 1u)));
    }
    return x;
}

// q(x), out of Montgomery's form. It means nothing for a multiple of p.
fn fermat_quotient(x: Square) -> Digit {
    return plain(sub(power(x, minus(p, small_digit(1u))), one).high);
}

// By Fermat's little theorem; 0 for 0.
fn inverse_mod(a: Digit) -> Digit {
    let exponent = minus(p, small_digit(2u));
    var x = a;
    for (var bit = highest_bit(exponent); bit > 0u; bit--) {
        x = mul_mod(mul_mod(x, x), select(one.low, a, has_bit(exponent, bit - 1u)));
    }
    return x;
}
