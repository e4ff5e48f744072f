import json
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import forebear
from forebear.evolution.checkpoint import read_checkpoint, write_checkpoint


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    """Drawing would take most of the time here. The test of forebear sweep draws them all."""
    monkeypatch.setattr(forebear.evolution.Evolution, "_figures", lambda self: {})


def test_the_folder_and_then_a_longer_run(cli):
    Path("run.toml").write_text("mutation_rate = 0.02")
    words = ["--config", "run.toml", "--set", "kin=sisters", "--group-share", 0.75, "--seed", 3]
    first = cli("evolve", "--population", 300, "--cycles", 30, *words, "--out", "out")
    assert "75% of food" in first.stdout
    assert {"age", "mutations", "qx"} <= set(pd.read_csv("out/mortality.csv"))
    summary, history = (
        json.loads(Path("out/summary.json").read_text()),
        pd.read_csv("out/history.csv"),
    )
    for key in ("population", "mean_gamma", "mean_group_size"):
        assert abs(summary[key] - history[key].mean()) < 1e-6
    assert len(pd.read_csv("out/people.csv")) == summary["final_population"]

    assert cli("evolve", "--resume", "--cycles", 50, "--out", "out", "--quiet").output == ""
    whole = forebear.evolution.evolve(
        population=300, cycles=50, mutation_rate=0.02, kin="sisters", group_share=0.75, seed=3
    )
    assert forebear.load("out").people.equals(whole.people)
    assert sorted(path.name for path in Path().iterdir()) == ["out", "run.toml"]


def test_resuming_after_kill_9(cli):
    words = ["evolve", "--population", "2000", "--cycles", "5000", "--seed", "1", "--out", "out"]
    working = Path("out.checkpoint")
    command = [sys.executable, "-m", "forebear", *words, "--checkpoint-seconds", "0"]
    with subprocess.Popen(command) as process:
        while not working.exists() and process.poll() is None:
            time.sleep(0.005)
        process.kill()
    assert read_checkpoint(working)[0].cycle < 5000
    assert not Path("out").exists()
    assert "--resume" in cli(*words).stderr

    assert cli(*words, "--resume").exit_code == 0
    whole = forebear.evolution.evolve(population=2000, cycles=5000, seed=1)
    write_checkpoint(whole._state, Path("whole"))
    assert Path("out/checkpoint").read_bytes() == Path("whole").read_bytes()
    assert not working.exists()


def test_refusals(cli):
    Path("hurt.checkpoint").write_bytes(b"forebear checkpoint 1\n{}\n")
    for words, message in [
        (["--resume", "--out", "hurt"], "damaged"),
        (["--resume", "--out", "new"], "no run to resume"),
        (["--resume"], "needs --out"),
        (["--set", "checkpoint=x"], "no setting called"),
        (["--set", "kin"], "NAME=VALUE"),
        (["--sharing", "all"], "groups, population"),
    ]:
        done = cli("evolve", *words)
        assert (done.exit_code, message in done.stderr) == (2, True), words
    assert [path.read_bytes() for path in Path().iterdir()] == [b"forebear checkpoint 1\n{}\n"]


def test_a_config_keeps_its_way_of_reading_the_schedules(cli):
    table = forebear.demography.hunter_gatherer_schedules()
    table = table.assign(late=table["fertility"].shift(10, fill_value=0), eaten=table["demand"])
    Path("own.csv").write_text(table.to_csv(index=False) + "total,,,,,,\n")
    Path("run.toml").write_text(
        'schedules = "own.csv"\nskip_invalid = true\ncolumns = { fertility = "late" }'
    )
    words = "--config run.toml --demand-column eaten --population 100 --cycles 2 --out out"
    assert cli("evolve", *words.split()).exit_code == 0
    summary = forebear.load("out").summary()
    assert (summary["end_of_reproduction"], summary["n_skipped"]) == (60, 1)
    assert summary["inputs"][1]["columns"]["demand"] == "eaten"
