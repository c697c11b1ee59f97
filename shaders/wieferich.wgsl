// Wieferich's quotient of a monic f: the norm of f(T^p)/p modulo (p, f). A task is one prime and one f.
//
// The input starts with the places of the DEGREE lower coefficients of each f. METHOD says how they are treated.

alias Element = array<Square, DEGREE>;

var<private> coefficients: Element;

fn has_negative_constant() -> bool {
    return input[input[subtask * DEGREE]] % 2u == 1u;
}

// For T + c: (c - c^p)/p, as p is odd.
fn of_binomial() -> Digit {
    let c = coefficients[0];
    if (METHOD == DOUBLING) {
        let doubled = power_of_two(p);
        return choose(sub(c, doubled), add(c, doubled), has_negative_constant()).high;
    }
    return sub(c, power(c, p)).high;
}

// For T^2 + cT + Q with Q = 1 or -1: Q ((V_p + c)/p)^2, where V_j is the trace of the j-th power of a root.
fn of_unit() -> Digit {
    let c = coefficients[DEGREE - 1u];
    let trace = sub(Square(), c);
    let two = add(one, one);
    let minus_two = sub(Square(), two);
    let is_negative = has_negative_constant();
    // V_j and V_(j+1), for j the leading bits of p.
    var here = two;
    var next = trace;
    var is_odd = false;
    for (var bit = highest_bit(p) + 1u; bit > 0u; bit--) {
        let is_set = has_bit(p, bit - 1u);
        // V_(2j+1) = V_j V_(j+1) - V_1 Q^j, and V_2i = V_i^2 - 2 Q^i for i = j or j + 1.
        let odd = sub(mul(here, next), choose(trace, c, is_negative && is_odd));
        let even = sub(square(choose(here, next, is_set)), choose(two, minus_two, is_negative && is_odd != is_set));
        here = choose(even, odd, is_set);
        next = choose(odd, even, is_set);
        is_odd = is_set;
    }
    let root = sub(here, trace).high;
    return mul_mod(mul_mod(root, root), coefficients[0].low);
}

var<private> element: Element;

fn multiply_by_variable() {
    let top = element[DEGREE - 1u];
    var below = Square();
    for (var i = 0u; i < DEGREE; i++) {
        let before = element[i];
        element[i] = below;
        if (!is_zero(coefficients[i].low | coefficients[i].high)) {
            element[i] = sub(below, mul(top, coefficients[i]));
        }
        below = before;
    }
}

// By Horner's rule.
fn multiply_by(other: Element) {
    var x = element;
    var y = other;
    element = Element();
    for (var i = DEGREE; i > 0u; i--) {
        for (var j = 0u; j < DEGREE; j++) {
            element[j] = add(element[j], mul(x[i - 1u], y[j]));
        }
        if (i > 1u) {
            multiply_by_variable();
        }
    }
}

// The norm modulo p, by the recurrence of Faddeev and LeVerrier without its divisions. Elements are kept times f',
// since the trace of x is the top coefficient of x f' (Euler).
fn norm(x: Element) -> Digit {
    var slope: Element;
    for (var i = 1u; i < DEGREE; i++) {
        slope[i - 1u].low = mul_mod(small(i).low, coefficients[i].low);
    }
    slope[DEGREE - 1u] = small(DEGREE);
    element = slope;
    var trace = Digit();
    var factorial = sub_mod(Digit(), one.low);
    for (var k = 1u; k <= DEGREE; k++) {
        multiply_by(x);
        trace = element[DEGREE - 1u].low;
        let scale = small(k).low;
        for (var i = 0u; i < DEGREE; i++) {
            element[i].low = sub_mod(mul_mod(element[i].low, scale), mul_mod(slope[i].low, trace));
        }
        factorial = mul_mod(factorial, sub_mod(Digit(), scale));
    }
    return mul_mod(trace, inverse_mod(factorial));
}

fn of_any() -> Digit {
    element[0] = one;
    for (var bit = highest_bit(p) + 1u; bit > 0u; bit--) {
        multiply_by(element);
        if (has_bit(p, bit - 1u)) {
            multiply_by_variable();
        }
    }
    let frobenius = element;
    for (var i = DEGREE; i > 0u; i--) {
        if (i < DEGREE) {
            multiply_by(frobenius);
        }
        element[0] = add(element[0], coefficients[i - 1u]);
    }
    for (var i = 0u; i < DEGREE; i++) {
        element[i] = Square(element[i].high, Digit());
    }
    return norm(element);
}

@compute @workgroup_size(WORKGROUP)
fn sieve(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!take_task(id)) {
        return;
    }
    for (var i = 0u; i < DEGREE; i++) {
        coefficients[i] = number_at(input[subtask * DEGREE + i]);
    }
    var quotient: Digit;
    if (DEGREE == 1u) {
        quotient = of_binomial();
    } else if (METHOD == LUCAS) {
        quotient = of_unit();
    } else {
        quotient = of_any();
    }
    if (is_zero(quotient)) {
        report_hit(task, vec2(0u));
    }
    let words = words_of(plain(quotient));
    finish_task(words, mix_words(0u, words));
}
