use super::commas::Commas;
use super::fuzz::{self, pick};
use super::lines::{LINE_LIMIT, OVERLAP};
use super::pattern::Pick;
use super::picker::MOST_WAITING;
use super::scanner::{Reading, Scanner};
use super::verdict::pattern_for_fail;

/// The answer or the error as text, which must not depend on how the pipe cuts the output.
fn read(reading: &Reading, output: impl AsRef<[u8]>) -> String {
    let output = output.as_ref();
    let sizes: &[usize] = if output.len() < 1000 { &[1, 2, 7, 1000] } else { &[4096, 30_011] };
    let results: Vec<_> = sizes.iter().map(|&size| fuzz::read(reading, output, size)).collect();
    assert!(results.iter().all(|result| result.as_ref().ok() == results[0].as_ref().ok()));
    match &results[0] {
        Err(message) => format!("error: {message}"),
        Ok(found) => {
            let named = found.named().iter().map(|(name, number)| format!("{name}={number}"));
            let entry = found.quantity(None).map(ToString::to_string);
            entry.into_iter().chain(named).collect::<Vec<_>>().join(", ")
        }
    }
}

#[track_caller]
fn assert_picks(cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|&(pattern, output, expected)| {
        let got = read(&Reading::Number(pick(pattern)), output);
        let is_right = match expected.strip_prefix("error: ") {
            Some(part) => got.starts_with("error: ") && got.contains(part),
            None => got == expected,
        };
        (!is_right).then(|| format!("{pattern} in {output:?}: {got}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_last_line_that_is_not_blank_is_the_number() {
    let bare = Reading::LastLine { with_unit: false };
    for output in [
        "7",
        "1\n7\n",
        "log\r\n7\r\n\r\n",
        " +7 \n \t\n",
        "50%\r7\n",
        "\u{feff}7",
        "\x1b[32m7\n\x1b[0m",
    ] {
        assert_eq!(read(&bare, output), "7", "{output:?}");
    }
    for (output, expected) in
        [("1e-3", "0.001"), ("-inf", "-inf"), ("1,020", "1020"), ("−.5", "-0.5")]
    {
        assert_eq!(read(&bare, output), expected);
    }
    for output in
        ["nan", "12 ms", "12,5", "1,2,3", "0x10", "1.2.3", "1\t\x1b[0m020", "5\x1b[1G7", "--1"]
    {
        assert!(read(&bare, format!("3\n{output}\n")).ends_with("is not a number"), "{output:?}");
    }
    assert!(read(&bare, "\n \n").contains("printed nothing"));
    assert!(read(&bare, vec![b'1'; LINE_LIMIT + 9]).starts_with("error"));
    assert_eq!(read(&Reading::LastLine { with_unit: true }, b"\xff\n1m2s\n"), "62 s");
}

#[test]
fn a_last_line_of_control_codes_is_blank_wherever_the_pipe_cuts_it() {
    let (bare, output) = (Reading::LastLine { with_unit: false }, b"333\n7\n\x07\x07\x1b[0m\n");
    for size in 1..=output.len() {
        let found = fuzz::read(&bare, output, size).unwrap();
        assert_eq!(found.entry().map(|entry| entry.to_f64()), Some(7.0), "{size}");
    }
}

#[test]
fn a_pattern_gives_its_last_capture() {
    let output = "p99 1 ms\r\np99 2 ms, p99 12 ms\r\ndone\r\n";
    assert_picks(&[
        (r"p99 (\S+) ms", output, "12 ms"),
        (r"^p99 (\S+) ms$", output, "1 ms"),
        (r"\d*", output, "12 ms"),
        (r"p50 (\d+)|, p99 (\d+)", output, "12 ms"),
        ("p50", output, "error: the last is `done`"),
        ("do(ne)", output, "error: captured `ne`"),
    ]);
}

#[test]
fn a_number_that_a_pattern_cuts_is_read_whole() {
    assert_picks(&[
        ("size ([0-9.]+)", "size 2.000000e+06", "2000000"),
        ("([0-9.]+)", "size 1.5E-03", "0.0015"),
        (r"(\d+) ms", "took 12.5 ms", "12.5 ms"),
        (r"x=(\d+)", "x=0.93", "0.93"),
        (r"(\d+)", "x=.5", "0.5"),
        (r".*(\d+) ms", "took 123 ms", "123 ms"),
        ("([0-9.]+) ms", "p95: 1,020 ms", "1020 ms"),
        ("p95: ([0-9.]+)", "p95: 1,500.5 ms", "1500.5 ms"),
        (r"n=(\d+)", "n=1,020", "1020"),
        (r"n=(\d+)", "n=1_500", "1500"),
        (r"(\d+)", "cost $1,500", "1500"),
        (r"(\d+) B", "1\u{202f}500 B", "1500 B"),
        ("([0-9.]+) dB", "-44 dB", "-44"),
        ("gain.*?([0-9.]+)", "gain: −3.5", "-3.5"),
        (r"(\d+)", "profit=-$5", "-5"),
        ("took ([0-9.]+)", "took 12.5.", "12.5"),
    ]);
}

#[test]
fn what_only_looks_like_part_of_a_number_is_left_out() {
    assert_picks(&[
        (r"(\d+)", "gpt-4", "4"),
        (r"(\d+)", "10-20", "20"),
        (r"(\d+)", "5 +/-3", "3"),
        (r"(\d+)", "step...5", "5"),
        (r"(\d+)", "layer_1_500", "500"),
        (r"(\d+)", "3 500", "500"),
        (r"^(\d+)", "12,5,7", "12"),
        (r"(\d+)$", "ok,16,250", "250"),
        (r"(\d+)$", "1920x1080", "1080"),
        (r"(\d+)$", "0.5,-3.25", "-3.25"),
        (r"(\d+\.\d+)", "v1.2.3", "1.2"),
        // The pattern spells out what it leaves out.
        (r"-(\d+) dB", "at -44 dB", "44"),
        (r"(\d+)\.\d+", "12.9", "12"),
        (r"^(\d+),", "12,500", "12"),
        (r",(\d+)$", "12,500", "500"),
    ]);
}

#[test]
fn a_time_is_read_whole_or_not_at_all() {
    let clock = r"(\d+:\d+:\d+)";
    assert_picks(&[
        ("([0-9.]+) (?:s|min)", "01:05 min", "65 s"),
        ("([0-9.]+) (?:s|min)", "00:45 min", "45 s"),
        (r"took (\d+)", "took 1:30 h", "5400 s"),
        (r"(\d+) s", "1:05 s", "error: `1:05 s`, which may be"),
        (r"(\d+)$", "took 01:05", "error: `01:05`, which may be"),
        (r"(\d+) ms", "p99:45 ms, core 1:45 ms", "45 ms"),
        (r"(\d+)$", "p99:45", "45"),
        (clock, "1 day, 2:03:04", "93784 s"),
        (r" (\d+:\d+:\d+)", "1 week, 2 days 0:00:01", "777601 s"),
        (clock, "1-02:03:04", "93784 s"),
        (clock, "1.02:03:04", "93784 s"),
        (clock, "2024-01-01 02:03:04", "7384 s"),
        ("took (.*)", "took 1 day, 2:03:04.5", "93784.5 s"),
        (r"took (\S+)", "took 1:02:03:04", "93784 s"),
        (r"took (\S+)", "took 1 day, 2:03:04", "error: may be"),
        ("took (.*)", "took 1 hour and 5 minutes", "65 minutes"),
        (r"(\d+) s", "2 min, 30 s", "error: `2 min, 30 s`, which may be"),
        (r", (\d+) s", "2 min, 30 s", "30 s"),
        ("([0-9.]+)S", "PT1M30S", "error: may be"),
    ]);
}

#[test]
fn text_with_two_meanings_stops() {
    assert_picks(&[
        (r"^(\d+)", "12,500", "error: `12,500`, which may be"),
        ("([0-9.]+) ms", "12,5 ms", "error: `12,5`, which may be"),
        (r"(\d+) ms", "1 020 ms", "error: `1 020`, which may be"),
        (r"n=(\d+)", "n=1,00,000", "error: may be"),
        (r"n=(\d+)", "n=1.200.300", "error: may be"),
        ("([0-9.]+)elapsed", "1:01.02elapsed", "error: `1:01.02`, which may be"),
        (r"x=(\d+)", "x=0x1F", "error: `0x1F`, which may be"),
        ("([0-9.]+)", "x=1.5D+03", "error: `1.5D+03`, which may be"),
        ("x=([0-9.]+)", "x=1.5×10^3", "error: may be"),
        ("m([0-9,]+)s", "real 0m1,020s", "error: not a number"),
        (r"in (\S+)", "in 1:30", "error: not a number"),
        ("([0-9,]+) ms", "12,5 ms", "12.5 ms"),
        ("([0-9,.]+)", "1.020,5", "1020.5"),
    ]);
    let reading = Reading::Number(pick(r"(\S+) s"));
    for outputs in [["0,980 s", "1,020 s"], ["1,020 s", "1,5 s"]] {
        let commas = Commas::default();
        let [first, second] = outputs.map(|output| {
            let mut scanner = Scanner::new(&reading);
            scanner.feed(output.as_bytes());
            scanner.finish(None).read(&reading, &commas)
        });
        assert!(first.is_ok() && second.unwrap_err().contains("LC_ALL=C"));
    }
}

#[test]
fn the_unit_stands_inside_the_picked_text_or_after_it() {
    assert_picks(&[
        ("p95: ([0-9.]+)", "p95: 1.02 s", "1.02 s"),
        ("p95: (.*)", "p95: 980ms", "980 ms"),
        ("([0-9.]+) *m", "12   msec", "12 msec"),
        (r"t: (\S+)", "t: 1.2 [ms] (mean)", "1.2 ms"),
        (r"(\d+)", "312 ns/op", "312 ns"),
        (r"(\d+)", "312 MB/s", "312 MB/s"),
        ("([0-9.]+)", "1.2k", "1.2 k"),
        ("([0-9.]+)", "1.2 GFLOPS", "1.2 GFLOPS"),
        (r"score (\d+)", "score 5 FAILED", "5"),
        (r"avg (\d+)", "avg 5 min 3 max 9", "5"),
        (r"n=(\d+)", "n=5 s=3", "5"),
        (r"real\s+(\S+)", "real\t1m30.5s", "90.5 s"),
        ("([0-9.]+)s", "1h2m3s", "3723 s"),
        (r"took (\d+)", "took 1min 30s", "1.5 min"),
        (r"(\d+) ms", "2 s 300 ms", "300 ms"),
        ("([0-9:.]+)elapsed", "1:01.02elapsed", "61.02 s"),
        ("([0-9.]+) real", "0:01.02 real", "1.02"),
    ]);
}

#[test]
fn an_earlier_match_never_stands_for_a_later_line() {
    assert_picks(&[
        ("loss=([0-9.]+)", "loss=2\nloss=nan\nbye", "error: `loss=nan`"),
        (r"loss=(\d+\.\d+),", "loss=2.0, loss=-NaN,", "error: `-NaN`"),
        ("([0-9.]+) ms", "2 ms\nNone ms", "error: `None ms`"),
        ("loss=([0-9.]+)", "loss=2\nloss=inf", "inf"),
        ("loss=([0-9.]+)", "loss=-Infinity", "-inf"),
        ("loss=([0-9.]+)", "loss=nan\nloss=2", "2"),
        ("loss=([0-9.]+)", "loss=2 grad=nan\nconfig: loss=information", "2"),
        ("loss=([0-9.]+)", "loss=2\nloss=diverged", "error: `loss=diverged`"),
        ("loss=([0-9.]+)", "loss=2\nloss=", "error: `loss=`"),
        ("loss=([0-9.]+)", "loss=2 then loss=-3", "error: misses"),
        ("loss=([0-9.]+)", "loss=2\nfinal loss=-3", "error: `final loss=-3`"),
        ("loss=([0-9.e+-]+)", "loss=2\nloss=-inf", "-inf"),
        (r"loss (\d\.\d{4})", "loss 2.0000\nloss nan", "error: `loss nan`"),
        ("loss ([0-9.]+)", "loss 2\nloss saved to disk", "2"),
        ("([0-9.]+)ms", "2ms\nNaNms", "error: `NaNms`"),
        ("([0-9.]+)s", "2s\ninfs", "inf s"),
        ("p95 ([0-9.]+) ms", "p95 980 ms\np95 1.02 s", "error: `p95 1.02 s`"),
        ("([0-9.]+) ms", "p95 980 ms\np99 1.02 s", "980 ms"),
        ("([0-9.]+)", "7\nINF none left", "7"),
        ("loss=([0-9.]+)", "step 9 loss=2\nstep 10 loss=-3", "error: `step 10 loss=-3`"),
        (r"p95: (\d+) ms", "p95: 980 ms\np95: 1.02 s", "error: `p95: 1.02 s`"),
        (r"time: (\d+) ms", "query time: 12 ms\ntotal time: 3 s", "12 ms"),
        (r"t: (\d+) ms warm", "t: 12 ms warm\nt: 15 ms cold", "12 ms"),
    ]);
}

#[test]
fn escape_codes_are_dropped_before_any_reading() {
    assert_picks(&[
        ("([0-9.]+)", "\x1b[1m250\x1b[0m", "250"),
        (r"p95: (\d+)", "\x1b]0;title 9\x07p95: \x1b[38;5;196m12\x1b[m ms", "12 ms"),
        (r"(\d+)", "\x1b[1m12\t34", "34"),
        (r"(\d+)", "50\x1b[2K\x1b[1G7", "7"),
        (r"\x1b\[1m(\d+)", "\x1b[1m250\x1b[0m 3", "250"),
    ]);
}

#[test]
fn a_match_is_never_cut_by_a_window() {
    let edge = LINE_LIMIT + 4096;
    for start in [0, edge - OVERLAP - 3, edge - 3, edge - 8, LINE_LIMIT + OVERLAP] {
        let mut output = vec![b' '; LINE_LIMIT + 2 * OVERLAP];
        output[start..start + 10].copy_from_slice(b"123456\x1b[0m");
        assert_eq!(read(&Reading::Number(pick("[0-9]+")), output), "123456", "{start}");
    }
}

#[test]
fn verdict_words_are_read_whole() {
    for (pattern, output, expected) in [
        ("True|False", "True\nFalse", "false"),
        ("PASS|FAIL", "all PASSED.", "true"),
        ("OK|FAIL", "it is NOT OK", "false"),
        ("success", "unsuccessful", "false"),
        (".+", "not ok\n", "false"),
        (".+", "12", "12"),
    ] {
        assert_eq!(read(&Reading::Verdict(pick(pattern)), output), expected, "{output}");
    }
    assert!(read(&Reading::Verdict(pick("is: (ok|bad)")), "is: ok\nis: error").contains("misses"));
    assert!(read(&Reading::Verdict(pick("ok")), "broken").contains("not a verdict"));
}

#[test]
fn a_printed_fail_comes_with_a_pattern_that_reads_it() {
    for line in ["False", "no", "FAIL: too slow", "result: failed", r#"{"ok": false}"#] {
        assert_eq!(read(&Reading::Verdict(pick(&pattern_for_fail(line).unwrap())), line), "false");
    }
    for line in ["True", "0 failed", "debug=False", "failed: 0", "no test failed", ""] {
        assert_eq!(pattern_for_fail(line), None, "{line}");
    }
}

#[test]
fn the_last_json_object_holds_the_measurements() {
    let reading = Reading::Object { needed: vec!["x".to_owned()] };
    for (output, expected) in [
        ("{\"x\": 1}\nlog {braces}\n{\"x\": 2, \"s\": \"}\\\"\"}\ndone {", "x=2"),
        ("{\"x\": 1}\r\n{\r\n  \"in\": {\"x\": 3},\r\n  \"x\": 2\r\n}\r\n", "in.x=3, x=2"),
        ("{\"cut\n\x1b[1mRESULT:\x1b[0m {\"x\": \"2 s\"} bye", "x=2 s"),
    ] {
        assert_eq!(read(&reading, output), expected);
    }
    for (output, message) in [
        ("{\"x\": 1}\n{\"x\": 2", "cut short"),
        ("{\"x\": 1}\n{\"a\": {\"x\": 2}", "cut short"),
        ("{\"x\": 1}\n{\"x\": 2,}", "not a JSON object"),
        ("[{\"x\": 1}, {\"x\": 2}]", "part of a list"),
        ("{'x': 1}", "no JSON object"),
    ] {
        assert!(read(&reading, output).contains(message), "{output}");
    }
}

#[test]
fn any_output_is_read_or_refused() {
    const PIECES: &[&str] = &[
        "0x", "D+", "×10", "–", "'", "1:02", "\u{feff}", "h", "none", "0", "1", "12", "020", "500",
        ".", ",", "-", "−", "+", "e", "E", " ", "\u{a0}", "\t", "\n", "\r", "x=", " ms", "m", "s",
        "µs", ":", "_", "$", "€", "nan", "inf", "∞", "ok", "not ", "\x1b[1m", "\x1b", "{", "}",
        "\"x\":", "\"", "[", "/", "é",
    ];
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..2000 {
        let pieces = (0..random.usize(..12)).map(|_| PIECES[random.usize(..PIECES.len())]);
        let mut output = pieces.collect::<String>().into_bytes();
        output.truncate(random.usize(..60));
        fuzz::output(&output);
    }
}

#[test]
fn a_printed_number_is_read_exactly_or_not_at_all() {
    let patterns = ["([0-9.]+)", r"(\d+)", r"v: \D*(\d+)", r".*(\d)", "v: (.*)", r"v: (\S+)"];
    let readings = patterns.map(|pattern| Reading::Number(pick(pattern)));
    let mut random = fastrand::Rng::with_seed(9);
    let mut stops = 0;
    for _ in 0..500 {
        let (sign, thousands, rest) =
            (["", "-"][random.usize(..2)], random.u32(1..999), random.u32(..999));
        let plain = format!("{sign}{thousands}{rest:03}.25");
        let value: f64 = plain.parse().unwrap();
        let mark = [",", "'", "_", "\u{202f}"][random.usize(..4)];
        for text in [format!("{value:e}"), format!("{sign}{thousands}{mark}{rest:03}.25"), plain] {
            for reading in &readings {
                match fuzz::read(reading, format!("v: {text}").as_bytes(), 64) {
                    Ok(found) => {
                        assert_eq!(found.entry(), Some(value.into()), "{text} {reading:?}")
                    }
                    Err(_) if text.contains(',') => stops += 1,
                    Err(why) => panic!("{why}"),
                }
            }
        }
    }
    assert!(stops > 0);
}

#[test]
fn lines_that_wait_to_be_examined_count_like_any_others() {
    let logs = format!("{}\n", "log ".repeat(250)).repeat(MOST_WAITING / 900);
    let pattern = "loss=([0-9.]+)";
    assert_picks(&[
        (pattern, &format!("loss=2\n{logs}"), "2"),
        (pattern, &format!("loss=2\n{logs}loss=nan"), "error: `nan`"),
        (pattern, &format!("loss=2\nloss=diverged\n{logs}"), "error: loss=diverged"),
        (pattern, &format!("loss=2\nloss=nan\n{logs}loss=3"), "3"),
        // An empty match is no match.
        (r"\d*", "7\nnone here", "7"),
    ]);
    // Nor is one in which the named group takes no part.
    let picks = vec![Pick { name: Some("a".into()), ..pick(r"a=(?<a>\d)|b=(?<b>\d)") }];
    assert_eq!(
        read(&Reading::Groups { picks, needed: vec![], defaulted: vec![] }, "a=1\nb=2"),
        "a=1"
    );
}

#[test]
fn padding_hides_no_later_entry_from_a_pattern() {
    assert_picks(&[
        ("loss ([0-9.]+)", "loss 2.0000\nloss    nan", "error: loss    nan"),
        ("loss ([0-9.]+)", "loss 12.5\nloss  9.5", "error: loss  9.5"),
        ("p95: ([0-9]+) ms", "p95: 120 ms\np95:  80 ms", "error: p95:  80 ms"),
        ("loss ([0-9.]+)", "loss 2\nloss    information follows", "2"),
        (r"loss\s+([0-9.]+)", "loss 2.0000\nloss    inf", "inf"),
    ]);
}

#[test]
fn a_digit_of_a_number_in_utf16_is_not_read_alone() {
    assert_picks(&[
        ("([0-9.]+)", "5\x001\0\n\0", "error: UTF-16"),
        (r"(\d+)", "\0-\x005\0\n", "error: UTF-16"),
        (r"^(\d)", "5\0.\x001\0", "error: UTF-16"),
        (r"(\d+)", "12\x0034\0", "34"),
    ]);
}
