\\ Independent answers for the tests, from PARI's own algorithms and from Dedekind's theorem taken literally.

repeated_factor(f, p) =
{
  my(factors = lift(factormod(f, p)), F = (f - factorback(factors)) / p, h = 1);
  for (i = 1, #factors~,
    if (factors[i, 2] > 1 && Mod(1, p) * F % factors[i, 1] == 0, h *= factors[i, 1]));
  lift(Mod(1, p) * h);
}

index_valuation(f, p) = (valuation(poldisc(f), p) - valuation(nfdisc([f, [p]]), p)) / 2;

splitting(nf, p) = vecsort([[P.e, P.f] | P <- idealprimedec(nf, p)]);

is_common(pairs, p) = #[1 | q <- pairs, #[1 | r <- pairs, r[2] == q[2]] > ffnbirred(p, q[2])] > 0;

is_monic(f) = type(f) == "t_POL" && poldegree(f) > 0 && pollead(f) == 1 && denominator(content(f)) == 1;

\\ Prints "key,p,repeated_factor,index_valuation" for each hit and then "key,status". A bound of 0 means all primes.
member(key, f, low, high) =
{
  my(d, candidates, status = if (high, "unknown", "maximal"));
  if (is_monic(-f), f = -f);
  if (!is_monic(f), print(key, ",not_monic"); return);
  d = poldisc(f);
  if (d == 0, print(key, ",inseparable"); return);
  if (!polisirreducible(f), print(key, ",reducible"); return);
  candidates = if (high, primes([low, high]), factor(abs(d))[, 1]);
  foreach (candidates, p,
    if (d % p^2 == 0 && index_valuation(f, p) > 0,
      status = "not_maximal";
      print(key, ",", p, ",", repeated_factor(f, p), ",", index_valuation(f, p))));
  print(key, ",", status);
}

\\ An irreducible polynomial that is close to a product of powers modulo a small prime.
ramified_polynomial() =
{
  my(f, p);
  until (poldegree(f) > 1 && poldegree(f) <= 14 && polisirreducible(f),
    p = [2, 2, 2, 3, 3, 5, 7][1 + random(7)];
    f = prod(i = 0, random(3), my(d = 1 + random(2)); (T^d + Pol(vector(d, j, random(p^2)), T))^(1 + random(4)));
    f += Pol(vector(poldegree(f), j, p^(1 + random(7)) * (random(3) - 1)), T));
  f;
}

\\ A field with a small discriminant, by an element with a large index.
disguised_polynomial() =
{
  my(f, g, n = 2 + random(7), scale = [1, 6, 2^40, nextprime(10^25) * nextprime(10^30)][1 + random(4)]);
  until (polisirreducible(g),
    f = T^n + Pol(vector(n, j, random(7) - 3), T);
    g = charpoly(Mod(random(5) + Pol(vector(n, j, random(200) - 100), T) * scale + T * random(2), f), T));
  [g, f];
}

\\ Whether the elements are a basis of the ring of integers.
is_integral_basis(nf, basis) =
{
  my(m = matconcat([nfalgtobasis(nf, b) | b <- basis]));
  denominator(m) == 1 && abs(matdet(m)) == 1;
}

\\ The product of the ideals [p, generator, e, f, exponent], or 0 if one is not a prime with that e and f.
ideal_product(nf, factors) =
{
  my(product = idealhnf(nf, 1));
  foreach (factors, q,
    my(ideal = idealadd(nf, q[1], q[2]), P = idealismaximal(nf, ideal));
    if (P == 0 || P.e != q[3] || P.f != q[4], return (0));
    product = idealmul(nf, product, idealpow(nf, ideal, q[5])));
  product;
}

\\ Dedekind's test at a degree where factoring would be slow.
is_hit(f, p) =
{
  my(g = liftall(factorback(factormodSQF(f, p)[, 1])), h = lift(Mod(1, p) * f / g));
  poldegree(gcd(gcd(Mod(1, p) * g, h), Mod(1, p) * ((f - g * h) / p))) > 0;
}

\\ The n-th iterate of f, which PARI/GP lacks.
iterate(f, n) = my(g = T); for (i = 1, n, g = subst(f, T, g)); g;

\\ The Lucas sequences, which PARI/GP lacks.
lucas(n, P, Q, a, b) = for (i = 1, n, [a, b] = [b, P*b - Q*a]); a;
lucasu(n, P, Q) = lucas(n, P, Q, 0, 1);
lucasv(n, P, Q) = lucas(n, P, Q, 2, P);

