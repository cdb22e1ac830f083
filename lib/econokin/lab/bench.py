"""The laboratory's buttons, and the loop that runs between Go and Stop."""

import html
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import ipywidgets as widgets
import numpy as np

from econokin import _streams
from econokin.errors import EconokinError
from econokin.exchange import Exchange
from econokin.exchange.economy import Economy
from econokin.lab.controls import LOOK, Controls
from econokin.lab.monitors import Monitors

_NO_STEPS = np.empty(0, np.int64)
_PAUSE = 0.05  # Seconds between frames, in which the kernel can answer the browser.


class Bench:
    def __init__(self, rules: dict[str, type[Exchange]], seed: int) -> None:
        _streams.root(seed)
        self._rules, self._monitors = rules, Monitors()
        self._lock = threading.RLock()  # The economy and the figure have one user at a time.
        self._halt = threading.Event()
        self._halt.set()
        self.economy: Economy | None = None

        self.rule = widgets.Dropdown(options=list(rules), description="rule", **LOOK)
        self.agents = widgets.SelectionSlider(
            options=[10, 50, 100, 500, 1000, 5000, 10_000], value=500, description="agents", **LOOK
        )
        self.speed = widgets.SelectionSlider(
            options=[1, 2, 5, 10, 20, 50, 100, 1000], value=5, description="steps a frame", **LOOK
        )
        self.seed = widgets.BoundedIntText(seed, max=max(seed, 10**9), description="seed", **LOOK)
        self.picture = widgets.Image(format="png", layout={"max_width": "100%"})
        self.readings, self.message = widgets.HTML(), widgets.HTML(layout={"width": "24em"})
        self._parameters = widgets.VBox()

        buttons = []
        for action in (self.setup, self.go, self.stop):
            button = widgets.Button(description=action.__name__.title(), layout={"width": "7.7em"})
            button.on_click(lambda _, action=action: action())
            buttons.append(button)
        settings = [self.rule, self._parameters, self.agents, self.speed, self.seed, self.message]
        columns = [widgets.HBox(buttons), *settings], [self.readings, self.picture]
        self.widget = widgets.HBox(
            [widgets.VBox(column) for column in columns], layout={"flex_flow": "row wrap"}
        )
        self.rule.observe(lambda _: self._choose(), "value")
        for control in (self.agents, self.seed):
            control.observe(lambda _: self._say("Press Setup to apply this."), "value")
        self._choose()

    def setup(self) -> None:
        """Start afresh, as the first replicate of `simulate` with this seed does."""
        self.stop()
        with self._lock, self._reporting():
            self.economy = None
            stream = _streams.child(_streams.root(self.seed.value), 0)
            self.economy = Economy(self.controls.model(), self.agents.value, stream)
            self._monitors.clear()
            self._say("")
            self._draw(self.economy)

    def go(self) -> None:
        if self.economy is None:
            self.setup()
        if self._halt.is_set() and self.economy is not None:
            self._halt = threading.Event()  # A new one, so that an earlier loop stays stopped.
            threading.Thread(target=self._run, args=(self._halt,), daemon=True).start()

    def stop(self) -> None:
        self._halt.set()

    def frame(self) -> None:
        with self._lock, self._reporting():
            if economy := self.economy:
                self.economy = None  # If a trade fails, the half-made step must not be resumed.
                economy.advance(economy.step + self.speed.value, _NO_STEPS)
                self.economy = economy
                self._draw(economy)

    def _run(self, halt: threading.Event) -> None:
        while not halt.wait(_PAUSE):
            with self._lock:
                if not halt.is_set():
                    self.frame()

    def _choose(self) -> None:
        self.controls = Controls(self._rules[self.rule.value], self._retune)
        self._parameters.children = self.controls.rows
        self.setup()

    def _retune(self) -> None:
        """A slider acts on the running economy, unless it is dealt out at the start."""
        with self._lock, self._reporting():
            model = self.controls.model()
            if self.economy is None:
                return
            dealt = {name: getattr(self.economy.model, name) for name in model._fixed_at_start}
            applied = type(model)(**vars(model) | dealt)
            self.economy.follow(applied)
            self._say("" if applied == model else "Press Setup to apply this.")

    def _draw(self, economy: Economy) -> None:
        self.picture.value, self.readings.value = self._monitors.update(
            economy.step, economy.wealth
        )

    def _say(self, text: str) -> None:
        self.message.value = html.escape(text)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """An error in a widget's callback would otherwise vanish into a log."""
        try:
            yield
        except EconokinError as error:
            self.stop()
            self._say(str(error))
