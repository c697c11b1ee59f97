// The lattice method, on the table of `quotient_table.wgsl`: all pairs 0 < u <= v with u + v in the table at which the
// terms at u and v add up to that at u + v. A task is a tile of 16 rows u and TILE_COLUMNS columns v, for one prime
// and one order of the terms.
//
// A term is kept as its residue times the inverse of p modulo 2^32. Three residues that cancel add up to 0 or p, and
// those products to 0 or 1. A plane of them for each distinct term follows the table in the scratch.

struct Tiling {
    plane_length: u32,
    // Strips of rows are paired, first with last, which makes a rectangle of tiles.
    strips: u32,
    width: u32,
    // The place in the input of the orders, and the bits of the terms that have a plane.
    orders: u32,
    terms: u32,
}

fn tiling() -> Tiling {
    let a = control.arguments[1];
    return Tiling(a.x, a.y, a.z, a.w, control.arguments[2].x);
}

fn plane(term: u32) -> u32 {
    return control.arguments[0].w + term * tiling().plane_length;
}

@compute @workgroup_size(WORKGROUP)
fn fill_planes(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let first = take_lane(turn) * TABLE_RUN;
    let of_two = mul_mod(word(0u), field(RADIX));
    for (var terms = tiling().terms; terms != 0u; terms &= terms - 1u) {
        let term = firstTrailingBit(terms);
        let extra = select(field(Q_A + max(term, 1u) - 1u), 0u, term == 0u);
        for (var x = first; x < first + TABLE_RUN; x++) {
            let residue = mul_mod(add_mod(quotient(min(x, table_size()), of_two), extra), x);
            set_word(plane(term) + x, select(residue * p_inverse, PADDING, x > table_size()));
        }
    }
    account(loops_still_run());
}

fn four(x: u32) -> vec4<u32> {
    return vec4(word(x), word(x + 1u), word(x + 2u), word(x + 3u));
}

// Four rows against four columns, given the eight terms from the first u + v on.
fn least_sum(rows: vec4<u32>, columns: vec4<u32>, near: vec4<u32>, far: vec4<u32>) -> vec4<u32> {
    let first = min(rows + columns.x - near, rows + columns.y - vec4(near.yzw, far.x));
    return min(first, min(rows + columns.z - vec4(near.zw, far.xy), rows + columns.w - vec4(near.w, far.xyz)));
}

fn tiles_in(strip: u32) -> u32 {
    return (max(table_size(), 32u * strip + 1u) - 32u * strip - 1u + TILE_COLUMNS - 1u) / TILE_COLUMNS;
}

@compute @workgroup_size(WORKGROUP)
fn scan_tile(@builtin(global_invocation_id) id: vec3<u32>) {
    if (!begin(id)) {
        return;
    }
    let tiling = tiling();
    let task = control.first_task + turn;
    let number = take_lane(task);
    let line = number / tiling.width;
    let order = line / (tiling.strips / 2u);
    var strip = line - order * (tiling.strips / 2u);
    var column = number - line * tiling.width;
    if (column >= tiles_in(strip)) {
        column -= tiles_in(strip);
        strip = tiling.strips - 1u - strip;
    }
    // A tile past the end of its strip has no steps.
    let steps = select(0u, TILE_COLUMNS / 4u, column < tiles_in(strip));
    let u = select(0u, 16u * strip + 1u, steps > 0u);
    let v = select(0u, u + column * TILE_COLUMNS, steps > 0u);
    let of_u = plane(input[tiling.orders + 3u * order]) + u;
    let of_v = plane(input[tiling.orders + 3u * order + 1u]) + v;
    let of_sum = plane(input[tiling.orders + 3u * order + 2u]) + u + v;

    let rows = array(four(of_u), four(of_u + 4u), four(of_u + 8u), four(of_u + 12u));
    var sums = array(four(of_sum), four(of_sum + 4u), four(of_sum + 8u), four(of_sum + 12u));
    var checksum = 0u;
    var flagged = 0u;
    var done = 0u;
    for (; done < steps; done++) {
        let columns = four(of_v + 4u * done);
        let next = four(of_sum + 16u + 4u * done);
        let upper = min(least_sum(rows[0], columns, sums[0], sums[1]), least_sum(rows[1], columns, sums[1], sums[2]));
        let lower = min(least_sum(rows[2], columns, sums[2], sums[3]), least_sum(rows[3], columns, sums[3], next));
        let lanes = min(upper, lower);
        let least = min(min(lanes.x, lanes.y), min(lanes.z, lanes.w));
        checksum = mix(checksum, least);
        flagged |= u32(least <= 1u) << done;
        sums = array(sums[1], sums[2], sums[3], next);
    }
    // Pair number i of a flagged step is row i % 16 and column i / 16.
    for (var i = 0u; flagged != 0u; i = (i + 1u) % 64u) {
        let down = i % 16u;
        let across = 4u * firstTrailingBit(flagged) + i / 16u;
        let is_inside = u + down <= v + across && u + down + v + across <= table_size();
        if (is_inside && word(of_u + down) + word(of_v + across) - word(of_sum + down + across) <= 1u) {
            report_hit(task, vec2(u + down, v + across));
        }
        flagged &= flagged - u32(i == 63u);
    }
    finish(task, TILE_COLUMNS / 4u - steps + done + loops_still_run(), checksum);
}
