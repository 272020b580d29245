"""The smallest random forest that reaches an accuracy of 90% on scikit-learn's digits.

    pip install scikit-learn 'optuna>=5'
    python examples/forest/forest.py [--sweep]

Size is trees × leaves. Accuracy mostly rises with both, but it wiggles, so the search allows
slack. Optuna gets the same task, and `--sweep` trains every forest to learn the truth.
"""

import argparse
import functools
import math
import statistics

import optuna
from sklearn.datasets import load_digits
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import train_test_split

import monoseek

GOAL = 0.9
TREES = range(1, 33)
LEAVES = range(4, 129, 4)
OPTUNA_SEEDS = range(10)
OPTUNA_TRIALS = (50, 100, 200)

TRAIN, TEST, TRAIN_LABELS, TEST_LABELS = train_test_split(
    *load_digits(return_X_y=True), test_size=0.5, random_state=0
)


@functools.cache
def accuracy(trees: int, leaves: int) -> float:
    forest = RandomForestClassifier(trees, max_leaf_nodes=leaves, random_state=0)
    return float(forest.fit(TRAIN, TRAIN_LABELS).score(TEST, TEST_LABELS))


def optuna_sizes(seed: int, trials: int) -> list[float]:
    """The size of the forest of each trial, or infinity if it misses the goal."""

    def size(trial: optuna.Trial) -> int:
        trees = trial.suggest_int("trees", TREES[0], TREES[-1])
        leaves = trial.suggest_int("leaves", LEAVES[0], LEAVES[-1], step=LEAVES.step)
        trial.set_constraint("miss", GOAL - accuracy(trees, leaves))
        return trees * leaves

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(size, n_trials=trials)
    tried = [trial.params for trial in study.trials]
    return [at["trees"] * at["leaves"] if accuracy(**at) >= GOAL else math.inf for at in tried]


def main() -> None:
    parser = argparse.ArgumentParser(description="Finds the smallest accurate forest.")
    parser.add_argument("--sweep", action="store_true", help="also train every forest")
    arguments = parser.parse_args()

    axes = {"trees": TREES, "leaves": LEAVES}
    result = monoseek.minimize(
        accuracy, axes, "trees * leaves", at_least=GOAL, falling=[], slack="auto"
    )
    print(result, end="\n\n")

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    runs = [optuna_sizes(seed, max(OPTUNA_TRIALS)) for seed in OPTUNA_SEEDS]
    for trials in OPTUNA_TRIALS:
        best = sorted(min(sizes[:trials]) for sizes in runs)
        spread = f"{best[0]:.0f} to {best[-1]:.0f} over {len(best)} seeds"
        print(f"Optuna, {trials} trials: median size {statistics.median(best):.0f}, {spread}")

    if arguments.sweep:
        sizes = [t * n for t in TREES for n in LEAVES if accuracy(t, n) >= GOAL]
        print(f"all {len(TREES) * len(LEAVES):,} forests: least size {min(sizes)}")


if __name__ == "__main__":
    main()
