//! Every type, and every way in which entries may be laid out.

use fastrand::Rng;
use monoseek::Value;
use monoseek::study::Array;

use crate::support::{Table, cells, json, passing, study};

/// A whole number from −120 to 120 in a NumPy type, such as `f4`, with its least byte first.
fn encode(code: &str, entry: i64) -> Vec<u8> {
    let single = (entry as f32).to_bits();
    let half = (single >> 16 & 0x8000) | (single >> 13 & 0x3ffff).saturating_sub(112 << 10);
    match code {
        "f2" => half.to_le_bytes()[..2].to_vec(),
        "f4" => single.to_le_bytes().to_vec(),
        "f8" => (entry as f64).to_le_bytes().to_vec(),
        _ => entry.to_le_bytes()[..code[1..].parse().unwrap()].to_vec(),
    }
}

#[test]
fn every_type_is_read_in_every_layout() {
    let mut random = Rng::with_seed(1);
    for code in ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8"].repeat(16) {
        let mut table = Table::any(&mut random);
        let least = if code.starts_with('u') { 0 } else { -(table.greatest() / 2).min(120) };
        table.entries.iter_mut().for_each(|entry| *entry = (*entry + least).min(120));
        // The axes are stored in any order, backward or not, with gaps that spoil any alignment.
        let mut axes: Vec<_> = (0..table.shape.len()).collect();
        random.shuffle(&mut axes);
        let (mut strides, mut first, mut len) = (vec![0; axes.len()], 0, encode(code, 0).len());
        for k in axes {
            let stride = len + random.usize(..3);
            let is_backward = random.bool();
            strides[k] = if is_backward { -(stride as isize) } else { stride as isize };
            first += if is_backward { stride * (table.shape[k] - 1) } else { 0 };
            len += stride * (table.shape[k] - 1);
        }
        let (mut bytes, is_big_endian) = (vec![0xff; len], random.bool());
        for cell in cells(&table.shape) {
            let mut entry = encode(code, table.at(&cell));
            if is_big_endian {
                entry.reverse();
            }
            let steps: isize =
                cell.iter().zip(&strides).map(|(&i, stride)| i as isize * stride).sum();
            bytes[first.wrapping_add_signed(steps)..][..entry.len()].copy_from_slice(&entry);
        }
        let dtype = format!("{}{code}", if is_big_endian { '>' } else { '<' });
        let array = Array::from_bytes(&bytes, &dtype, &table.shape, &strides, first).unwrap();
        assert_eq!(json(&table.declared().check().run_array(&array).unwrap())["monotone"], true);
        let value = random.i64(least..=table.greatest());
        table.assert_found(&study().find(value).run_array(&array).unwrap(), value);
        let report = study().count().at_most(value as f64 + 0.5).run_array(&array).unwrap();
        assert_eq!(passing(&report), table.entries.iter().filter(|&&entry| entry <= value).count());
    }
}

#[test]
fn the_ends_of_each_range_are_exact() {
    let near = |array: Array<'_>, value: &str| {
        let report = study().find(value).run_array(&array).unwrap();
        [report.below(), report.matched(), report.above()].map(|cell| Some(cell?.at[0]))
    };
    let signed = Array::new(&[i64::MIN, i64::MIN + 2, i64::MAX - 2, i64::MAX], &[4]).unwrap();
    assert_eq!(near(signed.clone(), "-9223372036854775807"), [Some(0), None, Some(1)]);
    assert_eq!(near(signed.clone(), "9223372036854775806"), [Some(2), None, Some(3)]);
    assert_eq!(near(signed, "9223372036854775807"), [None, Some(3), None]);
    let unsigned = Array::new(&[0, 1 << 63, u64::MAX - 2, u64::MAX], &[4]).unwrap();
    assert_eq!(near(unsigned, "18446744073709551614"), [Some(2), None, Some(3)]);
    let floats = [f32::NEG_INFINITY, -0.0, 0.1, f32::INFINITY];
    let floats = Array::new(&floats, &[4]).unwrap();
    assert_eq!(near(floats.clone(), "0"), [None, Some(1), None]);
    assert_eq!(near(floats.clone(), "0.1"), [None, Some(2), None]);
    assert_eq!(near(floats, "1e300"), [Some(2), None, Some(3)]);
}

#[test]
fn bools_need_no_threshold_and_any_byte_but_0_passes() {
    let array = Array::from_bytes(&[0, 0, 200, 0, 7, 1], "|b1", &[2, 3], &[3, 1], 0).unwrap();
    let report = study().count().run_array(&array).unwrap();
    assert_eq!((passing(&report), report.advice()), (3, Vec::new()));
}

#[test]
fn a_broadcast_axis_is_level() {
    let array = Array::from_bytes(&[9, 7, 5, 3], "u1", &[1 << 40, 4], &[0, 1], 0).unwrap();
    assert_eq!(passing(&study().count().at_least(5).run_array(&array).unwrap()), 3 << 40);
}

#[test]
fn an_array_may_have_no_cells_or_no_axes() {
    let find = |array: Array<'_>| study().find(5).run_array(&array).unwrap().matched();
    assert_eq!(find(Array::new::<u8>(&[], &[3, 0]).unwrap()), None);
    assert_eq!(find(Array::new(&[5], &[]).unwrap()).unwrap().entry(), Some(Value::Int(5)));
}

#[test]
fn a_view_that_leaves_its_bytes_is_refused() {
    let view = |dtype, shape: &[usize], strides: &[isize], offset| {
        Array::from_bytes(&[0; 24], dtype, shape, strides, offset)
            .map(drop)
            .map_err(|e| e.to_string())
    };
    assert_eq!(view("<f4", &[2, 3], &[-12, 4], 12), Ok(()));
    for (refused, cause) in [
        (view("<f4", &[2, 3], &[12, 4], 1), "from byte 1 to 25, of 24"),
        (view("<f4", &[2, 3], &[-12, 4], 11), "from byte -1"),
        (view("<f4", &[1 << 30; 3], &[isize::MAX, isize::MIN, 1], usize::MAX), "of 24 bytes"),
        (view("<f4", &[2, 3], &[4], 0), "the strides are [4]"),
        (view("<c8", &[3], &[8], 0), "complex"),
    ] {
        assert!(refused.as_ref().is_err_and(|text| text.contains(cause)), "{refused:?}");
    }
    for shape in [&[2, 2][..], &[], &[usize::MAX, 3]] {
        assert!(Array::new(&[1.0, 2.0, 3.0], shape).is_err());
    }
}
