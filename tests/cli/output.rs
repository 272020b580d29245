//! Text and CSV, and how they behave in a pipeline.

use std::process::Stdio;

use crate::support::{Run, Scratch, run};

const SMALL: &str = "frontier --axis x=1..6 --axis y=1..4 --expr x*y --at-least 12";

#[test]
fn one_axis_leads_with_the_answer_then_the_effort() {
    let line =
        "frontier --axis batch=1..256 --falling batch --expr batch<=37 --strategy peel --verify 0";
    let text = run(line).exits(0).stdout;
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(lines[0], "largest passing batch: 37; 38 fails");
    assert!(lines[1].ends_with("probes, where a full sweep takes 256"), "{text}");
    run("frontier --axis n=9..1 --expr n<4").exits(0).prints("largest passing n: 3; 4 fails");
    run("frontier --axis v=3.9,3.10 --expr v<3.5")
        .exits(0)
        .prints("first passing v: 3.10; 3.9 fails");
}

#[test]
fn two_axes_are_drawn_as_a_map() {
    insta::assert_snapshot!(run(&format!("{SMALL} --quiet")).exits(0).stdout.trim_end(), @r"
    these 3 cells pass, as does every cell with x no smaller and y no smaller:
      x  y  value
      3  4     12
      4  3     12
      6  2     12
    all others fail; --csv or --json also lists the failing edge of 4 cells

      y
      4 |........################
      3 |............############
      2 |....................####
      1 |........................
        +------------------------
         1          x           6
         # passes   . fails
    ");
}

#[test]
fn a_failing_edge_of_one_cell_is_named() {
    run("frontier --axis a=1..9 --axis b=1..9 --falling a,b --expr 'max(a < 4, b < 7)'")
        .exits(0)
        .prints("all others fail, starting at a=4 b=7\n");
}

#[test]
fn a_long_frontier_is_summarised() {
    let line = "frontier --axis x=1..200 --axis y=1..200 --expr x+y --at-least 201 --strategy peel";
    let text = run(line)
        .exits(0)
        .prints("these 200 cells pass")
        .prints("--csv or --json lists them all")
        .stdout;
    assert!(text.lines().count() < 40 && text.lines().all(|line| line.len() <= 80), "{text}");
    assert_eq!(run(&format!("{line} --csv")).stdout.lines().count(), 1 + 200 + 199);
}

#[test]
fn the_answer_is_on_the_last_screen() {
    let long = "a_name_so_long_that_no_map_fits_beside_its_table";
    for line in [
        "--axis x=1..200 --axis y=1..200 --expr x+y --at-least 201 --strategy peel".into(),
        "--axis x=1..16 --axis y=1..99 --expr x+y --at-least 60".into(),
        "--axis x=1..99 --axis y=1..99 --expr x*y --at-least 900 --budget 40".into(),
        "--axis x=1..99 --axis y=1..99 --expr min(x,y) --at-least 50".into(),
        format!("--axis x=1..15 --axis {long}=1..40 --expr x+{long} --at-least 30"),
    ] {
        let Run { stdout, stderr, .. } = run(&format!("frontier {line}"));
        let all = stdout + &stderr;
        let from_answer = all.lines().skip_while(|line| !line.contains("as does every cell"));
        let rows: usize = from_answer.map(|line| line.chars().count().div_ceil(80).max(1)).sum();
        assert!((2..24).contains(&rows) && all.contains("# passes"), "{rows} rows:\n{all}");
    }
}

#[test]
fn a_result_states_its_premise_once() {
    for (line, premise) in [
        (SMALL, "the value never falls as x or y grows"),
        ("count --axis x=9..1 --expr x<4", "a fail never turns to a pass as x grows"),
        ("find 0 --axis x=1..9 --falling x --expr 1/x", "the value never rises as x grows"),
        (
            "count --axis x=1..9 --axis y=1..9 --falling y --expr x-y --at-least 1",
            "the value never falls as x grows, and never rises as y grows",
        ),
        (
            "cheapest --axis x=1..999 --axis y=1..999 --expr min(x,y)>2 --cost x*x-x+y",
            "a pass never turns to a fail as x or y grows, and that the cost is monotone, which was only sampled",
        ),
    ] {
        let sentence = format!("This assumes that {premise}.");
        assert_eq!(run(line).prints(&sentence).stdout.matches("assumes").count(), 1);
        assert_eq!(run(&format!("{line} --json")).json()["premise"], sentence);
    }
    assert!(!run("find 4 --axis x=1..9 --expr x").exits(0).stdout.contains("assumes"));
}

#[test]
fn ordinary_use_draws_no_advice() {
    for line in [
        SMALL,
        "count --axis x=1..99 --expr x>9",
        "find 49 --axis x=1.. --expr x*x",
        "cheapest --axis x=1..99 --axis y=1..99 --expr x*y --at-least 99 --cost x+y",
        "frontier --axis x=1..99 --each y=1,2 --expr x*y>50",
    ] {
        assert_eq!(run(line).exits(0).stderr, "", "{line}");
    }
}

#[test]
fn a_partial_frontier_says_how_much_is_left() {
    let folder = Scratch::new();
    folder.write("t.csv", "x,y,score\n1,1,10\n2,1,20\n1,2,30\n2,2,\n");
    let line = "frontier --file t.csv --at-most 35";
    folder.run(line).exits(3).prints("still unknown: 1 of 4 cells (25%)").prints("2 |####????");
    assert_eq!(folder.run(&format!("{line} --json")).json()["settled"], 0.75);
}

#[test]
fn a_long_float_is_cut_but_never_across_the_threshold() {
    run("frontier --axis x=1..9 --expr x/3 --at-least 2.2")
        .prints("7 (value 2.33333); 6 fails (value 2)");
    run("frontier --axis x=1..9 --expr 1+(x-5.5)/3e8 --at-least 1")
        .prints("(value 1.000000002); 5 fails (value 0.999999998)");
}

#[test]
fn csv_has_a_row_per_cell() {
    let line = "cheapest --axis x=1..6 --axis cost=1..4 --expr x*cost --at-least 12 --cost 2*x+3*cost --csv";
    assert_eq!(run(line).exits(0).stdout, "role,x,cost,value,cost_\nbest,4,3,12,17\n");
    assert_eq!(
        run("count --axis x=1..9 --expr x>2 --csv").stdout,
        "passing,failing,unknown\n7,2,0\n"
    );
    let wrong = run("frontier --axis x=1..9 --expr x<5 --csv").exits(4).stdout;
    assert_eq!(wrong.lines().filter(|row| row.starts_with("contradiction,")).count(), 2);
}

#[test]
fn values_cannot_run_in_a_spreadsheet_or_drive_the_terminal() {
    run("frontier --axis v==SUM(A1) --expr 1>0 --csv").exits(0).prints("passing,'=SUM(A1),true");
    for options in ["", "--csv", "--json", "--falling \x1b[2J", "--\x1b[2J", "-j \x1b[2J"] {
        let line = format!("frontier --axis v=\x1b[2Ja,b --axis w=c,d\x1b[2J --expr 1>0 {options}");
        let run = run(&line);
        let all = run.stdout + &run.stderr;
        assert!(!all.contains('\x1b') && all.contains("[2J"), "{all}");
    }
}

#[test]
fn quiet_keeps_only_the_result_and_errors() {
    let partial = run("count --axis x=1..99 --axis y=1..2 --expr x>9 --budget 1 -q").exits(3);
    assert_eq!((partial.stdout.lines().count(), &partial.stderr[..]), (1, ""));
    run("frontier --axis x=1..9 --expr x<5 -q").exits(4).says("add --falling x");
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let folder = Scratch::new();
    let is_coloured = |variables: &[(&str, &str)]| {
        folder
            .command(SMALL)
            .envs(variables.iter().copied())
            .output()
            .unwrap()
            .stdout
            .contains(&0x1b)
    };
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_closed_pipe_changes_no_exit_status() {
    let folder = Scratch::new();
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    for (line, status) in [
        (SMALL, 0),
        ("man", 0),
        ("completions bash", 0),
        ("count --axis x=1..9 --expr x<5", 4),
        ("count", 2),
    ] {
        Run::from(folder.command(line).stdout(closed()).stderr(closed()).output().unwrap())
            .exits(status);
    }
}
