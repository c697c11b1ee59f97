//! The transitive groups of degree up to 8, from `data/transitive-groups.tsv`.
//!
//! `examples/transitive_groups.rs` derives that file. A permutation is written as the images of 0, 1, 2, and so on. A
//! maximal transitive subgroup is `k:c:m`: it is the conjugate by c of the group nTk, and the sum of the orbit of
//! the monomial with the exponents m under nTk is its invariant. The even part of an odd group has no monomial.

use crate::arith::shared::Shared;
use crate::poly::factoring::cycle_types::CycleType;
use once_cell::race::OnceBox;
use std::collections::BTreeSet;

pub const TABLE_DEGREE: usize = 8;

/// Places past the degree are fixed.
pub type Permutation = [u8; TABLE_DEGREE];

/// The exponents of the roots.
pub type Monomial = [u8; TABLE_DEGREE];

const IDENTITY: Permutation = [0, 1, 2, 3, 4, 5, 6, 7];

/// The groups of one degree. A set of them is a word, with bit i for `groups[i]`.
#[derive(Default)]
pub struct Groups {
    /// In the order of their labels, and so the symmetric group is last.
    pub groups: Vec<Group>,
    pub even: u64,
    with_cycle_type: Vec<(CycleType, u64)>,
}

pub struct Group {
    pub order: u64,
    generators: Vec<Permutation>,
    /// One from each conjugacy class of maximal transitive subgroups, by the degrees of their invariants.
    pub subgroups: Vec<Subgroup>,
}

pub struct Subgroup {
    /// Its place in [`Groups::groups`].
    pub place: usize,
    pub conjugator: Permutation,
    monomial: Option<Monomial>,
    resolvent: OnceBox<Resolvent>,
}

/// A polynomial F in the roots whose stabiliser in a group is a subgroup.
pub struct Resolvent {
    /// Those of each of its terms, without the zeros.
    pub exponents: Vec<u8>,
    /// For one term after another, the roots that have those exponents.
    pub terms: Vec<u8>,
    /// For each conjugate of F, the order of the roots in which F takes that value.
    pub orders: Vec<Permutation>,
}

static TABLE: Shared<[Groups; TABLE_DEGREE]> = Shared::new(|| {
    let mut table: [Groups; TABLE_DEGREE] = Default::default();
    for line in include_str!("../../../data/transitive-groups.tsv").lines().skip(1) {
        let cells: Vec<&str> = line.split('\t').collect();
        table[usize::from(digits(&line[..1])[0]) - 1].add(&cells);
    }
    table
});

fn digits(text: &str) -> Vec<u8> {
    text.bytes().map(|digit| digit - b'0').collect()
}

fn padded(text: &str, mut rest: [u8; TABLE_DEGREE]) -> [u8; TABLE_DEGREE] {
    rest[..text.len()].copy_from_slice(&digits(text));
    rest
}

/// The monomial in which the root a(i) stands for the root i.
fn moved(a: &Permutation, monomial: &Monomial) -> Monomial {
    let mut image = Monomial::default();
    a.iter().zip(monomial).for_each(|(&place, &exponent)| image[usize::from(place)] = exponent);
    image
}

/// The orbit of a permutation or a monomial, with one of those that have the same key.
fn orbit<K: Ord>(
    generators: &[Permutation],
    start: [u8; TABLE_DEGREE],
    act: impl Fn(&Permutation, &[u8; TABLE_DEGREE]) -> [u8; TABLE_DEGREE],
    key: impl Fn(&[u8; TABLE_DEGREE]) -> K,
) -> Vec<[u8; TABLE_DEGREE]> {
    let mut seen = BTreeSet::from([key(&start)]);
    let mut orbit = vec![start];
    let mut done = 0;
    while let Some(&point) = orbit.get(done) {
        orbit.extend(generators.iter().map(|g| act(g, &point)).filter(|image| seen.insert(key(image))));
        done += 1;
    }
    orbit
}

