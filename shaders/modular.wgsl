// Arithmetic modulo p and p^2, for every p from 2 to 2^32 - 1.
// A residue modulo p^2 is a vec2 of digits in base p, low digit first.

struct Modulus {
    p: u32,
    // p << shift has its top bit set.
    shift: u32,
    // floor((2^64 - 1) / (p << shift)) - 2^32, which the host computes.
    reciprocal: u32,
}

// Reads p and its reciprocal from the input.
fn modulus_at(place: u32) -> Modulus {
    return Modulus(input[place], countLeadingZeros(input[place]), input[place + 1u]);
}

fn sub_mod(a: u32, b: u32, m: Modulus) -> u32 {
    return a - b + select(0u, m.p, a < b);
}

fn add_mod(a: u32, b: u32, m: Modulus) -> u32 {
    return sub_mod(a, m.p - b, m);
}

fn add_wide(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    let low = a.x + b.x;
    return vec2(low, a.y + b.y + u32(low < a.x));
}

// The remainder and the quotient of ab + c by p, for a, c < p: Moeller and Granlund's division by a reciprocal.
fn mul_div(a: u32, b: u32, c: u32, m: Modulus) -> vec2<u32> {
    let divisor = m.p << m.shift;
    let dividend = add_wide(mul_wide(a << m.shift, b), vec2(c << m.shift, 0u));
    let estimate = add_wide(mul_wide(m.reciprocal, dividend.y), dividend);
    var quotient = estimate.y + 1u;
    var remainder = dividend.x - quotient * divisor;
    let over = remainder > estimate.x;
    quotient -= u32(over);
    remainder += select(0u, divisor, over);
    let under = remainder >= divisor;
    return vec2((remainder - select(0u, divisor, under)) >> m.shift, quotient + u32(under));
}

// ab + c modulo p, for a, c < p.
fn mul_add_mod(a: u32, b: u32, c: u32, m: Modulus) -> u32 {
    return mul_div(a, b, c, m).x;
}

fn inverse_mod(a: u32, m: Modulus) -> u32 {
    var power = a;
    let exponent = max(m.p - 2u, 1u);
    for (var bit = firstLeadingBit(exponent); bit > 0u; bit--) {
        power = mul_add_mod(power, power, 0u, m);
        power = mul_add_mod(power, select(1u, a, ((exponent >> (bit - 1u)) & 1u) == 1u), 0u, m);
    }
    return power;
}

// The product of a residue modulo p^2 and a digit.
fn scale_square(a: vec2<u32>, digit: u32, m: Modulus) -> vec2<u32> {
    let low = mul_div(a.x, digit, 0u, m);
    return vec2(low.x, mul_add_mod(a.y, digit, low.y, m));
}

fn square_square(a: vec2<u32>, m: Modulus) -> vec2<u32> {
    return scale_square(vec2(a.x, add_mod(a.y, a.y, m)), a.x, m);
}

fn mul_square(a: vec2<u32>, b: vec2<u32>, m: Modulus) -> vec2<u32> {
    let part = scale_square(a, b.x, m);
    return vec2(part.x, mul_add_mod(a.x, b.y, part.y, m));
}

fn sub_square(a: vec2<u32>, b: vec2<u32>, m: Modulus) -> vec2<u32> {
    return vec2(sub_mod(a.x, b.x, m), sub_mod(sub_mod(a.y, b.y, m), u32(a.x < b.x), m));
}

// start^(2^bits) * digit^exponent modulo p^2, where only the low `bits` bits of the exponent count.
fn raise(start: vec2<u32>, digit: u32, exponent: u32, bits: u32, m: Modulus) -> vec2<u32> {
    var power = start;
    for (var bit = bits; bit > 0u; bit--) {
        power = scale_square(square_square(power, m), select(1u, digit, ((exponent >> (bit - 1u)) & 1u) == 1u), m);
    }
    return power;
}
