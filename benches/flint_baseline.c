/* The baseline for T^n - T - 1: one power modulo p^2 for each pair (n, p), with FLINT's word arithmetic.
 * Usage: flint_baseline N LOW HIGH. Prints "n,p" whenever p^2 divides the discriminant, for 2 <= n <= N. */

#include <flint/ulong_extras.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 4) {
        fputs("usage: flint_baseline N LOW HIGH\n", stderr);
        return 2;
    }
    const ulong last = strtoul(argv[1], NULL, 10);
    const ulong high = strtoul(argv[3], NULL, 10);
    for (ulong p = n_nextprime(strtoul(argv[2], NULL, 10) - 1, 1); p <= high; p = n_nextprime(p, 1)) {
        const ulong square = p * p;
        const ulong inverse = n_preinvert_limb(square);
        ulong previous = 1;
        for (ulong n = 2; n <= last; n++) {
            /* The discriminant is +-(n^n + (-1)^n (n-1)^(n-1)). */
            const ulong power = n_powmod2_ui_preinv(n % square, n, square, inverse);
            if ((n % 2 == 0 ? n_addmod(power, previous, square) : n_submod(power, previous, square)) == 0) {
                printf("%lu,%lu\n", n, p);
            }
            previous = power;
        }
    }
    return 0;
}
