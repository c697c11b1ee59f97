//! Derives `data/transitive-groups.tsv`: the transitive groups of degree up to 8, with their maximal transitive
//! subgroups and an invariant for each. `src/field/galois/table.rs` describes the columns.
//!
//!     cargo run --release --example transitive_groups > data/transitive-groups.tsv

use std::collections::{BTreeMap, BTreeSet, HashSet};

/// The numbers k of Butler and McKay's labels nTk, for the groups of each degree in the order of their `Signature`.
/// They are a convention, which the tests compare with PARI's.
const NUMBERS: [&[usize]; 8] = [
    &[1],
    &[1],
    &[1, 2],
    &[1, 2, 3, 4, 5],
    &[1, 2, 3, 4, 5],
    &[1, 2, 3, 4, 5, 6, 8, 7, 9, 10, 11, 12, 13, 14, 15, 16],
    &[1, 2, 3, 4, 5, 6, 7],
    &[
        1, 5, 2, 4, 3, 7, 11, 10, 9, 8, 6, 12, 13, 14, 17, 15, 19, 21, 16, 20, 18, 22, 24, 23, 25, 27, 31, 30, 26, 28,
        29, 33, 32, 34, 35, 36, 37, 38, 40, 41, 39, 42, 43, 44, 46, 45, 47, 48, 49, 50,
    ],
];

/// The images of 0..8. A smaller degree fixes the rest.
type Permutation = [u8; 8];

/// The exponents of x_0..x_8.
type Monomial = [u8; 8];

/// How many elements have each cycle type.
type Census = BTreeMap<Vec<u8>, usize>;

/// The order, the census, the order of the normaliser and the number of squares. They tell all transitive groups of
/// these degrees apart.
type Signature = (usize, Census, usize, usize);

const IDENTITY: Permutation = [0, 1, 2, 3, 4, 5, 6, 7];

/// First b, then a.
fn product(a: &Permutation, b: &Permutation) -> Permutation {
    b.map(|i| a[usize::from(i)])
}

fn inverse(a: &Permutation) -> Permutation {
    moved(a, &IDENTITY)
}

fn conjugate(by: &Permutation, a: &Permutation) -> Permutation {
    moved(by, &product(by, a))
}

/// The entry at i goes to the place a(i).
fn moved(a: &Permutation, entries: &[u8; 8]) -> [u8; 8] {
    let mut image = [0; 8];
    a.iter().zip(entries).for_each(|(&place, &entry)| image[usize::from(place)] = entry);
    image
}

#[derive(Clone)]
struct Group {
    generators: Vec<Permutation>,
    elements: Vec<Permutation>,
    /// By the place of an element in the symmetric group.
    has: Vec<bool>,
}

struct Symmetric {
    degree: usize,
    elements: Vec<Permutation>,
    /// By `key`.
    places: Vec<u16>,
}

fn key(a: &Permutation) -> usize {
    a[..7].iter().fold(0, |key, &image| key << 3 | usize::from(image))
}

impl Symmetric {
    fn new(degree: usize) -> Self {
        let mut elements = vec![IDENTITY];
        for last in 1..degree {
            let swapped = |mut a: Permutation, i: usize| {
                a.swap(i, last);
                a
            };
            elements = elements.iter().flat_map(|&a| (0..=last).map(move |i| swapped(a, i))).collect();
        }
        elements.sort();
        let mut places = vec![0; 1 << 21];
        elements.iter().zip(0..).for_each(|(a, place)| places[key(a)] = place);
        Self { degree, elements, places }
    }

    fn place(&self, a: &Permutation) -> usize {
        self.places[key(a)].into()
    }

    fn contains(&self, group: &Group, a: &Permutation) -> bool {
        group.has[self.place(a)]
    }

    /// The group with these generators, unless it has more elements than `most`.
    fn generate(&self, generators: Vec<Permutation>, most: usize) -> Option<Group> {
        let mut group = Group { generators, elements: vec![IDENTITY], has: vec![false; self.elements.len()] };
        group.has[0] = true;
        let mut done = 0;
        while done < group.elements.len() && group.elements.len() <= most {
            for generator in &group.generators {
                let next = product(generator, &group.elements[done]);
                if !std::mem::replace(&mut group.has[self.place(&next)], true) {
                    group.elements.push(next);
                }
            }
            done += 1;
        }
        (group.elements.len() <= most).then_some(group)
    }

    /// The group of some elements that form one, with few generators.
    fn group_of(&self, elements: impl Iterator<Item = Permutation>) -> Group {
        let generate = |generators: Vec<Permutation>| self.generate(generators, usize::MAX).expect("there is no bound");
        elements.fold(generate(Vec::new()), |group, a| {
            if self.contains(&group, &a) { group } else { generate([group.generators, vec![a]].concat()) }
        })
    }

