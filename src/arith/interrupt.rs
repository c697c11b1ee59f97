//! Stops long arithmetic from another thread.
//!
//! A loop that can be long calls [`check`], which unwinds to the nearest [`Interrupt::run`]. So an interrupted
//! function returns no value that could be cached or written, and needs no argument or error for the purpose.

use crate::error::{Error, Result};
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// A check would be a noticeable part of a step on fewer words than this.
const SHORT_STEP: usize = 64;

thread_local! {
    static CURRENT: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// What [`check`] unwinds with.
struct Raised;

/// Stops the calls that run under it, with all their threads, and no others. Its clones are the same interrupt.
///
/// ```
/// use dedekind::{ErrorKind, Interrupt, NumberField};
///
/// let field = NumberField::new(&"x^2 - (2^127 - 1)*(2^521 - 1)".parse()?)?.with_effort(12)?;
/// let interrupt = Interrupt::default();
/// let outcome = std::thread::scope(|scope| {
///     scope.spawn(|| interrupt.raise());
///     interrupt.run(|| field.maximal_order())
/// });
/// assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Interrupted);
/// assert_eq!(field.split(&2.into())?.len(), 2);
/// # Ok::<(), dedekind::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Asks the work to stop, without waiting for it. This cannot be undone.
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`Self::raise`] was called.
    pub fn is_raised(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// Does the work on this thread. Soon after the interrupt is raised, it ends with
    /// [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted); the fields and searches that it used stay sound.
    ///
    /// If calls are nested, only the innermost interrupt counts. The work is left by unwinding, so with
    /// `panic = "abort"` only a search stops, between two of its pieces.
    pub fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer = CURRENT.replace(Some(self.clone()));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        CURRENT.set(outer);
        match outcome {
            Ok(result) => result,
            Err(cause) if cause.is::<Raised>() => Err(Error::interrupted()),
            Err(cause) => resume_unwind(cause),
        }
    }

    /// The interrupt under which this thread runs, or else a new one.
    pub(crate) fn current() -> Self {
        CURRENT.with_borrow(Clone::clone).unwrap_or_default()
    }
}

/// Leaves the computation if this thread's interrupt is raised. It takes a few nanoseconds.
pub fn check() {
    let is_raised = CURRENT.with_borrow(|current| current.as_ref().is_some_and(Interrupt::is_raised));
    if is_raised && cfg!(panic = "unwind") && !std::thread::panicking() {
        resume_unwind(Box::new(Raised));
    }
}

/// The same for a step on this many words, in a function that also serves very short ones.
#[inline]
pub fn check_if_long(words: usize) {
    if words >= SHORT_STEP {
        check();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::factoring::remainder_tree::PrimeProduct;
    use crate::arith::factoring::{Budget, factor};
    use crate::arith::primality::{certify, is_probable_prime};
    use crate::arith::primes::prime_set::PrimeSet;
    use crate::error::ErrorKind;
    use num_bigint::BigInt;

    fn mersenne(exponent: u32) -> BigInt {
        (BigInt::from(1) << exponent) - 1
    }

    fn is_stopped<T>(work: impl FnOnce() -> T) -> bool {
        let interrupt = Interrupt::default();
        interrupt.raise();
        interrupt.run(|| Ok(work())).is_err_and(|error| error.kind() == ErrorKind::Interrupted)
    }

    #[test]
    fn interrupted_arithmetic_has_no_result() {
        assert!(is_stopped(|| factor(&(mersenne(107) * mersenne(127)), Budget::new(12))));
        assert!(is_stopped(|| certify(&mersenne(607))));
        assert!(is_stopped(|| is_probable_prime(&mersenne(4423))));
        assert!(is_stopped(|| is_probable_prime(&mersenne(11_213))));
        assert!(certify(&mersenne(127)), "the thread is free again");
    }

    #[test]
    fn an_interrupted_table_is_built_again() {
        let product = PrimeProduct::new(PrimeSet::between(2, 100_000));
        let n = BigInt::from(4 * 65_537);
        assert!(is_stopped(|| product.radicals(&[&n], &|_| ())));
        assert_eq!(product.radicals(&[&n], &|_| ()), [n / 2]);
    }

    #[test]
    fn other_threads_and_inner_calls_go_on() {
        assert!(!is_stopped(|| std::thread::spawn(check).join().unwrap()));
        let inner = || Interrupt::default().run(|| Ok(certify(&mersenne(127)))).unwrap();
        assert!(!is_stopped(inner));
        assert!(is_stopped(|| inner() && certify(&mersenne(127))));
    }

    #[test]
    #[should_panic(expected = "a fault")]
    fn a_panic_is_no_interruption() {
        is_stopped(|| panic!("a fault"));
    }
}
