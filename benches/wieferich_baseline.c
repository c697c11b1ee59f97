/* The baseline for T^q - 2: FLINT lists the primes, and GMP takes one power modulo p^2 for each.
 * Usage: wieferich_baseline LOW HIGH. Prints the number of the odd primes in LOW..HIGH, and the sum of their
 * quotients (2^p - 2)/p, each in 0..p, modulo 2^64. */

#include <flint/ulong_extras.h>
#include <gmp.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: wieferich_baseline LOW HIGH\n", stderr);
        return 2;
    }
    const ulong low = strtoul(argv[1], NULL, 10);
    const ulong high = strtoul(argv[2], NULL, 10);
    mpz_t two, square, power;
    mpz_init_set_ui(two, 2);
    mpz_inits(square, power, NULL);
    n_primes_t primes;
    n_primes_init(primes);
    n_primes_jump_after(primes, low < 3 ? 2 : low - 1);
    ulong count = 0;
    ulong sum = 0;
    for (ulong p = n_primes_next(primes); p <= high; p = n_primes_next(primes)) {
        mpz_set_ui(square, p);
        mpz_mul_ui(square, square, p);
        mpz_powm_ui(power, two, p, square);
        /* The power is 2 + p times the quotient. */
        mpz_tdiv_q_ui(power, power, p);
        sum += mpz_get_ui(power);
        count++;
    }
    printf("%lu %lu\n", count, sum);
    n_primes_clear(primes);
    mpz_clears(two, square, power, NULL);
    return 0;
}
