//! Local .npy files that are damaged, foreign or changing.

use std::fs::File;

use futures::executor::block_on;
use monoseek::oracle::NpyArray;
use monoseek::{Oracle, Value};

use crate::support::{Scratch, assert_names, entries, matrix, npy, npy_start};

#[test]
fn a_fraction_is_rounded_to_the_files_type_and_a_whole_number_is_not() {
    let scratch = Scratch::new();
    scratch
        .write("f32.npy", npy("<f4", &[3], [0.0, 0.1, 0.2].into_iter().flat_map(f32::to_le_bytes)));
    // 2048 and 2050, as float16.
    scratch.write("f16.npy", npy(">f2", &[2], [0x68, 0, 0x68, 1]));
    assert_eq!(
        scratch.run("find 0.1 --file f32.npy --json").exits(0).json()["match"]["value"],
        0.1
    );
    assert_eq!(scratch.run("count --at-most 0.1 --file f32.npy --json").json()["passing"], 2);
    scratch.run("find 1e-60 --file f32.npy").exits(1);
    scratch.run("find 2048 --file f16.npy").exits(0);
    scratch.run("find 2049 --file f16.npy").exits(1);
}

#[test]
fn integers_are_exact_past_the_precision_of_floats() {
    let (scratch, big) = (Scratch::new(), u64::MAX - 3);
    scratch.write("a.npy", npy("<u8", &[2], [big, big + 2].into_iter().flat_map(u64::to_le_bytes)));
    let absent = scratch.run(&format!("find {} --file a.npy --json", big + 1)).exits(1).json();
    assert_eq!([&absent["below"]["value"], &absent["above"]["value"]], [big, big + 2]);
}

#[test]
fn nan_is_an_error_that_names_the_cell() {
    let scratch = Scratch::new();
    scratch.write("a.npy", matrix(1, 2, |_, j| [0.0, f64::NAN][j as usize]));
    for query in ["find 1", "check"] {
        scratch.run(&format!("{query} --file a.npy")).exits(5).says("x0=0 x1=1 is NaN");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    let (scratch, whole) = (Scratch::new(), matrix(2, 2, |_, _| 0.0));
    for len in 1..whole.len() {
        assert_names(NpyArray::open(scratch.write("a.npy", &whole[..len])).unwrap_err(), "cut off");
    }
}

#[test]
fn what_cannot_be_searched_is_refused_by_name() {
    let header =
        |shape| npy_start(&format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}"));
    let mut converted = matrix(2, 2, |_, _| 0.0);
    converted.insert(converted.iter().position(|&byte| byte == b'\n').unwrap(), b'\r');
    for (bytes, cause) in [
        (vec![], "empty"),
        (b"PK\x03\x04".into(), ".npz"),
        (b"\x1f\x8b\x08".into(), "gzip"),
        (b"version https://git-lfs".into(), "git lfs pull"),
        (b"1,2\n3,4\n".into(), "not a .npy file"),
        (b"\x93NUMPY\x04\x00\0\0\0\0".into(), "version 4.0"),
        (converted, "line ends were converted"),
        (npy("|O", &[1], [0; 8]), "object"),
        (npy("<c8", &[1], [0; 8]), "complex"),
        (npy("D", &[1], [0; 16]), "complex"),
        (npy("<f8", &[1 << 40, 1 << 40], []), "too large"),
        (npy("<f8", &[1; 65], [0; 8]), "the limit is 64"),
        (header("(-1,)"), "`shape`"),
        (header("(18446744073709551616,)"), "`shape`"),
        (npy_start("{'descr': '<f8'}"), "no `fortran_order`"),
    ] {
        let scratch = Scratch::new();
        scratch.write("a.npy", bytes);
        scratch.run("find 1 --file a.npy").exits(2).says("a.npy").says(cause);
    }
}

#[test]
fn headers_from_other_writers_are_read() {
    for header in [
        "{'descr': '<u1', 'fortran_order': True, 'shape': (2L, 2L), }",
        r#"{"shape":(2,2,),"fortran_order":True,"descr":"|u1"}    "#,
    ] {
        let scratch = Scratch::new();
        let path = scratch.write("a.npy", [npy_start(header), vec![1, 2, 3, 4]].concat());
        let array = NpyArray::open(path).unwrap();
        assert_eq!(entries(&array, array.grid()), [1, 3, 2, 4].map(|n| Some(Value::Int(n))));
    }
}

#[test]
fn a_type_may_be_spelt_in_any_way_that_numpy_reads() {
    let native = |x: f64| x.to_ne_bytes().to_vec();
    for (spellings, bytes, entry) in [
        (&["=f8", "f8", "|f8", "d", "float64", "float"][..], native(-1.5), Value::Float(-1.5)),
        (&["<d"], 2.5_f64.to_le_bytes().into(), Value::Float(2.5)),
        (&[">f"], 2.5_f32.to_be_bytes().into(), Value::Float(2.5)),
        (&["B", "u1", "uint8", ">B"], vec![200], Value::Int(200)),
        (&["b", "int8"], vec![200], Value::Int(-56)),
        (&["?", "bool", "b1"], vec![1], Value::Bool(true)),
        (&["h", "=i2", "int16"], (-2_i16).to_ne_bytes().into(), Value::Int(-2)),
        (&["<I"], 7_u32.to_le_bytes().into(), Value::Int(7)),
        (&["q", "int64"], (-9_i64).to_ne_bytes().into(), Value::Int(-9)),
    ] {
        for spelling in spellings {
            let scratch = Scratch::new();
            let path = scratch.write("a.npy", npy(spelling, &[1], bytes.clone()));
            let array = NpyArray::open(path).unwrap();
            assert_eq!(entries(&array, array.grid()), [Some(entry)], "{spelling}");
        }
    }
}

#[test]
fn a_file_that_changes_gives_no_more_entries() {
    let scratch = Scratch::new();
    let path = scratch.write("a.npy", matrix(2, 2, |_, _| 0.0));
    let array = NpyArray::open(&path).unwrap();
    scratch.write("a.npy", matrix(2, 2, |_, _| 1.0));
    File::open(path).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    assert_names(block_on(array.probe(&[0, 0])).unwrap_err(), "changed");
}

#[test]
fn an_array_is_known_by_its_contents_and_takes_no_table_options() {
    let scratch = Scratch::new();
    scratch.write("data.bin", [matrix(2, 2, |i, j| (i + j) as f64), vec![0; 7]].concat());
    scratch.run("find 2 --file data.bin").exits(0).says("7 bytes follow the array");
    scratch.run("find 2 --file data.bin --column v").exits(2).says("--column is for CSV tables");
}
