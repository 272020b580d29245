"""The forms of a result, and the command that the package installs."""

import doctest
import importlib
import json
import os
import pickle
import pkgutil
import pty
import re
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import EDGE, SQUARE, product, run_script

import monoseek

COMMAND = [sys.executable, "-m", "monoseek"]
FLAGS = ["frontier", "--axis", "a=1..6", "--axis", "b=1..6", "--at-most", "12"]
MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


def command(*words, **options):
    return subprocess.run(
        [*COMMAND, *words], capture_output=True, text=True, check=False, **options
    )


def test_json_text_and_csv_are_those_of_the_command_line():
    result = monoseek.frontier(product, SQUARE, at_most=12, falling=[])
    flags = [*FLAGS, "--expr", "a*b"]
    # A formula's time counts in whole seconds.
    assert result.to_dict() | {"seconds": 0} == json.loads(command(*flags, "--json").stdout)
    text = command(*flags).stdout.replace("--csv or --json", "`to_pandas()` or `to_dict()`")
    assert re.sub("; probing took .*", "", f"{result}\n") == text
    assert result.to_csv() == command(*flags, "--csv").stdout


def test_a_result_pickles_with_all_its_forms():
    result = monoseek.frontier(product, SQUARE, at_most=12, each="a")
    copy = pickle.loads(pickle.dumps(result))
    assert (str(copy), copy.to_dict()) == (str(result), result.to_dict())
    assert copy._repr_html_() == result._repr_html_()
    assert copy.groups[2].passing_edge == result.groups[2].passing_edge


def test_a_missing_field_lists_those_that_exist():
    with pytest.raises(AttributeError, match="passing_edge"):
        _ = monoseek.frontier(product, SQUARE, at_most=12).best


def test_tables_have_a_row_for_each_cell():
    table = monoseek.frontier(product, SQUARE, at_most=12).to_pandas()
    assert list(table[table.role == "passing"][["a", "b"]].itertuples(False, None)) == EDGE
    counts = monoseek.count(product, SQUARE, at_most=12, each="a").to_pandas()
    assert list(counts.passing) == [6, 6, 4, 3, 2, 2]
    best = monoseek.maximize(
        lambda value: {"role": value}, {"value": range(9)}, "role", require="role <= 3"
    )
    row = best.to_pandas().iloc[0]
    assert (row["role"], row["value"], row["role_"], row["objective"]) == ("best", 3, 3, 3)


def test_a_plot_is_saved_and_labels_stay_text(tmp_path):
    result = monoseek.frontier(lambda x: x == "<script>", {"x": ["<script>", "&"]})
    result.save_plot(tmp_path / "plot.svg")
    assert ElementTree.parse(tmp_path / "plot.svg").getroot().tag.endswith("svg")
    assert "<script>" not in result._repr_html_()
    with pytest.raises(ValueError, match="svg"):
        result.save_plot(tmp_path / "plot.png")


def test_progress_is_drawn_on_a_terminal_and_not_on_a_pipe():
    source = (
        "import monoseek, time; "
        "monoseek.frontier(lambda n: time.sleep(0.15) or n < 9, {'n': range(999)})"
    )
    screen, terminal = pty.openpty()
    subprocess.run([sys.executable, "-c", source], stderr=terminal, check=True)
    drawn = os.read(screen, 65536).decode()
    os.close(screen), os.close(terminal)
    assert re.search(r"\[[#-]+\] .* settled", drawn) and drawn.endswith("\x1b[K")
    assert not subprocess.run(
        [sys.executable, "-c", source], capture_output=True, check=True
    ).stderr


def test_the_installed_command_reads_its_own_arguments():
    installed = Path(sysconfig.get_path("scripts"), "monoseek")
    assert subprocess.check_output([installed, "--version"], text=True).split() == [
        "monoseek",
        monoseek.__version__,
    ]
    assert command("find", "7", "--axis", "n=1..9", "--expr", "2*n").returncode == 1
    assert command("frontier", "--bad").returncode == 2


def test_the_worker_serves_a_function_that_prints(tmp_path):
    (tmp_path / "model.py").write_text(
        "def area(a, b, seed, slot):\n    print('{\"id\": 0', end='')\n    return a * b\n"
    )

    def serve(name):
        worker = shlex.join([sys.executable, "-m", "monoseek.worker", name])
        flags = ["--json", "--no-journal", "--on-crash", "fail", "--worker", worker]
        return command(*FLAGS, *flags, cwd=tmp_path)

    cells = json.loads(serve("model:area").stdout)["passing_edge"]
    assert [tuple(cell["at"].values()) for cell in cells] == EDGE
    missing = serve("model:volume")
    assert missing.returncode == 5 and "volume" in missing.stderr


def test_no_optional_package_is_imported(tmp_path):
    source = """
        import sys, monoseek
        monoseek.frontier(lambda n: n < 3, {"n": range(9)})._repr_html_()
        print({"numpy", "pandas", "distributed", "typing_extensions"} & set(sys.modules))
    """
    assert run_script(tmp_path, source) == "set()\n"


def test_the_examples_of_the_docstrings_run():
    names = [module.name for module in pkgutil.walk_packages(monoseek.__path__, "monoseek.")]
    runs = [doctest.testmod(importlib.import_module(name)) for name in ["monoseek", *names]]
    assert not any(run.failed for run in runs) and sum(run.attempted for run in runs) > 20


def test_the_examples_of_the_manual_run():
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", MANUAL.read_text(), re.DOTALL))
    run = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(examples, {}, "", "", 0))
    assert run.attempted and not run.failed


def test_the_example_of_the_readme_prints_what_it_says(capsys):
    readme = (MANUAL.parents[1] / "README.md").read_text()
    (example,) = re.findall(r"```python\n(.*?)```", readme, re.DOTALL)
    exec(example, {})  # noqa: S102
    assert capsys.readouterr().out == example.rpartition("  # ")[2]
