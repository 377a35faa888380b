//! The library's only `unsafe`: prefetching, and vector instructions chosen at run time.
//!
//! Neither changes what the code computes, and other processors run the same code without them.

/// Asks for `value` to be brought into the cache.
#[inline(always)]
pub(super) fn prefetch<T>(value: &T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: the instruction needs SSE, which the `cfg` ensures. It is a hint that cannot fault.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse")))]
    let _ = value;
}

/// Runs `work` compiled for the widest vectors that this processor has.
///
/// Only code that is inlined into `work` gains, so mark it and its callees `#[inline(always)]`.
#[inline(always)]
pub(super) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f,avx512vl,avx512dq,avx512bw,bmi1,bmi2,popcnt")]
        fn avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        macro_rules! has {
            ($($feature:tt),*) => { $(std::arch::is_x86_feature_detected!($feature))&&* };
        }
        if has!("avx512f", "avx512vl", "avx512dq", "avx512bw", "bmi1", "bmi2", "popcnt") {
            // SAFETY: the processor has just reported every feature that `avx512` enables.
            return unsafe { avx512(work) };
        }
        if has!("avx2", "bmi1", "bmi2", "popcnt") {
            // SAFETY: the processor has just reported every feature that `avx2` enables.
            return unsafe { avx2(work) };
        }
    }
    work()
}
