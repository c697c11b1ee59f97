// The Fermat-quotient sieve for T^n + a T^m + b, on the table of `quotient_table.wgsl`. With w = n - m, a residue passes
// when m (q(m) + q(a)) + w (q(w) + q(a/b)) - n q(n) = 0 modulo p. A task is a run of consecutive residues for one prime.
// Tables that lie SIDE_BY_SIDE hold the exponents themselves, and the others serve a Farey dissection.

// Two neighbours u/v and u'/v' in the Farey sequence, both equal to k modulo p. Only u' may wrap around.
struct Walk {
    here: vec2<i32>,
    next: vec2<i32>,
}

fn next_fraction(walk: Walk, order: u32) -> Walk {
    // Both numbers are below 2^16, so the added half outweighs any rounding of a float division.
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

@compute @workgroup_size(WORKGROUP)
fn scan_table(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let task = control.first_task + turn;
    let run = take_lane(task);
    let order = control.arguments[1].x;
    let width = min(control.arguments[1].y, p);
    let lines = bitcast<vec4<i32>>(control.arguments[2]);
    let first = min(run * TABLE_TASK, width);
    let count = min(TABLE_TASK, width - first);
    let q_a = as_term(field(Q_A));
    let q_ratio = as_term(field(Q_RATIO));
    let of_two = as_term(word(0u));
    let scale = 2.0 / f32(p);

    var walk = Walk(vec2(bitcast<i32>(field(START) + first), 1), vec2(0, 1));
    var bound = 0x7fffffff;
    if (SIDE_BY_SIDE == 0u) {
        walk = start_walk(add_mod(field(START), first), order);
        bound = i32(p / (order + 1u));
    }
    var checksum = 0u;
    var done = 0u;
    while (done < count) {
        // Hits wait in a mask, which keeps branches and atomics out of the inner loop.
        let base = done;
        let end = min(count, base + 32u);
        var hits = 0u;
        for (; done < end; done++) {
            let n = lines.x * walk.here.x + lines.y * walk.here.y;
            let m = lines.z * walk.here.x + lines.w * walk.here.y;
            let whole = term(-n, Term(), of_two);
            let middle = term(m, q_a, of_two);
            let rest = term(n - m, q_ratio, of_two);
            let sum = whole.low + middle.low + rest.low;
            let error = f32(bitcast<i32>(sum * p_inverse)) - (whole.rough + middle.rough + rest.rough) * scale;
            checksum = mix(checksum, sum);
            hits |= u32(abs(error) <= SLACK) << (done - base);
            walk.here.x += walk.here.y;
            walk.next.x += walk.next.y;
            if (SIDE_BY_SIDE == 0u && walk.here.x > bound) {
                walk = next_fraction(walk, order);
            }
        }
        for (; hits != 0u; hits &= hits - 1u) {
            report_hit(task, vec2(first + base + firstTrailingBit(hits), 0u));
        }
    }
    finish(task, done + loops_still_run(), checksum);
}
