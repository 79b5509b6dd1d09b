"""A small cache of parsed ranges, keyed by their content."""

import hashlib
import marshal
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

T = TypeVar("T")

_MAX_ENTRIES = 32
_MAX_CELLS = 300_000
_MAX_KEY_BYTES = 500_000


def by_content(parse: Callable[[str, Any], T]) -> Callable[[str, Any], T]:
    """A sheet passes the same table to thousands of cells; parse it once."""
    results: dict[bytes, T] = {}

    @wraps(parse)
    def cached(name: str, grid: Any) -> T:
        try:
            # Unlike a tuple's hash, these bytes tell TRUE from 1.
            key = marshal.dumps((name, grid), 2) if len(grid) * len(grid[0]) <= _MAX_CELLS else None
        except ValueError:  # a date or a Decimal
            key = None
        if key is None:
            return parse(name, grid)
        if len(key) > _MAX_KEY_BYTES:
            key = hashlib.blake2b(key).digest()
        result = results.pop(key) if key in results else parse(name, grid)
        results[key] = result
        if len(results) > _MAX_ENTRIES:
            del results[next(iter(results))]
        return result

    return cached
