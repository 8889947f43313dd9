//! The pointer that closes a cycle in a generated type, and how a tree of them is dropped in
//! constant stack.

// One `ManuallyDrop::take` gets the box out in `drop`. An `Option` would be safe, but would cost a
// check at every dereference and a word in every `Option<Child<T>>`.
#![allow(unsafe_code)]

use alloc::{boxed::Box, string::String, vec::Vec};
use core::fmt;
use core::mem::ManuallyDrop;
use core::ops::{Deref, DerefMut};

/// An owned part of a tree. It is like a `Box`, but dropping it does not recurse, however deep the
/// tree is.
///
/// It prints, compares and hashes as its value does.
///
/// ```
/// sentential::grammar! {
///     mod sum;
///     pub expr ::= expr "+" "1" => Next | "1" => One;
/// }
/// use {sentential::Child, sum::Expr};
///
/// assert_eq!(sum::parse("1 + 1")?, Expr::Next(Child::new(Expr::One)));
/// assert_eq!(format!("{:?}", sum::parse("1 + 1")?), "Next(One)");
/// # Ok::<(), sentential::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Child<T: Subtree>(ManuallyDrop<Box<T>>);

/// What a [`Child`] can hold. Every generated type implements it.
///
/// `impl sentential::Subtree for MyType {}` admits a type of your own, which then drops as it would
/// in a `Box`.
pub trait Subtree: Sized {
    /// Drops `self`, but hands the generated values inside it to `debris`.
    #[doc(hidden)]
    #[inline]
    fn dismantle<'a>(self, _debris: &mut Debris<'a>)
    where
        Self: 'a,
    {
    }
}

/// Admits types that hold no generated values.
macro_rules! leaves {
    ($($ty:ty),*) => { $(impl Subtree for $ty {})* };
}
leaves!((), bool, char, f32, f64, String);
leaves!(u8, u16, u32, u64, u128, usize);
leaves!(i8, i16, i32, i64, i128, isize);
impl<T: ?Sized> Subtree for &T {}
impl<T> Subtree for Vec<T> {}
impl<T> Subtree for Option<T> {}

impl<T: Subtree> Child<T> {
    /// Moves `value` to the heap.
    #[inline]
    pub fn new(value: T) -> Self {
        Self(ManuallyDrop::new(Box::new(value)))
    }

    /// Moves the value back out.
    #[inline]
    #[must_use]
    pub fn into_inner(self) -> T {
        *self.into_box()
    }

    #[inline]
    fn into_box(self) -> Box<T> {
        let mut spent = ManuallyDrop::new(self);
        // SAFETY: `spent` is never dropped or used again.
        unsafe { ManuallyDrop::take(&mut spent.0) }
    }
}

impl<T: Subtree> Drop for Child<T> {
    fn drop(&mut self) {
        // SAFETY: nothing uses `self` after its `drop`.
        let value = unsafe { ManuallyDrop::take(&mut self.0) };

        // What lies too deep to drop by recursion is set aside, and dropped from here.
        let mut debris = Debris {
            depth: 0,
            postponed: Vec::new(),
        };
        T::dismantle(*value, &mut debris);
        while let Some(next) = debris.postponed.pop() {
            next.resume(&mut debris);
        }
    }
}

/// The parts of a tree that have yet to be dropped.
pub struct Debris<'a> {
    /// How many calls of `dismantle` are under way.
    depth: u32,
    /// The parts that were too deep when they were reached.
    postponed: Vec<Box<dyn Postponed<'a> + 'a>>,
}

/// Recursion is quicker, so parts are postponed only below this depth.
const RECURSION_LIMIT: u32 = 24;

impl<'a> Debris<'a> {
    /// Drops `child`, now or later.
    #[inline]
    pub fn add<T: Subtree + 'a>(&mut self, child: Child<T>) {
        let value = child.into_box();
        if self.depth < RECURSION_LIMIT {
            self.take_apart(*value)
        } else {
            self.postponed.push(value)
        }
    }

    /// Drops `value`, now or later.
    #[inline]
    pub fn take_apart<T: Subtree + 'a>(&mut self, value: T) {
        if self.depth < RECURSION_LIMIT {
            self.depth += 1;
            value.dismantle(self);
            self.depth -= 1;
        } else {
            self.postponed.push(Box::new(value));
        }
    }
}

/// A [`Subtree`] with its type erased, so that parts of all types can wait in one list.
trait Postponed<'a> {
    fn resume(self: Box<Self>, debris: &mut Debris<'a>);
}

impl<'a, T: Subtree + 'a> Postponed<'a> for T {
    fn resume(self: Box<Self>, debris: &mut Debris<'a>) {
        T::dismantle(*self, debris);
    }
}

impl<T: Subtree> Deref for Child<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Subtree> DerefMut for Child<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: Subtree> AsRef<T> for Child<T> {
    fn as_ref(&self) -> &T {
        self
    }
}

impl<T: Subtree> AsMut<T> for Child<T> {
    fn as_mut(&mut self) -> &mut T {
        self
    }
}

impl<T: Subtree> From<T> for Child<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: Subtree + PartialEq> PartialEq<T> for Child<T> {
    fn eq(&self, other: &T) -> bool {
        **self == *other
    }
}

impl<T: Subtree + fmt::Debug> fmt::Debug for Child<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, out)
    }
}

impl<T: Subtree + fmt::Display> fmt::Display for Child<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, out)
    }
}

#[cfg(feature = "serde")]
impl<T: Subtree + serde::Serialize> serde::Serialize for Child<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        T::serialize(self, serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, T: Subtree + serde::Deserialize<'de>> serde::Deserialize<'de> for Child<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self::new)
    }
}