\\ A product of p and the keys with the value w, where the keys have these values and each is of degree 2 in the last.
key_monomial(p, keys, values, w) =
{
  forvec (b = vector(#keys, i, [0, 1]),
    my(rest = w - sum(i = 1, #b, b[i] * values[i]));
    if (denominator(rest) == 1, return (p^rest * prod(i = 1, #b, keys[i]^b[i]))));
}

\\ An irreducible polynomial whose Newton polygons at p go up to about this order. Each key doubles e or f.
key_tower(p, order, first_degree) =
{
  my(f, phi, keys, values, E, w, m, least);
  until (polisirreducible(f),
    [phi, keys, values, E, least] = [T^first_degree + T * (first_degree > 1) + 2 - p % 3 \ 2, [], [], 1, 0];
    for (i = 1, order,
      if (random(4),
        w = (2 * ceil(least * E) + 1 + 2 * random(2)) / (2 * E);
        m = (1 + random(p - 1)) * key_monomial(p, keys, values, 2 * w);
        [phi, keys, values, E] = [phi^2 + m, concat(keys, phi), concat(values, w), 2 * E],
        w = (floor(least * E) + 1) / E;
        m = key_monomial(p, keys, values, w);
        phi = phi^2 + m * phi + (1 + random(p - 1)) * m^2);
      least = 2 * w);
    f = phi * if (#keys && random(2), keys[1 + random(#keys)], 1) * (T + random(p))^random(3);
    f += p^(ceil(least) + random(9)) * (1 + p * random(50) + T * random(p)));
  f;
}

\\ The splitting of p for a separable polynomial, whether it is irreducible or not.
splitting_of(f, p) = vecsort(concat([splitting(nfinit([g, [p]]), p) | g <- factor(f)[, 1]~]));

\\ What `conditions` says of one member, with 1 and 0 for yes and no.
answer(question, f, p) =
{
  my(index = () -> (valuation(poldisc(f), p) - vecsum([valuation(nfdisc([g, [p]]), p) | g <- factor(f)[, 1]~])) / 2);
  if (question == "hit", index() > 0, question == "index", index(),
      question == "splitting", splitting_of(f, p), is_common(splitting_of(f, p), p));
}

\\ Whether (p, g) is a prime with this e and f for each [p, g, e, f, x], and the product has the valuations of an element.
are_prime_factors(nf, p, factors, element) =
{
  my(above = idealprimedec(nf, p), seen = vector(#above));
  foreach (factors, q,
    my(values = [min(P.e, nfeltval(nf, q[2], P)) | P <- above], i);
    if (vecmin(values) < 0 || vecsum(values) != 1, return (0));
    vecmax(values, &i);
    if ([above[i].e, above[i].f] != q[3..4], return (0));
    seen[i] += q[5]);
  seen == [min(9 * P.e, nfeltval(nf, element, P)) | P <- above];
}

galois_label(f) = default(new_galois_format, 1); Str(poldegree(f), "T", polgalois(f)[3]);

\\ Prints the cells of `members` from degree to galois_label but for field_index, with ; between them.
member_cells(f) =
{
  my(n = poldegree(f), cells = vector(7, i, ""));
  if (is_monic(-f), f = -f);
  cells[1] = max(n, 0);
  if (n > 0, cells[3] = poldisc(f));
  if (n > 0 && polisirreducible(f),
    my(d = nfdisc(f), real = polsturm(f));
    cells[2] = [real, (n - real) / 2];
    cells[4] = d;
    if (is_monic(f), cells[5] = sqrtint(poldisc(f) / d));
    cells[6] = Vec(factor(abs(d))[, 1]);
    cells[7] = galois_label(f));
  print(strjoin(cells, ";"));
}

\\ A number of either sign whose valuation is often high, and which is now and then 0.
deep_number(p) = if (random(40), (-1)^random(2) * (1 + random(p^6)) * p^random([1, 3, 10, 45][1 + random(4)]), 0);

\\ (a, b) for T^n + a*T^m + b. Half are near a double root, so that the discriminant has a high valuation. Few scale.
deep_trinomial(n, m, p) =
{
  my(d = gcd(n, m), y = m / d * (1 + random(p^5)) * p^random(2), v = [deep_number(p), deep_number(p)]);
  if (random(2), v = [-n / m * y^((n - m) / d), (n - m) / m * y^(n / d)]);
  while (random(20) && v != 0 && v[1] % p^(n - m) == 0 && v[2] % p^n == 0, v = [v[1] / p^(n - m), v[2] / p^n]);
  v + [0, (1 + random(p^6)) * p^random(50)] * (poldisc(T^n + v[1] * T^m + v[2]) == 0);
}

\\ Whether the elements are integral, in echelon form, and enlarge Z[T] by its index at p.
is_local_basis(f, p, elements) =
{
  my(is_integral = x -> denominator(content(charpoly(Mod(x, f)))) == 1);
  apply(poldegree, elements * T^0) == [0..poldegree(f) - 1] && #select(is_integral, elements) == #elements &&
    vecprod(apply(pollead, elements)) * p^answer("index", f, p) == 1;
}

\\ A row of a closed table is [condition, value], both functions of the parameters and the discriminant. Returns the rows
\\ that the member meets, and whether the first is right.
closed_rows(rows, question, family, parameters, p) =
{
  my(f = call(family, parameters), arguments = concat(parameters, poldisc(f)), met, value);
  met = [i | i <- [1..#rows], call(rows[i][1], arguments) == 1];
  if (#met != 1, return ([met, 0]));
  value = call(rows[met[1]][2], arguments);
  [met, if (value === "undecided", 1,
    value === "scales", denominator(content(subst(f, T, p * T) / p^poldegree(f))) == 1,
    question == "basis", is_local_basis(f, p, value),
    question == "field-index", (value > 0) == answer("common", f, p),
    value == answer(question, f, p))];
}

\\ Prints each member that is wrong, and then how many rows were met.
check_closed(rows, question, family, draw, p, count) =
{
  my(seen = Set(), parameters, met, is_right);
  for (i = 1, count,
    until (poldisc(call(family, parameters)), parameters = draw());
    [met, is_right] = closed_rows(rows, question, family, parameters, p);
    seen = setunion(seen, met);
    if (!is_right, print("wrong: ", call(family, parameters), " at ", p, ", rows ", met)));
  print(#seen);
}
