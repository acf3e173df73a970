"""The directive ``limits``, which makes the manual's table from the limits that the code checks."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from rankss._input.limits import TABLE


class Limits(SphinxDirective):
    """A row for each limit."""

    def run(self) -> list[nodes.Node]:
        """The table."""
        rows = [("Input", "Must be"), *((limit.what, str(limit)) for limit in TABLE.values())]
        lines = [".. list-table::", "   :header-rows: 1", ""]
        lines += [f"   * - {what}\n     - {allowed}" for what, allowed in rows]
        return self.parse_text_to_nodes("\n".join(lines))


def setup(app: Sphinx) -> dict[str, bool]:
    """Add the directive."""
    app.add_directive("limits", Limits)
    return {"parallel_read_safe": True}
