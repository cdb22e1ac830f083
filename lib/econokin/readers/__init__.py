"""Files in, tables out: your own data, and the files of statistical agencies."""

__all__: list[str] = []
