\\ Rechecks hits in PARI/GP: the root r of the repeated factor must have f(r) = 0 modulo p^2 and f'(r) = 0 modulo p.

\\ The value and the derivative of each family at r.
selmer(n, r) = [r^n - r - 1, n * r^(n - 1) - 1];
cubic(n, r) = [r^3 - r + Mod(2, r.mod)^n, 3 * r^2 - 1];

passed = 0;
failed = 0;

check(family, n, p, repeated) =
{
  my(values = lift(family(n, Mod(-polcoef(repeated, 0), p^2))));
  if (isprime(p) && poldegree(repeated) == 1 && values[1] == 0 && values[2] % p == 0,
    passed++,
    failed++; print("wrong: n = ", n, ", p = ", p));
}

report() = print(passed, " hits with p > 10^5 confirmed, ", failed, " wrong"); quit(failed > 0);
