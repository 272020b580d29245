//! `--plot`.

use crate::support::{Scratch, assert_labels};

fn plot(line: &str, status: i32) -> String {
    let folder = Scratch::new();
    folder.run(&format!("{line} --plot out.svg")).exits(status);
    let svg = folder.read("out.svg");
    assert!(
        svg.starts_with("<svg ") && svg.ends_with("</svg>\n") && svg.len() < 500_000,
        "{}",
        svg.len()
    );
    svg
}

/// The area of the first polygon of this colour that is larger than a swatch of the legend.
fn area(svg: &str, colour: &str) -> f64 {
    let polygons = svg.lines().filter(|line| line.starts_with("<polygon") && line.contains(colour));
    let mut areas = polygons.map(|line| {
        let points = line.split('"').nth_back(1).unwrap().split([' ', ',']);
        let points: Vec<f64> = points.filter_map(|number| number.parse().ok()).collect();
        let edges = points.chunks(2).zip(points.chunks(2).cycle().skip(1));
        edges.map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum::<f64>().abs()
    });
    areas.find(|&area| area > 1000.0).unwrap()
}

#[test]
fn the_regions_cover_their_share_of_the_cells_in_every_direction() {
    for (formula, falling) in
        [("x*y", ""), ("(7-x)*y", "x"), ("x*(5-y)", "y"), ("(7-x)*(5-y)", "x,y")]
    {
        for (threshold, passing) in [("--at-least 12", 8.0), ("--at-most 11", 16.0)] {
            let axes = format!("--axis x=1..6 --axis y=1..4 --falling '{falling}'");
            let svg = plot(&format!("frontier {axes} --expr {formula} {threshold}"), 0);
            let (passes, fails) = (area(&svg, "#9CC8E8"), area(&svg, "#FBDCAE"));
            assert!(
                (24.0 * passes / (passes + fails) - passing).abs() < 0.1,
                "{formula} {threshold}"
            );
        }
    }
}

#[test]
fn one_axis_shows_values_and_the_threshold() {
    let svg = plot("frontier --axis size=1..1024:x2 --expr log2(size) --at-most 6.5", 0);
    assert_labels(
        &svg,
        &["size (log scale)", "1024", "value", "at most 6.5", "probe passed", "probe failed"],
    );
}

#[test]
fn the_optimum_and_what_is_unknown_are_in_the_legend() {
    let line = "cheapest --axis x=1..30 --axis y=1..30 --expr x*y --at-least 99 --cost x+y";
    assert_labels(&plot(line, 0), &["x", "y", "passes", "fails", "unknown", "optimum"]);
    assert!(plot(&format!("{line} --budget 3"), 3).contains("partial: the budget is spent"));
}

#[test]
fn more_axes_give_slices() {
    let axes = "--axis z=10,20,30 --axis x=1..6 --axis y=1..6";
    assert_labels(
        &plot(&format!("count {axes} --expr x*y+z --at-least 40"), 0),
        &["z = 10", "z = 20", "z = 30"],
    );
    let svg = plot(
        &format!("count {axes} --axis w=1..5 --expr x*y+z+w --at-least 40 --strategy peel"),
        0,
    );
    assert_labels(&svg, &["w = 5", "12 of 15 slices are shown"]);
}

#[test]
fn many_probes_and_odd_grids_still_give_a_small_picture() {
    for (line, status) in [
        ("count --axis x=1..9000 --axis y=1..9000 --expr x+y>9000 --strategy peel", 0),
        ("count --axis x=1..90 --axis y=1..90 --axis z=1..90 --expr x+y+z>135 --strategy peel", 0),
        ("count --axis x=1..1e19 --axis y=1e-9..1e9:x1.001 --expr x*y>9 --budget 20", 3),
        ("count --axis x=-1e308,0,1e308 --expr x --at-least inf", 1),
        ("count --axis x=5 --expr x --at-least 5", 0),
        ("count --axis x=0.. --expr x>99", 0),
        ("count --axis x=1.. --expr x>99 --budget 0", 3),
        ("find 1 --axis x=0..9 --expr ln(x)", 1),
        ("count --axis x=1..9 --axis y=1..9 --expr y-x --at-least 1", 4),
    ] {
        assert!(!plot(line, status).contains("NaN"), "{line}");
    }
}

#[test]
fn values_stay_text() {
    let svg = plot("count --axis x=1..3 --axis y=<script>,a&b,\x01\u{ffff} --expr x>1", 0);
    assert_labels(&svg, &["<script>", "a&amp;b", "\\u{1}\u{fffd}"]);
}

#[test]
fn a_refused_run_keeps_an_old_plot_and_adds_none() {
    let folder = Scratch::new();
    folder.write("old.svg", "old");
    for name in ["old.svg", "new.svg"] {
        folder.run(&format!("count --axis x=1..9 --expr x>1 --journal . --plot {name}")).exits(2);
    }
    assert_eq!((folder.read("old.svg"), folder.path("new.svg").exists()), ("old".into(), false));
}
