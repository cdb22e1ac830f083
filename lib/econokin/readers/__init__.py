"""Files in, tables out: your own data, and the files of statistical agencies."""

from econokin.readers.lorenz.reading import read_lorenz

__all__ = [
    "read_lorenz",
]
