"""An axis's range, and as many ticks as its length can hold, all written in one way."""
import math
from dataclasses import dataclass
from typing import Any

from matplotlib.ticker import MaxNLocator, NullLocator

from .style import width_of

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def labels_of(values: list[float]) -> list[str]:
    if all(value == 0 or 1e-3 <= abs(value) < 1e5 for value in values):
        return [f"{value:g}".replace("-", "−") for value in values]
    labels = []
    for value in values:
        mantissa, exponent = f"{value:e}".split("e")
        power = "10" + str(int(exponent)).translate(SUPERSCRIPTS)
        factor = f"{float(mantissa):g}".replace("-", "−")
        labels.append("0" if value == 0 else power if factor == "1" else f"{factor}×{power}")
    return labels


@dataclass
class Scale:
    label: str
    low: float
    high: float
    is_log: bool = True
    marks: tuple[float, ...] = ()  # the ticks to try first

    def share(self, value: float) -> float:
        if self.is_log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def choices(self) -> list[list[float]]:
        """From many ticks to few."""
        if not self.is_log:
            return [list(MaxNLocator(bins, steps=[1, 2, 5, 10]).tick_values(self.low, self.high))
                    for bins in (8, 6, 4, 3, 2, 1)]
        powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        fine = [[step * 10.0 ** power for power in powers for step in (1, 2, 5)]] if self.high < 300 * self.low else []
        return fine + [[10.0 ** power for power in powers if power % stride == 0]
                       for stride in (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 40)]

    def ticks(self, length: float, upright: bool) -> tuple[list[float], list[str]]:
        """`length` is in ems. No label reaches past an end of the axis by more than the space between panels."""
        for values in ([list(self.marks)] if self.marks else []) + self.choices():
            values = [value for value in values if self.low <= value <= self.high]
            sizes = [1.5 if upright else width_of(label) + 0.7 for label in labels_of(values)]
            places = [self.share(value) * length for value in values]
            inside = [index for index, place in enumerate(places)
                      if min(place, length - place) + 1.05 >= sizes[index] / 2]
            if inside and all(places[b] - places[a] >= (sizes[a] + sizes[b]) / 2 for a, b in zip(inside, inside[1:])):
                return [values[index] for index in inside], [labels_of(values)[index] for index in inside]
        return [], []

    def widest_label(self) -> float:
        labels = [label for length in (6, 10, 20, 40, 1000) for label in self.ticks(length, True)[1]]
        return max(map(width_of, labels), default=0)

    def apply(self, axes: Any, name: str, length: float, labelled: bool) -> None:
        axes.set(**{f"{name}scale": "log" if self.is_log else "linear"})
        values, labels = self.ticks(length, name == "y")
        axis = getattr(axes, f"{name}axis")
        axis.set_ticks(values, labels if labelled else [""] * len(values))
        axis.set_minor_locator(NullLocator())
        axes.set(**{f"{name}lim": (self.low, self.high)})


def around(label: str, values: list[float], is_log: bool) -> Scale:
    """With a little room at both ends."""
    low, high = min(values), max(values)
    if is_log:
        room = max((high / low) ** 0.04, 1.5)
        return Scale(label, low / room, high * room)
    room = (high - low) / 25 or abs(high) / 2 or 1
    return Scale(label, low - room, high + room, False)
