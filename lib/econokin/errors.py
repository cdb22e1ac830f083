"""The errors and the warning that the library raises on purpose."""

__all__ = ["ConvergenceError", "EconokinError", "EconokinWarning", "InputError"]


class EconokinError(Exception):
    """Base of every error that the library raises on purpose."""


class InputError(EconokinError, ValueError):
    """A parameter, array or file cannot be used. The message names the cause."""


class ConvergenceError(EconokinError, RuntimeError):
    """A numerical method did not reach its tolerance, so there is no result."""


class EconokinWarning(UserWarning):
    """The result stands, but something about it deserves a look."""
