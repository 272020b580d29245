//! The prose and the examples of `--help`.

pub(super) const ABOUT: &str = "\
Search a grid of costly tests with few probes: git bisect with several axes.

Name the axes, and give one source of entries: a program, a worker, a URL, a file or a formula. \
Where entries only move one way along each axis, each probe settles many cells. A proof rests on that; \
a few more probes check it, and cannot rule out every exception.";

/// The first example of a query's help, which is all that `-h` has room for.
pub(super) fn first(help: &str) -> String {
    let examples = help.split_once("Examples:\n").map_or(help, |(_, examples)| examples);
    let example = examples.split("\n\n").next().unwrap_or_default();
    format!("Example:\n{example}\n\n--help has all the options, and more examples.")
}

pub(super) const OVERVIEW: &str = "\
Examples:
  # Which batch sizes and sequence lengths fit in memory? Exit status 0 is a pass.
  monoseek frontier --axis batch=1..256 --axis seq=128..8192:128 --falling batch,seq \\
      -- python train_step.py --batch {batch} --seq {seq}

  # Try it on a formula.
  monoseek frontier --axis x=1..40 --axis y=1..12 --expr 'x*y' --at-least 100

Exit status:
  0    answered
  1    the answer is no: the value is absent, or nothing passes
  2    bad usage, or an input that cannot be read
  3    a partial answer, as when --budget is spent, or an optimum that is not proven
  4    not monotone as declared
  5    the source failed
  6    worse than --fail-if-worse allows
  130  interrupted";

pub(super) const FRONTIER: &str = "\
Examples:
  # Which batch sizes and sequence lengths fit in memory? Exit status 0 is a pass.
  monoseek frontier --axis batch=1..256 --axis seq=128..8192:128 --falling batch,seq \\
      -- python train_step.py --batch {batch} --seq {seq}

  # The largest n that passes, with no upper end given.
  monoseek frontier --axis n=1.. --falling n --expr 'n^2 <= 1000000'

  # As much as 20 probes can settle, as a table.
  monoseek frontier --axis x=1..100 --axis y=1..100 --expr 'x*y' --at-least 900 --budget 20 --csv";

pub(super) const CHEAPEST: &str = "\
Examples:
  # The cheapest deployment with a latency of 200 or less. The script prints the latency.
  monoseek cheapest --axis cpus=1..32 --axis gib=1..256:x2 --falling cpus,gib --at-most 200 \\
      --cost '30*cpus + 4*gib' -j 4 --journal run.jsonl -- ./load-test.sh {cpus} {gib}

  # The most tokens a step that fit a limit.
  monoseek cheapest --axis batch=1..256 --axis seq=128..8192:128 --cost '-batch*seq' \\
      --expr 'batch*seq^2 + 900000*batch' --at-most 8e7";

pub(super) const MINIMIZE: &str = "\
Examples:
  # The smallest file that still looks good. The program prints {\"ssim\": 0.94, \"bytes\": 5066}.
  monoseek minimize bytes --axis q=1..100 --axis scale=30..100:10 --require 'ssim >= 0.93' \\
      -- ./encode {q} {scale}

  # The shortest fence around an area of 1000.
  monoseek minimize '2*w + 2*h' --axis w=1..100 --axis h=1..100 --expr 'w*h' --at-least 1000";

pub(super) const MAXIMIZE: &str = "\
Examples:
  # The most throughput within a latency. The program prints both, as a JSON object.
  monoseek maximize throughput --axis requests=1..512 --axis tokens=256..8192:x2 \\
      --require 'p99 <= 500' -- ./bench {requests} {tokens}

  # The same for each model, with two limits.
  monoseek maximize throughput --axis requests=1..512 --each model=small,large \\
      --require 'p99 <= 500' --require 'errors < 0.01' -- ./bench {model} {requests}

  # The most tokens a step that fit a limit.
  monoseek maximize 'batch*seq' --axis batch=1..256 --axis seq=128..8192:128 \\
      --expr 'batch*seq^2 + 900000*batch' --at-most 8e7";

pub(super) const PARETO: &str = "\
It stops when little is left to gain. With --tolerance it goes on to a proof; 0 gives the exact front.

Examples:
  # Size against quality. The program prints {\"ssim\": 0.94, \"bytes\": 5066}.
  monoseek pareto --minimize bytes --maximize ssim --axis q=1..100 --axis scale=30..100:10 \\
      -- ./encode {q} {scale}";

pub(super) const FIND: &str = "\
Examples:
  # Where is 42.5 in a sorted NumPy array?
  monoseek find 42.5 --file table.npy

  # A root, to within a tolerance.
  monoseek find -2 --tolerance 0.01 --axis x=-5..0:0.001 --expr 'x^3'";

pub(super) const COUNT: &str = "\
Examples:
  # How many rows of a table of results reach an accuracy of 0.9?
  monoseek count --file results.csv --column accuracy --at-least 0.9

  # The points of a quarter circle.
  monoseek count --axis x=0..100 --axis y=0..100 --expr 'x^2 + y^2' --at-most 10000";

pub(super) const PLAN: &str = "\
No source is needed. `plan` takes every argument of a search, so that it can stand in for its verb.

Examples:
  monoseek plan --axis batch=1..256 --axis seq=128..8192:128

  monoseek plan --file table.npy --strategy peel --json";

pub(super) const CHECK: &str = "\
With a threshold, a program's entry is the number that it prints; with none, its exit status.

Examples:
  # Is this array sorted along every axis? If not, which --falling would fit?
  monoseek check --file table.npy

  monoseek check --axis x=1..50 --axis y=1..50 --falling y --expr 'x/y'

  # Spend 50 runs on a program before trusting it.
  monoseek check --axis batch=1..256 --falling batch --budget 50 -- ./fits.sh {batch}";

pub(super) const COMPLETIONS: &str = "\
Examples:
  monoseek completions bash > ~/.local/share/bash-completion/completions/monoseek
  monoseek completions zsh > ~/.zfunc/_monoseek
  monoseek completions fish > ~/.config/fish/completions/monoseek.fish";

pub(super) const MAN: &str = "\
Examples:
  monoseek man | man -l -
  monoseek man > ~/.local/share/man/man1/monoseek.1";
