// One prime to an invocation. A card keeps every invocation in registers, and hides latency only if many fit at once.

alias Words = u32;
alias Integers = i32;
alias Floats = f32;
alias Flags = bool;

fn read_words(place: u32) -> Words {
    return input[place];
}

// The high word of each product.
fn high_words(a: Words, b: Words) -> Words {
    return mul_wide(a, b).y;
}

// A bit for each prime.
fn as_bits(flags: Flags) -> u32 {
    return u32(flags);
}

// Mixes a word into the checksum of each prime.
fn mix_each(checksums: Words, words: Words) -> Words {
    return mix(checksums, words);
}

fn joint_checksum(checksums: Words) -> u32 {
    return mix(0u, checksums);
}
