//! One number field. Polynomials cross as text.

use crate::numbers::{Int, fraction};
use crate::task::{Task, Value, tell_progress};
use dedekind::{BasisStep, BigInt, FieldIndexBound, Generator, NumberField, Polynomial, PrimeIdeal, Result};
use pyo3::prelude::*;
use pyo3::types::PyInt;
use std::sync::Arc;

/// It has locks, so the child of a fork opens another.
#[pyclass(frozen, module = "dedekind._native")]
pub struct Field {
    field: Arc<NumberField>,
    /// The user's text, whose letters the elements may use.
    definition: String,
}

/// The result is the field, its polynomial and its degree.
#[pyfunction]
pub fn open_field(text: String, effort: u32, known_primes: Vec<Bound<'_, PyInt>>, explain: bool) -> PyResult<Task> {
    let known_primes = known_primes.iter().map(Int::read).collect::<PyResult<_>>()?;
    Task::start(move |_| {
        let field = NumberField::new(&text.parse()?)?.with_effort(effort)?.with_known_primes(known_primes)?;
        let field = field.with_progress(tell_progress);
        let field = if explain { field.with_working() } else { field };
        let polynomial = field.polynomial().to_string();
        let degree = field.degree();
        Ok((Field { field: Arc::new(field), definition: text }, polynomial, degree))
    })
}

fn texts(polynomials: &[Polynomial]) -> Vec<String> {
    polynomials.iter().map(ToString::to_string).collect()
}

fn prime_cells(prime: PrimeIdeal) -> impl Value {
    (Int(prime.p), prime.e, prime.f, prime.generator.to_string())
}

fn generator_cells(found: Generator) -> (String, String) {
    (found.element.to_string(), found.minimal_polynomial.to_string())
}

impl Field {
    fn ask<T: Value>(&self, question: impl FnOnce(&NumberField) -> Result<T> + Send + 'static) -> PyResult<Task> {
        let field = self.field.clone();
        Task::start(move |_| question(&field))
    }

    fn ask_at<T: Value>(
        &self,
        p: &Bound<'_, PyInt>,
        question: fn(&NumberField, &BigInt) -> Result<T>,
    ) -> PyResult<Task> {
        let p = Int::read(p)?;
        self.ask(move |field| question(field, &p))
    }
}

#[pymethods]
impl Field {
    fn polynomial_discriminant(&self) -> PyResult<Task> {
        self.ask(|field| Ok(fraction(&field.polynomial_discriminant())))
    }

    fn maximal_order(&self) -> PyResult<Task> {
        self.ask(|field| {
            let order = field.maximal_order()?;
            Ok((texts(&order.basis), Int(order.discriminant), order.index.map(Int), Int::list(order.unfactored)))
        })
    }

    /// The group, or else why it is not proved.
    fn galois_group(&self) -> PyResult<Task> {
        self.ask(|field| {
            Ok(match field.galois_group() {
                Ok(group) => (Some((group.name, group.label, Int(group.order))), None),
                Err(limit) => (None, Some(limit.to_string())),
            })
        })
    }

    fn monogeneity(&self) -> PyResult<Task> {
        self.ask(|field| {
            let answer = field.monogeneity()?;
            let generators: Vec<_> = answer.generators.into_iter().map(generator_cells).collect();
            Ok((answer.monogenic, answer.reason, generators, answer.complete, answer.minimal_index))
        })
    }

    fn reduced_polynomial(&self) -> PyResult<Task> {
        self.ask(|field| Ok(field.reduced_polynomial()?.map(|f| f.to_string())))
    }

    fn common_index_divisors(&self) -> PyResult<Task> {
        self.ask(NumberField::common_index_divisors)
    }

    fn field_index_bounds(&self) -> PyResult<Task> {
        self.ask(|field| {
            let (divisor, multiple) = FieldIndexBound::products(&field.field_index_bounds()?);
            Ok((Int(divisor), Int(multiple)))
        })
    }

    fn split(&self, p: &Bound<'_, PyInt>) -> PyResult<Task> {
        self.ask_at(p, |field, p| Ok(field.split(p)?.into_iter().map(prime_cells).collect::<Vec<_>>()))
    }

    fn is_common_index_divisor(&self, p: &Bound<'_, PyInt>) -> PyResult<Task> {
        self.ask_at(p, NumberField::is_common_index_divisor)
    }

    fn generator(&self, p: &Bound<'_, PyInt>) -> PyResult<Task> {
        self.ask_at(p, |field, p| Ok(field.generator(p)?.map(generator_cells)))
    }

    fn newton_polygon(&self, p: &Bound<'_, PyInt>) -> PyResult<Task> {
        self.ask_at(p, |field, p| {
            let polygon = field.newton_polygon(p)?;
            Ok((polygon.vertices, polygon.slopes.iter().map(fraction).collect::<Vec<_>>(), polygon.factor_degrees))
        })
    }

    fn criterion(&self, p: &Bound<'_, PyInt>) -> PyResult<Task> {
        self.ask_at(p, |field, p| {
            let test = field.dedekind_test(p)?;
            let factors: Vec<_> = test.factors.iter().map(|(factor, power)| (factor.to_string(), *power)).collect();
            Ok((factors, test.remainder.to_string(), texts(&test.offending), texts(&test.witnesses)))
        })
    }

    fn factor_ideal(&self, generators: Vec<String>) -> PyResult<Task> {
        let definition = self.definition.clone();
        self.ask(move |field| {
            let ideal = field.factor_ideal(&Polynomial::parse_elements(&generators, &definition)?)?;
            let factors: Vec<_> = ideal.factors.into_iter().map(|(prime, power)| (prime_cells(prime), power)).collect();
            Ok((fraction(&ideal.norm), factors, Int::list(ideal.unfactored)))
        })
    }

    fn enlarge_basis(&self, basis: Vec<String>) -> PyResult<Task> {
        let definition = self.definition.clone();
        self.ask(move |field| {
            let found = field.enlarge_basis(&Polynomial::parse_elements(&basis, &definition)?)?;
            let step = |step: BasisStep| (Int(step.p), step.position, step.element.to_string(), Int(step.discriminant));
            let steps: Vec<_> = found.steps.into_iter().map(step).collect();
            Ok((Int(found.discriminant), steps, texts(&found.basis), Int::list(found.unfactored)))
        })
    }

    fn take_working(&self) -> Vec<String> {
        self.field.take_working()
    }
}
