// The Fermat-quotient sieve for T^n + a T^m + b, on the table of `quotient_table.wgsl`. With w = n - m, a residue passes
// when m (q(m) + q(a)) + w (q(w) + q(a/b)) - n q(n) = 0 modulo p. A task is a run of consecutive residues for one prime.
// Tables that lie SIDE_BY_SIDE hold the exponents themselves, and the others serve a Farey dissection.

// Two neighbours u/v and u'/v' in the Farey sequence, both equal to k modulo p. Only u' may wrap around.
struct Walk {
    here: vec2<i32>,
    next: vec2<i32>,
}

fn next_fraction(walk: Walk, order: u32) -> Walk {
    // Both numbers are below 2^17, so the added half outweighs any rounding of a float division.
    let t = i32((f32(i32(order) + walk.here.y) + 0.5) / f32(walk.next.y));
    return Walk(walk.next, t * walk.next - walk.here);
}

// A whole number from 1 up to a/b, which is at least 1, and as near to it as a float can tell.
fn most_steps(a: u32, b: u32) -> u32 {
    return u32(i32(clamp(f32(a) / f32(b) * 0.99999, 1.0, 65536.0)));
}

// Descends the Stern-Brocot tree to k/p.
fn start_walk(k: u32, order: u32) -> Walk {
    var r = k;
    var s = p - k;
    var v = 1u;
    var next_v = 1u;
    while (v + next_v <= order) {
        let is_left = r >= s;
        let by_size = most_steps(select(s - 1u, r, is_left), select(max(r, 1u), s, is_left));
        let t = min(by_size, most_steps(order - select(next_v, v, is_left), select(v, next_v, is_left)));
        r -= select(0u, t * s, is_left);
        v += select(0u, t * next_v, is_left);
        s -= select(t * r, 0u, is_left);
        next_v += select(t * v, 0u, is_left);
    }
    let walk = Walk(bitcast<vec2<i32>>(vec2(r, v)), bitcast<vec2<i32>>(vec2(0u - s, next_v)));
    if (r > p / (order + 1u)) {
        return next_fraction(walk, order);
    }
    return walk;
}

// A multiple of p, times the inverse of p modulo 2^32, is its quotient by p. That is known roughly from floats, whose
// errors stay below this for a table of 2^20 entries. The host drops the rare sum that passes by chance.
const SLACK = 256.0;

// A number exactly modulo 2^32, and half of it roughly.
struct Term {
    low: u32,
    rough: f32,
}

fn as_term(x: u32) -> Term {
    return Term(x, f32(i32(x >> 1u)));
}

// x (q(x) + extra), with nothing reduced.
fn term(x: i32, extra: Term, of_two: Term) -> Term {
    let twos = twos_in(u32(abs(x)));
    let of_odd = as_term(word(place_of(u32(abs(x)) >> twos)));
    let low = of_odd.low + twos * of_two.low + extra.low;
    return Term(bitcast<u32>(x) * low, f32(x) * (of_odd.rough + f32(i32(twos)) * of_two.rough + extra.rough));
}

// What stays the same along a run.
struct Run {
    // The slope and the constant of n, then of m.
    lines: vec4<i32>,
    q_a: Term,
    q_ratio: Term,
    of_two: Term,
    order: u32,
    // The largest numerator of a fraction.
    bound: i32,
}

// The sum of the three terms modulo 2^32, and 1 if it may be a multiple of p.
fn test(run: Run, walk: Walk) -> vec2<u32> {
    let n = run.lines.x * walk.here.x + run.lines.y * walk.here.y;
    let m = run.lines.z * walk.here.x + run.lines.w * walk.here.y;
    let whole = term(-n, Term(), run.of_two);
    let middle = term(m, run.q_a, run.of_two);
    let rest = term(n - m, run.q_ratio, run.of_two);
    let sum = whole.low + middle.low + rest.low;
    let error = f32(bitcast<i32>(sum * p_inverse)) - (whole.rough + middle.rough + rest.rough) * (2.0 / f32(p));
    return vec2(sum, u32(abs(error) <= SLACK));
}

fn advanced(run: Run, before: Walk) -> Walk {
    let walk = Walk(before.here + vec2(before.here.y, 0), before.next + vec2(before.next.y, 0));
    if (SIDE_BY_SIDE == 0u && walk.here.x > run.bound) {
        return next_fraction(walk, run.order);
    }
    return walk;
}

@compute @workgroup_size(WORKGROUP)
fn scan_table(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let task = control.first_task + turn;
    let number = take_lane(task);
    let order = control.arguments[1].x;
    let width = min(control.arguments[1].y, p);
    let first = min(number * TABLE_TASK, width);
    let count = min(TABLE_TASK, width - first);
    let lines = bitcast<vec4<i32>>(control.arguments[2]);
    let run = Run(lines, as_term(field(Q_A)), as_term(field(Q_RATIO)), as_term(word(0u)), order, i32(p / (order + 1u)));
    var start = Walk(vec2(bitcast<i32>(field(START) + first), 1), vec2(0, 1));
    if (SIDE_BY_SIDE == 0u) {
        start = start_walk(add_mod(field(START), first), order);
    }
    var walk = start;
    var checksum = 0u;
    var hits = 0u;
    var done = 0u;
    for (; done < count; done++) {
        let outcome = test(run, walk);
        checksum = mix(checksum, outcome.x);
        hits += outcome.y;
        walk = advanced(run, walk);
    }
    // Hits are rare, so a second walk finds them. That keeps branches and atomics out of the first.
    walk = start;
    for (var i = 0u; i < select(0u, count, hits > 0u); i++) {
        if (test(run, walk).y == 1u) {
            report_hit(task, vec2(first + i, 0u));
        }
        walk = advanced(run, walk);
    }
    finish(task, done + loops_still_run(), checksum);
}
