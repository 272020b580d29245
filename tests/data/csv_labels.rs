//! The order of labels that are sizes, dates or versions.

use monoseek::oracle::{CsvOptions, CsvSort, CsvTable};

use crate::support::assert_names;

fn table(labels: &[&str]) -> String {
    let rows = labels.iter().enumerate().map(|(row, label)| format!("\"{label}\",{row}\n"));
    format!("x,v\n{}", rows.collect::<String>())
}

/// The labels in the order of their axis, and the warnings.
fn ordered(labels: &[&str], options: &CsvOptions) -> (Vec<String>, Vec<String>) {
    let table = CsvTable::from_bytes(table(labels).as_bytes(), options);
    let table = table.unwrap_or_else(|error| panic!("{labels:?}: {error}"));
    let axis = &table.grid().axes()[0];
    ((0..axis.len()).map(|i| axis.text(i)).collect(), table.warnings().to_vec())
}

const RISING: &[&[&str]] = &[
    &["10%", "20%", "50%", "100%"],
    &["0.5 %", "2.25 %", "2.50 %", "10 %"],
    &["128", "256", "1k", "2k", "16k"],
    &["125M", "350M", "1.3B", "7B", "13B"],
    &["512B", "4KiB", "64 KiB", "1MiB", "1.5GB"],
    &["256Mi", "512Mi", "1Gi", "16Gi"],
    &["0", "500us", "20ms", "1s", "2min"],
    &["30s", "5m", "1h", "1h30m", "2d"],
    &["1 day", "2 weeks", "1 month", "1 year"],
    &["800MHz", "1.2GHz", "2GHz", "10GHz"],
    &["$5", "$20", "$100", "$1,000"],
    &["1 thread", "2 threads", "4 threads", "16 threads"],
    &["-40°C", "-5°C", "25°C", "125°C"],
    &["1.25x", "1.5x", "2x", "10x"],
    &["2023-12-31", "2024-01-01", "2024-02-01", "2024-03-01"],
    &["2024/2/9", "2024/2/10", "2024/10/1", "2025/1/1"],
    &["31.12.2023", "05.01.2024", "01.02.2024", "20.03.2024"],
    &["12/31/2023", "1/5/2024", "2/1/2024", "10/20/2024"],
    &["1/20/24 9:30 AM", "1/20/24 12:10 PM", "1/20/24 1:00 PM", "2/1/24 12:05 AM"],
    &["Nov 2023", "Jan 2024", "February 2024", "Apr 2024"],
    &["Nov-23", "Jan-24", "Feb-24", "Apr-24"],
    &["30 Dec 2023", "Jan 5, 2024", "1st February 2024", "2024-Mar-01"],
    &["Q3 2023", "Q4 2023", "Q1 2024", "Q2 2024"],
    &[
        "2024-01-01T10:00:00+02:00",
        "2024-01-01T09:00:00Z",
        "2024-01-01T09:00:00.25Z",
        "2024-01-01T09:00:00.5Z",
    ],
    &["1.2.0", "1.9.3", "1.10.0", "2.0"],
    &["v1.2", "v1.9", "v1.10", "v1.11"],
    &["ef=10", "ef=20", "ef=40", "ef=180"],
    &["resnet18", "resnet34", "resnet50", "resnet101"],
    &["IVF256,PQ16", "IVF1024,PQ16", "IVF4096,PQ16"],
    &["lr=5e-5", "lr=1e-4", "lr=5e-4", "lr=1e-3"],
    &["p=0.05", "p=0.1", "p=0.25", "p=0.5"],
    &["gain=-12", "gain=-6", "gain=-3"],
    &["gpt-2", "gpt-3", "gpt-4"],
    &["cache 512MB", "cache 1GB", "cache 16GB"],
    &["py3.8", "py3.9", "py3.10", "py3.11"],
];

