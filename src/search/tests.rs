use super::run::Position;
use super::{Primes, Search};

/// The rows from a position on, and each position passed with the number of rows before it.
fn trace(search: &Search, mut position: Position) -> (Vec<String>, Vec<(Position, usize)>) {
    let mut rows = Vec::new();
    let mut positions = Vec::new();
    search
        .prepare(false, &())
        .unwrap()
        .run(&mut position, &mut |partial, position, _| {
            rows.extend(partial.rows.iter().map(|row| format!("{:?} {}", row.parameters, row.p)));
            positions.push((position.clone(), rows.len()));
            Ok(())
        })
        .unwrap();
    (rows, positions)
}

#[test]
fn windows_lose_no_row_and_any_of_their_checkpoints_resumes() {
    for (expression, last, others) in [
        ("T^n - a", 900, -2..=2),
        ("T^n + a*T - 1", 9000, -1..=1),
        ("T^3 - T + a*2^n", 4000, 1..=3),
        ("T^n - 3*T + a", 3000, 2..=3),
    ] {
        let family = || Search::polynomial(expression).primes(Primes::Between(2, 3000)).include_reducible(true);
        let search = family().parameter("n", 600..=last).parameter("a", others.clone());
        let (rows, positions) = trace(&search, Position::default());
        assert!(positions.iter().any(|(position, _)| position.window_end.is_some()), "{expression}");
        // Short ranges have few members waiting, and so need few windows or none.
        let part = |n: i64| family().parameter("n", n..=last.min(n + 99)).parameter("a", others.clone());
        let parts: Vec<String> =
            (600..=last).step_by(100).flat_map(|n| trace(&part(n), Position::default()).0).collect();
        assert!(rows == parts && rows.len() > 50, "{expression}");
        for (position, before) in positions.iter().step_by(positions.len() / 4) {
            assert!(trace(&search, position.clone()).0 == rows[*before..], "{expression} from {position:?}");
        }
    }
}

#[test]
fn the_later_sieves_find_what_a_search_by_member_finds() {
    for (expression, range) in [
        ("T^n + 6*T^2 - 4*T + 9", "1001..5000"),
        ("(T^2 - T - 1)*T^n + T^2 - 5", "1e15..1e15+9000:3"),
        ("T^(9000 - n) + 10*(3*T + 1)^4", "5000..7900"),
        ("T^n - 2*(T^n - 1)/(T - 1)", "2..20,1001..4000"),
        ("(T^n + T^2 + 3*T - 5)/(T - 1)", "1001..4000"),
        ("subst(T^3 - 9*T^2 + 2*T + 4, T, T^(2*n + 1))", "0..3,1000..3000"),
        ("T^3 + 6^n*T + 4*15^(n - 1)", "1..2000"),
        ("T^4 + (-2)^n*T + 3^n + 1", "1..4000:2"),
    ] {
        let search = Search::polynomial(expression).parameter_in("n", range).primes(Primes::Between(2, 150));
        let [by_prime, by_member] = [Some(0), None].map(|axis| {
            let job = search.clone().include_reducible(true).job(false, &|_| ()).unwrap();
            let mut rows = Vec::new();
            let context = search.prepare_along(job, axis).unwrap();
            context
                .run(&mut Position::default(), &mut |found, _, _| {
                    rows.extend(found.rows);
                    Ok(())
                })
                .unwrap();
            rows
        });
        assert!(by_prime == by_member && by_prime.len() > 10, "{expression}");
    }
}

#[test]
fn a_checksum_counts_each_quotient_once_however_the_windows_fall() {
    let sums = |last: i64, mut position: Position| {
        let search = Search::polynomial("T^3 - T + a*2^n").parameter("n", 1..=last).parameter("a", 1..=5);
        let context = search.primes(Primes::Between(2, 20_000)).prepare(false, &()).unwrap();
        let mut sums = Vec::new();
        let mut counts = context.first_counts();
        let mut add = |partial: super::examine::PartialResult, position: &Position, _| {
            counts.add(&partial.counts);
            sums.push((position.clone(), counts.quotients, counts.quotient_checksum));
            Ok(())
        };
        context.run(&mut position, &mut add).unwrap();
        sums
    };
    let steps = sums(9000, Position::default());
    let (_, quotients, checksum) = steps[steps.len() - 1];
    assert!(steps.iter().any(|(position, ..)| position.window_end.is_some()) && quotients == 5 * 2262);
    assert_eq!(sums(20_000, Position::default()).pop().unwrap().2, checksum);
    for (position, _, before) in steps.iter().step_by(steps.len() / 4) {
        let after = sums(9000, position.clone()).pop().map_or(0, |(.., sum)| sum);
        assert_eq!(before + after, checksum, "{position:?}");
    }
}
