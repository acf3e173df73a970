"""The page's HTML, without a browser."""

import re

import pytest

from rankss._app import form, page
from rankss._app.answer import answer
from rankss._app.explanations import EXPLANATIONS
from rankss._app.problems import FieldError

from .cases import HOPS, SCALE

MARKUP = "<img src=x>"


def test_every_field_is_on_the_page_once_and_nothing_comes_from_elsewhere():
    document = page.document()
    names = [field.name for section in form.SECTIONS for field in section.fields]
    assert re.findall(r'data-field="(\w+)"', document) == names == list(form.FIELDS)
    assert EXPLANATIONS.keys() <= set(names)
    for text in (document, *(path.read_text("utf-8") for path in page.STATIC.iterdir())):
        assert "://" not in text


def test_users_text_stays_text():
    found = answer(HOPS | SCALE | {"levels": f"a, {MARKUP}, c", "outcome_name": MARKUP})
    details = page.part("details", answer=found)
    assert MARKUP not in details
    assert details.count("&lt;img src=x&gt;") >= 3  # the table, the protocol and the Python

    with pytest.raises(FieldError) as refusal:
        answer(HOPS | {"k": MARKUP})
    assert "&lt;img src=x&gt;" in page.result(refusal.value, None)
