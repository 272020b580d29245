//! Axes that hold the user's own values, and the way from a cell back to those values.

use std::ops::{Range, RangeInclusive};
use std::{fmt, iter::StepBy, sync::Arc};

use crate::advice::Refusal;
use crate::text::quoted;
use crate::{Axis, Grid, Value};

/// Takes a cell's indexes to the values that the user's function gets.
pub(super) type Decode<P> = Arc<dyn Fn(&[u64]) -> P + Send + Sync>;

/// An axis whose values are of type `V`. [`axis`] makes one.
pub struct NamedAxis<V> {
    axis: Result<Axis, Refusal>,
    value: Arc<dyn Fn(u64) -> V + Send + Sync>,
}

/// An axis of a [`Study`](super::Study): a name, and its values in order.
///
/// The values are a range of whole numbers, with or without `step_by`; an array, slice or vector
/// of any type; or a [SPEC](Axis::parse) of numbers, which gives `f64`s. Results and journals show
/// a listed value by its `Debug` text, so no two may look the same.
///
/// ```
/// use monoseek::study::axis;
///
/// let batch = axis("batch", 1..=256u32);
/// let tier = axis("tier", ["small", "large"]);
/// let rate = axis("rate", "0.1..1:0.05");
/// assert_eq!((batch.value(3), tier.value(1), rate.value(1)), (4, "large", 0.15));
/// ```
pub fn axis<V>(name: impl Into<String>, values: impl AxisValues<V>) -> NamedAxis<V> {
    values.named(name.into())
}

impl<V> NamedAxis<V> {
    /// The value at `index`, counted from 0. Panics if there is none.
    pub fn value(&self, index: u64) -> V {
        let len = self.axis.as_ref().map_or(0, Axis::len);
        assert!(index < len, "index {index} is past the end of an axis of {len} values");
        (self.value)(index)
    }
}

impl<V> Clone for NamedAxis<V> {
    fn clone(&self) -> Self {
        Self { axis: self.axis.clone(), value: self.value.clone() }
    }
}

impl<V> fmt::Debug for NamedAxis<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("NamedAxis").field(&self.axis).finish()
    }
}

/// What [`axis`] takes. It is sealed, since nothing exports it.
pub trait AxisValues<V> {
    fn named(self, name: String) -> NamedAxis<V>;
}

/// The types of a range's ends.
pub trait Whole: Copy + TryFrom<i128> + TryInto<i128> + Send + Sync + 'static {}

macro_rules! whole {
    ($($integer:ty),+) => {$(impl Whole for $integer {})+};
}
whole!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

// One generic impl, since an impl for each type would stop `1..=256` from being inferred.
impl<T: Whole> AxisValues<T> for RangeInclusive<T> {
    fn named(self, name: String) -> NamedAxis<T> {
        range(name, *self.start(), wide(*self.end()), 1)
    }
}

impl<T: Whole> AxisValues<T> for Range<T> {
    fn named(self, name: String) -> NamedAxis<T> {
        range(name, self.start, wide(self.end).and_then(|end| end.checked_sub(1)), 1)
    }
}

impl<T: Whole> AxisValues<T> for StepBy<RangeInclusive<T>>
where
    Self: Iterator<Item = T>,
{
    fn named(self, name: String) -> NamedAxis<T> {
        stepped(name, self)
    }
}

impl<T: Whole> AxisValues<T> for StepBy<Range<T>>
where
    Self: Iterator<Item = T>,
{
    fn named(self, name: String) -> NamedAxis<T> {
        stepped(name, self)
    }
}

/// A range with a step. It may be vast, so its end is worked out: `nth` would walk to it.
fn stepped<T: Whole>(name: String, mut values: impl Iterator<Item = T>) -> NamedAxis<T> {
    let Some(first) = values.next() else { return no_range(&name, "empty") };
    let steps = values.size_hint().1;
    let step = values.next().map_or(Some(1), |second| wide(second)?.checked_sub(wide(first)?));
    let Some(step) = step else { return no_range(&name, "too wide") };
    let last = steps.and_then(|steps| wide(first)?.checked_add(step.checked_mul(wide(steps)?)?));
    range(name, first, last, step)
}

/// `last` is included, and is `None` if it does not fit.
fn range<T: Whole>(name: String, start: T, last: Option<i128>, step: i128) -> NamedAxis<T> {
    let Some((first, last)) = wide(start).zip(last) else { return no_range(&name, "too wide") };
    if first > last {
        return no_range(&name, "empty");
    }
    let value = move |index: u64| T::try_from(first + step * i128::from(index)).unwrap_or(start);
    let by = if step == 1 { String::new() } else { format!(":{step}") };
    NamedAxis { axis: spec(&name, &format!("{first}..{last}{by}")), value: Arc::new(value) }
}

