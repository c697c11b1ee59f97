// The Fermat-quotient sieve for T^n + a T^m + b. With w = n - m and H(x) = x q(x), a residue passes when
// H(m) + m q(a) + H(w) + w q(a/b) = H(n) modulo p. A task is a run of consecutive residues for one prime.
//
// The input has RECORD words for each prime, then the small primes. The scratch starts with a factor of each table
// entry, from the host. Then it has, for each prime, the quotients of the small primes and one or three planes of terms.

struct Job {
    primes: u32,
    tasks_per_prime: u32,
    // The last entry of a plane.
    size: u32,
    small_primes: u32,
    // The distance between planes; 0 if q(a) = q(b) = 0, when one plane serves for all three terms.
    plane: u32,
    scratch_per_prime: u32,
    // The order of the Farey dissection; 0 if the table holds the exponents themselves.
    order: u32,
    // (slope, constant)
    n: vec2<i32>,
    m: vec2<i32>,
}

fn job() -> Job {
    let a = control.arguments;
    let lines = bitcast<vec4<i32>>(a[2]);
    return Job(a[0].x, a[0].y, a[0].z, a[0].w, a[1].x, a[1].y, a[1].z, lines.xy, lines.zw);
}

fn scratch_of(prime: u32, job: Job) -> u32 {
    return job.size + 1u + prime * job.scratch_per_prime;
}

@compute @workgroup_size(WORKGROUP)
fn fill_primes(@builtin(global_invocation_id) id: vec3<u32>) {
    let job = job();
    let prime = id.x / job.small_primes;
    let small = id.x % job.small_primes;
    if (prime < job.primes) {
        let q = fermat_quotient(input[job.primes * RECORD + small], modulus_at(prime * RECORD));
        write_scratch(scratch_of(prime, job) + small, q);
        atomicAdd(&report.work, loops_still_run());
    }
}

@compute @workgroup_size(WORKGROUP)
fn fill_planes(@builtin(global_invocation_id) id: vec3<u32>) {
    let job = job();
    let blocks = job.size / TABLE_RUN + 1u;
    let prime = id.x / blocks;
    if (prime >= job.primes) {
        return;
    }
    let m = modulus_at(prime * RECORD);
    let q_a = input[prime * RECORD + Q_A];
    let q_ratio = input[prime * RECORD + Q_RATIO];
    let quotients = scratch_of(prime, job);
    let q_two = select(0u, read_scratch(quotients), job.small_primes > 0u);
    for (var x = id.x % blocks; x <= job.size; x += blocks) {
        // Taking the twos at once shortens the longest chain among neighbours, for which all of them wait.
        let twos = countTrailingZeros(max(x, 1u));
        var q = mul_add_mod(q_two, twos, 0u, m);
        for (var rest = x >> twos; rest > 1u;) {
            // The number of a prime factor, and the cofactor.
            let factor = read_scratch(rest);
            let is_prime = factor >= PRIME_FLAG;
            q = add_mod(q, read_scratch(quotients + select(factor >> COFACTOR_BITS, factor - PRIME_FLAG, is_prime)), m);
            rest = select(factor & ((1u << COFACTOR_BITS) - 1u), 1u, is_prime);
        }
        let place = quotients + job.small_primes + x;
        let h = mul_add_mod(q, x, 0u, m);
        write_scratch(place, h);
        if (job.plane != 0u) {
            write_scratch(place + job.plane, mul_add_mod(q_a, x, h, m));
            write_scratch(place + 2u * job.plane, mul_add_mod(q_ratio, x, h, m));
        }
    }
    atomicAdd(&report.work, loops_still_run());
}

// Every term is an odd function of its exponent.
fn term(plane: u32, x: i32, m: Modulus) -> u32 {
    let value = read_scratch(plane + u32(abs(x)));
    return select(value, sub_mod(0u, value, m), x < 0);
}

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

