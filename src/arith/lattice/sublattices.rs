//! The sublattices of Z^n with a given index, in Hermite form.

/// Row i has its last entry that is not 0 in place i. The entries before that are below the pivots of their columns.
pub type Basis<const N: usize> = [[u64; N]; N];

/// Those whose first rows pass a test, for each number of rows.
pub fn of_index<const N: usize>(index: u64, is_allowed: &mut impl FnMut(&[[u64; N]]) -> bool) -> Vec<Basis<N>> {
    let mut found = Vec::new();
    extend(&mut [[0; N]; N], 0, index, is_allowed, &mut found);
    found
}

fn extend<const N: usize>(
    rows: &mut Basis<N>,
    i: usize,
    index: u64,
    is_allowed: &mut impl FnMut(&[[u64; N]]) -> bool,
    found: &mut Vec<Basis<N>>,
) {
    if i == N {
        return found.push(*rows);
    }
    let least = if i + 1 == N { index } else { 1 };
    for pivot in (least..=index).filter(|&pivot| index.is_multiple_of(pivot)) {
        rows[i][i] = pivot;
        loop {
            if is_allowed(&rows[..=i]) {
                extend(rows, i + 1, index / pivot, is_allowed, found);
            }
            let next = (0..i).find(|&j| rows[i][j] + 1 < rows[j][j]);
            rows[i][..next.unwrap_or(i)].fill(0);
            let Some(j) = next else { break };
            rows[i][j] += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn their_numbers_are_the_known_ones() {
        let in_plane: Vec<usize> = (1..=8).map(|m| of_index::<2>(m, &mut |_| true).len()).collect();
        let in_space: Vec<usize> = (1..=8).map(|m| of_index::<3>(m, &mut |_| true).len()).collect();
        assert_eq!(in_plane, [1, 3, 4, 7, 6, 12, 8, 15]);
        assert_eq!(in_space, [1, 7, 13, 35, 31, 91, 57, 155]);
    }
}
