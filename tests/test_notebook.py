"""The example notebook, run by a real Jupyter kernel."""

import json
import shutil
import sys

import nbformat
import pytest
from nbclient import NotebookClient

import certcore
from tests.conftest import ROOT


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return shutil.copytree(ROOT / "examples", tmp_path_factory.mktemp("notebook") / "examples")


@pytest.fixture(scope="module")
def outputs(folder):
    # A kernel of its own, since the user's "python3" may be another interpreter.
    (kernel := folder / "kernels" / "tested").mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(
        json.dumps(
            {"argv": command, "display_name": "", "language": "python", "env": {"PYTHONPATH": str(ROOT)}}
        )
    )
    notebook = nbformat.read(folder / "pandas_to_drawing.ipynb", as_version=4)
    with pytest.MonkeyPatch.context() as patch:
        for name in "JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR":
            patch.setenv(name, str(folder))
        NotebookClient(notebook, kernel_name="tested", resources={"metadata": {"path": folder}}).execute()
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def test_the_notebook_draws_both_answers_of_the_game_in_the_files(outputs, folder):
    printed = [(output.name, output.text) for output in outputs if output.output_type == "stream"]
    assert "".join(text for _, text in printed) == "Blocked by Austria and Belgium\nChecked: found\n"
    _, blocked, best, _ = (output.data["text/html"] for output in outputs if "data" in output)
    assert "if Austria and Belgium leave together" in blocked and '<path class="offer"' in blocked
    assert "Found a plan" in best and '<path class="plan"' in best and "<title>N1, of Belgium" in best
    files = folder / "tutorial"
    game = certcore.load(files / "compatibilities.csv", owners=files / "owners.csv", max_cycle=3, max_chain=2)
    assert certcore.check(folder / "best.cert.json", game).certificate.objective.optimal
