// How every kernel takes its tasks and accounts for them.
// Upper-case names without a definition here are constants that the host puts in front.

struct Control {
    batch: u32,
    first_task: u32,
    tasks: u32,
    hit_capacity: u32,
    // The tasks whose checksums the host will recompute.
    probes: vec4<u32>,
    // Holds SENTINEL, but the compiler cannot know that.
    sentinel: u32,
    arguments: array<vec4<u32>, 3>,
}

struct Report {
    batch: atomic<u32>,
    work: atomic<u32>,
    hit_count: atomic<u32>,
    // The sum of the hits' hashes, which shows a hit that went missing from the list.
    hit_sum: atomic<u32>,
    checksums: array<u32, 4>,
    hits: array<vec2<u32>>,
}

@group(0) @binding(0) var<uniform> control: Control;
@group(0) @binding(1) var<storage, read> input: array<u32>;
// A texture rather than a buffer, because lavapipe reads it with vector gathers, and a buffer lane by lane.
@group(0) @binding(2) var scratch: texture_storage_2d<r32uint, read_write>;
@group(0) @binding(3) var<storage, read_write> report: Report;

fn read_scratch(place: u32) -> u32 {
    return textureLoad(scratch, vec2(place % SCRATCH_WIDTH, place / SCRATCH_WIDTH)).x;
}

fn write_scratch(place: u32, word: u32) {
    textureStore(scratch, vec2(place % SCRATCH_WIDTH, place / SCRATCH_WIDTH), vec4(word));
}

fn mix(checksum: u32, word: u32) -> u32 {
    return checksum * 0x01000193u + word + 1u;
}

// SENTINEL, unless the driver has begun to cut loops short, as lavapipe does after 65,535 iterations.
fn loops_still_run() -> u32 {
    var count = 0u;
    while (count < control.sentinel) {
        count++;
    }
    return count;
}

fn report_hit(task: u32, value: u32) {
    let slot = atomicAdd(&report.hit_count, 1u);
    atomicAdd(&report.hit_sum, mix(mix(0u, task), value));
    if (slot < control.hit_capacity) {
        report.hits[slot] = vec2(task, value);
    }
}

// `work` comes from a real loop counter, and the host knows what it must add up to.
fn finish(task: u32, work: u32, checksum: u32) {
    atomicAdd(&report.work, work);
    if (task == control.first_task) {
        atomicStore(&report.batch, control.batch);
    }
    if (any(control.probes == vec4(task))) {
        for (var i = 0u; i < 4u; i++) {
            if (control.probes[i] == task) {
                report.checksums[i] = checksum;
            }
        }
    }
}
