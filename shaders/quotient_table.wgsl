// The Fermat quotients of 2 and of the odd numbers, for many narrow primes.
//
// Only the primes l up to the root of p take a modular power. Above that each pass doubles the table: a composite is
// one addition, and with p = k l + r and |r| <= l/2 a prime has q(l) = q(r) - q(k) + 1/r.
//
// If the tables are SIDE_BY_SIDE, neighbouring invocations have neighbouring primes, take the same steps and read
// neighbouring words. Otherwise they have one prime, whose table stays in the cache however it is read.
//
// The input has a row for each field of the primes.

var<private> lane: u32;
// The place of the prime's first word in the scratch, and the distance to the next.
var<private> origin: u32;
var<private> stride: u32;

fn prime_count() -> u32 {
    return control.arguments[0].x;
}

fn table_size() -> u32 {
    return control.arguments[0].y;
}

// The composites that one invocation fills by additions.
fn composite_run() -> u32 {
    return control.arguments[3].x;
}

fn small_prime(number: u32) -> u32 {
    return read_table(control.arguments[0].z + number);
}

fn field(row: u32) -> u32 {
    return input[row * prime_count() + lane];
}

fn radix() -> Square {
    return Square(field(RADIX), field(RADIX + 1u));
}

// Takes the prime of a task or an invocation, and returns its number among the `own.x` of that prime.
fn take_lane(number: u32) -> u32 {
    let divisor = select(control.own.x, prime_count(), SIDE_BY_SIDE == 1u);
    let quotient = number / divisor;
    let rest = number - quotient * divisor;
    lane = select(quotient, rest, SIDE_BY_SIDE == 1u);
    origin = select(lane * control.arguments[0].w, lane, SIDE_BY_SIDE == 1u);
    stride = select(1u, prime_count(), SIDE_BY_SIDE == 1u);
    take_modulus(field(PRIME));
    return select(rest, quotient, SIDE_BY_SIDE == 1u);
}

fn word(place: u32) -> u32 {
    return read_scratch(origin + place * stride);
}

fn set_word(place: u32, value: u32) {
    write_scratch(origin + place * stride, value);
}

// Word 0 is q(2).
fn place_of(odd: u32) -> u32 {
    return (odd + 1u) / 2u;
}

// The exponent of 2 in a number below 2^31, read from a float. It is 0 for 0.
fn twos_in(x: u32) -> u32 {
    return max(bitcast<u32>(f32(i32(x & (0u - x)))) >> 23u, 127u) - 127u;
}

// q(x), given q(2) R.
fn quotient(x: u32, of_two: u32) -> u32 {
    let twos = twos_in(x);
    return add_mod(word(place_of(x >> twos)), mul_mod(of_two, twos));
}

// Fills the first `own.y` primes. An invocation takes two, since independent products overlap.
@compute @workgroup_size(WORKGROUP)
fn fill_by_powers(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let first = 2u * take_lane(turn);
    let l = vec2(small_prime(first), small_prime(min(first + 1u, control.own.y - 1u)));
    let radix = radix();
    take_prime_and_radix(p, radix);
    let windows = array(window_of(mul(Square(l.x, 0u), radix)), window_of(mul(Square(l.y, 0u), radix)));
    var bit = highest_bit(p) & ~1u;
    var x = factor(windows[0], p - 1u, bit);
    var y = factor(windows[1], p - 1u, bit);
    while (bit > 0u) {
        bit -= 2u;
        x = square(x);
        y = square(y);
        x = square(x);
        y = square(y);
        x = mul(x, factor(windows[0], p - 1u, bit));
        y = mul(y, factor(windows[1], p - 1u, bit));
    }
    set_word(select(place_of(l.x), 0u, l.x == 2u), plain(sub(x, one).high));
    set_word(select(place_of(l.y), 0u, l.y == 2u), plain(sub(y, one).high));
    account(loops_still_run());
}

// Fills the other entries up to `own.y`. An invocation takes a run of them, each from all its prime factors.
@compute @workgroup_size(WORKGROUP)
fn fill_by_factors(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let first = TABLE_RUN * take_lane(turn) + 1u;
    for (var x = first; x <= min(first + TABLE_RUN - 1u, control.own.y); x += 2u) {
        var factors = factors_of(x);
        // A prime is filled already, and others may be reading it.
        let is_prime = x > 1u && factors.y == 1u;
        var q = select(word(place_of(factors.x)), 0u, x == 1u);
        while (factors.y > 1u) {
            factors = factors_of(factors.y);
            q = add_mod(q, word(place_of(factors.x)));
        }
        if (!is_prime) {
            set_word(place_of(x), q);
        }
    }
    account(loops_still_run());
}

// Fills a run of the odd composites above `own.y`, after skipping some runs, and up to `end`. Their factors are at most
// a third of them.
fn add_factors(skipped: u32, end: u32) {
    let first = ((control.own.y + 1u) | 1u) + 2u * composite_run() * skipped;
    for (var x = first; end > 0u && x <= min(first + 2u * composite_run() - 1u, end); x += 2u) {
        let factors = factors_of(x);
        if (factors.y > 1u) {
            set_word(place_of(x), add_mod(word(place_of(factors.x)), word(place_of(factors.y))));
        }
    }
}

// Fills the composites above `own.y` and up to `own.z`, which is at most three times that.
@compute @workgroup_size(WORKGROUP)
fn fill_by_additions(@builtin(global_invocation_id) id: vec3<u32>) {
    if (begin(id)) {
        add_factors(take_lane(turn), control.own.z);
        account(loops_still_run());
    }
}

// k and r.
fn nearest_multiple(l: u32) -> vec2<i32> {
    let k = p / l;
    let r = p - k * l;
    return select(vec2(i32(k), i32(r)), vec2(i32(k) + 1, i32(r) - i32(l)), 2u * r > l);
}

// Fills a run of the primes with the numbers from `first` up to `end`. They share one inversion.
fn descend(first: u32, end: u32) {
    let radix = radix();
    take_prime_and_radix(p, radix);
    let of_two = mul_mod(word(0u), radix.low);
    var before: array<u32, TABLE_RUN>;
    var all_remainders = one.low;
    let count = min(TABLE_RUN, end - first);
    for (var i = 0u; i < count; i++) {
        before[i] = all_remainders;
        all_remainders = mul_mod(all_remainders, u32(abs(nearest_multiple(small_prime(first + i)).y)));
    }
    // A plain r is r/R in Montgomery's form, so its inverse has R^2 too much.
    var inverse = plain(plain(inverse_mod(all_remainders)));
    for (var i = count; i > 0u; i--) {
        let l = small_prime(first + i - 1u);
        let division = nearest_multiple(l);
        let size = u32(abs(division.y));
        let reciprocal = mul_mod(inverse, before[i - 1u]);
        inverse = mul_mod(inverse, size);
        let difference = sub_mod(quotient(size, of_two), quotient(u32(division.x), of_two));
        set_word(place_of(l), select(add_mod(difference, reciprocal), sub_mod(difference, reciprocal), division.y < 0));
    }
}

// Fills the entries above `own.y` and up to twice that, whose primes have the numbers from `own.z` up to `own.w`.
@compute @workgroup_size(WORKGROUP)
fn double_table(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let own = control.own;
    let number = take_lane(turn);
    // The first invocations take the primes, and the others the composites.
    let primes = (own.w - own.z + TABLE_RUN - 1u) / TABLE_RUN;
    if (number < primes) {
        descend(own.z + number * TABLE_RUN, own.w);
    }
    add_factors(number - primes, select(min(2u * own.y, table_size()), 0u, number < primes));
    account(loops_still_run());
}
