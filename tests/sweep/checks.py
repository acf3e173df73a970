"""What must hold of every case, whether it is answered or refused."""

import json
import pickle
import re

import pytest

import rankss
from rankss._app import form
from rankss._app.answer import answer
from rankss._app.problems import FieldError
from rankss._app.voice import in_page_words
from rankss._command.commands import COMMANDS
from rankss._messages import PLAIN, message_of
from rankss._sizing.plan import first_comparison

from ..trial_data.drawn import as_data, assert_same_test, assert_same_tests
from . import faces
from .cases import AWKWARD_LABELS

STRAY = re.compile(r"\b(None|nan|NaN|inf)\b|[{}`]|(?<!\.)\.\.(?!\.)|[a-z] [,.](?!\d| where)|\( *\)")
PYTHON = re.compile(r"\b[a-z]+_[a-z_]+\b|\w=\S|\b(rankss|effects|scipy)\.\w|\b(Ordinal|Binary)\b")
KEYWORD = re.compile(r"\b(gamma|cac|iac|cv|r2|pi[01]|p[01])\b")
FLAG = re.compile(r"--[A-Za-z][\w-]*")
MOST_CURES = 8


def without_labels(text):
    text = " ".join(text.split())
    for label in AWKWARD_LABELS:
        text = text.replace(label, "label")
    return text


def assert_plain(text):
    """For a document or the page, which name no code."""
    text = without_labels(text)
    found = [match[0] for rule in (STRAY, PYTHON, KEYWORD, FLAG) for match in rule.finditer(text)]
    assert not found, f"{found} in: {text}"


def assert_for_the_shell(text, name):
    """A search's refusal may come from the question before it, so that may lend flags."""
    text = without_labels(text)
    known = {*COMMANDS[name.replace("_", "-")].flags, "--help-all"}
    if name in faces.SEARCHES:
        known |= {flag for command in COMMANDS.values() for flag in command.flags}
    assert set(FLAG.findall(text)) <= known, text
    text = FLAG.sub("flag", re.sub(r"'\w+'|--(test|method) \w+", "choice", text))
    assert not [rule.pattern for rule in (STRAY, PYTHON, KEYWORD) if rule.search(text)], text


def numbers(record):
    return {key: record[key] for key in record if key not in ("notes", "input_notes")}


def on_the_form(call):
    """Its values, if the page shows a control for each of them."""
    values = faces.form(call)
    if values is None:
        return None
    offered = form.offered(values)
    hidden = {name for name in values if name not in offered}
    if values["unit"] == "individuals":  # no correlation for it to scale
        hidden.discard("cac")
    return None if hidden else values


def check_refusal(call, error):
    """Every face says it, in its own words."""
    message = message_of(error)
    assert message.endswith((".", "?"))
    assert_plain(re.sub(r"'\w+'", "", message.say(PLAIN)))
    if message.kind == "listed_sizes":  # the command keeps their variation, and says so
        return
    printed = faces.command(call)
    assert (printed.status, printed.out) == (2, "")
    assert_for_the_shell(printed.err, call.name)
    if values := on_the_form(call):
        with pytest.raises(FieldError) as refusal:
            answer(values)
        assert refusal.value.field in form.applying(values), refusal.value
        assert_plain(str(refusal.value))


def check_annex(design):
    """Its check by hand agrees with the design, or is left out."""
    text = design.protocol(annex=True)
    assert not re.search(r"\b(nan|inf|None)\b|[{}]|\.\.", without_labels(text)), text
    if by_hand := re.search(r"then gives (?:over )?([\d.]+)% power", text):
        assert abs(float(by_hand[1]) - 100 * first_comparison(design).power) <= 2.1


