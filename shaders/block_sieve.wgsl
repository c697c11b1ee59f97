// The kernel for two blocks. An invocation takes one task at one odd prime, and neighbours share the task. It tells
// whether the sum of two products of powers has a common factor with a monic polynomial of degree DEGREE.
//
// The input has (p, 1/p modulo 2^32, 2^64 modulo p) for each prime, then where each task starts, then the tasks.
// The arguments are the number of primes. `src/kernel/gpu/block_sieve.rs` describes a task.
//
// A residue x is held as x 2^32 modulo p, which is Montgomery's form.

alias Polynomial = array<u32, DEGREE>;

var<private> p: u32;
var<private> p_inverse: u32;
var<private> radix: u32;
var<private> one: u32;
var<private> cursor: u32;
// What T^DEGREE is equal to.
var<private> top: Polynomial;

fn minus(a: u32, b: u32) -> u32 {
    return a - b + select(0u, p, a < b);
}

fn plus(a: u32, b: u32) -> u32 {
    return minus(a, p - b);
}

// sum + ab in two words, of which the high one is kept below p. So one reduction serves many products.
fn accumulate(sum: vec2<u32>, a: u32, b: u32) -> vec2<u32> {
    let product = mul_wide(a, b);
    let low = sum.x + product.x;
    return vec2(low, plus(sum.y, product.y + u32(low < sum.x)));
}

fn reduce(sum: vec2<u32>) -> u32 {
    return minus(sum.y, mul_wide(sum.x * p_inverse, p).y);
}

fn times(a: u32, b: u32) -> u32 {
    return reduce(mul_wide(a, b));
}

fn next() -> u32 {
    cursor++;
    return input[cursor - 1u];
}

fn has_bit(exponent: vec2<u32>, bit: u32) -> bool {
    return ((select(exponent.x, exponent.y, bit >= 32u) >> (bit & 31u)) & 1u) == 1u;
}

// The place of the highest bit of an exponent that is not 0.
fn top_bit(exponent: vec2<u32>) -> u32 {
    return select(firstLeadingBit(exponent.x), 32u + firstLeadingBit(exponent.y), exponent.y != 0u);
}

fn read_exponent() -> vec2<u32> {
    let low = next();
    return vec2(low, next());
}

fn raised(base: u32, exponent: vec2<u32>) -> u32 {
    var power = base;
    for (var bit = top_bit(exponent); bit > 0u; bit--) {
        power = times(power, power);
        if (has_bit(exponent, bit - 1u)) {
            power = times(power, base);
        }
    }
    return power;
}

fn read_words(count: u32) -> u32 {
    var value = 0u;
    for (var i = 0u; i < count; i++) {
        value = reduce(accumulate(mul_wide(value, radix), next(), radix));
    }
    return value;
}

// A number is a list of items. Each is a factor of the current summand, or starts a new one.
fn read_number() -> u32 {
    var sum = 0u;
    var term = 0u;
    var header = 0u;
    while ((header & IS_LAST) == 0u) {
        header = next();
        let value = read_words(header >> FLAG_BITS);
        if ((header & IS_POWER) != 0u) {
            term = times(term, raised(value, read_exponent()));
        } else {
            sum = plus(sum, term);
            term = select(value, minus(0u, value), (header & IS_NEGATIVE) != 0u);
        }
    }
    return plus(sum, term);
}

// x T + c.
fn shifted(x_in: Polynomial, c: u32) -> Polynomial {
    var x = x_in;
    let lead = x[DEGREE - 1u];
    var below = c;
    for (var i = 0u; i < DEGREE; i++) {
        let old = x[i];
        x[i] = plus(below, times(lead, top[i]));
        below = old;
    }
    return x;
}

// The remainder of a product whose coefficients are not reduced yet.
fn remainder(sums_in: array<vec2<u32>, 2 * DEGREE>) -> Polynomial {
    var sums = sums_in;
    for (var step = 1u; step < DEGREE; step++) {
        let digit = reduce(sums[2u * DEGREE - 1u - step]);
        for (var i = 0u; i < DEGREE; i++) {
            sums[DEGREE - 1u - step + i] = accumulate(sums[DEGREE - 1u - step + i], digit, top[i]);
        }
    }
    var x: Polynomial;
    for (var i = 0u; i < DEGREE; i++) {
        x[i] = reduce(sums[i]);
    }
    return x;
}

