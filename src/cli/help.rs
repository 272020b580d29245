//! The prose and the examples of `--help`.

pub(super) const ABOUT: &str = "\
Search a grid of costly tests with few probes: git bisect with several axes.

Name the axes, say along which of them entries fall, and give one source of entries: a program, a \
worker, a URL, a file or a formula. Since entries only move one way along each axis, each probe \
settles many cells. Answers are exact.";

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
  3    a partial answer, because of --budget or skipped cells
  4    not monotone as declared
  5    the source failed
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
Only the axes, or a file's shape, matter. Other arguments are accepted, so that `plan` can stand in \
for the verb of any search.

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
