// The kernel for two blocks. It tells whether the sum of two products of powers has a common factor with a monic
// polynomial of degree DEGREE. An invocation takes one task at a group of GROUP odd primes, with the types of one of the
// `group_of_` files. Neighbouring invocations have the same task, and so the same branches.
//
// The input has 3 GROUP words for each group, then where each task starts, then the tasks, which `block_sieve.rs`
// describes. The argument is the number of groups. The arithmetic is that of one of the `residues_` files.
//
// If IS_PLAIN is 1, every number is one integer and only T has an exponent, which leaves less code to go through.
// Long loops test at their end. A software adapter runs a whole body with its lanes off to find that a loop is over.

alias Polynomial = array<Residue, DEGREE>;
alias Sums = array<Sum, 2 * DEGREE>;

var<private> cursor: u32;
// What T^DEGREE is equal to.
var<private> top: Polynomial;

fn times(a: Residue, b: Residue) -> Residue {
    return reduce(accumulate(Sum(), a, b));
}

// ab + c.
fn times_plus(a: Residue, b: Residue, c: Residue) -> Residue {
    return reduce(accumulate(as_sum(c), a, b));
}

fn next() -> u32 {
    cursor++;
    return input[cursor - 1u];
}

fn read_exponent() -> vec2<u32> {
    let low = next();
    return vec2(low, next());
}

fn has_bit(exponent: vec2<u32>, bit: u32) -> bool {
    return ((select(exponent.x, exponent.y, bit >= 32u) >> (bit & 31u)) & 1u) == 1u;
}

// The place of the highest bit of an exponent that is not 0.
fn top_bit(exponent: vec2<u32>) -> u32 {
    return select(firstLeadingBit(exponent.x), 32u + firstLeadingBit(exponent.y), exponent.y != 0u);
}

fn raised(base: Residue, exponent: vec2<u32>) -> Residue {
    var power = base;
    for (var bit = top_bit(exponent); bit > 0u; bit--) {
        power = times(times(power, power), select(one, base, has_bit(exponent, bit - 1u)));
    }
    return power;
}

// An item of a number: an integer of at least one word, after a header.
fn read_item(header: u32) -> Residue {
    var value = Residue();
    var left = header >> FLAG_BITS;
    loop {
        value = append_word(value, next());
        left--;
        continuing { break if left == 0u; }
    }
    return select(value, negated(value), (header & IS_NEGATIVE) != 0u);
}

// Each item starts a summand, or is a power in it.
fn read_number() -> Residue {
    if (IS_PLAIN == 1u) {
        return read_item(next());
    }
    var sum = Residue();
    var term = Residue();
    // Not a `let` of the loop's body: in HLSL, naga puts the test at the top of the next round, where that is gone.
    var header: u32;
    loop {
        header = next();
        let value = read_item(header);
        if ((header & IS_POWER) != 0u) {
            term = times(term, raised(value, read_exponent()));
        } else {
            term = value;
        }
        if ((header & ENDS_SUMMAND) != 0u) {
            sum = times_plus(term, one, sum);
        }
        continuing { break if (header & IS_LAST) != 0u; }
    }
    return sum;
}

// x T + c.
fn shifted(x_in: Polynomial, c: Residue) -> Polynomial {
    var x = x_in;
    let lead = x[DEGREE - 1u];
    var below = c;
    for (var i = 0u; i < DEGREE; i++) {
        let old = x[i];
        x[i] = times_plus(lead, top[i], below);
        below = old;
    }
    return x;
}

