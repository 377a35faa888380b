//! Types whose values can be counted and listed.

use core::fmt::Debug;
use core::hash::Hasher;

use super::{Form, Shape};

/// A type with finitely many values. Any such type is an action set.
///
/// It is derived for enums and structs, and given for `()`, `bool`, `u8`, `Option`, tuples, arrays,
/// [`Below`](super::Below) and [`Cable`](super::Cable). Values are numbered in the order that
/// `#[derive(Ord)]` would give to a type without explicit discriminants.
///
/// An implementation by hand must make `index` and `from_index` inverse to each other, and give two
/// values the same index exactly when they are equal.
///
/// ```
/// use awb::Finite;
///
/// #[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
/// enum Frame { Data(bool), Ack }
///
/// assert_eq!(Frame::COUNT, 3);
/// assert_eq!(Frame::Ack.index(), 2);
/// assert_eq!(Frame::from_index(1), Some(Frame::Data(true)));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `Finite`, so its values cannot be listed",
    label = "actions and the data in states must be `Finite`",
    note = "add `#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]` to your own type; for a number use `u8` or `Below<N>`"
)]
pub trait Finite: Copy + Eq + Debug + Send + Sync + 'static {
    /// How many values there are, or `usize::MAX` if there are at least that many.
    const COUNT: usize;

    /// The position of this value, below [`COUNT`](Self::COUNT), or `usize::MAX` if it is at least
    /// that.
    fn index(self) -> usize;

    /// The value at a position, or `None` past the last.
    fn from_index(index: usize) -> Option<Self>;

    /// All values, in order.
    fn values() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).filter_map(Self::from_index)
    }

    /// The values, for constant evaluation, which cannot call `from_index`.
    #[doc(hidden)]
    const LIST: List<Self> = List::Unknown;

    /// How the values are written, for constant evaluation, which cannot call `Debug`.
    #[doc(hidden)]
    const SHAPE: &'static Shape = &Shape { count: Self::COUNT, form: Form::Opaque };

    /// Hashes the value. Unlike `index`, this tells values apart however many there are.
    #[doc(hidden)]
    fn hash_value(self, hasher: &mut dyn Hasher) {
        hasher.write_usize(self.index());
    }
}

/// Gives back the type, unless computing `FINITE` was an error. Then this is an error too, and
/// rustc keeps quiet about all that follows from it.
pub trait Checked<const FINITE: bool> {
    /// `Self`.
    type Type;
}

impl<T, const FINITE: bool> Checked<FINITE> for T {
    type Type = T;
}

/// The most values that a [`List`] holds, unless they are the variants of a plain enum.
pub const LIST_LIMIT: usize = 1024;

/// The values of a type, as a constant.
#[derive(Debug)]
pub enum List<T: 'static> {
    /// There are too many, or `Finite` was implemented by hand.
    Unknown,
    /// Every entry is `Some`.
    Written(&'static [Option<T>]),
    /// Held by value, since a constant cannot borrow a value of a generic type.
    Built([Option<T>; LIST_LIMIT]),
}

impl<T> List<T> {
    /// The value at an index below the type's `COUNT`, unless the list is unknown.
    pub const fn get(&self, index: usize) -> &Option<T> {
        match self {
            Self::Unknown => const { &None },
            Self::Written(values) => &values[index],
            Self::Built(values) => &values[index],
        }
    }
}

impl<T: Finite> List<T> {
    /// Every value as `Some`, in order.
    pub const fn as_slice(&self) -> Option<&[Option<T>]> {
        match self {
            Self::Unknown => None,
            Self::Written(values) => Some(values),
            Self::Built(values) => Some(values.split_at(T::COUNT).0),
        }
    }
}

/// Builds `List<Self>` from an expression that gives the `Option<Self>` at `$index`.
#[doc(hidden)]
#[macro_export]
macro_rules! __list {
    ($index:ident => $value:expr) => {{
        let __count = <Self as $crate::language::Finite>::COUNT;
        let mut __values = [::core::option::Option::None; $crate::language::LIST_LIMIT];
        let mut __known = __count <= $crate::language::LIST_LIMIT;
        let mut __position = 0;
        while __known && __position < __count {
            let $index = __position;
            __values[__position] = $value;
            __known = __values[__position].is_some();
            __position += 1;
        }
        if __known {
            $crate::language::List::Built(__values)
        } else {
            $crate::language::List::Unknown
        }
    }};
}

/// The arithmetic of indices: a product is a number in mixed radix, first field highest.
pub mod radix {
    use super::Finite;

    /// Appends a digit.
    #[inline]
    pub fn push<T: Finite>(index: usize, value: T) -> usize {
        append(index, T::COUNT, value.index())
    }

    /// Appends a digit that is below `count`.
    #[inline]
    pub const fn append(index: usize, count: usize, digit: usize) -> usize {
        index.saturating_mul(count).saturating_add(digit)
    }

    /// Removes the lowest digit.
    #[inline]
    pub fn pop<T: Finite>(index: &mut usize) -> Option<T> {
        T::from_index(digit(index, T::COUNT))
    }

    /// [`pop`] for constants. `None` if the type has no list.
    pub const fn pop_listed<T: Finite>(index: &mut usize) -> Option<T> {
        if T::COUNT == 0 { None } else { *T::LIST.get(digit(index, T::COUNT)) }
    }

    /// Removes the lowest digit, which is below `count`.
    #[inline]
    pub const fn digit(index: &mut usize, count: usize) -> usize {
        if count == 0 {
            return 0;
        }
        let digit = *index % count;
        *index /= count;
        digit
    }

    /// The size of a product.
    pub const fn product(mut counts: &[usize]) -> usize {
        let mut product = 1_usize;
        while let [count, rest @ ..] = counts {
            product = product.saturating_mul(*count);
            counts = rest;
        }
        product
    }

    /// The size of a sum.
    pub const fn sum(mut counts: &[usize]) -> usize {
        let mut sum = 0_usize;
        while let [count, rest @ ..] = counts {
            sum = sum.saturating_add(*count);
            counts = rest;
        }
        sum
    }

    /// The first index of each variant, from their sizes.
    pub const fn starts<const N: usize>(counts: [usize; N]) -> [usize; N] {
        let mut starts = [0_usize; N];
        let mut variant = 1;
        while variant < N {
            starts[variant] = starts[variant - 1].saturating_add(counts[variant - 1]);
            variant += 1;
        }
        starts
    }

    /// The variant that an index falls in, and the index within it.
    #[inline]
    pub const fn locate(starts: &[usize], index: usize) -> (usize, usize) {
        let mut variant = 0;
        while variant + 1 < starts.len() && starts[variant + 1] <= index {
            variant += 1;
        }
        (variant, index - starts[variant])
    }
}
