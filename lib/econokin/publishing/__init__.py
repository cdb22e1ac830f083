"""Builds the book: papermill executes the chapters, then Jupyter Book renders them.

This package is reached through `econokin book` and `econokin init`, and has no public names.
"""
