// The sieve for families in c^n. A task is one prime: it solves sum (slope j + constant) q(base) = 0 for j.
//
// The input starts with the place of the first exponent, and for each term the places of its base, slope and
// constant. The arguments are the width of the window and the number of terms.

@compute @workgroup_size(WORKGROUP)
fn sieve(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!take_task(id)) {
        return;
    }
    let exponent = minus(p, small_digit(1u));
    var slope = Digit();
    var constant = Digit();
    var is_known = true;
    for (var term = 1u; term < 3u * control.arguments[2].z; term += 3u) {
        let base = input[term];
        var excess: Square;
        if (input[base] == 4u && input[base + 1u] == 2u) {
            excess = sub(power_of_two(exponent), one);
        } else {
            excess = sub(power(number_at(base), exponent), one);
        }
        // By Fermat the low digit is 0 unless p divides the base.
        is_known &= is_zero(excess.low);
        slope = add_mod(slope, mul_mod(excess.high, number_at(input[term + 1u]).low));
        constant = add_mod(constant, mul_mod(excess.high, number_at(input[term + 2u]).low));
    }
    slope = select(Digit(), slope, is_known);
    constant = select(Digit(), plain(constant), is_known);
    let solution = mul_mod(inverse_mod(slope), sub_mod(Digit(), constant));
    let offset = words_of(sub_mod(solution, plain(number_at(input[0]).low)));
    let count = control.arguments[2].xy;
    let is_inside = select(offset.y < count.y, offset.x < count.x, offset.y == count.y);
    if (select(is_inside, is_zero(constant), is_zero(slope))) {
        report_hit(task, select(offset, vec2(select(UNKNOWN_OFFSETS, EVERY_OFFSET, is_known), ~0u), is_zero(slope)));
    }
    let a = words_of(plain(slope));
    let b = words_of(constant);
    let sum = vec2(a.x + b.x, a.y + b.y + u32(a.x > ~b.x));
    finish_task(sum, mix_words(mix_words(mix_words(0u, a), b), words_of(solution)));
}
