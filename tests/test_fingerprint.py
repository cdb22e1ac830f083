import numpy as np
import pytest

from econokin._fingerprint import fingerprint

BASE = "RATE = 1\ndef helper(x): return x\ndef f(a, b=2): return helper(a) * RATE + b"


def of(source):
    scope = {"__name__": "notebook", "np": np}
    exec(source, scope)
    return fingerprint(scope["f"])


@pytest.mark.parametrize(
    ("old", "new"),
    [("RATE = 1", "RATE = 2"), ("return x", "return -x"), ("b=2", "b=3"), ("+ b", "- b")],
)
def test_whatever_changes_a_result_changes_the_digest(old, new):
    assert of(BASE.replace(old, new)) != of(BASE)


def test_layout_and_unused_names_do_not():
    assert of(f"# A comment.\nOTHER = 5\n\n{BASE}") == of(BASE)


def test_closures_and_arrays_count():
    def scaled(table):
        return lambda k: table[k]

    assert fingerprint(scaled(np.arange(3))) == fingerprint(scaled(np.arange(3)))
    assert fingerprint(scaled(np.arange(3))) != fingerprint(scaled(np.arange(1, 4)))
