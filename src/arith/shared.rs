//! Tables that serve the whole process.
//!
//! They take no lock: the child of a fork would wait for ever on one that a thread of its parent held, and an
//! interruption would poison it. Threads that miss a table at the same time each build it, and the first is kept.

use once_cell::race::OnceBox;

/// A value that is made when it is first used.
pub struct Shared<T> {
    value: OnceBox<T>,
    make: fn() -> T,
}

impl<T> Shared<T> {
    pub const fn new(make: fn() -> T) -> Self {
        Self { value: OnceBox::new(), make }
    }
}

impl<T> std::ops::Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.get_or_init(|| Box::new((self.make)()))
    }
}
