// How every kernel takes its tasks and accounts for them.
// Upper-case names without a definition here are constants that the host puts in front.

struct Control {
    batch: u32,
    first_task: u32,
    // Those of this pass.
    invocations: u32,
    hit_capacity: u32,
    // The tasks whose checksums the host will recompute.
    probes: vec4<u32>,
    // Holds SENTINEL, but the compiler cannot know that.
    sentinel: u32,
    // The invocations in one row of the dispatch.
    row: u32,
    // The arguments of this pass alone, and of all passes.
    own: vec4<u32>,
    arguments: array<vec4<u32>, 4>,
}

struct Hit {
    task: u32,
    low: u32,
    high: u32,
}

struct Report {
    batch: atomic<u32>,
    work: atomic<u32>,
    hit_count: atomic<u32>,
    // The sum of the hits' hashes, which shows a hit that went missing from the list.
    hit_sum: atomic<u32>,
    // For `primes.wgsl`: the numbers that survive the sieve, the primes, and the sum of their quotients.
    listed: atomic<u32>,
    primes: atomic<u32>,
    sum: array<atomic<u32>, 2>,
    checksums: array<u32, 4>,
    hits: array<Hit>,
}

@group(0) @binding(0) var<uniform> control: Control;
@group(0) @binding(1) var<storage, read> input: array<u32>;
// A texture rather than a buffer, because lavapipe reads it with vector gathers, and a buffer lane by lane.
@group(0) @binding(2) var scratch: texture_storage_2d<r32uint, read_write>;
@group(0) @binding(3) var<storage, read_write> report: Report;
// Small primes or factors. It stays on the device from one batch to the next.
@group(0) @binding(4) var table: texture_storage_2d<r32uint, read>;
// All zero at the start of a batch.
@group(0) @binding(5) var<storage, read_write> marks: array<atomic<u32>>;

// The number of this invocation in its pass.
var<private> turn: u32;

// False for an invocation that only fills up the dispatch.
fn begin(id: vec3<u32>) -> bool {
    turn = id.y * control.row + id.x;
    return turn < control.invocations;
}

fn texel(place: u32) -> vec2<u32> {
    return vec2(place % SCRATCH_WIDTH, place / SCRATCH_WIDTH);
}

fn read_scratch(place: u32) -> u32 {
    return textureLoad(scratch, texel(place)).x;
}

fn write_scratch(place: u32, word: u32) {
    textureStore(scratch, texel(place), vec4(word));
}

fn read_table(place: u32) -> u32 {
    return textureLoad(table, texel(place)).x;
}

// From a table of factors: the least prime factor of x and its cofactor, which is 1 for a prime.
fn factors_of(x: u32) -> vec2<u32> {
    let word = read_table(x);
    return select(vec2(word >> COFACTOR_BITS, word & ((1u << COFACTOR_BITS) - 1u)), vec2(x, 1u), word == 0u);
}

fn mix(checksum: u32, word: u32) -> u32 {
    return checksum * 0x01000193u + word + 1u;
}

fn mix_words(checksum: u32, words: vec2<u32>) -> u32 {
    return mix(mix(checksum, words.x), words.y);
}

// SENTINEL, unless the driver has begun to cut loops short, as lavapipe does after 65,535 iterations.
fn loops_still_run() -> u32 {
    var count = 0u;
    while (count < control.sentinel) {
        count++;
    }
    return count;
}

fn report_hit(task: u32, value: vec2<u32>) {
    let slot = atomicAdd(&report.hit_count, 1u);
    atomicAdd(&report.hit_sum, mix_words(mix(0u, task), value));
    if (slot < control.hit_capacity) {
        report.hits[slot] = Hit(task, value.x, value.y);
    }
}

// `work` comes from a real loop counter, and the host knows what it must add up to.
fn account(work: u32) {
    atomicAdd(&report.work, work);
    if (turn == 0u) {
        atomicStore(&report.batch, control.batch);
    }
}

fn finish(task: u32, work: u32, checksum: u32) {
    account(work);
    if (any(control.probes == vec4(task))) {
        for (var i = 0u; i < 4u; i++) {
            if (control.probes[i] == task) {
                report.checksums[i] = checksum;
            }
        }
    }
}