    fn conjugated(&self, by: &Permutation, group: &Group) -> Group {
        let generators = group.generators.iter().map(|a| conjugate(by, a)).collect();
        self.generate(generators, usize::MAX).expect("there is no bound")
    }

    /// The permutations that conjugate one group into another.
    fn embeddings(&self, small: &Group, large: &Group) -> impl Iterator<Item = Permutation> {
        let embeds = |by: &Permutation| small.generators.iter().all(|a| self.contains(large, &conjugate(by, a)));
        self.elements.iter().copied().filter(embeds)
    }

    fn cycle_type(&self, a: &Permutation) -> Vec<u8> {
        let mut is_seen = [false; 8];
        let mut length_from = |start: usize| {
            let cycle = std::iter::successors(Some(start), |&i| Some(a[i].into()));
            cycle.take_while(|&i| !std::mem::replace(&mut is_seen[i], true)).count() as u8
        };
        let mut lengths: Vec<u8> = (0..self.degree).map(&mut length_from).filter(|&length| length > 0).collect();
        lengths.sort();
        lengths
    }

    fn is_even(&self, a: &Permutation) -> bool {
        (self.degree - self.cycle_type(a).len()).is_multiple_of(2)
    }

    fn census(&self, group: &Group) -> Census {
        let mut census = Census::new();
        group.elements.iter().for_each(|a| *census.entry(self.cycle_type(a)).or_default() += 1);
        census
    }

    /// One element from each class of those that give conjugate groups when they are adjoined to a group.
    fn extensions(&self, group: &Group) -> Vec<Permutation> {
        let normaliser = self.group_of(self.embeddings(group, group));
        let mut is_seen = group.has.clone();
        let mut chosen = Vec::new();
        for a in &self.elements {
            let mut pending = vec![*a];
            chosen.extend(Some(*a).filter(|a| !is_seen[self.place(a)]));
            while let Some(b) = pending.pop() {
                if !std::mem::replace(&mut is_seen[self.place(&b)], true) {
                    pending.push(inverse(&b));
                    pending.extend(group.generators.iter().map(|h| product(h, &b)));
                    pending.extend(normaliser.generators.iter().map(|by| conjugate(by, &b)));
                }
            }
        }
        chosen
    }

    /// All subgroups up to conjugacy, by adjoining one element at a time. By Bertrand's theorem on the index, only the
    /// alternating group and the whole have an index below the degree, once that is 5.
    fn subgroups(&self) -> Vec<Group> {
        let most = if self.degree < 5 { usize::MAX } else { self.elements.len() / self.degree };
        let mut found = vec![(Census::new(), self.group_of(std::iter::empty()))];
        let mut done = 0;
        while let Some((_, group)) = found.get(done).cloned() {
            for a in self.extensions(&group) {
                let Some(larger) = self.generate([&group.generators[..], &[a]].concat(), most) else { continue };
                let census = self.census(&larger);
                let is_conjugate = |(other, known): &(Census, Group)| {
                    *other == census && self.embeddings(&larger, known).next().is_some()
                };
                if !found.iter().any(is_conjugate) {
                    found.push((census, larger));
                }
            }
            done += 1;
        }
        let mut groups: Vec<Group> = found.into_iter().map(|(_, group)| group).collect();
        if self.degree >= 5 {
            groups.push(self.group_of(self.elements.iter().copied().filter(|a| self.is_even(a))));
            groups.push(self.group_of(self.elements.iter().copied()));
        }
        groups
    }

    /// A conjugate whose smallest blocks, if it has any, are of consecutive points.
    fn standard_copy(&self, group: &Group) -> Group {
        let keeps = |a: Permutation, size: u8| {
            a[..self.degree].chunks(size.into()).all(|block| block.iter().all(|i| i / size == block[0] / size))
        };
        let sizes = (2..self.degree as u8).filter(|size| (self.degree as u8).is_multiple_of(*size));
        let mut choices = sizes.flat_map(|size| self.elements.iter().map(move |by| (size, by)));
        let choice = choices.find(|&(size, by)| group.generators.iter().all(|a| keeps(conjugate(by, a), size)));
        self.conjugated(choice.map_or(&IDENTITY, |(_, by)| by), group)
    }

    /// In the order of their labels.
    fn transitive_groups(&self) -> Vec<Group> {
        let is_transitive = |group: &&Group| (0..self.degree as u8).all(|i| group.elements.iter().any(|a| a[0] == i));
        let mut sorted = BTreeMap::<Signature, Group>::new();
        for group in self.subgroups().iter().filter(is_transitive) {
            let squares: HashSet<Permutation> = group.elements.iter().map(|a| product(a, a)).collect();
            let normaliser = self.embeddings(group, group).count();
            let signature = (group.elements.len(), self.census(group), normaliser, squares.len());
            assert!(sorted.insert(signature, self.standard_copy(group)).is_none(), "two groups have one signature");
        }
        let numbers = NUMBERS[self.degree - 1];
        assert_eq!(sorted.len(), numbers.len());
        let numbered: BTreeMap<&usize, Group> = numbers.iter().zip(sorted.into_values()).collect();
        numbered.into_values().collect()
    }

