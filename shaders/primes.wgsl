// Lists the primes of a range on the device, for kernels that have one task at each prime, or one for each subtask.
// Number i of a batch is start + 2i, and bit i of `marks` says that it is composite.
//
// `strike` sets those bits, `collect` writes the other i to the scratch, and the kernel calls `take_task`. If the
// host gives a list, that is in the input, and only the kernel runs.

struct Range {
    start: vec2<u32>,
    // LISTED, SIEVED, or SIEVED_IN_PART if the survivors must be tested.
    mode: u32,
    // The place in the input of the host's list, or of the octaves of sieving primes.
    place: u32,
    // Each masked prime of a group divides number i exactly when it divides i + phase.
    phases: vec2<u32>,
    numbers: u32,
    // How many survivors the scratch has room for.
    capacity: u32,
}

fn range() -> Range {
    let a = control.arguments;
    return Range(a[0].xy, a[0].z, a[0].w, a[1].xy, a[1].z, a[1].w);
}

// Each invocation makes a few dozen strikes with one prime. An octave of primes, the largest first, is its last
// invocation, its first, the place of its first prime in the table, and how many invocations each prime has.
@compute @workgroup_size(WORKGROUP)
fn strike(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let range = range();
    var octave = range.place;
    while (turn > input[octave]) {
        octave += 4u;
    }
    let shares = input[octave + 3u];
    let within = turn - input[octave + 1u];
    let prime = read_table(input[octave + 2u] + within / shares);
    // A sieving prime has at most 24 bits.
    var rest = range.start.y % prime;
    for (var shift = 32u; shift > 0u; shift -= 8u) {
        rest = ((rest << 8u) | ((range.start.x >> (shift - 8u)) & 0xffu)) % prime;
    }
    var distance = select(prime - rest, 0u, rest == 0u);
    distance += select(0u, prime, distance % 2u == 1u);
    let is_itself = range.start.y == 0u && range.start.x <= prime;
    let first = distance / 2u + select(0u, prime, is_itself);
    for (var bit = first + within % shares * prime; bit < range.numbers; bit += shares * prime) {
        atomicOr(&marks[bit / 32u], 1u << (bit % 32u));
    }
    account(loops_still_run());
}

// The bits i of a word for which a prime below 32 divides i + phase.
fn multiples(prime: u32, phase: u32) -> u32 {
    var comb = 1u;
    for (var width = prime; width < 32u; width *= 2u) {
        comb |= comb << width;
    }
    return comb << (prime - 1u - (phase + prime - 1u) % prime);
}

// Each invocation takes one word of marks.
@compute @workgroup_size(WORKGROUP)
fn collect(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let range = range();
    let first = 32u * turn;
    let a = range.phases.x + first;
    let b = range.phases.y + first;
    let struck = atomicLoad(&marks[turn]) | multiples(3u, a) | multiples(5u, a) | multiples(7u, a) | multiples(11u, a)
        | multiples(13u, a) | multiples(17u, a) | multiples(19u, b) | multiples(23u, b) | multiples(29u, b)
        | multiples(31u, b);
    var live = ~struck & (0xffffffffu >> (32u - min(range.numbers - first, 32u)));
    for (var slot = atomicAdd(&report.listed, countOneBits(live)); live != 0u && slot < range.capacity; slot++) {
        write_scratch(slot, first + firstTrailingBit(live));
        live &= live - 1u;
    }
    account(loops_still_run());
}

// Miller's test to bases that no composite word passes. The host asks for it only above all of them.
fn passes_miller() -> bool {
    let exponent = minus(p, small_digit(1u));
    let words = words_of(exponent);
    let twos = select(firstTrailingBit(words.x), 32u + firstTrailingBit(words.y), words.x == 0u);
    var bases = WORD_BASES;
    var passes = true;
    for (var i = 0u; i < 7u && passes; i++) {
        let base = small(bases[i]).low;
        var x = one.low;
        passes = false;
        for (var bit = highest_bit(exponent); bit > 0u; bit--) {
            x = mul_mod(mul_mod(x, x), select(one.low, base, has_bit(exponent, bit)));
            passes |= (bit == twos && is_zero(minus(x, one.low))) || (bit <= twos && is_zero(add_mod(x, one.low)));
        }
    }
    return passes;
}

var<private> task: u32;
var<private> subtask: u32;

// Sets `task`, its subtask and its prime. If it has none, it is accounted for.
fn take_task(id: vec3<u32>) -> bool {
    if (!begin(id)) {
        return false;
    }
    let range = range();
    let subtasks = control.arguments[3].x;
    let slot = turn / subtasks;
    subtask = turn - slot * subtasks;
    var prime: Digit;
    if (range.mode == LISTED) {
        task = control.first_task + turn;
        prime = digit_at(range.place + 2u * slot);
    } else if (slot < atomicLoad(&report.listed)) {
        let bit = read_scratch(slot);
        task = control.first_task + bit * subtasks + subtask;
        prime = plus(digit_of(range.start), small_digit(2u * bit));
    } else {
        account(loops_still_run());
        return false;
    }
    take_prime(prime);
    if (range.mode == SIEVED_IN_PART && !passes_miller()) {
        account(loops_still_run() + 1u);
        return false;
    }
    return true;
}

// Counts the prime, and adds its quotient to the sum modulo 2^64.
fn finish_task(quotient: vec2<u32>, checksum: u32) {
    atomicAdd(&report.primes, 1u);
    let carry = u32(atomicAdd(&report.sum[0], quotient.x) > ~quotient.x);
    atomicAdd(&report.sum[1], quotient.y + carry);
    finish(task, loops_still_run() + 1u, checksum);
}
