//! The user's own types as arguments and as answers. Nothing exports these traits, so they are
//! sealed. Each lists its types, since tuples and `Result` are ordered too.

use std::collections::{BTreeMap, HashMap};
use std::{error::Error, time::Duration};

use crate::measurements::Measurements;
use crate::oracle::OracleError;
use crate::unit::{Quantity, Unit};
use crate::{Answer, Value};

/// A verdict, a number or a `Duration`.
pub trait Scalar {
    fn scalar(self) -> Lone;
}

/// One number with its unit.
pub struct Lone(pub(super) Quantity);

/// A threshold or the like: a [`Scalar`], or text such as `"500ms"`.
pub trait Bound {
    fn bound(self) -> BoundGiven;
}

pub enum BoundGiven {
    Scalar(Lone),
    Text(String),
}

/// What a function returns: a [`Scalar`], named ones, an `Answer` of those, or a `Result` of those.
pub trait Output {
    fn answer(self) -> Result<Answer<Measurements>, OracleError>;
}

macro_rules! scalars {
    ($($kind:ty => $quantity:expr),+ $(,)?) => {$(
        impl Scalar for $kind {
            fn scalar(self) -> Lone {
                Lone($quantity(self))
            }
        }

        impl Bound for $kind {
            fn bound(self) -> BoundGiven {
                BoundGiven::Scalar(self.scalar())
            }
        }

        impl Output for $kind {
            fn answer(self) -> Result<Answer<Measurements>, OracleError> {
                Ok(Answer::Entry(self.scalar().0.into()))
            }
        }
    )+};
}
scalars! {
    bool => bare, Value => bare, f64 => bare, f32 => as_written, Duration => seconds,
    i8 => bare, i16 => bare, i32 => bare, i64 => bare, i128 => bare, isize => wide,
    u8 => bare, u16 => bare, u32 => bare, u64 => bare, u128 => widest, usize => wide,
}

fn bare(value: impl Into<Value>) -> Quantity {
    value.into().into()
}

fn wide(whole: impl TryInto<i128>) -> Quantity {
    bare(whole.try_into().unwrap_or(i128::MAX))
}

fn widest(whole: u128) -> Quantity {
    i128::try_from(whole).map_or(bare(whole as f64), bare)
}

/// The `f64` of the same digits, so that 0.1f32 meets a threshold of at most 0.1.
fn as_written(float: f32) -> Quantity {
    bare(float.to_string().parse().unwrap_or(f64::from(float)))
}

fn seconds(time: Duration) -> Quantity {
    // One division rounds once, where `as_secs_f64` rounds twice.
    let value = Value::Float(time.as_nanos() as f64 / 1e9);
    Quantity { value, unit: Some(Unit::new("s")) }
}

impl Bound for &str {
    fn bound(self) -> BoundGiven {
        BoundGiven::Text(self.into())
    }
}

impl Bound for String {
    fn bound(self) -> BoundGiven {
        BoundGiven::Text(self)
    }
}

/// For a function that is only timed.
impl Output for () {
    fn answer(self) -> Result<Answer<Measurements>, OracleError> {
        Measurements::new().answer()
    }
}

impl Output for Measurements {
    fn answer(self) -> Result<Answer<Measurements>, OracleError> {
        Ok(Answer::Entry(self))
    }
}

fn named(pairs: impl IntoIterator<Item = (impl Into<String>, impl Scalar)>) -> Measurements {
    let mut measured = Measurements::new();
    pairs.into_iter().for_each(|(name, value)| measured.insert(name, value.scalar().0));
    measured
}

impl<K: Into<String>, V: Scalar, const N: usize> Output for [(K, V); N] {
    fn answer(self) -> Result<Answer<Measurements>, OracleError> {
        named(self).answer()
    }
}

impl<K: Into<String>, V: Scalar> Output for Vec<(K, V)> {
    fn answer(self) -> Result<Answer<Measurements>, OracleError> {
        named(self).answer()
    }
}

impl<K: Into<String>, V: Scalar> Output for BTreeMap<K, V> {
    fn answer(self) -> Result<Answer<Measurements>, OracleError> {
        named(self).answer()
    }
}

impl<K: Into<String>, V: Scalar, S> Output for HashMap<K, V, S> {
    fn answer(self) -> Result<Answer<Measurements>, OracleError> {
        // Sorted, so that a result reads the same each time.
        let sorted = self.into_iter().map(|(name, value)| (name.into(), value));
        sorted.collect::<BTreeMap<String, V>>().answer()
    }
}

impl<T: Output> Output for Answer<T> {
    fn answer(self) -> Result<Answer<Measurements>, OracleError> {
        match self {
            Self::Entry(entry) => entry.answer(),
            Self::Fail(cause) => Ok(Answer::Fail(cause)),
            Self::Skip => Ok(Answer::Skip),
        }
    }
}

/// An [`OracleError`] keeps its kind, so that a function can report a crash or a passing fault.
impl<T: Output, E: Into<Box<dyn Error + Send + Sync>>> Output for Result<T, E> {
    fn answer(self) -> Result<Answer<Measurements>, OracleError> {
        let failure =
            |error: E| error.into().downcast().map_or_else(OracleError::fatal, |own| *own);
        self.map_err(failure)?.answer()
    }
}

/// One name, or a list of them.
pub trait Names {
    fn names(self) -> Vec<String>;
}

impl Names for &str {
    fn names(self) -> Vec<String> {
        vec![self.into()]
    }
}

// The only impl for arrays, so that `[]` is inferred.
impl<const N: usize> Names for [&str; N] {
    fn names(self) -> Vec<String> {
        self.as_slice().names()
    }
}

impl<T: AsRef<str>> Names for &[T] {
    fn names(self) -> Vec<String> {
        self.iter().map(|name| name.as_ref().into()).collect()
    }
}

impl<T: AsRef<str>> Names for Vec<T> {
    fn names(self) -> Vec<String> {
        self.as_slice().names()
    }
}
