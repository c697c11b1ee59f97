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

\\ Dedekind's test, with no factoring modulo p beyond the squarefree part.
is_hit(f, p) =
{
  my(g = liftall(factorback(factormodSQF(f, p)[, 1])), h = lift(Mod(1, p) * f / g));
  poldegree(gcd(gcd(Mod(1, p) * g, h), Mod(1, p) * ((f - g * h) / p))) > 0;
}

\\ Prints "key,p" for the index primes of f that divide `product`, or for all of them if that is 0.
zoo_member(key, f, product) =
{
  my(d = poldisc(f), factors, squares, hits);
  if (d == 0, return);
  if (product,
    my(radical = gcd(d, product));
    squares = factor(gcd(d / radical, radical))[, 1],
    factors = factor(abs(d));
    squares = [factors[i, 1] | i <- [1..#factors~], factors[i, 2] > 1]);
  hits = [p | p <- squares, is_hit(f, p)];
  if (#hits && polisirreducible(f), foreach (hits, p, print(key, ",", p)));
}

iterate(f, n) = my(g = T); for (i = 1, n, g = subst(f, T, g)); g;

\\ Prints "n,p" whenever T^n + T^2 + T - 1 and W have a common factor modulo p.
quadrinomial_pairs(first, last, low, high) =
{
  my(B = T^2 + T - 1);
  for (n = first, last,
    my(W = n * B - T * B');
    forprime (p = low, high,
      my(w = Mod(1, p) * W);
      if (polresultant(lift(Mod(Mod(1, p) * T, w)^n) + B, w) == 0, print(n, ",", p))));
}

\\ Prints the microseconds that nfdisc takes at p alone, and then the exponent of p in the index.
time_nfdisc(f, p) =
{
  my(start = getabstime(), rounds = 0, d);
  until (getabstime() - start >= 200, d = nfdisc([f, [p]]); rounds++);
  print((getabstime() - start) * 1000 \ rounds);
  print((valuation(poldisc(f), p) - valuation(d, p)) / 2);
}

\\ Prints "a,b,field discriminant,label" for each irreducible member of a box.
groups(family, size) =
{
  default(new_galois_format, 1);
  for (a = -size, size, for (b = -size, size,
    my(f = family(a, b));
    if (polisirreducible(f), print(a, ",", b, ",", nfdisc(f), ",", poldegree(f), "T", polgalois(f)[3]))));
}
