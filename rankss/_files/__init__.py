"""From a file to clean columns, which `_input.columns` then reads like any others.

A `Book` is a file's bytes. Its format's module makes a `Table` of cells, and `cells` turns each
column that is wanted into numbers, dates or labels.
"""

from .book import Book
from .table import Table, Wanted

__all__ = ["Book", "Table", "Wanted"]
