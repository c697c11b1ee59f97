// Four primes to an invocation, for a software adapter. They share the reading of the task, and their products do not
// wait for each other. The names are those of `group_of_one.wgsl`.

alias Words = vec4<u32>;
alias Integers = vec4<i32>;
alias Floats = vec4<f32>;
alias Flags = vec4<bool>;

fn read_words(place: u32) -> Words {
    return vec4(input[place], input[place + 1u], input[place + 2u], input[place + 3u]);
}

fn high_words(a: Words, b: Words) -> Words {
    return vec4(mul_wide(a.x, b.x).y, mul_wide(a.y, b.y).y, mul_wide(a.z, b.z).y, mul_wide(a.w, b.w).y);
}

fn as_bits(flags: Flags) -> u32 {
    return dot(Words(flags), vec4(1u, 2u, 4u, 8u));
}

fn mix_each(checksums: Words, words: Words) -> Words {
    return vec4(mix(checksums.x, words.x), mix(checksums.y, words.y), mix(checksums.z, words.z), mix(checksums.w, words.w));
}

fn joint_checksum(checksums: Words) -> u32 {
    return mix_words(mix_words(0u, checksums.xy), checksums.zw);
}
