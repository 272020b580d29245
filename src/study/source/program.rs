//! Opening a program.
