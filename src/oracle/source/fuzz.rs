//! Entries for a fuzzer. Each takes any bytes, does no I/O, and panics only on a fault of ours.

use super::http::address::UrlTemplate;
use super::npy::header::Header;
use super::template::Template;
use super::{CsvDecimal, CsvLabels, CsvLayout, CsvOptions, CsvSort, CsvTable};
use crate::{Axis, Grid};

/// Reads a table with no options, and with options that its length chooses.
pub(crate) fn table(bytes: &[u8]) {
    let mut random = fastrand::Rng::with_seed(bytes.len() as u64);
    let mut sometimes = |choices: usize| (random.u8(..3) == 0).then(|| random.usize(..choices));
    let labels = [CsvLabels::Both, CsvLabels::Top, CsvLabels::Left, CsvLabels::None];
    let sorts = [CsvSort::Number, CsvSort::Version, CsvSort::File];
    let chosen = CsvOptions {
        layout: sometimes(2).map(|k| [CsvLayout::Long, CsvLayout::Matrix][k]),
        labels: sometimes(4).map(|k| labels[k]),
        column: sometimes(2).map(|k| ["a", "v"][k].into()),
        axis_columns: sometimes(2).map(|k| ["a", "b"][k].into()).into_iter().collect(),
        delimiter: sometimes(3).map(|k| [',', ';', ' '][k]),
        decimal: sometimes(2).map(|k| [CsvDecimal::Point, CsvDecimal::Comma][k]),
        skip_lines: sometimes(3).map(|lines| lines as u32),
        sorts: sometimes(6)
            .map(|k| (["a", "x0"][k / 3].into(), sorts[k % 3]))
            .into_iter()
            .collect(),
    };
    for options in [CsvOptions::new(), chosen] {
        match CsvTable::from_bytes(bytes, &options) {
            Err(error) => assert_printable(&error.to_string()),
            Ok(table) => {
                table.warnings().iter().for_each(|warning| assert_printable(warning));
                let cells: Vec<Vec<_>> = table.entries().map(|(cell, _)| cell.collect()).collect();
                assert!(cells.is_sorted_by(|a, b| a < b));
                assert!(cells.iter().all(|cell| table.grid().contains(cell)));
            }
        }
    }
}

/// The first line is a template over the axes `a` and `ab`, and the rest is a value of `a`.
pub(crate) fn template(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (text, value) = text.split_once('\n').unwrap_or((&text, "{ab}"));
    let axes = [Axis::list("a", [value]).expect("one value is distinct"), Axis::new("ab", 1)];
    let grid = Grid::new(axes).expect("the names differ");
    let placeholder = |k: usize| format!("{{{}}}", grid.axes()[k].name());
    assert_eq!(Template::new(text, &grid).render(placeholder), text);

    if let Err(error) = UrlTemplate::new(text, &grid) {
        assert_printable(&error.to_string());
    }
    // No value can reach past its place in a URL.
    let url = UrlTemplate::new(&format!("http://host.test/path?a={{a}}&{text}"), &grid);
    let url = url.and_then(|url| url.render(&[0, 0])).expect("any query is valid");
    assert_eq!((url.host_str(), url.path()), (Some("host.test"), "/path"));
    assert_eq!(url.query_pairs().next(), Some(("a".into(), value.into())));
}

/// Reads the text of a .npy header.
pub(crate) fn npy_header(bytes: &[u8]) {
    if let Err(error) = Header::parse(bytes) {
        assert_printable(&error.to_string());
    }
}

pub(crate) fn assert_printable(message: &str) {
    assert!(!message.contains(char::is_control), "{message:?}");
}

#[cfg(test)]
mod tests {
    const ROUNDS: usize = 1000;

    /// Calls `entry` on seeds in which a few pieces are put in, replaced or cut out.
    fn shake(entry: fn(&[u8]), seeds: &[&str], pieces: &[&str]) {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..ROUNDS {
            let mut bytes = random.choice(seeds).unwrap().as_bytes().to_vec();
            for _ in 0..random.usize(..6) {
                let start = random.usize(..=bytes.len());
                let end = bytes.len().min(start + random.usize(..4));
                bytes.splice(start..end, random.choice(pieces).unwrap().bytes());
            }
            let outcome = std::panic::catch_unwind(|| entry(&bytes));
            assert!(outcome.is_ok(), "{:?}", String::from_utf8_lossy(&bytes));
        }
    }

    #[test]
    fn no_table_causes_a_panic() {
        let seeds = [
            "a,b,v\n1,1,1\n1,2,2\n2,1,2\n2,2,3\n",
            "Title\n\na\\b;1;2;Total\n3.9;0,5;1;2\n3.10;2;3;5\nSum;1;1;1\n",
            "1 2\n3 4\n",
            "",
        ];
        let pieces =
            ["", ",", ";", "\n", "\r", "\"", " ", "\t", "a", "1", ".", "ok", "NA", "#", "\x1b"];
        shake(super::table, &seeds, &pieces);
    }

    #[test]
    fn no_template_causes_a_panic() {
        let seeds = ["https://u:p@h.test/{a}/{ab}?q={a}#{a}\nv", "{{a}}{ab\n.."];
        let pieces = ["", "{", "}", "{a}", "/", "\\", ".", "%", "&", "#", "+", "é", " ", "\n"];
        shake(super::template, &seeds, &pieces);
    }

    #[test]
    fn no_header_causes_a_panic() {
        let seeds = ["{'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }"];
        let pieces =
            ["", "(", "]", "'", "\\", "\\u", "\\777", "-", "+", "1e999", "j", "0x", "b'", "_", "é"];
        shake(super::npy_header, &seeds, &pieces);
    }
}