#[test]
fn sizes_dates_and_versions_are_sorted_unless_they_run_up_or_down() {
    let mut random = fastrand::Rng::with_seed(1);
    for &rising in RISING {
        let falling: Vec<_> = rising.iter().rev().copied().collect();
        let mut orders = vec![rising.to_vec(), falling.clone()];
        orders.extend((0..20).map(|_| {
            let mut shuffled = rising.to_vec();
            random.shuffle(&mut shuffled);
            shuffled
        }));
        for labels in orders {
            let (read, warnings) = ordered(&labels, &CsvOptions::new());
            assert_eq!(read, if labels == falling { &falling } else { rising }, "{labels:?}");
            assert_eq!(warnings, [""; 0], "{labels:?}");
        }
    }
}

#[test]
fn names_with_several_numbers_are_sorted_only_if_they_were_sorted_as_text() {
    for rising in
        [&["640x480", "1280x720", "1920x1080", "3840x2160"][..], &["Jan", "Feb", "Mar", "Apr"]]
    {
        let mut as_text = rising.to_vec();
        as_text.sort_unstable();
        assert_eq!(ordered(&as_text, &CsvOptions::new()), ordered(rising, &CsvOptions::new()));
        assert_eq!(ordered(rising, &CsvOptions::new()).0, rising);
    }
    let (read, warnings) = ordered(&["n2g1", "n0g3", "n1g2"], &CsvOptions::new());
    assert_eq!(read, ["n2g1", "n0g3", "n1g2"]);
    assert_names(&warnings[0], "may be out of order");
}

#[test]
fn an_order_that_may_be_meant_is_kept() {
    for labels in [
        &["Nov", "Dec", "Jan", "Feb"][..],
        &["T4", "A100", "H100"],
        &["lr0.1", "lr0.25", "lr0.5"],
        &["3.9-slim", "3.10-slim", "3.11-slim"],
        &["py3.9", "py3.11", "py3.12"],
        &["3.9t", "3.10t", "3.13t"],
        &["fp32", "fp16", "int8"],
        &["01/02/2024", "01/03/2024", "02/01/2024"],
    ] {
        let (read, warnings) = ordered(labels, &CsvOptions::new());
        assert_eq!(read, labels);
        assert_eq!(warnings, [""; 0], "{labels:?}");
    }
}

#[test]
fn what_cannot_be_ordered_for_sure_is_not_guessed() {
    let unclear = table(&["01/03/2024", "02/01/2024", "01/02/2024"]);
    let error = CsvTable::from_bytes(unclear.as_bytes(), &CsvOptions::new()).unwrap_err();
    assert_names(error, "the day cannot be told from the month");
    // `B` is a byte or a billion, and `m` a thousandth or a million.
    for labels in [["1K", "4K", "512B"], ["1", "2", "500m"]] {
        let (read, warnings) = ordered(&labels, &CsvOptions::new());
        assert_eq!(read, labels);
        assert_names(&warnings[0], "keeps the file's order");
    }
}

#[test]
fn the_option_overrides_the_order_of_sizes() {
    let sorted = |labels, sort| ordered(labels, &CsvOptions::new().sort("x", sort)).0;
    assert_eq!(sorted(&["1k", "16k", "2k"], CsvSort::File), ["1k", "16k", "2k"]);
    assert_eq!(sorted(&["16k", "2k", "1k"], CsvSort::Number), ["1k", "2k", "16k"]);
}

#[test]
fn fractions_with_a_last_zero_are_no_versions() {
    for falling in [
        &["0.10", "0.05", "0.01", "0.001"][..],
        &["0.50", "0.25", "0.125"],
        &["0.999", "0.99", "0.975", "0.90"],
        &["2.50", "1.5", "1.05"],
    ] {
        let (read, warnings) = ordered(falling, &CsvOptions::new());
        assert!(read.iter().rev().eq(falling), "{read:?}");
        assert_eq!(warnings, [""; 0], "{falling:?}");
    }
}