fn product(x_in: Polynomial, y_in: Polynomial) -> Polynomial {
    var x = x_in;
    var y = y_in;
    var sums: array<vec2<u32>, 2 * DEGREE>;
    for (var i = 0u; i < DEGREE; i++) {
        for (var j = 0u; j < DEGREE; j++) {
            sums[i + j] = accumulate(sums[i + j], x[i], y[j]);
        }
    }
    return remainder(sums);
}

fn square(x_in: Polynomial) -> Polynomial {
    var x = x_in;
    var sums: array<vec2<u32>, 2 * DEGREE>;
    for (var i = 0u; i < DEGREE; i++) {
        let twice = plus(x[i], x[i]);
        for (var j = 0u; j < DEGREE; j++) {
            if (j <= i) {
                sums[i + j] = accumulate(sums[i + j], select(twice, x[i], i == j), x[j]);
            }
        }
    }
    return remainder(sums);
}

// A base with no coefficients is T.
fn read_power() -> Polynomial {
    let count = next();
    var base: Polynomial;
    base[0] = select(0u, one, count == 0u);
    for (var i = 0u; i < max(count, 1u); i++) {
        var c = 0u;
        if (count > 0u) {
            c = read_number();
        }
        base = shifted(base, c);
    }
    let exponent = read_exponent();
    var power = base;
    for (var bit = top_bit(exponent); bit > 0u; bit--) {
        power = square(power);
        if (has_bit(exponent, bit - 1u)) {
            if (count == 0u) {
                power = shifted(power, 0u);
            } else {
                power = product(power, base);
            }
        }
    }
    return power;
}

// By the division steps of Bernstein and Yang on the reversed polynomials. `delta` ends as twice the degree of the gcd.
fn shares_factor(x_in: Polynomial) -> bool {
    var x = x_in;
    var f: array<u32, DEGREE + 1>;
    var g: array<u32, DEGREE + 1>;
    f[0] = one;
    for (var i = 0u; i < DEGREE; i++) {
        f[DEGREE - i] = minus(0u, top[i]);
        g[DEGREE - 1u - i] = x[i];
    }
    var delta = 1;
    for (var step = 1u; step < 2u * DEGREE; step++) {
        let f_lead = f[0];
        let g_lead = minus(0u, g[0]);
        let swaps = delta > 0 && g_lead != 0u;
        delta = 1 + select(delta, -delta, swaps);
        f[0] = select(f[0], g[0], swaps);
        for (var j = 1u; j <= DEGREE; j++) {
            g[j - 1u] = reduce(accumulate(mul_wide(f_lead, g[j]), g_lead, f[j]));
            f[j] = select(f[j], g[j], swaps);
        }
    }
    return delta != 0;
}

@compute @workgroup_size(WORKGROUP)
fn sieve(@builtin(global_invocation_id) id: vec3<u32>) {
    if (id.x >= control.tasks) {
        return;
    }
    let pair = control.first_task + id.x;
    let primes = control.arguments[0].x;
    let task = pair / primes;
    let record = 3u * (pair - task * primes);
    p = input[record];
    p_inverse = input[record + 1u];
    radix = input[record + 2u];
    one = reduce(vec2(radix, 0u));
    cursor = input[3u * primes + task];
    for (var i = 0u; i < DEGREE; i++) {
        top[i] = read_number();
    }
    var sum: Polynomial;
    for (var side = 0u; side < 2u; side++) {
        var scale = one;
        for (var left = next(); left > 0u; left--) {
            let base = read_number();
            scale = times(scale, raised(base, read_exponent()));
        }
        var x: Polynomial;
        x[0] = one;
        let count = next();
        for (var i = 0u; i < count; i++) {
            let power = read_power();
            if (i == 0u) {
                x = power;
            } else {
                x = product(x, power);
            }
        }
        for (var i = 0u; i < DEGREE; i++) {
            sum[i] = plus(sum[i], times(scale, x[i]));
        }
    }
    var checksum = 0u;
    for (var i = 0u; i < DEGREE; i++) {
        checksum = mix(checksum, sum[i]);
    }
    if (shares_factor(sum)) {
        report_hit(pair, PASSES);
    }
    finish(pair, loops_still_run(), checksum);
}