// The remainder of a product with this many coefficients, which are not reduced yet.
fn remainder(sums_in: Sums, length: u32) -> Polynomial {
    var sums = sums_in;
    for (var step = 2u * DEGREE - length; step < DEGREE; step++) {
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
    var sums: Sums;
    for (var i = 0u; i < DEGREE; i++) {
        for (var j = 0u; j < DEGREE; j++) {
            sums[i + j] = accumulate(sums[i + j], x[i], y[j]);
        }
    }
    return remainder(sums, 2u * DEGREE - 1u);
}

// x^2, or x^2 T.
fn square(x_in: Polynomial, is_shifted: bool) -> Polynomial {
    var x = x_in;
    var sums: Sums;
    for (var i = 0u; i < DEGREE; i++) {
        for (var j = 0u; j < DEGREE; j++) {
            if (j <= i) {
                sums[i + j] = accumulate(sums[i + j], select(doubled(x[i]), x[i], i == j), x[j]);
            }
        }
    }
    var below = Sum();
    for (var i = 0u; i < 2u * DEGREE; i++) {
        let own = sums[i];
        if (is_shifted) {
            sums[i] = below;
        }
        below = own;
    }
    return remainder(sums, 2u * DEGREE);
}

// A base with no coefficients is T.
fn read_power() -> Polynomial {
    let count = next();
    var base: Polynomial;
    base[0] = one;
    var power = shifted(base, Residue());
    base[0] = Residue();
    var left = count;
    loop {
        if (left > 0u) {
            base = shifted(base, read_number());
            power = base;
            left--;
        }
        continuing { break if left == 0u; }
    }
    let exponent = read_exponent();
    // T has a loop of its own, since a software adapter works through both sides of every branch.
    for (var bit = select(0u, top_bit(exponent), count == 0u); bit > 0u; bit--) {
        power = square(power, has_bit(exponent, bit - 1u));
    }
    if (IS_PLAIN == 0u) {
        for (var bit = select(top_bit(exponent), 0u, count == 0u); bit > 0u; bit--) {
            power = square(power, false);
            if (has_bit(exponent, bit - 1u)) {
                power = product(power, base);
            }
        }
    }
    return power;
}

fn read_product() -> Polynomial {
    var x: Polynomial;
    x[0] = one;
    var left = next();
    loop {
        if (left > 0u) {
            let base = read_number();
            x[0] = times(x[0], raised(base, read_exponent()));
            left--;
        }
        continuing { break if left == 0u; }
    }
    left = next();
    loop {
        if (left > 0u) {
            x = product(x, read_power());
            left--;
        }
        continuing { break if left == 0u; }
    }
    return x;
}

// By the division steps of Bernstein and Yang on the reversed polynomials. `delta` ends as twice the degree of the gcd.
fn shares_factor(x_in: Polynomial) -> Flags {
    var x = x_in;
    var f: array<Residue, DEGREE + 1>;
    var g: array<Residue, DEGREE + 1>;
    f[0] = one;
    for (var i = 0u; i < DEGREE; i++) {
        f[DEGREE - i] = negated(top[i]);
        g[DEGREE - 1u - i] = x[i];
    }
    var delta = Integers(1i);
    for (var step = 1u; step < 2u * DEGREE; step++) {
        let f_lead = f[0];
        let g_lead = negated(g[0]);
        let swaps = (delta > Integers(0i)) & (g_lead != Residue());
        delta = 1 + select(delta, -delta, swaps);
        f[0] = select(f[0], g[0], swaps);
        for (var j = 1u; j <= DEGREE; j++) {
            g[j - 1u] = reduce(accumulate(accumulate(Sum(), f_lead, g[j]), g_lead, f[j]));
            f[j] = select(f[j], g[j], swaps);
        }
    }
    return delta != Integers(0i);
}

@compute @workgroup_size(WORKGROUP)
fn sieve(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let invocation = control.first_task + turn;
    let groups = control.arguments[0].x;
    let task = invocation / groups;
    take_primes(3u * GROUP * (invocation - task * groups));
    cursor = input[3u * GROUP * groups + task];
    // Reading into the top entry and rotating keeps every index fixed.
    var left = next();
    loop {
        for (var i = 1u; i < DEGREE; i++) {
            top[i - 1u] = top[i];
        }
        top[DEGREE - 1u] = read_number();
        left--;
        continuing { break if left == 0u; }
    }
    var sum: Polynomial;
    left = next();
    loop {
        var x = read_product();
        for (var i = 0u; i < DEGREE; i++) {
            sum[i] = times_plus(x[i], one, sum[i]);
        }
        left--;
        continuing { break if left == 0u; }
    }
    var checksums = Words(0u);
    for (var i = 0u; i < DEGREE; i++) {
        checksums = mix_each(checksums, canonical(sum[i]));
    }
    let passed = as_bits(shares_factor(sum));
    if (passed != 0u) {
        report_hit(invocation, vec2(passed, 0u));
    }
    finish(invocation, loops_still_run(), joint_checksum(checksums));
}