impl Groups {
    pub fn of_degree(n: usize) -> &'static Self {
        &TABLE[n - 1]
    }

    fn add(&mut self, cells: &[&str]) {
        let bit = 1 << self.groups.len();
        let cycle_types: Vec<Vec<u8>> = cells[2].split(' ').map(digits).collect();
        if cycle_types.iter().all(|lengths| lengths.iter().filter(|&length| length % 2 == 0).count() % 2 == 0) {
            self.even |= bit;
        }
        for cycle_type in cycle_types.iter().map(|lengths| CycleType::of_lengths(lengths)) {
            match self.with_cycle_type.iter_mut().find(|(known, _)| *known == cycle_type) {
                Some((_, groups)) => *groups |= bit,
                None => self.with_cycle_type.push((cycle_type, bit)),
            }
        }
        let subgroup = |text: &str| {
            let parts: Vec<&str> = text.split(':').collect();
            Subgroup {
                place: parts[0].parse::<usize>().expect("the table has a number here") - 1,
                conjugator: padded(parts[1], IDENTITY),
                monomial: parts.get(2).map(|exponents| padded(exponents, Monomial::default())),
                resolvent: OnceBox::new(),
            }
        };
        let mut subgroups: Vec<Subgroup> = cells[4].split_whitespace().map(subgroup).collect();
        subgroups.sort_by_key(|subgroup| subgroup.monomial.map(|exponents| exponents.iter().sum::<u8>()));
        self.groups.push(Group {
            order: cells[1].parse().expect("the table has a number here"),
            generators: cells[3].split_whitespace().map(|images| padded(images, IDENTITY)).collect(),
            subgroups,
        });
    }

    pub fn with_cycle_type(&self, cycle_type: CycleType) -> u64 {
        self.with_cycle_type.iter().find(|(known, _)| *known == cycle_type).map_or(0, |&(_, groups)| groups)
    }

    /// The place of the largest group that keeps some blocks of consecutive points, all of one size.
    pub fn wreath_product(&self, size: usize, blocks: usize) -> usize {
        let factorial = |k: usize| (1..=k as u64).product::<u64>();
        let order = factorial(size).pow(blocks as u32) * factorial(blocks);
        self.groups.iter().position(|group| group.order == order).expect("one group has that order")
    }

    /// `None` for the even part of an odd group, which the discriminant decides.
    pub fn resolvent<'a>(&self, group: &Group, subgroup: &'a Subgroup) -> Option<&'a Resolvent> {
        let monomial = subgroup.monomial?;
        Some(subgroup.resolvent.get_or_init(|| {
            let terms = orbit(&self.groups[subgroup.place].generators, monomial, moved, |term| *term);
            let product = |a: &Permutation, b: &Permutation| b.map(|i| a[usize::from(i)]);
            let conjugate = |order: &Permutation| terms.iter().map(|term| moved(order, term)).collect::<BTreeSet<_>>();
            let orders = orbit(&group.generators, subgroup.conjugator, product, conjugate);
            let factors = |term: &Monomial| {
                let mut factors: Vec<(u8, u8)> = term.iter().copied().zip(0..).filter(|&(e, _)| e > 0).collect();
                factors.sort();
                factors
            };
            let exponents = factors(&monomial).into_iter().map(|(exponent, _)| exponent).collect();
            let terms = terms.iter().flat_map(factors).map(|(_, root)| root).collect();
            Box::new(Resolvent { exponents, terms, orders })
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_invariant_has_as_many_conjugates_as_its_subgroup_has_cosets() {
        for (table, count) in TABLE.iter().zip([1, 1, 2, 5, 5, 16, 7, 50]) {
            assert_eq!(table.groups.len(), count);
            for (group, subgroup) in table.groups.iter().flat_map(|g| g.subgroups.iter().map(move |h| (g, h))) {
                let conjugates = table.resolvent(group, subgroup).map_or(2, |resolvent| resolvent.orders.len());
                assert_eq!(conjugates as u64 * table.groups[subgroup.place].order, group.order);
            }
        }
    }
}
