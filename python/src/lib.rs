//! The extension module beneath the Python package.
