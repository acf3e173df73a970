"""Store some of R's answers, so that the ordinary tests can check them without R."""

import json
from pathlib import Path

from . import r
from .checks import CHECKS

PATH = Path(__file__).parents[1] / "tests" / "data" / "r_answers.json"


def main() -> None:
    """Write the versions, then a line for each case."""
    lines = [
        json.dumps({"check": name, "case": case, "expected": check.expected(case)})
        for name, check in CHECKS.items()
        if check.frozen
        for case in check.cases()[: check.frozen]
    ]
    versions, answers = json.dumps(r.versions()), ",\n".join(lines)
    PATH.write_text(f'{{"versions": {versions}, "answers": [\n{answers}\n]}}\n', encoding="utf-8")


if __name__ == "__main__":
    main()