fn wide<T: Whole>(number: T) -> Option<i128> {
    number.try_into().ok()
}

fn no_range<T>(name: &str, fault: &str) -> NamedAxis<T> {
    let refusal = Refusal::new(format!("the range of axis {} is {fault}", quoted(name)));
    NamedAxis { axis: Err(refusal), value: Arc::new(|_| unreachable!("the axis has no values")) }
}

/// The axis of a SPEC, under any name.
fn spec(name: &str, spec: &str) -> Result<Axis, Refusal> {
    Axis::parse(&format!("{name}={spec}")).map_err(Refusal::new)
}

impl<V: Clone + fmt::Debug + Send + Sync + 'static> AxisValues<V> for Vec<V> {
    fn named(self, name: String) -> NamedAxis<V> {
        let axis = if self.is_empty() {
            Err(Refusal::new(format!("axis {} has no values", quoted(&name))))
        } else {
            Axis::list(name, self.iter().map(label)).map_err(Refusal::new)
        };
        NamedAxis { axis, value: Arc::new(move |index| self[index as usize].clone()) }
    }
}

/// A value's `Debug` text, less the quotes of a string.
fn label(value: &impl fmt::Debug) -> String {
    let text = format!("{value:?}");
    serde_json::from_str(&text).unwrap_or(text)
}

impl<V: Clone + fmt::Debug + Send + Sync + 'static, const N: usize> AxisValues<V> for [V; N] {
    fn named(self, name: String) -> NamedAxis<V> {
        Vec::from(self).named(name)
    }
}

impl<V: Clone + fmt::Debug + Send + Sync + 'static> AxisValues<V> for &[V] {
    fn named(self, name: String) -> NamedAxis<V> {
        self.to_vec().named(name)
    }
}

impl AxisValues<f64> for &str {
    fn named(self, name: String) -> NamedAxis<f64> {
        let axis = spec(&name, self).and_then(|axis| {
            let listed = if axis.is_list() { axis.len() } else { 1 };
            match (0..listed).find(|&index| axis.number(index).is_none()) {
                None => Ok(axis),
                Some(index) => Err(Refusal::new(format!(
                    "axis {} has the value {}, which is no number; give such values as a list",
                    quoted(&name),
                    quoted(&axis.text(index))
                ))),
            }
        });
        let values = axis.clone().ok();
        let value = move |index| {
            values.as_ref().and_then(|axis| axis.number(index)).map_or(f64::NAN, Value::to_f64)
        };
        NamedAxis { axis, value: Arc::new(value) }
    }
}

/// What [`Study::new`](super::Study::new) takes, for a function that gets a `P`. It is sealed.
pub trait Axes<P> {
    fn lay_out(self) -> Layout<P>;
}

pub struct Layout<P> {
    pub(super) grid: Result<Grid, Refusal>,
    pub(super) decode: Decode<P>,
}

fn grid(axes: impl IntoIterator<Item = Result<Axis, Refusal>>) -> Result<Grid, Refusal> {
    Grid::new(axes.into_iter().collect::<Result<Vec<_>, _>>()?).map_err(Refusal::new)
}

impl<V: 'static> Axes<V> for NamedAxis<V> {
    fn lay_out(self) -> Layout<V> {
        Layout { grid: grid([self.axis]), decode: Arc::new(move |cell| (self.value)(cell[0])) }
    }
}

impl<V: 'static> Axes<Vec<V>> for Vec<NamedAxis<V>> {
    fn lay_out(self) -> Layout<Vec<V>> {
        let grid = grid(self.iter().map(|axis| axis.axis.clone()));
        let values = move |cell: &[u64]| {
            self.iter().zip(cell).map(|(axis, &index)| (axis.value)(index)).collect()
        };
        Layout { grid, decode: Arc::new(values) }
    }
}

impl Axes<Vec<u64>> for Grid {
    fn lay_out(self) -> Layout<Vec<u64>> {
        Layout { grid: Ok(self), decode: Arc::new(<[u64]>::to_vec) }
    }
}

macro_rules! tuple_axes {
    ($(($($value:ident $place:tt),+))+) => {$(
        impl<$($value: 'static),+> Axes<($($value,)+)> for ($(NamedAxis<$value>,)+) {
            fn lay_out(self) -> Layout<($($value,)+)> {
                let grid = grid([$(self.$place.axis.clone()),+]);
                let values = move |cell: &[u64]| ($((self.$place.value)(cell[$place]),)+);
                Layout { grid, decode: Arc::new(values) }
            }
        }
    )+};
}
tuple_axes! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}
