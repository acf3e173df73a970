"""Given any text or any damaged file, the shared readers answer or refuse clearly."""

import copy
import json
import math
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rankss
from rankss._input import limits
from rankss._messages import Given, Message, message_of
from rankss._typed import stored, values

NEARLY_NUMBERS = st.text(
    "0123456789.,;%e+-\N{MINUS SIGN}_ \t\n:x\N{ARABIC-INDIC DIGIT THREE}", max_size=14
)
TEXT = st.text(max_size=30) | NEARLY_NUMBERS
READERS = {
    "number": values.number,
    "share": partial(values.number, percent=True),
    "numbers": values.numbers,
    "shares": partial(values.numbers, percent=True, lone=False),
    "label": values.label,
    "labels": lambda name, text: values.labels(name, text.split(" ")),
    "layout": lambda name, text: values.layout(name, text.split("\n")),
}


def flat(value):
    return [x for item in value for x in flat(item)] if isinstance(value, list) else [value]


def attempt(read):
    """The answer, or a refusal that a face can place and say."""
    try:
        return read()
    except ValueError as error:
        assert error.args[0] is message_of(error)  # noqa: PT017
        return message_of(error)


@pytest.mark.parametrize("reader", READERS.values(), ids=READERS)
@settings(max_examples=250)
@given(TEXT)
def test_any_text_gives_values_or_a_refusal_that_shows_it(reader, text):
    found = attempt(lambda: reader("field", text))
    if isinstance(found, Message):
        assert found.at == "field"
        assert any(isinstance(part, Given) for part in found.parts())
    else:
        assert all(x is None or isinstance(x, str) or math.isfinite(x) for x in flat(found))


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=6),
    st.sampled_from([" ", ", ", "; ", ";", "\t", "\n", "\r\n", ",\n"]),
)
def test_a_list_comes_back_however_it_is_parted(numbers, separator):
    assert values.numbers("field", separator.join(map(repr, numbers))) == numbers


@given(
    st.integers(0, 9999), st.integers(0, 999), st.sampled_from(["{},{}", "{},{:03}", "{} {:03}"])
)
def test_one_number_with_a_comma_or_a_space_is_never_two_if_one_would_do(whole, part, form):
    text = form.format(whole, part)
    if "," in text or part < 100:  # "12 500" may well be two
        assert isinstance(attempt(lambda: values.numbers("field", text)), Message)


ICC = rankss.reported_icc(0.05, m=12, k=20)
MEDIANS = rankss.effects.medians(control=12, experiment=9, quartiles=(7, 20))
SCALE = rankss.Ordinal(pi0=[0.5, 0.3, 0.2], levels=["a", "b", "c"])
RECORDS = [
    json.loads(json.dumps(design.to_dict()))
    for design in (
        rankss.assure(rankss.sample_size(effect=MEDIANS, k=9, gamma=ICC)),
        rankss.power(
            delta=1, m=8, sizes=[4, 9], gamma=0.1, periods=rankss.Periods.baseline(cac=0.8)
        ),
        rankss.cheapest(
            rankss.sample_size(margin=0.5, outcome=SCALE, covariates=rankss.Covariates(r2=0.2)),
            per_cluster=0,
            per_participant=(1, 2),
        ),
        rankss.calibrate(rankss.sample_size(delta=2), n_sim=100, rng=1),
    )
]
JSON = st.recursive(
    st.sampled_from([None, True, -1, 0, 0.5, 2, 1e-300, 1e300, 10**400, math.nan, "", "n", "po"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("type"), inner),
    max_leaves=4,
)


def places(record):
    for key in record if isinstance(record, dict) else range(min(len(record), 2)):
        yield (key,)
        if isinstance(record[key], dict | list):
            yield from ((key, *rest) for rest in places(record[key]))


def assert_opens_or_is_refused(content):
    found = attempt(lambda: stored.read(content, limits.STORED_BYTES))
    if isinstance(found, Message):
        assert found.at == "record"
    else:
        assert "rankss" in found.design.protocol()
        assert "Power" in str(found.design)
        assert "power_of" in found.design.to_r()
        json.dumps(found.design.to_dict(), allow_nan=False)


@settings(max_examples=400)
@given(st.sampled_from([(r, p) for r in RECORDS for p in places(r)]), JSON | st.just(...))
def test_any_changed_or_missing_key_gives_a_refusal_or_a_design_that_prints(where, junk):
    holder = record = copy.deepcopy(where[0])
    *path, last = where[1]
    for key in path:
        holder = holder[key]
    if junk is ...:
        del holder[last]
    else:
        holder[last] = junk
    assert_opens_or_is_refused(json.dumps(record).encode())


@settings(max_examples=200)
@given(st.sampled_from(RECORDS), st.floats(0, 1), st.integers(0, 9), st.binary(max_size=3))
def test_any_changed_bytes_do_too(record, where, length, junk):
    content = json.dumps(record).encode()
    start = int(where * len(content))
    assert_opens_or_is_refused(content[:start] + junk + content[start + length :])


@pytest.mark.parametrize("key", ["n_measurements", "notes", "input_notes", "version", "format"])
@pytest.mark.parametrize("junk", ["[" * 900 + "]" * 900, "NaN"], ids=["deep", "NaN"])
def test_the_keys_that_are_no_fields_are_checked_too(key, junk):
    content = json.dumps(RECORDS[0] | {key: "JUNK"}).replace('"JUNK"', junk).encode()
    with pytest.raises(ValueError, match=r"^record "):
        stored.read(content, limits.STORED_BYTES)
