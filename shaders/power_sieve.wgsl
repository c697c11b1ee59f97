// The sieve for families in c^n. A task is one prime: it solves sum (slope j + constant) q(base) = 0 for j.
//
// The input has (base, slope, constant) for each term, then (p, reciprocal, first j modulo p) for each prime.
// The arguments are the number of terms and the width of the window.

fn add_multiple(sum: u32, q: u32, weight: i32, m: Modulus) -> u32 {
    return mul_add_mod(select(q, sub_mod(0u, q, m), weight < 0), u32(abs(weight)), sum, m);
}

@compute @workgroup_size(WORKGROUP)
fn sieve(@builtin(global_invocation_id) id: vec3<u32>) {
    if (id.x >= control.tasks) {
        return;
    }
    let task = control.first_task + id.x;
    let terms = control.arguments[0].x;
    let record = 3u * (terms + task);
    let m = modulus_at(record);
    var slope = 0u;
    var constant = 0u;
    for (var term = 0u; term < 3u * terms; term += 3u) {
        let digits = mul_div(1u, input[term], 0u, m);
        var q = fermat_quotient(digits.x, m);
        if (digits.y != 0u) {
            // q(x + kp) = q(x) - k/x.
            q = mul_add_mod(m.p - inverse_mod(digits.x, m), digits.y, q, m);
        }
        slope = add_multiple(slope, q, bitcast<i32>(input[term + 1u]), m);
        constant = add_multiple(constant, q, bitcast<i32>(input[term + 2u]), m);
    }
    let solution = mul_add_mod(inverse_mod(slope, m), m.p - constant, 0u, m);
    let offset = sub_mod(solution, input[record + 2u], m);
    if (select(offset < control.arguments[0].y, constant == 0u, slope == 0u)) {
        report_hit(task, select(offset, EVERY_OFFSET, slope == 0u));
    }
    finish(task, loops_still_run(), mix(mix(mix(0u, slope), constant), solution));
}
