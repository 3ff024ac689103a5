"""The recipes, and the README's first command, give the answers that they show."""
import re
import runpy
import subprocess

import numpy as np
import pytest
from conftest import ROOT
from lab import close

RECIPES = (ROOT / "docs/recipes.md").read_text()
README = (ROOT / "README.md").read_text()


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page, flags=re.S | re.M)


def messages_of(script, folder):
    call = ["bash", "-euo", "pipefail", "-c", f"PATH={ROOT}/build/bin:$PATH\n{script}"]
    done = subprocess.run(call, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [" ".join(line.split()) for line in done.stderr.splitlines()]


def check_shown(shown, messages):
    """An ellipsis stands for anything."""
    for line in shown.splitlines():
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("…"))
        assert any(re.search(pattern, message) for message in messages), f"{line} is not in {messages}"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipes")
    messages_of(blocks(RECIPES, "sh")[0], folder)
    return folder


STEPS = re.findall(r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", RECIPES, flags=re.S | re.M)[1:]


@pytest.mark.parametrize("script, shown", STEPS, ids=[" ".join(script.split()[1:3]) for script, _ in STEPS])
def test_a_recipe_gives_its_answer(folder, script, shown):
    check_shown(shown, messages_of(script, folder))


def test_the_python_recipes_give_what_the_commands_do(folder, monkeypatch):
    messages_of("\n".join(script for script, _ in STEPS if "decompose" not in script), folder)
    monkeypatch.chdir(folder)
    (folder / "recipes.py").write_text("\n".join(blocks(RECIPES, "python")))
    found = runpy.run_path("recipes.py")
    assert len(found["onsets"]) == 12 and not found["flagged"].any()
    for table, column, values in [
        ("lifts", "mdf", found["rows"]["mdf"]),
        ("effort", "rms", found["effort"]["rms"]),
        ("spectrogram", "density", found["densities"].ravel()),
        ("cycles", "mean", found["gait"].mean.T.ravel()),
        ("coherence", "coherence", found["shared"].squared),
        ("hinich", "sg", found["tests"]["sg"]),
    ]:
        close(np.genfromtxt(f"{table}.csv", delimiter=",", names=True)[column], values)


def test_the_readme_leads_to_an_answer(folder):
    (command,) = [line for line in blocks(README, "sh")[1].split("make && ") if line.startswith("build/bin/")]
    messages = messages_of(f"cp hold.edf recording.edf && {ROOT}/{command}", folder)
    check_shown("emg … fatigue", messages)
    assert "emg shows fatigue" in (folder / "report.html").read_text()