def check_design(call, design):
    """It reopens, every face gives its numbers, and its documents are clean."""
    record = json.loads(json.dumps(design.to_dict(), allow_nan=False))
    for reopened in (rankss.Design.from_dict(record), pickle.loads(pickle.dumps(design))):
        assert (reopened, reopened.to_dict()) == (design, record)

    assert faces.record(faces.command(call, "--json")) == record
    shown = faces.command(call).out
    assert_for_the_shell(shown, call.name)
    if values := on_the_form(call):
        assert numbers(answer(values).design.to_dict()) == numbers(record)

    assert_plain(design.protocol())
    check_annex(design)
    assert not STRAY.search(without_labels(str(design))), design
    for note in design._summary().notes:
        assert_plain(in_page_words(note))
        assert_plain(message_of(note).say(PLAIN))
    assert not re.search(r"\b(None|nan|inf|True|False)\b", design.to_r())


def outcome_of(call):
    """The design, or the refusal."""
    try:
        return call()
    except (ValueError, TypeError) as error:
        return error


def followed(call, cure):
    for keyword, value in cure.items():
        call = call.changed(keyword, value)
    return call


def check_cures(call, result):
    """Each ends the refusal or the note that offers it. Returns the calls that they lead to."""
    refused = isinstance(result, Exception)
    messages = [result] if refused else result._summary().notes
    cured = []
    for message in map(message_of, messages):
        for cure in message.cures:
            after = followed(call, cure)
            assert after != call, f"{cure} changes nothing: {message}"
            again = outcome_of(after)
            if isinstance(again, Exception):
                assert refused or isinstance(again, rankss.InfeasibleDesignError), (message, again)
                assert _gist(message_of(again)) != _gist(message), f"{cure} fails: {again}"
            else:
                notes = map(message_of, again._summary().notes)
                assert cure not in [offer for note in notes for offer in note.cures], message
            cured.append(after)
    return cured


def _gist(message):
    return message.kind, message.at


def check(call):
    """Check a case and, if it is refused, go on by its cures. Returns any design that results."""
    for _ in range(MOST_CURES):
        result = outcome_of(call)
        cured = check_cures(call, result)
        if not isinstance(result, Exception):
            check_design(call, result)
            return result
        check_refusal(call, result)
        if not cured:
            return None
        call = cured[0]
    raise AssertionError(f"The cures go round in a circle, at {call}.")


def check_analysis(design, seed):
    """`analyse` on a drawn trial is the test that `simulate` runs on that trial."""
    if design.n_measurements > 3000:
        return
    try:
        frame = rankss.draw_trial(design, rng=seed)
    except ValueError:
        return  # as check_simulation sees
    (assert_same_tests if design._trial.decision.arms else assert_same_test)(design, frame, seed)
    if design.looks:
        check_monitoring(design, frame)


def check_monitoring(design, frame):
    """A drawn trial can be monitored to its stop, unless a look's own analysis fails."""
    seen = []
    for look in range(1, len(design.stages) + 1):
        try:
            seen.append(as_data(frame[frame["look"] <= look]))
            rankss.analyse(design, seen[-1])
        except ValueError:
            return
        result = rankss.monitor(design, *seen, final=look == len(design.stages) or None)
        assert not STRAY.search(str(result)), result
        assert json.dumps(result.to_dict(), allow_nan=False)
        for each in getattr(result, "comparisons", [result]):
            # A stated posterior rule's level moves with the looks' shares, which are rounded here.
            if each.decision == "efficacy" and not getattr(design.looks.efficacy, "probability", 0):
                assert each.pvalue <= design.level
        if result.decision != "continue":
            return
        if design._trial.decision.arms:  # those that have stopped enrol no more
            for arm, each in zip(result.arms, result.comparisons, strict=True):
                if each.decision != "continue":
                    frame = frame[(frame["arm"] != arm) | (frame["look"] <= look)]


def check_simulation(design, seed):
    """The refined power is near the simulated one, unless a note says that it may not be."""
    if design.n_measurements > 3000:
        return
    try:
        result = rankss.simulate(design, n_sim=600, rng=seed)
    except ValueError as error:
        assert_plain(message_of(error).say(PLAIN))
        return
    assert not STRAY.search(str(result))
    if design.method == "refined" and not design.notes:
        se = (design.power * (1 - design.power) / result.n_sim) ** 0.5
        assert abs(result.power - design.power) <= 0.025 + 4 * se
