//! The released queries and options.

use crate::support::Scratch;

const SEARCH: &str = "--axis --falling --strategy --budget --verify -j --jobs --json --csv --plot \
    -q --quiet --expr --file --worker --pick --url --layout --column --axis-columns --labels \
    --sort --delimiter --decimal --skip-lines --startup-timeout --grace --journal --no-journal \
    --timeout --on-timeout --on-crash --repeat --vote --retries --cache --pointer -H --header";

#[test]
fn every_search_lists_its_options() {
    for (query, own) in [
        ("frontier", "--at-least --at-most"),
        ("count", "--at-least --at-most"),
        ("cheapest", "--at-least --at-most --cost"),
        ("find", "--tolerance"),
    ] {
        let help = Scratch::new().run(&format!("{query} --help")).exits(0).stdout;
        let words: Vec<_> = help.split([' ', ',', '\n']).collect();
        for flag in SEARCH.split(' ').chain(own.split(' ')) {
            assert!(words.contains(&flag), "{query} has no {flag}");
        }
    }
}

#[test]
fn every_query_takes_the_options_of_a_run() {
    let folder = Scratch::new();
    for query in ["frontier --at-least 5", "count --at-most 5", "cheapest --cost a --at-least 5"]
        .into_iter()
        .chain(["find 5 --tolerance 0.5", "plan --at-least 5 --cost a", "check --at-least 5"])
    {
        for options in [
            "--strategy peel --budget 999 --verify 1 -j 2 -q --no-journal --timeout 1h30m --grace 0",
            "--strategy guided --jobs 1 --quiet --json --journal j --timeout 90 --retries 0",
            "--on-timeout skip --on-crash stop --repeat 3 --vote majority --cache 0",
        ] {
            folder.run(&format!("{query} --axis a=1..9 --expr a {options}")).exits(0);
        }
    }
    for options in
        ["--on-crash fail --on-timeout fail --repeat 2 --vote all", "--repeat 2 --vote any"]
    {
        folder
            .run(&format!("frontier --axis a=1..9 --falling a --expr 'a < 5' {options}"))
            .exits(0);
    }
    folder.run("frontier --axis a=1..9 --expr 'a > 5' --plot p.svg").exits(0);
    assert!(folder.path("p.svg").exists());
}

#[test]
fn completions_and_the_manual_page_are_printed() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(
            Scratch::new()
                .run(&format!("completions {shell}"))
                .exits(0)
                .stdout
                .contains("frontier")
        );
    }
    assert!(Scratch::new().run("man").exits(0).stdout.contains(".TH"));
    assert!(Scratch::new().run("--version").exits(0).stdout.starts_with("monoseek "));
}

#[test]
fn axes_keep_their_values() {
    for (spec, last, cells) in [
        ("-5..5", "5", 11),
        ("100..1", "1", 100),
        ("0.1..1:0.05", "1", 19),
        ("0.1..0.99:0.05", "0.95", 18),
        ("1..4096:x2", "4096", 13),
        ("1..0.01:x0.5", "0.015625", 7),
        ("3.9,3.10", "\"3.10\"", 2),
        ("0.5,1.0", "1.0", 2),
        ("small,large", "\"large\"", 2),
        ("1-5,", "\"1-5\"", 1),
    ] {
        let found = Scratch::new()
            .run(&format!("frontier --json --axis a={spec} -- false {{a}}"))
            .exits(1)
            .json();
        assert_eq!(found["failing_edge"][0]["at"]["a"].to_string(), last, "{spec}");
        assert_eq!(found["cells"], cells, "{spec}");
    }
    let open = Scratch::new().run("frontier --json --axis a=1.. --expr 'a >= 700'").exits(0).json();
    assert_eq!(open["passing_edge"][0]["at"]["a"], 700);
}
