"""The report, as HTML and for Word."""

import base64
import json
import re
import sys
from html.parser import HTMLParser

import docx
import pytest

import rankss
from rankss import Binary, Ordinal, sample_size
from rankss._report import check
from rankss._wording.description import Description
from rankss._wording.terms import PLAIN

from ..wording.designs import HOPS, ICC, design


class Page(HTMLParser):
    """A report's tags, and the text of each paragraph."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.blocks = [], [""]
        self.feed(path.read_text(encoding="utf-8"))
        self.blocks = [block.strip() for block in self.blocks]

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        if tag in ("p", "pre", "h1", "h2", "h3", "li", "table", "tr", "figure", "details"):
            self.blocks.append("")

    def handle_data(self, data):
        self.blocks[-1] += data

    @property
    def top(self):
        return " ".join(self.blocks[1 : self.blocks.index("Figures")])


def checked(design, n_sim):
    settings = check.Settings(n_sim=n_sim, seed=1, workers=map, progress=False)
    return check.run(Description(design, PLAIN), settings)


def test_it_holds_every_part_and_needs_nothing_else(tmp_path):
    found, file = design("five points"), tmp_path / "size.html"
    assert found.report(str(file), rng=7) == file
    page, simulated = Page(file), rankss.simulate(found, n_sim=5000, rng=7)
    assert set(found.protocol().split("\n\n")) <= set(page.blocks)
    assert f"a power of {simulated.power:.1%}" in page.top
    assert "agrees" in page.top
    assert any("seed 7" in block for block in page.blocks)
    assert found.to_r().strip() in page.blocks
    assert rankss.Design.from_dict(json.loads(page.blocks[-1])) == found

    links = [attrs[name] for _, attrs in page.tags for name in attrs.keys() & {"src", "href"}]
    images = [base64.b64decode(link.removeprefix("data:image/png;base64,")) for link in links]
    assert [image[1:4] for image in images] == [b"PNG", b"PNG"]


def test_a_contradiction_opens_the_statement_and_is_said_once(tmp_path):
    """The paper's test has a type I error near 7.7% here, and a valid one needs 11 per arm."""
    page = Page(design("hops").report(tmp_path / "size.html", n_sim=2000, rng=1))
    assert re.search(r"trial: 11 clusters per arm.*by simulation.*not enough", page.top)
    opening = page.blocks[page.blocks.index("Statement for the protocol") + 1]
    assert re.match(r"Simulation contradicts.*type I error of [78]\.\d%", opening)
    printed = " ".join(page.blocks[: page.blocks.index("It needs only base R.")])
    assert (printed.count("Simulation contradicts"), printed.count("will not have")) == (1, 0)
    assert "could instead use" in printed


def test_a_simulation_that_agrees_replaces_the_doubt(tmp_path):
    few = sample_size(odds_ratio=6, k=20, gamma=0.05, method="refined")
    assert "may miss the true power" in few.protocol()
    assert "may miss" not in Page(few.report(tmp_path / "a.html", n_sim=2000, rng=1)).top
    assert "may miss" in Page(few.report(tmp_path / "b.html", n_sim=100, rng=1)).top


def test_a_shortfall_in_power_is_a_contradiction():
    rare = sample_size(odds_ratio=0.2, outcome=Binary(p0=0.02), power=0.9)
    found = checked(rare, 2000).contradiction
    assert f"not {rare.power:.1%}" in found.finding
    assert found.instead.plan.n > rare.n


def test_designs_that_calibrate_refuses_still_get_a_size():
    def remedy(design):
        return checked(design, 600).contradiction.detail

    few = {"odds_ratio": 4, "k": 10}
    given = rankss.power(**few, gamma=0.07, m=8)
    assert f"{given.power:.1%} power would then take" in remedy(given)
    assured = rankss.assure(sample_size(**few, gamma=ICC))
    assert "power at the assumed values would then take" in remedy(assured)
    assert "No size is enough" in remedy(rankss.cluster_size(odds_ratio=6, gamma=0.15, m=6))


def test_a_report_without_a_simulation_says_so(tmp_path):
    assert "too long" in checked(sample_size(odds_ratio=1.01), None).verdict
    assert "over the limit" in checked(sample_size(odds_ratio=1.001), 100).verdict
    page = Page(design("wedge").report(tmp_path / "size.html", n_sim=0))
    assert "has not been checked by simulation" in page.top
    assert [tag for tag, _ in page.tags].count("img") == 3


def test_word_has_the_same_text_in_real_headings_tables_and_figures(tmp_path):
    options = {"n_sim": 0, "outcome_name": "</w:t> {0} \x00 & co"}
    word = docx.Document(design("wedge").report(tmp_path / "size.docx", **options))
    page = Page(design("wedge").report(tmp_path / "size.html", **options))
    shown = [block.replace("\x00", "\N{REPLACEMENT CHARACTER}") for block in page.blocks]
    lines = [line for line in word.paragraphs if line.text and line.style.name != "Caption"]
    assert [line.text for line in lines if not any(line.text in block for block in shown)] == []
    tags = [tag for tag, _ in page.tags]
    styles = [line.style.name for line in lines]
    assert styles.count("Heading 1") == tags.count("h2") > 0
    assert styles.count("Heading 2") == tags.count("h3") > 0
    assert (len(word.tables), len(word.inline_shapes)) == (tags.count("table"), 3)


def test_users_text_stays_text(tmp_path):
    text = '</pre></title><script>x</script> "a" & {{ 1 }} $\\b$'
    outcome = Ordinal(pi0=[1, 1], levels=[text, "<img src=x>"])
    names = "outcome_name cluster_name control_name experiment_name effect_grounds gamma_grounds"
    found = sample_size(**HOPS, k=5, outcome=outcome)
    page = Page(found.report(tmp_path / "a.html", n_sim=0, **dict.fromkeys(names.split(), text)))
    tags = [tag for tag, _ in page.tags]
    assert ("script" in tags, tags.count("img")) == (False, 2)
    assert f"Sample size: {text}" in page.blocks
    assert rankss.Design.from_dict(json.loads(page.blocks[-1])) == found


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("size.pdf", {}, ValueError, "ends in .html or .docx"),
        ("missing/size.html", {}, FileNotFoundError, "not a folder"),
        ("size.html", {"n_sim": 50}, ValueError, "n_sim"),
        ("size.html", {"workers": 0}, ValueError, "workers"),
        ("size.html", {"rng": "seven"}, TypeError, "rng"),
        ("size.html", {"cluster_name": "ward"}, ValueError, "cluster_name"),
        ("size.html", {}, ImportError, "pip install matplotlib"),
    ],
)
def test_refusals_come_before_any_work(tmp_path, monkeypatch, name, options, error, message):
    monkeypatch.setattr(check, "run", lambda *_: pytest.fail("it began to simulate"))
    if error is ImportError:
        monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(error, match=message):
        design("plain").report(tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []
