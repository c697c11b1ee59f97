use super::{Primes, Search, run::Position};

/// The rows from a position on, and each position passed with the number of rows before it.
fn trace(search: &Search, mut position: Position) -> (Vec<String>, Vec<(Position, usize)>) {
    let (mut rows, mut positions) = (Vec::new(), Vec::new());
    search
        .prepare(false, &())
        .unwrap()
        .run(&mut position, &mut |findings, position, _| {
            rows.extend(findings.rows.iter().map(|row| format!("{:?} {}", row.parameters, row.p)));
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
        assert!(positions.iter().any(|(position, _)| position.horizon.is_some()), "{expression}");
        // Short ranges have few suspects, and so need few windows or none.
        let part = |n: i64| family().parameter("n", n..=last.min(n + 99)).parameter("a", others.clone());
        let parts: Vec<String> =
            (600..=last).step_by(100).flat_map(|n| trace(&part(n), Position::default()).0).collect();
        assert!(rows == parts && rows.len() > 50, "{expression}");
        for (position, before) in positions.iter().step_by(positions.len() / 4) {
            assert!(trace(&search, position.clone()).0 == rows[*before..], "{expression} from {position:?}");
        }
    }
}
