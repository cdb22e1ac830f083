"""Files in, tables out: your own data, and the files of statistical agencies."""

from econokin.readers.lorenz.reading import read_lorenz
from econokin.readers.states import read_states
from econokin.readers.wealth.federal_reserve import read_fed_shares, read_scf
from econokin.readers.wealth.wid import read_wid
from econokin.readers.wealth.world_bank import read_pip, read_world_bank

__all__ = [
    "read_fed_shares",
    "read_lorenz",
    "read_pip",
    "read_scf",
    "read_states",
    "read_wid",
    "read_world_bank",
]
