//! What `assert_deadlock_free!` calls. They are methods so that a variable is borrowed, not moved.

use crate::search::Search;
use crate::system::System;

impl Search<'_> {
    #[doc(hidden)]
    #[track_caller]
    pub fn __assert_deadlock_free(self) {
        match self.run() {
            Ok(report) => assert!(report.is_deadlock_free(), "{report}"),
            Err(error) => panic!("freedom from deadlock was not shown: {error}"),
        }
    }
}

impl<L, R> System<L, R> {
    #[doc(hidden)]
    #[track_caller]
    pub fn __assert_deadlock_free(&self) {
        self.search().__assert_deadlock_free();
    }
}
