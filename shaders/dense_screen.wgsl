// Dedekind's test for a monic f of degree below TERMS. Take h such that each repeated factor of f modulo p divides
// both h and f/h. Then p divides the index exactly when h shares a factor with (f mod h)/p.
//
// Word i of the input is the place of task i: p, its reciprocal, the number of coefficients, and their digits.

// A polynomial modulo p in `memory`. Its last coefficient is not zero.
struct Poly {
    start: u32,
    length: u32,
}

var<private> memory: array<u32, 4u * TERMS>;
var<private> modulus: Modulus;

fn trimmed(f: Poly) -> Poly {
    var length = f.length;
    while (length > 0u && memory[f.start + max(length, 1u) - 1u] == 0u) {
        length--;
    }
    return Poly(f.start, length);
}

// Copies every `step`-th coefficient to one of the four slots.
fn copied(f: Poly, step: u32, slot: u32) -> Poly {
    var length = 0u;
    for (var i = 0u; i < f.length; i += step) {
        memory[slot * TERMS + length] = memory[f.start + i];
        length++;
    }
    return Poly(slot * TERMS, length);
}

// Reads one digit of each coefficient of the task.
fn loaded(record: u32, digit: u32, slot: u32) -> Poly {
    let length = input[record + 2u];
    for (var i = 0u; i < length; i++) {
        memory[slot * TERMS + i] = input[record + 3u + 2u * i + digit];
    }
    return Poly(slot * TERMS, length);
}

// Divides in place by a monic g. The remainder is left below the quotient, which is returned.
fn divide(f: Poly, g: Poly) -> Poly {
    let degree = g.length - 1u;
    for (var top = f.length; top > degree; top--) {
        let factor = modulus.p - memory[f.start + top - 1u];
        for (var i = 0u; i < degree; i++) {
            let place = f.start + top - g.length + i;
            memory[place] = mul_add_mod(memory[g.start + i], factor, memory[place], modulus);
        }
    }
    return Poly(f.start + degree, max(f.length, degree) - degree);
}

// The monic gcd of a monic f and any g. It overwrites both.
fn gcd(f: Poly, g: Poly) -> Poly {
    var a = f;
    var b = trimmed(g);
    while (b.length > 0u) {
        let inverse = inverse_mod(memory[b.start + b.length - 1u], modulus);
        for (var i = 0u; i < b.length; i++) {
            memory[b.start + i] = mul_add_mod(memory[b.start + i], inverse, 0u, modulus);
        }
        divide(a, b);
        let remainder = trimmed(Poly(a.start, min(a.length, b.length - 1u)));
        a = b;
        b = remainder;
    }
    return a;
}

// The factors whose exponent p divides lie wholly in g = gcd(f, f'), as a p-th power. Divides g by its p-th root.
fn without_wild_root(g: Poly, record: u32) -> Poly {
    var common_part = divide(loaded(record, 0u, 0u), g);
    var power = copied(g, 1u, 2u);
    while (common_part.length > 1u) {
        common_part = copied(gcd(copied(power, 1u, 1u), common_part), 1u, 0u);
        power = divide(power, common_part);
    }
    return divide(g, copied(power, modulus.p, 0u));
}

fn mixed(checksum: u32, f: Poly) -> u32 {
    var result = checksum;
    for (var i = 0u; i < f.length; i++) {
        result = mix(result, memory[f.start + i]);
    }
    return result;
}

@compute @workgroup_size(WORKGROUP)
fn screen(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let task = control.first_task + turn;
    let record = input[task];
    modulus = modulus_at(record);
    let f = loaded(record, 0u, 0u);
    for (var i = 1u; i < f.length; i++) {
        memory[TERMS + i - 1u] = mul_add_mod(memory[i], i, 0u, modulus);
    }
    var h = copied(gcd(f, Poly(TERMS, f.length - 1u)), 1u, 3u);
    if (modulus.p < f.length) {
        h = without_wild_root(h, record);
    }

    // Divide f by h modulo p^2, with the low digits in slot 0 and the high digits in slot 1.
    loaded(record, 0u, 0u);
    loaded(record, 1u, 1u);
    for (var top = f.length; top >= h.length && top > 0u; top--) {
        let factor = vec2(memory[top - 1u], memory[TERMS + top - 1u]);
        for (var i = 0u; i + 1u < h.length; i++) {
            let place = top - h.length + i;
            let product = scale_square(factor, memory[h.start + i], modulus);
            let difference = sub_square(vec2(memory[place], memory[TERMS + place]), product, modulus);
            memory[place] = difference.x;
            memory[TERMS + place] = difference.y;
        }
    }
    let r = trimmed(Poly(TERMS, h.length - 1u));
    let checksum = mixed(mixed(0u, h), r);
    let passes = gcd(h, r).length > 1u;

    // Invocations that run side by side share the driver's loop cap, so no bound on one of them is a guarantee.
    let finished = loops_still_run() == SENTINEL;
    if (passes || !finished) {
        report_hit(task, vec2(select(DECLINED, PASSES, finished), 0u));
    }
    finish(task, SENTINEL, checksum);
}
