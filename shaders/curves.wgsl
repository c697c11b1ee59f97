// The elliptic curve method, one curve in each invocation. The host writes both stages as steps of the form
// target = (a ± b)(c ± d)/R modulo n, with R = 2^(32 WORDS). The registers of those steps live in the scratch, so an
// invocation holds only n, two factors and their product.
//
// The input begins with two words for each step. Then each task has its n, -1/n modulo 2^32, and two words for each of
// the first INPUTS registers. The arguments are the place of the first task, and the register of the result. A pass
// that takes steps has the first and the end of them as its own.

alias Number = array<u32, WORDS>;

var<private> modulus: Number;
var<private> minus_inverse: u32;

fn record() -> u32 {
    return control.arguments[0].x + (control.first_task + turn) * (WORDS + 1u + 2u * INPUTS);
}

fn read_modulus() {
    for (var i = 0u; i < WORDS; i++) {
        modulus[i] = input[record() + i];
    }
    minus_inverse = input[record() + WORDS];
}

// Neighbouring invocations have neighbouring words.
fn place_of(slot: u32, word: u32) -> u32 {
    return (slot * WORDS + word) * control.invocations + turn;
}

fn load(slot: u32) -> Number {
    var x: Number;
    for (var i = 0u; i < WORDS; i++) {
        x[i] = read_scratch(place_of(slot, i));
    }
    return x;
}

// The low word of a + b + carry, and the next carry.
fn add_words(a: u32, b: u32, carry: u32) -> vec2<u32> {
    let partial = a + b;
    let sum = partial + carry;
    return vec2(sum, u32(partial < a) + u32(sum < partial));
}

// x - y, plus the modulus if that is negative. `top` is one more bit of x.
fn subtract(x: Number, top: u32, y: Number) -> Number {
    var left = x;
    var right = y;
    var step = vec2(0u, 1u);
    for (var i = 0u; i < WORDS; i++) {
        step = add_words(left[i], ~right[i], step.y);
        left[i] = step.x;
    }
    let mask = select(0u, 0xffffffffu, step.y + top == 0u);
    step.y = 0u;
    for (var i = 0u; i < WORDS; i++) {
        step = add_words(left[i], modulus[i] & mask, step.y);
        left[i] = step.x;
    }
    return left;
}

// A code has two registers of a byte each, and then its kind. All invocations have the same one.
fn operand(code: u32) -> Number {
    var x = load(code & 0xffu);
    let kind = (code >> 16u) & 0xffu;
    if (kind == PLAIN) {
        return x;
    }
    var y = load((code >> 8u) & 0xffu);
    var step = vec2(0u);
    if (kind == SUM) {
        for (var i = 0u; i < WORDS; i++) {
            step = add_words(x[i], y[i], step.y);
            x[i] = step.x;
        }
        y = modulus;
    }
    return subtract(x, step.y, y);
}

// ab + c + d, which fits two words.
fn multiply_add(a: u32, b: u32, c: u32, d: u32) -> vec2<u32> {
    let product = mul_wide(a, b);
    let low = add_words(product.x, c, d);
    return vec2(low.x, product.y + low.y);
}

// xy/R, by Montgomery's method. The words of x move down, so that no index depends on the round.
fn multiply(first: Number, second: Number) -> Number {
    var x = first;
    var y = second;
    var sum: Number;
    var top = 0u;
    for (var row = 0u; row < WORDS; row++) {
        let digit = x[0];
        var own = multiply_add(digit, y[0], sum[0], 0u);
        let quotient = own.x * minus_inverse;
        var reduced = multiply_add(quotient, modulus[0], own.x, 0u);
        for (var i = 1u; i < WORDS; i++) {
            own = multiply_add(digit, y[i], sum[i], own.y);
            reduced = multiply_add(quotient, modulus[i], own.x, reduced.y);
            sum[i - 1u] = reduced.x;
            x[i - 1u] = x[i];
        }
        let last = add_words(own.y, reduced.y, top);
        sum[WORDS - 1u] = last.x;
        top = last.y;
    }
    return subtract(sum, top, modulus);
}

@compute @workgroup_size(WORKGROUP)
fn start(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    for (var slot = 0u; slot < INPUTS; slot++) {
        for (var i = 0u; i < WORDS; i++) {
            let word = input[record() + WORDS + 1u + 2u * slot + min(i, 1u)];
            write_scratch(place_of(slot, i), select(0u, word, i < 2u));
        }
    }
    account(loops_still_run());
}

@compute @workgroup_size(WORKGROUP)
fn take_steps(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    read_modulus();
    for (var step = control.own.x; step < control.own.y; step++) {
        let code = input[2u * step];
        var product = multiply(operand(code), operand(input[2u * step + 1u]));
        for (var i = 0u; i < WORDS; i++) {
            write_scratch(place_of(code >> 24u, i), product[i]);
        }
    }
    account(loops_still_run());
}

// The gcd with the modulus, by Stein's algorithm in a fixed number of steps. Each takes a bit off x or y, and y is odd.
fn common_divisor(residue: Number) -> Number {
    var x = residue;
    var y = modulus;
    for (var bit = 0u; bit < 64u * WORDS; bit++) {
        let odd_mask = 0u - (x[0] & 1u);
        var difference: Number;
        var step = vec2(0u, 1u);
        for (var i = 0u; i < WORDS; i++) {
            step = add_words(x[i], ~(y[i] & odd_mask), step.y);
            difference[i] = step.x;
        }
        // If x was the smaller, it takes the place of y, and the difference is negated.
        let swap_mask = step.y - 1u;
        step.y = swap_mask & 1u;
        for (var i = 0u; i < WORDS; i++) {
            y[i] ^= (x[i] ^ y[i]) & swap_mask;
            step = add_words(difference[i] ^ swap_mask, 0u, step.y);
            difference[i] = step.x;
        }
        for (var i = 1u; i < WORDS; i++) {
            x[i - 1u] = (difference[i - 1u] >> 1u) | (difference[i] << 31u);
        }
        x[WORDS - 1u] = difference[WORDS - 1u] >> 1u;
    }
    return y;
}

// Reports each word of a proper divisor that is not 0, with its place.
@compute @workgroup_size(WORKGROUP)
fn conclude(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    read_modulus();
    var result = load(control.arguments[0].y);
    var divisor = common_divisor(result);
    var checksum = 0u;
    var any_of_result = 0u;
    var above_one = 0u;
    for (var i = 0u; i < WORDS; i++) {
        checksum = mix(checksum, result[i]);
        any_of_result |= result[i];
        above_one |= divisor[i] ^ u32(i == 0u);
    }
    let task = control.first_task + turn;
    for (var i = 0u; i < WORDS; i++) {
        if (any_of_result != 0u && above_one != 0u && divisor[i] != 0u) {
            report_hit(task, vec2(divisor[i], i));
        }
    }
    finish(task, loops_still_run(), checksum);
}
