"""Turn any container of a column or a table into pandas, with its order and its missing values.

Arrow and polars objects are known by their module, so neither library need be installed.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .checks import library, show

if TYPE_CHECKING:
    import pandas as pd

Column: TypeAlias = "pd.Series[Any]"


def series(name: str, value: Any) -> Column:
    """One column. Only a pandas Series brings an index of its own."""
    import pandas as pd

    if type(value) is pd.Series and isinstance(value.dtype, np.dtype):
        return value
    unordered = isinstance(value, Mapping | set | frozenset)
    if unordered or not pd.api.types.is_list_like(value) or len(getattr(value, "shape", [0])) != 1:
        example = f"data['{name}']" if name.isidentifier() else "a Series"
        raise TypeError(
            f"{name} must be one column of values, such as {example} or a list; got {show(value)}."
        )
    if library(value) == "pyarrow":
        return _from_arrow(value)
    if library(value) == "polars":
        return _from_polars(value)
    if isinstance(value, np.ndarray):
        return _from_numpy(value)
    if library(value) != "pandas":
        return _from_list(list(value))

    if isinstance(value, pd.MultiIndex):
        value = value.to_flat_index()
    column: Column = pd.Series(value, copy=False)
    if isinstance(column.dtype, pd.ArrowDtype):
        chunks = column.array.__arrow_array__()  # type: ignore[attr-defined]
        return _from_arrow(chunks).set_axis(column.index)
    if isinstance(column.dtype, pd.SparseDtype):
        return pd.Series(np.asarray(column), index=column.index)
    return column


def table(name: str, value: Any) -> list[tuple[str, Any]]:
    """The named columns of a table, each still in its own container."""
    import pandas as pd

    if isinstance(value, pd.DataFrame | Mapping):
        return [(str(heading), column) for heading, column in value.items()]
    if library(value) == "pyarrow" and hasattr(value, "column_names"):
        return list(zip(value.column_names, value.columns, strict=True))
    if library(value) == "polars" and hasattr(value, "get_columns"):
        return [(column.name, column) for column in value.get_columns()]
    if isinstance(value, np.ndarray) and value.dtype.names:
        return [(heading, value[heading]) for heading in value.dtype.names]

    if isinstance(value, list | tuple) and value and pd.api.types.is_list_like(value[0]):
        if (
            library(value[0]) in ("pandas", "polars", "pyarrow")
            or len(set(map(np.size, value))) > 1
        ):
            raise TypeError(
                f"{name} must be a table, not a list of columns or of unequal rows. Pass a "
                "DataFrame, or a dict such as {'age': age, 'sex': sex}."
            )
        value = np.array(value, dtype=object)
    if isinstance(value, np.ndarray) and value.ndim == 2:
        return [(f"x{j + 1}", column) for j, column in enumerate(np.asanyarray(value).T)]
    if not pd.api.types.is_list_like(value):
        raise TypeError(
            f"{name} must be the data themselves, such as data[['age', 'sex']], a dict of columns "
            f"or an array; got {show(value)}."
        )
    heading = getattr(value, "name", None)
    return [("x1" if heading in (None, "") else str(heading), value)]


def _from_list(values: list[Any]) -> Column:
    import pandas as pd

    if values and library(values[0]) == "pyarrow":
        values = [scalar.as_py() for scalar in values]
    column: Column = pd.Series(values)
    if column.dtype.kind == "f" and (column.abs() >= 2**53).any():
        return pd.Series(values, dtype=object)  # a None has turned long ids into floats
    return column


def _from_numpy(array: Any) -> Column:
    import pandas as pd

    if not array.dtype.isnative:
        array = array.astype(array.dtype.newbyteorder("="))
    if array.dtype.kind in "ST":  # pandas cannot factorize bytes or NumPy 2's strings
        array = array.astype(object)
    column: Column = pd.Series(np.ma.getdata(array), copy=False)
    if not np.ma.is_masked(array):
        return column
    if array.dtype.kind in "biu":
        column = column.convert_dtypes()
    return column.mask(array.mask)


def _from_polars(column: Any) -> Column:
    import pandas as pd

    kind = type(column.dtype).__name__
    if kind == "Enum":
        order = column.dtype.categories.to_list()
        return pd.Series(pd.Categorical(column.to_list(), order, ordered=True))
    if kind == "Categorical":
        return pd.Series(pd.Categorical(column.to_list()))
    if column.dtype.is_integer() and column.null_count():
        return pd.Series(column.to_list(), dtype=object)
    if kind in ("Array", "Struct"):  # which NumPy would spread over several columns
        return pd.Series(column.to_list(), dtype=object)
    return _from_numpy(column.to_numpy())


def _from_arrow(array: Any) -> Column:
    import pandas as pd

    if not hasattr(array.type, "ordered"):
        column: Column = array.to_pandas(integer_object_nulls=True)
        return column
    values = pd.Series(array.to_pylist(), dtype=object)
    order = _dictionary_order(array) if array.type.ordered else None
    return pd.Series(pd.Categorical(values, order, ordered=order is not None))


def _dictionary_order(array: Any) -> list[Any] | None:
    """The order of an Arrow dictionary, unless its chunks leave that in doubt."""
    orders = [
        list(dict.fromkeys(chunk.dictionary.drop_null().to_pylist()))
        for chunk in getattr(array, "chunks", [array])
    ]
    longest = max(orders, key=len, default=[])
    for order in orders:
        present = set(order)
        if [label for label in longest if label in present] != order:
            return None
    return longest
