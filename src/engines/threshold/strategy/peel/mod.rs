//! Fixed orders of probes, whose worst case is known before the first one.
//!
//! To bisect every line of a cube with d axes of n values, *nested bisection*, takes about
//! n^(d−1)·log2(n) probes. *Peel* saves the logarithm. A walk from one corner of a plane drops a row
//! or a column with each probe. Peel uses such walks to settle the surface of a box, and then goes
//! on to the box one layer in.
//!
//! "The paper" in this folder is *Searching Monotone Multi-dimensional Arrays*, by Yongxi Cheng,
//! Xiaoming Sun and Yiqun Lisa Yin. It treats cubes of four or more axes, counts indexes from 1, and
//! writes S for the cells that fail and L for those that pass.
//!
//! | here | in the paper |
//! | --- | --- |
//! | a staircase walk | Section 2.2, "Partition 2-Dimensional Array" |
//! | the ridges | Section 3, Step 1: the sets M_k and M*_k |
//! | the faces | Section 3, Step 2: the "surfaces" Q_k and Q*_k |
//! | the inner box | Section 3: A_(n−2,d), which the two steps leave |
//! | the bound | Section 3: the recursion for τ(n, d), which gives Theorem 3.1 |
//!
//! With three axes a ridge is a line, and is bisected. That is the method of Linial and Saks, which
//! the paper generalises.

mod bound;
mod layer;
mod schedule;
mod walk;

pub(crate) use bound::{coordinate_bisections, nested_bound, peel_bound};
pub(crate) use schedule::{Schedule, ScheduleStep};
pub(crate) use walk::bisections;