    /// The maximal transitive subgroups up to conjugacy in the group, as conjugates of the standard copies.
    fn maximal_subgroups(&self, group: &Group, all: &[Group]) -> Vec<(usize, Permutation)> {
        let order = group.elements.len();
        let mut maximal: Vec<(usize, Permutation, Group)> = Vec::new();
        // Larger groups come first, and so whatever could contain a subgroup is known before it.
        for (k, small) in all.iter().enumerate().rev() {
            if small.elements.len() == order || !order.is_multiple_of(small.elements.len()) {
                continue;
            }
            let normaliser = self.group_of(self.embeddings(small, small));
            let mut is_seen = vec![false; self.elements.len()];
            for by in self.embeddings(small, group) {
                if is_seen[self.place(&by)] {
                    continue;
                }
                let mut pending = vec![by];
                while let Some(same) = pending.pop() {
                    if !std::mem::replace(&mut is_seen[self.place(&same)], true) {
                        pending.extend(group.generators.iter().map(|g| product(g, &same)));
                        pending.extend(normaliser.generators.iter().map(|n| product(&same, n)));
                    }
                }
                let copy = self.conjugated(&by, small);
                let lies_in = |larger: &Group| self.embeddings(&copy, larger).any(|g| self.contains(group, &g));
                if !maximal.iter().any(|(.., larger)| lies_in(larger)) {
                    maximal.push((k, by, copy));
                }
            }
        }
        maximal.into_iter().map(|(k, by, _)| (k, by)).collect()
    }

    /// All monomials whose exponents leave no gap from 0 on, by degree. Others have the stabiliser of one of these.
    fn monomials(&self) -> BTreeMap<u8, Vec<Monomial>> {
        let n = self.degree;
        let mut by_degree = BTreeMap::<u8, Vec<Monomial>>::new();
        for digits in 0..n.pow(n as u32) {
            let monomial: Monomial = std::array::from_fn(|i| (digits / n.pow(i as u32) % n) as u8);
            let used = monomial[..n].iter().fold(0u32, |used, exponent| used | 1 << exponent);
            if (used + 1).is_power_of_two() {
                by_degree.entry(monomial.iter().sum()).or_default().push(monomial);
            }
        }
        by_degree
    }
}

fn orbit(group: &Group, monomial: &Monomial) -> HashSet<Monomial> {
    group.elements.iter().map(|a| moved(a, monomial)).collect()
}

/// A monomial whose orbit under the subgroup is not kept by the group: of least degree, and then with fewest terms.
fn invariant(group: &Group, subgroup: &Group, monomials: &BTreeMap<u8, Vec<Monomial>>) -> Monomial {
    let best_of = |monomials: &Vec<Monomial>| {
        let mut seen = HashSet::new();
        let mut found = BTreeSet::new();
        for monomial in monomials {
            if !seen.contains(monomial) {
                let terms = orbit(subgroup, monomial);
                if group.generators.iter().any(|g| terms.iter().any(|term| !terms.contains(&moved(g, term)))) {
                    found.insert((terms.len(), *monomial));
                }
                seen.extend(terms);
            }
        }
        found.pop_first()
    };
    monomials.values().find_map(best_of).expect("a monomial with distinct exponents serves").1
}

fn digits(entries: &[u8]) -> String {
    entries.iter().map(u8::to_string).collect()
}

fn spaced(words: impl Iterator<Item = String>) -> String {
    words.collect::<Vec<_>>().join(" ")
}

fn main() {
    println!("label\torder\tcycle_types\tgenerators\tsubgroups");
    for n in 1..=NUMBERS.len() {
        let symmetric = Symmetric::new(n);
        let groups = symmetric.transitive_groups();
        let monomials = symmetric.monomials();
        let is_even = |group: &Group| group.generators.iter().all(|a| symmetric.is_even(a));
        for (group, number) in groups.iter().zip(1..) {
            let describe = |(k, by): (usize, Permutation)| {
                let start = format!("{}:{}", k + 1, digits(&by[..n]));
                if is_even(&groups[k]) && !is_even(group) {
                    return start;
                }
                let around = symmetric.conjugated(&inverse(&by), group);
                format!("{start}:{}", digits(&invariant(&around, &groups[k], &monomials)[..n]))
            };
            println!(
                "{n}T{number}\t{}\t{}\t{}\t{}",
                group.elements.len(),
                spaced(symmetric.census(group).keys().map(|lengths| digits(lengths))),
                spaced(group.generators.iter().map(|a| digits(&a[..n]))),
                spaced(symmetric.maximal_subgroups(group, &groups).into_iter().map(describe)),
            );
        }
    }
}
