"""A notebook, run by a real kernel."""

import nbclient
import nbformat

CELLS = [
    """
import asyncio, time, monoseek

def memory(batch, seq):
    time.sleep(0.05)
    return 6 + batch * seq / 750

axes = {"batch": range(1, 65), "seq": range(256, 4097, 256)}
monoseek.frontier(memory, axes, at_most=40)
""",
    """
async def fits(n):
    await asyncio.sleep(0.01)
    return n <= 37

await monoseek.frontier_async(fits, {"n": range(256)}, jobs=4)
""",
    'monoseek.frontier(fits, {"n": range(36, 40)}, isolate=True).to_pandas()',
    'monoseek.frontier(fits, {"n": range(256)}).passing_edge',
]


def test_a_notebook_shows_progress_and_plots(tmp_path):
    notebook = nbformat.v4.new_notebook()
    notebook.cells = [nbformat.v4.new_code_cell(source.strip()) for source in CELLS]
    updates = []

    class Client(nbclient.NotebookClient):
        def process_message(self, msg, cell, cell_index):
            updates.append(msg["content"].get("data", {}).get("text/html", ""))
            return super().process_message(msg, cell, cell_index)

    Client(notebook, timeout=120).execute()
    nbformat.write(notebook, tmp_path / "executed.ipynb")
    plot, awaited, table, edge = (cell.outputs[-1].data for cell in notebook.cells)
    assert any("<progress" in update and "settled" in update for update in updates)
    assert "image/svg+xml" in plot["text/html"] and "full sweep" in plot["text/plain"]
    assert "largest passing n: 37" in awaited["text/plain"]
    assert "<table" in table["text/html"] and "'n': 37" in edge["text/plain"]
