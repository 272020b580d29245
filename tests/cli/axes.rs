//! The forms of `--axis`, and how their values come back.

use serde_json::json;

use crate::support::{Folder, run};

#[test]
fn json_gives_numbers_only_where_they_read_back_unchanged() {
    for (spec, last) in [
        ("-5..5", json!(5)),
        ("0.1..0.32:0.05", json!(0.3)),
        ("1..5000:x2", json!(4096)),
        ("0.5,1.0", json!(1.0)),
        ("3.9,3.10", json!("3.10")),
        ("small,large", json!("large")),
    ] {
        let result = run(&format!("frontier --axis v={spec} --expr 0>1 --json")).exits(1).json();
        assert_eq!(result["failing_edge"][0]["at"]["v"], last, "{spec}");
    }
}

#[test]
fn an_open_axis_needs_no_guess_at_its_end() {
    run("frontier --axis n=1.. --falling n --expr n^2<=1e6")
        .exits(0)
        .prints("largest passing n: 1000; 1001 fails");
    run("frontier --axis n=1.. --axis m=1..3 --expr n>m").is_refused("n has no end");
}

#[test]
fn a_file_of_values_reads_the_same_however_it_was_saved() {
    let utf16 = "\u{feff}zéro\r\nun\r\ndéjà vu\r\n".encode_utf16();
    for bytes in [
        "zéro\nun\ndéjà vu".into(),
        "\u{feff}zéro\r\n\r\n  un\t\r\ndéjà vu \r\n\r\n".into(),
        "zéro\run\rdéjà vu\r".into(),
        b"z\xe9ro\nun\nd\xe9j\xe0 vu\n".to_vec(),
        utf16.clone().flat_map(u16::to_le_bytes).collect(),
        utf16.flat_map(u16::to_be_bytes).collect::<Vec<u8>>(),
    ] {
        let folder = Folder::new();
        folder.write("words.txt", bytes);
        folder
            .run("plan --axis w=@words.txt")
            .exits(0)
            .prints("w: 3 values, from zéro to déjà vu\n");
    }
}

#[cfg(unix)]
#[test]
fn a_tilde_is_the_home_folder() {
    let (home, folder) = (Folder::new(), Folder::new());
    home.write("sizes", "1\n2\n");
    let plan = folder.command("plan --axis n=@~/sizes").env("HOME", home.path("")).output();
    crate::support::Run::from(plan.unwrap()).exits(0).prints("n: 2 values");
}

#[test]
fn a_file_that_holds_no_axis_is_refused_by_name() {
    let folder = Folder::new();
    folder.run("plan --axis w=@absent").is_refused("the axis w from `absent`");
    for (text, why) in [("\n\n", "no values"), ("a\nb\na\n", "`a` twice")] {
        folder.write("list", text);
        folder.run("plan --axis w=@list").is_refused(why);
    }
}

#[test]
fn a_file_that_was_saved_as_a_table_draws_a_warning() {
    let folder = Folder::new();
    for (text, line) in
        [("size\n1\n2\n", "`size`"), ("a\n\"b,c\"\n", "`\"b,c\"`"), ("1,\n2,\n", "`1,`")]
    {
        folder.write("list", text);
        folder
            .run("count --axis w=@list --expr 1>0")
            .exits(0)
            .says(&format!("{line} is taken as a value of w"));
    }
    folder.write("list", "3f2a\n1234\nc0de\n");
    assert_eq!(folder.run("plan --axis w=@list").exits(0).stderr, "");
}

#[test]
fn an_unused_axis_draws_a_warning() {
    run("count --axis x=1..4 --axis y=1..2 --expr x>2").exits(0).says("does not use the axis y");
}
