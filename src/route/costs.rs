//! Every estimate by which a route is chosen, in nanoseconds on one core. The kernels estimate their own work.
//!
//! A wrong figure costs time and never a hit. But the shards of a job must agree on the sieved parameter, so after a
//! change here, `merge` may refuse to join new shards with old ones.

/// Below this, starting the program outweighs any difference between routes.
pub const NEGLIGIBLE: f64 = 5e7;

/// To make a member and give it a status.
pub mod member {
    pub const IN_WORDS: f64 = 250.0;
    /// For each term of a larger one.
    pub const TERM: f64 = 1500.0;
    pub const WITH_SHAPE: f64 = 15_000.0;
}

/// To write out a part of a discriminant, and to find its primes. Checked on the tables of the zoo.
pub mod part {
    /// Any number that is written out, and one product of two of its words.
    pub const NUMBER: f64 = 1500.0;
    pub const WORD_PRODUCT: f64 = 1.0;
    /// One word of a dense discriminant, for each square of the degree.
    pub const EUCLID_WORD: f64 = 0.3;
    /// One product of polynomials, for each square of the degree of their modulus: over Z, and modulo one prime.
    pub const POLYNOMIAL_PRODUCT: f64 = 300.0;
    pub const MODULAR_PRODUCT: f64 = 10.0;
    /// The square factors of a word.
    pub const FACTORED_WORD: f64 = 1500.0;
    /// Making a task for a kernel, and the exact tests of the few primes that pass it by chance.
    pub const TASK: f64 = 20_000.0;
    /// Rho and ECM at the default effort, on a number that resists them.
    pub const FACTORING: f64 = 3e6;
    /// A division that no attempt at factoring would beat.
    pub const SHORT_DIVISION: f64 = 1e5;
}

/// To divide by a range of primes. From timings with primes up to 10^5 and near 10^9.
pub mod division {
    /// To list one prime and multiply it into a product.
    pub const PRODUCT_PRIME: f64 = 500.0;
    /// A word of a number at one prime in the lanes, where each number costs as much as some further words.
    pub const LANE_WORD: f64 = 0.12;
    pub const FURTHER_WORDS: f64 = 6.0;
    /// The same in a remainder tree, for each bit of the prime.
    pub const TREE_WORD: f64 = 0.02;
    /// The gcd at the foot of the tree, for each square of the words.
    pub const GCD: f64 = 12.0;
    /// One operation of a kernel's task in plain arithmetic.
    pub const PLAIN_OPERATION: f64 = 15.0;
}

/// The sieve on the values of a discriminant. Checked on the named cyclic families.
pub mod values {
    /// Factoring the discriminant of one line.
    pub const LINE: f64 = 600_000.0;
    /// Finding the roots of a factor modulo one prime, and starting from one of them in one piece of work.
    pub const ROOTS: f64 = 2000.0;
    pub const START: f64 = 5.0;
    /// One value of one factor.
    pub const VALUE: f64 = 150.0;
    /// No time, but the members of a usual piece of work.
    pub const MEMBERS_AT_ONCE: f64 = 8192.0;
}

/// Wieferich's quotient at the primes of a parameter.
pub mod wieferich {
    /// To expand the family on one line, and to list one prime.
    pub const LINE: f64 = 30_000.0;
    pub const LISTING: f64 = 15.0;
}

/// Any sieve over primes. Checked on a search of many short lines.
pub mod sieve {
    /// To hand the first work on one line to the threads, and to list one prime.
    pub const LINE: f64 = 40_000.0;
    pub const LISTING: f64 = 25.0;
    /// One Fermat quotient of a binomial in plain words: some fifty products.
    pub const BINOMIAL_PRIME: f64 = 150.0;
    /// What a prime of a trinomial needs outside the kernel: two reductions, and at most two Fermat quotients.
    pub const TRINOMIAL_PRIME: f64 = 100.0;
    /// A prime that divides no n of g(T^n).
    pub const INFLATED_PRIME: f64 = 40.0;
    /// For two blocks: one residue, for each square of the degree of their bases and each bit of p; and one line.
    pub const BLOCKS_RESIDUE: f64 = 100.0;
    pub const BLOCKS_LINE: f64 = 100_000.0;
}

/// The sieves for powers c^n. Checked on `cubic-2n`.
pub mod powers {
    /// Factoring the discriminant of one line.
    pub const LINE: f64 = 300_000.0;
    pub const PRIME: f64 = 10.0;
    /// A factor of the discriminant at one prime: in the kernel, or by its roots.
    pub const KERNEL: f64 = 50.0;
    pub const ROOTS: f64 = 10_000.0;
    /// A baby step and a giant step of a discrete logarithm.
    pub const LOGARITHM_STEP: f64 = 50.0;
    /// One term of a sum of powers at one exponent: in the lanes, and at a prime past 2^32.
    pub const STEP: f64 = 0.25;
    pub const WIDE_STEP: f64 = 1.5;
}
