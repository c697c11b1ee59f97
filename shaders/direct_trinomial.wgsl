// The sieve for trinomials at primes of any size. A task is a run of offsets for one prime, and neighbouring tasks have
// neighbouring primes. Each quotient is a modular power, or else a sum over the factors of a small exponent.
//
// The input has nine numbers of two words for each prime. The scratch has q at the small primes, if there is a table.

const RECORD = 18u;

struct Job {
    primes: u32,
    // The offsets in a task, and in the window.
    run: u32,
    count: u32,
    // Where the table's list of primes starts; 0 if there is no table.
    small_primes: u32,
}

fn job() -> Job {
    let a = control.arguments[0];
    return Job(a.x, a.y, a.z, a.w);
}

var<private> lane: u32;
// R^2, which brings a number into Montgomery's form.
var<private> radix: Square;

fn field(number: u32) -> Digit {
    return digit_at(lane * RECORD + 2u * number);
}

// Takes the prime of a task or an invocation, and returns its number among those of that prime.
fn take_lane(number: u32) -> u32 {
    lane = number % job().primes;
    radix = Square(field(1u), field(2u));
    take_prime_and_radix(field(0u), radix);
    return number / job().primes;
}

fn place_of(x: u32, word: u32) -> u32 {
    return (2u * x + word) * job().primes + lane;
}

fn quotient_by_power(x: Digit) -> Digit {
    return select(fermat_quotient(mul(Square(x, Digit()), radix)), Digit(), is_zero(x));
}

@compute @workgroup_size(WORKGROUP)
fn fill_primes(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let prime = read_table(job().small_primes + take_lane(turn));
    let q = words_of(quotient_by_power(small_digit(prime)));
    write_scratch(place_of(prime, 0u), q.x);
    write_scratch(place_of(prime, 1u), q.y);
    account(loops_still_run());
}

fn quotient(x: Digit) -> Digit {
    if (HAS_TABLE == 0u) {
        return quotient_by_power(x);
    }
    var q = Digit();
    for (var rest = words_of(x).x; rest > 1u;) {
        let factors = factors_of(rest);
        q = add_mod(q, digit_of(vec2(read_scratch(place_of(factors.x, 0u)), read_scratch(place_of(factors.x, 1u)))));
        rest = factors.y;
    }
    return q;
}

@compute @workgroup_size(WORKGROUP)
fn scan(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let task = control.first_task + turn;
    let first = take_lane(task) * job().run;
    let steps = mul_mod(small_digit(first), radix.low);
    let extras = array(Digit(), field(3u), field(4u));
    let n_slope = field(6u);
    let m_slope = field(8u);
    var n = add_mod(field(5u), mul_mod(steps, n_slope));
    var m = add_mod(field(7u), mul_mod(steps, m_slope));
    var checksum = 0u;
    var done = 0u;
    for (; done < min(job().run, job().count - first); done++) {
        // The terms for -n, m and n - m. A loop, so that the power is compiled once.
        var sum = Digit();
        for (var i = 0u; i < 3u; i++) {
            let size = select(select(n, m, i == 1u), select(minus(n, m), minus(m, n), is_less(n, m)), i == 2u);
            let extra = select(select(extras[0], extras[1], i == 1u), extras[2], i == 2u);
            let term = mul_mod(add_mod(quotient(size), extra), size);
            sum = select(add_mod(sum, term), sub_mod(sum, term), i == 0u || (i == 2u && is_less(n, m)));
        }
        checksum = mix_words(checksum, words_of(mul_mod(sum, radix.low)));
        if (is_zero(sum)) {
            report_hit(task, vec2(first + done, 0u));
        }
        n = add_mod(n, n_slope);
        m = add_mod(m, m_slope);
    }
    finish(task, done + loops_still_run(), checksum);
}
