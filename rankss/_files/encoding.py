"""Text in any usual encoding, as UTF-8."""

import codecs
import re
import unicodedata
from collections.abc import Sequence

from . import needs

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = "cp1252 cp1250 cp1251 mac_roman cp850 cp1253 cp1254 cp932 gb18030 cp949 cp950".split()
"""Those in which spreadsheets save, with the likeliest first."""
_SAMPLE = 10**5
_CURE = "Save it again as CSV UTF-8."


def as_utf8(content: bytes, expected: Sequence[str]) -> tuple[bytes, str]:
    """The text, and the name of its encoding. The `expected` words decide between old ones."""
    name = _wide(content) or ("utf-8" if _decodes(content, "utf-8") else _legacy(content, expected))
    if name != "utf-8":
        if not _decodes(content, name):
            raise needs.unfit(f"starts as {name.upper()} text, but is damaged or cut short", _CURE)
        content = content.decode(name).encode()
    while content.startswith(codecs.BOM_UTF8):
        content = content.removeprefix(codecs.BOM_UTF8)
    if re.search(rb"[\x01-\x08]", content[:1000]):
        raise _foreign()
    if b"\0" in content:  # fixed-width exports pad with these, and pandas would end a cell there
        content = content.replace(b"\0", b"")
    return content.removesuffix(b"\x1a"), name.upper().replace("CP", "code page ")


def _wide(content: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by the zeros in every other byte."""
    for mark, name in _MARKED:
        if content.startswith(mark):
            return name
    even, odd = content[0:200:2], content[1:200:2]
    if odd.count(0) > len(odd) / 2 and not even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 and not odd.count(0) else None


def _decodes(content: bytes, name: str) -> bool:
    try:
        return (name == "utf-8" and content.isascii()) or bool(content.decode(name))
    except UnicodeDecodeError:
        return False


def _legacy(content: bytes, expected: Sequence[str]) -> str:
    if re.search(rb"[\x01-\x08]", content[:1000]):
        raise _foreign()
    lines = [line for line in content.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[: _SAMPLE // 100])
    # Two files joined together would spell one cluster in two ways.
    if any(re.search(rb"[A-Za-z][\xc3-\xc5]", line) and _decodes(line, "utf-8") for line in lines):
        raise needs.unfit("mixes UTF-8 with another encoding", f"Mend its accents. {_CURE}")
    possible = [name for name in _LEGACY if _decodes(content, name)]
    words = [_plain(word) for word in expected if not word.isascii()]
    if words and possible:
        seen = {name: sum(x in _plain(sample.decode(name)) for x in words) for name in possible}
        if seen[best := max(seen, key=seen.__getitem__)]:
            return best
    # Detectors misjudge Western text, in which accents are few and stand among plain letters.
    if "cp1252" in possible and not re.search(rb"[\x80-\xff]{3}|[a-z][\x81-\x90\x9f]", sample):
        return "cp1252"
    detector = needs.library("charset_normalizer", "charset-normalizer", "text in this encoding")
    if not possible or (found := detector.from_bytes(sample, cp_isolation=possible).best()) is None:
        raise needs.unfit("is in an encoding that cannot be told", _CURE)
    return str(found.encoding)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()


def _foreign() -> ValueError:
    return needs.unfit("is not a text, Excel, SPSS, Stata or SAS file", "Save its table as CSV.")
