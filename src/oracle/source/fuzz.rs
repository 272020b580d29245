//! Entries for a fuzzer. Each takes any bytes, does no I/O, and panics only on a fault of ours.

use super::csv::Wanted;
use super::http::address::UrlTemplate;
use super::http::body::{self, BodyReading, Pointer};
use super::http::file::content_range;
use super::http::secret::Secrets;
use super::npy::header::Header;
use super::template::Template;
use crate::advice::Refusal;
use crate::oracle::{CsvDecimal, CsvLabels, CsvLayout, CsvOptions, CsvSort, CsvTable};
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
    let mut some_of = |names: [&str; 3]| -> Vec<String> {
        names.into_iter().filter(|_| sometimes(1).is_some()).map(String::from).collect()
    };
    let wanted = Wanted {
        measurements: some_of(["v", "w", "a"]),
        defaulted: ["w".into()].into_iter().take(bytes.len() % 2).collect(),
        groups: some_of(["a", "b", "g"]).into_iter().take(bytes.len() % 2).collect(),
        has_formula: bytes.len().is_multiple_of(3),
        verdict: sometimes(1).is_some(),
        with_unit: sometimes(2) == Some(0),
    };
    let (plain, bare) = (CsvOptions::new(), Wanted::default());
    for (options, wanted) in
        [(&plain, &bare), (&chosen, &bare), (&plain, &wanted), (&chosen, &wanted)]
    {
        match CsvTable::read(bytes, options, wanted) {
            Err(fault) => assert_printable(&Refusal::from(fault).to_string()),
            Ok(table) => {
                table.warnings().iter().for_each(|warning| assert_printable(warning));
                let cells: Vec<_> = table.rows().map(|(cell, _)| cell).collect();
                assert!(table.entries().len() <= cells.len());
                assert!(table.rows().all(|(cell, answer)| table.answer(&cell).unwrap() == answer));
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

/// The first line is a `Content-Range` and a JSON Pointer, and the rest is the body of a reply.
pub(crate) fn reply(bytes: &[u8]) {
    let end = bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0);
    let (line, body) = (String::from_utf8_lossy(&bytes[..end]), &bytes[end..]);
    if let Some((range, len)) = content_range(&line) {
        assert!(!range.is_empty() && len.is_none_or(|len| range.end <= len));
    }
    let pointer = Pointer::new(&line).ok();
    for reading in [
        BodyReading::Bare,
        BodyReading::WithUnit,
        BodyReading::Named(vec!["a".into(), "b.c".into()]),
    ] {
        match body::read(body, pointer.as_ref(), &reading, &Secrets::default()) {
            Err((reason, _)) => assert_printable(&reason),
            Ok(measured) => {
                assert!(measured.entry().is_some() || matches!(reading, BodyReading::Named(_)));
                let values = measured.iter().map(|(_, value)| value).chain(measured.entry());
                assert!(values.map(crate::Value::to_f64).all(|x| !x.is_nan()));
            }
        }
    }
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
            "| a | v |\n|---|--:|\n| 1k | **1** |\n| 16k | OOM |\n| 2k | 3 |\n",
            "k, \"x, y\"\n\na, v\n-, s\n1, 2\n2, 3\n",
            "a,v\n1/2/2024 9:30 PM,P\n13/1/2024,F\n5/1/2024,P\n",
            "a,v\nFeb-24,1 ms\nMar-23,2 s\nJan-25,0\n",
            "a (m/s),800MHz,2GHz,1GHz,All\nv1.10,1,2,3,2\nv1.2,1,2,3,2\nAll,1,2,3,2\n",
            "g,a,v,w,b\nx,1,1,5,ok\nx,2,2,,no\ny,1,OOM,6,ok\ny,2,4,7,no\n",
            "",
        ];
        let pieces = [
            "", ",", ";", "\n", "\r", "\"", " ", "\t", "a", "1", ".", "ok", "NA", "#", "\x1b", "|",
            "-", "é", "k", "T", "/", "│",
        ];
        shake(super::table, &seeds, &pieces);
    }

    #[test]
    fn no_template_causes_a_panic() {
        let seeds = ["https://u:p@h.test/{a}/{ab}?q={a}#{a}\nv", "{{a}}{ab\n.."];
        let pieces = ["", "{", "}", "{a}", "/", "\\", ".", "%", "&", "#", "+", "é", " ", "\n"];
        shake(super::template, &seeds, &pieces);
    }

    #[test]
    fn no_reply_causes_a_panic() {
        let seeds =
            ["bytes 0-4095/*\n12 ms", "/b\n{\"a\": \"1 s\", \"b\": {\"c\": NaN, \"a\": 2}}"];
        let pieces = ["", "\"", "{", "}", "[", "/", "~", "-", "9", "é", "\\", "\x1b", "\n", "true"];
        shake(super::reply, &seeds, &pieces);
    }

    #[test]
    fn no_header_causes_a_panic() {
        let seeds = ["{'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }"];
        let pieces =
            ["", "(", "]", "'", "\\", "\\u", "\\777", "-", "+", "1e999", "j", "0x", "b'", "_", "é"];
        shake(super::npy_header, &seeds, &pieces);
    }
}
