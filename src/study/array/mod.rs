//! An array in memory as the source of a study.

mod check;
mod fast;
#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
mod file;
#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
mod file_bytes;

use std::fmt;

use futures::executor::block_on;

use crate::advice::{Advice, Refusal};
use crate::check::InMemory;
use crate::dtype::Dtype;
use crate::engines::array::Layout;
use crate::measurements::Measurements;
use crate::oracle::{Oracle, async_trait};
use crate::study::builder::Study;
use crate::study::channel_source::{Reply, relay, serving};
use crate::study::error::{StudyError, conclude, refused};
use crate::study::lifecycle::Run;
use crate::study::report::{Concluded, Report};
use crate::study::source::{Opened, Reads};
use crate::text::quoted;
use crate::{Answer, Grid};

/// A view of an array in memory, for [`Study::run_array`]. Nothing is copied. Its axes are `x0`,
/// `x1` and so on.
///
/// ```
/// use monoseek::study::{Array, Study};
///
/// let entries = [1, 4, 7, 2, 5, 8];
/// let array = Array::new(&entries, &[2, 3])?;
/// let report = Study::from_specs([]).find(5).run_array(&array)?;
/// assert_eq!(report.matched().map(|cell| cell.at), Some(vec![1, 1]));
/// # Ok::<(), monoseek::study::StudyError>(())
/// ```
#[derive(Clone)]
pub struct Array<'a> {
    bytes: &'a [u8],
    layout: Layout,
}

/// A type that a slice's entries may have. Nothing exports the trait, so it is sealed.
pub trait Element: Copy {
    /// NumPy's name for the type.
    const NAME: &str;
}

macro_rules! elements {
    ($($type:ty: $name:literal),+) => {$(
        impl Element for $type {
            const NAME: &str = $name;
        }
    )+};
}
elements!(i8: "i1", i16: "i2", i32: "i4", i64: "i8", isize: "intp", f32: "f4", f64: "f8");
elements!(u8: "u1", u16: "u2", u32: "u4", u64: "u8", usize: "uintp", bool: "b1");

impl<'a> Array<'a> {
    /// Bools, floats or integers of up to 64 bits, with the last axis varying fastest. The sides
    /// in `shape` must multiply to the length of `entries`.
    pub fn new<T: Element>(entries: &'a [T], shape: &[usize]) -> Result<Self, StudyError> {
        let mut strides = vec![0; shape.len()];
        let mut len = size_of::<T>();
        for (stride, &side) in strides.iter_mut().zip(shape).rev() {
            (*stride, len) = (len.cast_signed(), len.saturating_mul(side));
        }
        if len != size_of_val(entries) {
            return Err(unusable(format!(
                "{} entries do not make the shape {shape:?}",
                entries.len()
            )));
        }
        // SAFETY: an `Element` is a primitive with no padding, so all of its bytes can be read.
        let bytes = unsafe { std::slice::from_raw_parts(entries.as_ptr().cast(), len) };
        Self::from_bytes(bytes, T::NAME, shape, &strides, 0)
    }

    /// Any view that NumPy can describe. `dtype` is a type string such as `"<f4"`. `strides` are in
    /// bytes, and may be negative or zero. The entry with all indexes 0 starts at `offset`. Every
    /// entry must lie within `bytes`, and none need be aligned.
    pub fn from_bytes(
        bytes: &'a [u8],
        dtype: &str,
        shape: &[usize],
        strides: &[isize],
        offset: usize,
    ) -> Result<Self, StudyError> {
        let dtype = Dtype::parse(dtype).map_err(|name| {
            unusable(format!("its type is {name}; give bools, integers or 16- to 64-bit floats"))
        })?;
        let grid = Grid::from_shape(shape.iter().map(|&side| side as u64)).map_err(unusable)?;
        let strides = strides.iter().map(|&stride| stride as i64).collect();
        let layout = Layout::new(dtype, grid, strides, offset as u64, bytes.len() as u64);
        Ok(Self { bytes, layout: layout.map_err(unusable)? })
    }
}

fn unusable(why: impl fmt::Display) -> StudyError {
    refused(Refusal::new(format!("cannot use the array: {why}")))
}

impl fmt::Debug for Array<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Array").field("shape", &self.layout.grid.shape()).finish_non_exhaustive()
    }
}

impl Study {
    /// Runs the study on an array, which brings its own axes. It needs no runtime.
    ///
    /// [`find`](Self::find) and [`count`](Self::count) take a few nanoseconds for each entry that
    /// they read, unless an option needs more, as a budget or a journal does.
    pub fn run_array(self, array: &Array<'_>) -> Result<Report, StudyError> {
        conclude(on_array(self.run, array), self.decode)
    }
}

fn on_array(mut run: Run, array: &Array<'_>) -> Result<Concluded, Refusal> {
    if run.given_grid()?.is_some() {
        return Err(Advice::error("an array brings its own axes; leave out ")
            .option("axis")
            .into());
    }
    let Layout { dtype, grid, .. } = &array.layout;
    let reads = run.needs(Some(grid), false)?.reads;
    match &reads {
        Reads::Measurements { names, .. } => {
            let name = quoted(&names[0]);
            let why = format!("no axis is named {name}, and an array's entries have no name");
            return Err(Refusal::new(why));
        }
        Reads::Number { with_unit: true } => {
            return Err(Refusal::new(
                "an array's entries have no unit, so give the threshold none",
            ));
        }
        _ => {}
    }
    let (relay, calls) = relay();
    let source = Opened {
        costly: false,
        round: dtype.rounder(),
        shorten: dtype.shortener(),
        ..relay.open(grid.clone(), &run.settings.source_name)
    };
    if let Some((search, groups)) = run.fast_search(&source, &reads, &array.layout)? {
        let start = std::time::Instant::now();
        let searched = search.run(array.bytes, &mut || run.is_stopped());
        return Ok(run.conclude(&source, groups, searched, start));
    }
    if run.checks_all(&source)
        && let Some(whole) = InMemory::new(&array.layout, array.bytes)
    {
        return run.check_all(&source, &reads, &whole);
    }
    block_on(serving(Probed(array), calls, run.on(source, reads)))
}

/// An array as an oracle.
struct Probed<'a>(&'a Array<'a>);

#[async_trait]
impl Oracle for Probed<'_> {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Reply {
        let Array { mut bytes, ref layout } = *self.0;
        layout.grid.check_cell(cell)?;
        Ok(Answer::Entry(layout.entry(&mut bytes, cell)?.into()))
    }
}
