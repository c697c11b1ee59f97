// Tests f(r) = 0 modulo p^2 and f'(r) = 0 modulo p, for a sparse f of any degree.
//
// Word i of the input is the place of task i: p, its reciprocal, r and the number of terms. Each term follows as
// the two digits of its coefficient, its exponent modulo p, whether the exponent is positive, and the two words of
// the exponent less 1.

@compute @workgroup_size(WORKGROUP)
fn screen(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let task = control.first_task + turn;
    let record = input[task];
    let m = modulus_at(record);
    let root = input[record + 2u];
    var negated = vec2(0u);
    var slope = 0u;
    for (var i = 0u; i < input[record + 3u]; i++) {
        let term = record + 4u + 6u * i;
        let low = input[term + 4u];
        let high = input[term + 5u];
        var power = raise(vec2(1u, 0u), root, high, 32u - countLeadingZeros(high), m);
        power = raise(power, root, low, select(32u, 32u - countLeadingZeros(low), high == 0u), m);
        let lowered = mul_square(power, vec2(input[term], input[term + 1u]), m);
        slope = mul_add_mod(lowered.x, input[term + 2u], slope, m);
        negated = sub_square(negated, scale_square(lowered, select(1u, root, input[term + 3u] == 1u), m), m);
    }
    let value = sub_square(vec2(0u), negated, m);
    if (all(value == vec2(0u)) && slope == 0u) {
        report_hit(task, vec2(PASSES, 0u));
    }
    finish(task, loops_still_run(), mix(mix(mix(0u, value.x), value.y), slope));
}
