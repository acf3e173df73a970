"""A message is text in Python's words, and data for the other faces."""

import ast
import pickle
from pathlib import Path

import pytest

import rankss
from rankss._messages import PLAIN, Given, Message, Offer, Setting, Stated, Without, message_of

SOURCES = sorted(Path(rankss.__file__).parent.rglob("*.py"))
MESSAGE = Message(
    "example",
    "{k} needs `gamma`; got {given}.",
    "{without}, or try {setting} or {offer}.",
    "See `rankss.grid`.",
    k=Stated("k", 20),
    given=Given("mid gamma `k` {k}"),
    without=Without("k"),
    setting=Setting("gamma", 0.05),
    offer=Offer("24 clusters", {"m": 24}),
)


def test_it_is_a_string_in_pythons_words():
    assert MESSAGE == (
        "k = 20 needs gamma; got 'mid gamma `k` {k}'. Leave k out, or try gamma=0.05 or 24 "
        "clusters. See rankss.grid."
    )


def test_another_face_has_its_own_names_and_only_the_advice_that_it_can_follow():
    assert MESSAGE.say(PLAIN) == (
        "The cluster size (20) needs the rank ICC; got 'mid gamma `k` {k}'. Leave out the cluster "
        "size, or try 0.05 as the rank ICC or 24 clusters."
    )


def test_it_knows_its_place_and_its_cures():
    assert (MESSAGE.at, MESSAGE.cures) == ("k", [{"k": None}, {"gamma": 0.05}, {"m": 24}])


def test_it_is_stored_as_text_alone():
    assert b"rankss._messages" not in pickle.dumps(MESSAGE)
    assert pickle.loads(pickle.dumps(MESSAGE)) == MESSAGE


def test_an_error_is_of_a_built_in_type_and_carries_its_message():
    with pytest.raises(ValueError, match="For 85%, write 0.85") as error:
        rankss.sample_size(odds_ratio=2, power=85)
    assert error.type is ValueError
    assert message_of(error.value).cures == [{"power": 0.85}]


def test_a_cure_that_would_be_refused_is_not_offered():
    with pytest.raises(ValueError, match=r"got 99\.5\.$"):
        rankss.sample_size(odds_ratio=2, attrition=99.5)


def _called(node):
    return getattr(node.func, "id", None) or getattr(node.func, "attr", None)


def test_templates_are_literal_so_that_no_users_text_is_read_as_one():
    templates = [
        (path.name, argument)
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and _called(node) in ("Message", "Advice", "worded")
        for argument in node.args
        if (path.name, getattr(argument, "id", None)) != ("words.py", "template")  # in `worded`
    ]
    assert templates
    assert [(name, x.lineno) for name, x in templates if not isinstance(x, ast.Constant)] == []


def test_a_results_notes_are_plain_text_which_r_can_convert():
    design = rankss.sample_size(odds_ratio=2.05, gamma=0.07, k=45, power=0.85)
    results = [
        design,
        rankss.simulate(design, n_sim=2000, rng=1),
        rankss.rank_icc([1, 2, 3, 5, 4, 7, 6, 8], [1, 1, 2, 2, 3, 3, 4, 4]),
    ]
    for result in results:
        assert {type(note) for note in result.notes} == {str}
