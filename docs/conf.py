"""Sphinx settings. The site needs no network, to build or to read."""

import doctest
import sys
from pathlib import Path

import rankss

sys.path.insert(0, str(Path(__file__).parent))  # for figure_style and limits_table

project = "rankss"
author = "the rankss developers"
copyright = f"2026, {author}"
release = rankss.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.doctest",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "matplotlib.sphinxext.plot_directive",
    "limits_table",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["examples", "_templates"]
templates_path = ["_templates"]
default_role = "literal"
autodoc_typehints = "none"
numpydoc_show_class_members = False
doctest_test_doctest_blocks = ""  # pytest runs the docstrings; Sphinx runs the pages' directives
doctest_default_flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
# The pages' examples write files, so each page runs in a folder of its own.
doctest_global_setup = """
import contextlib, tempfile
_scratch = contextlib.ExitStack()
_scratch.enter_context(contextlib.chdir(_scratch.enter_context(tempfile.TemporaryDirectory())))
"""
doctest_global_cleanup = "_scratch.close()"

plot_pre_code = "import figure_style; figure_style.apply()"
plot_formats = ["svg"]
plot_html_show_formats = False
plot_html_show_source_link = False

html_theme = "pydata_sphinx_theme"
html_title = f"rankss {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_show_sourcelink = False
# Each page has one sidebar, so that code fits: its section's pages, or else its own headings.
ALONE = "quickstart trials calculator command data accuracy validation porting".split()
ALONE += "upgrading contributing citing".split()
html_sidebars = {page: [] for page in ALONE}
html_theme_options = {
    "header_links_before_dropdown": 6,
    "navbar_align": "left",
    "secondary_sidebar_items": {"**": []} | {page: ["page-toc"] for page in ALONE},
}

sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "auto_examples",
    "subsection_order": [
        "examples/practice",
        "examples/covariates",
        "examples/periods",
        "examples/looks",
        "examples/composites",
        "examples/applications",
        "examples/simulations",
    ],
    "within_subsection_order": "FileNameSortKey",
    "reset_modules": ("matplotlib", "figure_style.apply"),
    "capture_repr": ("_repr_html_",),
    "write_computation_times": False,
    "min_reported_time": 3600,
    "abort_on_example_error": True,
    "download_all_examples": False,
}
