//! Finds the first members of T^3 - T + 2^n with an odd index prime, and shows their rings of integers.

use dedekind::{NumberField, Primes, Search};

fn main() -> dedekind::Result<()> {
    let search = Search::polynomial("T^3 - T + 2^n").parameter("n", 1..=40).primes(Primes::Between(3, 10_000));
    let (rows, summary) = search.rows()?;
    for row in rows {
        let field = NumberField::new(&row.polynomial.parse()?)?;
        let order = field.maximal_order()?;
        println!("{}: {} divides the index, and O_K contains {}", row.polynomial, row.p, order.basis[2]);
    }
    eprintln!("{summary}");
    Ok(())
}
