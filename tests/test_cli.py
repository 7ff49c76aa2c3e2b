import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

from spinlab import cli

ROOT = Path(__file__).parents[1]
NOTEBOOKS = {
    path.relative_to(ROOT / "notebooks")
    for pattern in ("*.ipynb", "papers/*.ipynb")
    for path in (ROOT / "notebooks").glob(pattern)
}


def copied(folder):
    return {path.relative_to(folder) for path in folder.rglob("*.ipynb")}


@pytest.fixture
def served(monkeypatch, tmp_path):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONSTARTUP", "mine.py")
    monkeypatch.setattr(cli, "_serve", lambda module, options: calls.extend([module, *options]))
    return calls


def test_edits_are_kept_and_deleted_lessons_come_back(tmp_path, served, capsys):
    folder = tmp_path / "my course"
    assert cli.main([str(folder), "--no-launch"]) == 0
    (folder / "01_hopfield.ipynb").write_text("my work")
    (folder / "00_start_here.ipynb").unlink()
    cli.main(["--no-launch", str(folder)])
    assert copied(folder) == NOTEBOOKS
    assert (folder / "01_hopfield.ipynb").read_text() == "my work"
    assert "Kept your versions of 01_hopfield.ipynb." in capsys.readouterr().out
    assert not served


@pytest.mark.parametrize(
    ("words", "folder", "passed"),
    [
        ("", "spinlab-lessons", ""),
        ("--port 9000", "spinlab-lessons", "--port 9000"),
        ("--no-browser here --port=9000", "here", "--no-browser --port=9000"),
        ("--port 9000 here", "here", "--port 9000"),
    ],
)
def test_options_pass_to_jupyterlab(tmp_path, served, words, folder, passed):
    cli.main(words.split())
    assert served[:2] == ["jupyterlab", f"--ServerApp.root_dir={tmp_path / folder}"]
    assert served[4:] == ["--ip=127.0.0.1", *passed.split()]


def test_the_users_own_address_and_startup_file_replace_ours(served):
    cli.main(["--ServerApp.ip=localhost"])
    assert "--ip=127.0.0.1" not in served
    assert os.environ["PYTHONSTARTUP"] == "mine.py"


def test_bad_folders_get_a_message(tmp_path, served):
    (tmp_path / "file").touch()
    with pytest.raises(SystemExit, match="cannot copy the lessons to .*file"):
        cli.main(["file"])
    with pytest.raises(SystemExit, match="one folder, not 2"):
        cli.main(["my", "course"])


def test_present_says_how_to_get_voila(monkeypatch):
    monkeypatch.setattr(cli, "find_spec", lambda name: None)
    with pytest.raises(SystemExit, match="pip install voila"):
        cli.main(["present"])


def test_a_wheel_works_outside_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        assert {"spinlab/widgets/lab.css", "spinlab/labs/stage/spinlab.ipynb"} <= {
            *archive.namelist()
        }
        archive.extractall(tmp_path / "site")
    # -S leaves out the installed packages, and with them the checkout.
    command = [sys.executable, "-S", "-m", "spinlab", "course", "--no-launch"]
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    assert copied(tmp_path / "course") == NOTEBOOKS
