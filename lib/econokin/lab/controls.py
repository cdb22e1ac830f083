"""Sliders and menus for a model's parameters, made from its fields."""

import dataclasses
import typing
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from econokin.exchange import Exchange

LOOK = {"style": {"description_width": "7.5em"}, "layout": {"width": "24em"}}
_LIMITS = {"protection": (0, 0.5), "coin": (0.01, 1), "advantage": (0, 2), "debt": (0, 0.5)}


class Controls:
    def __init__(self, rule: type[Exchange], on_change: Callable[[], None]) -> None:
        self._rule = rule
        self.inputs: dict[str, Any] = {}
        self._varied: dict[str, Any] = {}
        self.rows: list[Any] = []
        for field in dataclasses.fields(rule):
            if not field.kw_only:
                self._add(field)
        self.inputs["tax"] = widgets.FloatSlider(
            0, max=0.2, step=0.001, description="tax", readout_format=".3f", **LOOK
        )
        self.rows.append(self.inputs["tax"])
        for row in self.rows:
            row.observe(lambda _: on_change(), "value")

    def model(self) -> Exchange:
        values = {name: control.value for name, control in self.inputs.items()}
        values.update({name: "uniform" for name, box in self._varied.items() if box.value})
        return self._rule(**values)

    def _add(self, field: dataclasses.Field[Any]) -> None:
        name, default = field.name, typing.cast(Any, field.default)
        label = name.replace("_", " ")
        if typing.get_origin(field.type) is typing.Literal:
            options = typing.get_args(field.type)
            control = widgets.Dropdown(options=options, value=default, description=label, **LOOK)
        else:
            value = 0.5 if default == "uniform" else default
            low, high = min(0, 2 * value), 1 if value <= 1 else 2 * value
            if self._rule.__module__.startswith("econokin."):
                low, high = _LIMITS.get(name, (low, high))
            control = widgets.FloatSlider(
                value, min=low, max=high, step=0.01, description=label, **LOOK
            )
        self.inputs[name] = control
        self.rows.append(control)
        if "uniform" in str(field.type):
            box = widgets.Checkbox(default == "uniform", description="differs by agent", **LOOK)
            widgets.dlink((box, "value"), (control, "disabled"))
            self._varied[name] = box
            self.rows.append(box)
