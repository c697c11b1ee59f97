\\ Rechecks the kept tables in PARI/GP. Each test takes the cells of one row, and is true if the row is right.

\\ Threads only slow such small problems.
default(nbthreads, 1);

\\ The root r of the repeated factor must have g(r) = 0 modulo p^2 and g'(r) = 0 modulo p.
is_double_root(value_and_slope, p, repeated) =
{
  my(values = lift(value_and_slope(Mod(-polcoef(repeated, 0), p^2))));
  isprime(p) && poldegree(repeated) == 1 && values[1] == 0 && values[2] % p == 0;
}

selmer(n, p, repeated) = is_double_root(r -> [r^n - r - 1, n * r^(n - 1) - 1], p, repeated);
cubic(n, p, repeated) = is_double_root(r -> [r^3 - r + Mod(2, p^2)^n, 3 * r^2 - 1], p, repeated);

\\ The member times T - 1, which is a unit at the root.
bonacci(n, p, repeated) =
{
  subst(repeated, T, 1) % p != 0 &&
    is_double_root(r -> [r^(n + 1) - 2 * r^n + 1, (n + 1) * r^n - 2 * n * r^(n - 1)], p, repeated);
}

\\ The definition: p^2 divides the term p - (D/p) of the sequence 0, 1, k, k^2 + 1, ...
wall(k, p, repeated) = isprime(p) && (Mod([k, 1; 1, 0], p^2)^(p - kronecker(k^2 + 4, p)))[1, 2] == 0;

list_wall(last, bound) = for (k = 1, last, forprime (p = 3, bound, if ((k^2 + 4) % p && wall(k, p), print(k, " ", p))));

\\ p^2 divides the discriminant of T^n - T - 1.
selmer_class(n, p) = isprime(p) && Mod(n, p^2)^n + (-1)^n * Mod(n - 1, p^2)^(n - 1) == 0;

\\ A closed table of common index divisors. It needs tests/pari/oracle.gp.
has_rows(table, n, m, p) =
{
  my(family = (a, b) -> T^n + a * T^m + b, members = vector(2000, i, deep_trinomial(n, m, p)));
  vecmin([closed_rows(table, "common", family, v, p)[2] | v <- members, poldisc(call(family, v))]);
}

\\ No search for square factors is repeated.
has_index(f, index) = poldisc(f) == index^2 * nfdisc([f, setunion(primes([2, 10^6]), factor(index)[, 1]~)]);

\\ It needs tests/pari/monogenic.gp.
is_monogenic(f, claim) = claim == (#generators(subst(f, T, x)) > 0);

rows = 0;
passed = 0;

check(test, cells) = rows++; if (call(test, cells), passed++, print("wrong: ", cells));
report() = print(passed, " of ", rows, " confirmed"); quit(passed < rows);
