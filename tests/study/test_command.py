import csv
import json
import subprocess
import sys
from dataclasses import replace

import pytest
from click.testing import CliRunner
from matplotlib.image import imread

import seriatim
from seriatim.study import generate_problems, running
from seriatim.study.design import cases
from seriatim.study.rows import problems_csv
from service.cli import main

PLOTS = ["bounds.png", "losses.png", "performance.png"]


def test_one_replication_is_proved_and_is_the_same_on_any_number_of_cores(tmp_path):
    command = [sys.executable, "-c", "from service.cli import main; main()", "study", "--replications=1", "--seed=7"]
    run = subprocess.run([*command, "--workers=2"], cwd=tmp_path, capture_output=True, text=True, check=True)
    out = tmp_path / "study-results"
    written = sorted(path.name for path in out.iterdir())
    assert written == sorted([*PLOTS, "cpu-times.csv", "cpu-times.md", "problems.csv", "tables.md"])
    assert run.stdout == (out / "tables.md").read_text() + "\n" + (out / "cpu-times.md").read_text()
    assert "--replications 1 --seed 7" in run.stdout
    assert all(imread(out / name).std() > 0.05 for name in PLOTS)

    lines = (out / "problems.csv").read_text().splitlines()
    rows = list(csv.DictReader(lines))
    assert len(rows) == len((out / "cpu-times.csv").read_text().splitlines()) - 1 == 384
    for row, document in zip(rows, generate_problems(1, 7), strict=True):
        assert (float(row["discount_rate"]), row["utility"]) == (document["discount_rate"], document["utility"]["type"])
        assert row["proved_optimal"] == "1"
        best_rival = max(float(row[method]) for method in ("heuristic", "trad", "ev", "cme", "random"))
        assert best_rival / (1 + 1e-9) <= float(row["optimum"]) <= float(row["tighter_bound"]) * (1 + 1e-9)

    reports = []
    alone = running.run_cases(cases(1, 7)[::16], 1, lambda fraction, stage: reports.append((fraction, stage)))
    assert problems_csv(alone).splitlines()[1:] == [line for k, line in enumerate(lines[1:]) if k // 3 % 16 == 0]
    assert reports == [(done / 8, f"{done} of 8 problems") for done in range(1, 9)]


def test_a_failed_check_exits_with_1_and_saves_the_problem(tmp_path, monkeypatch):
    sound = running.run_case(cases(1, 0)[0])

    def run_cases(every, workers, progress):
        trials = [replace(trial, drawn=replace(trial.drawn, case=case)) for case in every for trial in sound]
        return [replace(trials[0], proved=False), *trials[1:]]

    monkeypatch.setattr(running, "run_cases", run_cases)
    run = CliRunner().invoke(main, ["study", "--replications=1", f"--out={tmp_path}"])
    assert run.exit_code == 1
    assert "| Proved optimal | 383 |" in " ".join(run.stdout.split())
    assert str(tmp_path / "failed.jsonl") in run.stderr
    saved = json.loads((tmp_path / "failed.jsonl").read_text())
    assert saved == next(generate_problems())
    assert seriatim.solve(seriatim.parse(saved), ["exact"]).optimal


@pytest.mark.parametrize("flag", ["--replications=0", "--seed=-1", "--workers=0", "--out={0}", "--out={0}/inside"])
def test_a_bad_flag_is_refused_before_any_solving(tmp_path, monkeypatch, flag):
    monkeypatch.setattr(running, "run_cases", lambda *arguments: pytest.fail("the study began"))
    (tmp_path / "file").touch()
    run = CliRunner().invoke(main, ["study", flag.format(tmp_path / "file")])
    assert run.exit_code == 2
    assert flag.split("=")[0] in run.stderr
