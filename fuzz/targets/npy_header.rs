#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| monoseek::fuzz::npy_header(bytes));
