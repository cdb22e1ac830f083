"""From computed values to a verdict. The verdict on record plays no part."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from econokin.claims.record import CLOSE, DEPENDS, FAILED, REPRODUCED, Claim
from econokin.errors import InputError

# The book checks hundreds of claims; at two deviations chance alone would fail several.
DEVIATIONS = 3


@dataclass(frozen=True)
class Finding:
    """The outcome under one reading of the study."""

    verdict: str
    text: str
    value: float | None = None
    uncertainty: float | None = None


def judge_number(claim: Claim, values: ArrayLike, error: float) -> Finding:
    if isinstance(claim.published, str):
        raise InputError(f"claim {claim.id} has no published number; check it with statement()")
    sample = np.atleast_1d(np.asarray(values, dtype=float))
    if sample.ndim != 1 or sample.size == 0 or not np.isfinite([*sample, error]).all():
        raise InputError(f"claim {claim.id} needs a finite number, or one for each run")
    # Our mean is uncertain, and so is a published mean of a few runs.
    spread = float(sample.std(ddof=1)) if sample.size > 1 else 0.0
    sampling = spread * math.sqrt(1 / sample.size + (1 / claim.runs if claim.runs else 0))
    mean, uncertainty = float(sample.mean()), math.hypot(sampling, error)
    gap = abs(mean - claim.published) - 1e-12 * abs(claim.published)
    if gap <= claim.rounding + DEVIATIONS * uncertainty:
        verdict = REPRODUCED
    else:
        verdict = CLOSE if gap <= claim.close else FAILED
    return Finding(verdict, _text(claim, mean, uncertainty), mean, uncertainty)


def judge_statement(holds: bool, nearly: bool, evidence: str) -> Finding:
    if not isinstance(holds, bool | np.bool_) or not isinstance(nearly, bool | np.bool_):
        raise InputError(f"a statement holds or not: pass True or False, not {holds!r}")
    return Finding(REPRODUCED if holds else CLOSE if nearly else FAILED, evidence)


def overall(findings: Sequence[Finding]) -> str:
    """The verdict of the first reading, unless one reading holds and another fails."""
    fails = {finding.verdict == FAILED for finding in findings}
    return DEPENDS if len(fails) == 2 else findings[0].verdict


def published_text(claim: Claim) -> str:
    if isinstance(claim.published, str):
        return claim.published
    # Keep the printed zeros, as in 0.520, but never hide a printed digit.
    padded = f"{claim.published:.{_printed_digits(claim)}f}"
    return padded if float(padded) == claim.published else f"{claim.published:g}"


def _printed_digits(claim: Claim) -> int:
    return max(0, math.ceil(-math.log10(2 * claim.rounding) - 1e-9)) if claim.rounding else 0


def _text(claim: Claim, mean: float, uncertainty: float) -> str:
    if uncertainty == 0 and mean.is_integer() and isinstance(claim.published, int):
        return f"{mean:z.0f}"  # A count.
    most = _printed_digits(claim) + 2
    if uncertainty > 0:
        digits = min(max(0, -math.floor(math.log10(uncertainty / 2))), max(most, 4))
        if round(uncertainty, digits) > 0:
            return f"{mean:z.{digits}f} ± {uncertainty:.{digits}f}"
    return f"{mean:z.{most - 1}f}" if claim.rounding else f"{mean:z.4g}"
