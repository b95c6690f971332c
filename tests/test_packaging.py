import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.conftest import ROOT


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A repository of its own with the files that make the package."""
    folder = tmp_path_factory.mktemp("checkout")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    for name in ("certcore", "encodings"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", "encodings"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    (folder / "certcore" / "encodings").symlink_to("../encodings")
    for arguments in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Test"]):
        subprocess.run(["git", *arguments], cwd=folder, check=True)
    return folder


def pip(*arguments):
    subprocess.run(
        [sys.executable, "-m", "pip", "-q", *arguments, "--no-deps", "--no-build-isolation"], check=True
    )


def runs_the_main_job(folder):
    """With the package that is in the folder."""
    solve = [
        "-m",
        "certcore",
        "solve",
        ROOT / "examples" / "tutorial" / "compatibilities.csv",
        *("--split", "3", "--max-cycle", "3", "--max-chain", "2"),
        "--cross-check",
        "--report",
        "run.html",
    ]
    where = ["-c", "import certcore.encodings.sat_engine as module; print(module.__file__)"]
    for arguments in ([*solve, "-o", "run.json"], ["-S", "-m", "certcore.checker", "run.json"], where):
        run = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
    assert run.stdout.startswith(str(folder))


def test_a_wheel_holds_every_file_and_runs(checkout, tmp_path):
    pip("wheel", "-w", tmp_path, checkout)
    (wheel,) = tmp_path.glob("*.whl")
    files = [
        path for name in ("certcore", "encodings") for path in (checkout / name).rglob("*") if path.is_file()
    ]
    names = {"certcore/" + path.relative_to(checkout).as_posix().removeprefix("certcore/") for path in files}
    assert names == {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    pip("install", "--target", tmp_path / "installed", wheel)
    runs_the_main_job(tmp_path / "installed")


def test_an_install_from_a_git_url_runs(checkout, tmp_path):
    pip("install", "--target", tmp_path, f"git+{checkout.as_uri()}")
    runs_the_main_job(tmp_path)


def test_a_clone_without_symbolic_links_runs_and_installs(checkout, tmp_path):
    clone = tmp_path / "clone"
    subprocess.run(["git", "clone", "-q", "-c", "core.symlinks=false", checkout, clone], check=True)
    assert (clone / "certcore" / "encodings").is_file()
    runs_the_main_job(clone)
    pip("install", "--target", tmp_path / "installed", clone)
    runs_the_main_job(tmp_path / "installed")
