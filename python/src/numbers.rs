//! Integers and fractions of any size, and the polynomials made of them.

use crate::task::Task;
use dedekind::{BigInt, Polynomial, Rational};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;

/// Python's `int`. A large one crosses in hexadecimal, since Python refuses to convert long decimals, and
/// arrives as the subclass that can be printed.
pub struct Int(pub BigInt);

impl Int {
    pub fn read(value: &Bound<'_, PyInt>) -> PyResult<BigInt> {
        let digits: String = value.call_method1("__format__", ("x",))?.extract()?;
        BigInt::parse_bytes(digits.as_bytes(), 16).ok_or_else(|| PyValueError::new_err("expected an integer"))
    }

    pub fn list(numbers: Vec<BigInt>) -> Vec<Self> {
        numbers.into_iter().map(Self).collect()
    }
}

impl<'py> IntoPyObject<'py> for Int {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, python: Python<'py>) -> PyResult<Self::Output> {
        match i64::try_from(&self.0) {
            Ok(word) => Ok(PyInt::new(python, word).into_any()),
            Err(_) => {
                let number = python.get_type::<PyInt>().call1((self.0.to_str_radix(16), 16))?;
                python.import("dedekind._numbers")?.call_method1("printable", (number,))
            }
        }
    }
}

pub fn fraction(x: &Rational) -> (Int, Int) {
    (Int(x.numerator().clone()), Int(x.denominator().clone()))
}

#[pyfunction]
pub fn decimal(python: Python<'_>, value: &Bound<'_, PyInt>) -> PyResult<String> {
    let value = Int::read(value)?;
    Ok(python.detach(|| value.to_string()))
}

/// The coefficients from the constant term up.
#[pyfunction]
pub fn coefficients(text: String) -> PyResult<Task> {
    Task::start(move |_| {
        let f: Polynomial = text.parse()?;
        Ok((0..=f.degree()).map(|i| fraction(&f.coefficient(i))).collect::<Vec<_>>())
    })
}

/// A polynomial as the library prints it.
#[pyfunction]
pub fn spelling(text: String) -> PyResult<Task> {
    Task::start(move |_| Ok(text.parse::<Polynomial>()?.to_string()))
}
