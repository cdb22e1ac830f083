"""One replicate in progress: its wealth, traits and random stream."""

import numpy as np
from numpy.typing import NDArray

from econokin import _streams
from econokin.errors import InputError
from econokin.exchange import clocks, engine, redistribution, trading
from econokin.exchange.model import Exchange
from econokin.measures.sample import Floats
from econokin.taxes import LinearTax, as_tax


class Economy:
    """The arguments are taken as checked; `simulate` is the way in for users."""

    def __init__(
        self,
        model: Exchange,
        agents: int,
        seed: np.random.SeedSequence,
        initial: Floats | None = None,
        clock: str = "pairs",
        liquidity: bool = False,
    ) -> None:
        random = _streams.generator(_streams.child(seed, 0))
        self.traits = np.ascontiguousarray(model._traits(agents, random), dtype=float)
        self.wealth = np.array(model._start(agents, random) if initial is None else initial, float)
        self.mean = float(self.wealth.mean())
        self.step = 0
        self._state = _streams.new_state(_streams.child(seed, 1))
        self._clock, self._liquidity = clocks.CLOCKS.index(clock), liquidity
        needs_order = self._clock in (clocks.MATCHING, clocks.EVERYONE)
        self._order = np.arange(agents if needs_order else 0, dtype=np.uint32)
        self._dues = np.empty(agents)
        self.follow(model)

    def follow(self, model: Exchange) -> None:
        """Use these parameters from the next step on. Agents keep their traits."""
        if self.wealth.min() < (lowest := model._lowest(self.mean)) - 1e-9 * self.mean:
            raise InputError(
                f"{type(model).__name__} allows no wealth below {lowest:g}, "
                f"but an agent has {self.wealth.min():g} at step {self.step}"
            )
        self.model = model
        trade, schedule = model._trade(self.mean), as_tax(model.tax_schedule)
        padding = (0.0,) * (trading.MOST_PARAMETERS - len(trade.parameters))
        assess, schedule_parameter = redistribution.assessor(schedule)
        self._setting = (
            trading.trade_loop(trade.rule, trade.checked),
            ((*map(float, trade.parameters), *padding), trade.draws, self._clock, self._liquidity),
            assess,
            (
                *(self.mean, model.tax, schedule_parameter, model.shock),
                isinstance(schedule, LinearTax),
                model.tax_scheme == "I",
                model.shock_fraction == "agent",
            ),
        )

    def advance(self, stop: int, record: NDArray[np.int64]) -> tuple[Floats, Floats]:
        """Run to step `stop`. For each step in `record`, return wealth and the engine's extras."""
        snapshots = np.empty((len(record), len(self.wealth)))
        extras = np.empty((len(record), 1 + self.traits.shape[1]))
        fault = np.empty(5)
        memory = self.wealth, self.traits, self._state, self._order, self._dues
        outcome = engine.advance()(
            *self._setting, *memory, self.step, stop, record, snapshots, extras, fault
        )
        if outcome == engine.BAD_TRADE:
            raise InputError(f"in step {fault[0]:.0f}, {self.model._explain(*fault[1:].tolist())}")
        if outcome == engine.BAD_TAX:
            raise InputError(
                f"in step {fault[0]:.0f}, the tax schedule gave {fault[2]:g} for {fault[1]:g} "
                "times the mean wealth; it must give a finite number, 0 or more"
            )
        self.step = stop
        return snapshots, extras
