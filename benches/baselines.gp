\\ The loops that a PARI/GP user would write for the jobs of the benchmark.

\\ Prints "n,p" whenever p^2 divides the discriminant of T^n - T - 1.
selmer(last, low, high) =
{
  forprime (p = low, high,
    my(square = p^2, previous = Mod(1, square), power);
    for (n = 2, last,
      power = Mod(n, square)^n;
      if (if (n % 2, power == previous, power == -previous), print(n, ",", p));
      previous = power));
}

\\ The index primes of f. Irreducibility and the field are computed only where there is a square factor.
index_primes(f) =
{
  my(d = poldisc(f), factors, squares, index);
  if (d == 0, return ([]));
  factors = factor(abs(d));
  squares = [factors[i, 1] | i <- [1..#factors~], factors[i, 2] > 1];
  if (#squares == 0 || !polisirreducible(f), return ([]));
  index = d / nfdisc([f, factors[, 1]]);
  [p | p <- squares, index % p == 0];
}

simplest_cubics(last) = for (n = 1, last, foreach (index_primes(Pol([1, -n, -n - 3, -1])), p, print(n, ",", p)));

quintics(size) =
{
  forvec (v = vector(5, i, [-size, size]),
    foreach (index_primes(Pol(concat(1, v))), p, print(strjoin(v, ","), ",", p)));
}

listed(path) =
{
  my(all = readvec(path));
  for (row = 1, #all, foreach (index_primes(all[row]), p, print(row, ",", p)));
}

\\ Prints the microseconds that nfbasis takes on the polynomials together, and then each field's discriminant.
time_nfbasis(polynomials) =
{
  my(start = getabstime(), rounds = 0, d);
  until (getabstime() - start >= 200, foreach (polynomials, f, nfbasis(f)); rounds++);
  print((getabstime() - start) * 1000 \ rounds);
  foreach (polynomials, f, nfbasis(f, &d); print(d));
}