fn start_walk(k: u32, p: u32, order: u32) -> Walk {
    var r = k;
    var s = p - k;
    var v = 1u;
    var next_v = 1u;
    while (v + next_v <= order) {
        if (r >= s) {
            let t = min(r / s, (order - v) / next_v);
            r -= t * s;
            v += t * next_v;
        } else {
            let t = min(select((s - 1u) / max(r, 1u), order, r == 0u), (order - next_v) / v);
            s -= t * r;
            next_v += t * v;
        }
    }
    let walk = Walk(bitcast<vec2<i32>>(vec2(r, v)), bitcast<vec2<i32>>(vec2(0u - s, next_v)));
    if (r > p / (order + 1u)) {
        return next_fraction(walk, order);
    }
    return walk;
}

@compute @workgroup_size(WORKGROUP)
fn scan_table(@builtin(global_invocation_id) id: vec3<u32>) {
    if (id.x >= control.tasks) {
        return;
    }
    let job = job();
    let task = control.first_task + id.x;
    let prime = task / job.tasks_per_prime;
    let m = modulus_at(prime * RECORD);
    let width = input[prime * RECORD + WIDTH];
    let first = min(task % job.tasks_per_prime * TABLE_TASK, width);
    let count = min(TABLE_TASK, width - first);
    let planes = scratch_of(prime, job) + job.small_primes;

    let start = input[prime * RECORD + START];
    var walk = Walk(vec2(bitcast<i32>(start + first), 1), vec2(0, 1));
    var bound = 0x7fffffff;
    if (job.order != 0u) {
        walk = start_walk(add_mod(start, first, m), m.p, job.order);
        bound = i32(m.p / (job.order + 1u));
    }
    var checksum = 0u;
    var done = 0u;
    while (done < count) {
        // Hits wait in a mask, which keeps branches and atomics out of the inner loop.
        let base = done;
        let end = min(count, base + 32u);
        var hits = 0u;
        for (; done < end; done++) {
            let of_n = job.n.x * walk.here.x + job.n.y * walk.here.y;
            let of_m = job.m.x * walk.here.x + job.m.y * walk.here.y;
            let parts = add_mod(term(planes + job.plane, of_m, m), term(planes + 2u * job.plane, of_n - of_m, m), m);
            let residue = sub_mod(parts, term(planes, of_n, m), m);
            checksum = mix(checksum, residue);
            hits |= u32(residue == 0u) << (done - base);
            walk.here.x += walk.here.y;
            walk.next.x += walk.next.y;
            if (walk.here.x > bound) {
                walk = next_fraction(walk, job.order);
            }
        }
        for (; hits != 0u; hits &= hits - 1u) {
            report_hit(task, first + base + firstTrailingBit(hits));
        }
    }
    finish(task, done + loops_still_run(), checksum);
}

// For windows that no table of a sensible size can serve: three modular powers for each residue.
@compute @workgroup_size(WORKGROUP)
fn scan_direct(@builtin(global_invocation_id) id: vec3<u32>) {
    if (id.x >= control.tasks) {
        return;
    }
    let job = job();
    let task = control.first_task + id.x;
    let record = task / job.tasks_per_prime * RECORD;
    let m = modulus_at(record);
    let first = min(task % job.tasks_per_prime * DIRECT_TASK, input[record + WIDTH]);
    let count = min(DIRECT_TASK, input[record + WIDTH] - first);
    var checksum = 0u;
    var done = 0u;
    for (; done < count; done++) {
        let of_n = mul_add_mod(input[record + LINES], first + done, input[record + LINES + 1u], m);
        let of_m = mul_add_mod(input[record + LINES + 2u], first + done, input[record + LINES + 3u], m);
        let distance = max(of_n, of_m) - min(of_n, of_m);
        let rest = add_mod(fermat_quotient(distance, m), input[record + Q_RATIO], m);
        var residue = mul_add_mod(add_mod(fermat_quotient(of_m, m), input[record + Q_A], m), of_m, 0u, m);
        residue = mul_add_mod(rest, sub_mod(of_n, of_m, m), residue, m);
        residue = mul_add_mod(fermat_quotient(of_n, m), m.p - of_n, residue, m);
        checksum = mix(checksum, residue);
        if (residue == 0u) {
            report_hit(task, first + done);
        }
    }
    finish(task, done + loops_still_run(), checksum);
}
