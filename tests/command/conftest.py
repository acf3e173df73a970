import json
import shlex

import pytest

import rankss
from rankss.cli import main


@pytest.fixture
def answer(capsys):
    """What a command line prints, which must succeed."""

    def run(line):
        status = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert (status, err) == (0, "")
        return out

    return run


@pytest.fixture
def refusal(capsys):
    """The one line with which a command line is refused."""

    def run(line):
        status = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert (status, out, err.count("\n")) == (2, "", 1)
        return err

    return run


@pytest.fixture
def files(tmp_path, monkeypatch):
    """A pilot of 24 clinics of 20, and a trial like it, in the working directory."""
    monkeypatch.chdir(tmp_path)
    plan = rankss.power(odds_ratio=2, gamma=0.1, k=20, m=24, covariates=rankss.Covariates(r2=0.3))
    drawn = rankss.draw_trial(plan, rng=1)
    frame = drawn.assign(
        days=drawn.y.rank().floordiv(20),
        group=drawn.arm.map({0: "usual", 1: "new"}),
        clinic=drawn.cluster,
        age=(60 + 10 * drawn.x1).round(1),
    )[["days", "group", "clinic", "age"]]
    for name in ("pilot.csv", "trial.csv"):
        frame.to_csv(name, index=False, sep=";", decimal=",")
    heart = frame.assign(
        survival=frame.days.clip(upper=10),
        alive=(frame.days >= 10).astype(int),
        admissions=frame.index % 3,
        score=frame.age.where(frame.days >= 10),
    )
    heart.to_csv("heart.csv", index=False)
    looks = rankss.power(odds_ratio=2, n=480, looks=rankss.Looks(3))
    (tmp_path / "looks.json").write_text(json.dumps(looks.to_dict()))
    for look in (1, 2):
        frame[frame.index % 20 < 3 * look].to_csv(f"look-{look}.csv", index=False)
    doses = frame.assign(
        group=frame.group.mask((frame.group == "new") & (frame.index % 2 == 0), "low")
    )
    first = doses.index % 20 < 4
    doses[first].to_csv("arms-1.csv", index=False)
    doses[first | ((doses.index % 20 < 10) & (doses.group != "low"))].to_csv(
        "arms-2.csv", index=False
    )
    return frame


@pytest.fixture
def design(tmp_path, monkeypatch):
    """HoPS+, stored as design.json in an otherwise empty working directory."""
    hops = rankss.sample_size(odds_ratio=2.05, gamma=0.07, k=45, power=0.85)
    (tmp_path / "design.json").write_text(json.dumps(hops.to_dict()))
    monkeypatch.chdir(tmp_path)
    return hops
