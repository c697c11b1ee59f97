use super::*;
use crate::arith::rng::Rng;
use crate::poly::dense::ZPoly;

fn solutions(form: &BinaryForm) -> Vec<Point> {
    let solutions = solve(form, Wanted::All, &mut Steps(1 << 30), &Working::default());
    assert!(solutions.is_complete, "{form}");
    solutions.found
}

fn form(descending: &[i64]) -> BinaryForm {
    BinaryForm { f: descending.iter().rev().map(|&c| c.into()).collect(), degree: descending.len() - 1 }
}

/// The forms of least discriminant, with the numbers that PARI's `thue` finds.
#[test]
fn classical_equations_have_their_numbers_of_solutions() {
    assert_eq!(solutions(&form(&[1, 0, -1, 1])).len(), 5);
    assert_eq!(solutions(&form(&[1, 1, -2, -1])).len(), 9);
    assert_eq!(solutions(&form(&[1, 1, -3, -1, 1])).len(), 6);
    assert_eq!(solutions(&form(&[1, 0, 0, -2])).len(), 2);
}

#[test]
fn small_forms_have_the_solutions_of_a_box() {
    let mut rng = Rng::new(22);
    for degree in [3, 4].repeat(60) {
        let form = form(&Vec::from_iter((0..=degree).map(|_| rng.between(-6, 6))));
        let is_irreducible = !form.f.is_zero() && irreducible_factors(&form.f).unwrap().iter().any(|f| f.degree() == 4);
        if degree == 4 && !is_irreducible || form.discriminant().is_zero() {
            continue;
        }
        let points = (-40..=40).flat_map(|x| (0..=40).map(move |y| [x, y].map(BigInt::from)));
        let mut expected: Vec<Point> = points.filter(|point| form.value(point).magnitude().is_one()).collect();
        up_to_sign(&mut expected);
        let mut found = solutions(&form);
        assert!(found.iter().all(|point| form.value(point).magnitude().is_one()));
        found.retain(|point| point.iter().all(|x| x.abs() <= 40.into()));
        assert_eq!(found, expected, "{form}");
    }
}

/// x^3 + k x y^2 + y^3 is 1 at (1, -k). For a large k, only the proof reaches that far.
#[test]
fn a_solution_beyond_the_first_search_is_found() {
    let k = (1 << SMALL_BITS) * 8 + 1;
    let found = solutions(&BinaryForm { f: ZPoly::from_words(&[1, k, 0, 1]), degree: 3 });
    assert_eq!(found, [[-1, k], [0, 1], [1, 0]].map(|point| point.map(BigInt::from)));
}
