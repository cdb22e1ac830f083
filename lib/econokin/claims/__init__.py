"""Published claims, and the verdicts that the chapters compute for them."""

from econokin.claims.ledger import Ledger

__all__ = ["Ledger"]
