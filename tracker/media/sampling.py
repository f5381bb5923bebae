"""Returns a few of many pictures, evenly spread, and their pixelwise median."""

from collections.abc import Sequence
from typing import Generic, TypeVar

import cv2
import numpy as np

from .frame import Array

Item = TypeVar("Item")


class EvenSample(Generic[Item]):
    """At most `capacity` items, spread evenly over a stream of unknown length."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._kept: list[Item] = []
        self._latest: list[Item] = []
        self._stride = 1
        self._seen = 0

    @property
    def keeps_next(self) -> bool:
        """Otherwise the next item is held only until another comes."""
        return self._seen % self._stride == 0

    def add(self, item: Item) -> None:
        if self.keeps_next and len(self._kept) == self._capacity:
            self._kept = self._kept[::2]
            self._stride *= 2
        if self.keeps_next:
            self._kept.append(item)
            self._latest = []
        else:
            self._latest = [item]
        self._seen += 1

    @property
    def items(self) -> list[Item]:
        return self._kept + self._latest


def evenly(items: Sequence[Item], count: int) -> list[Item]:
    """Up to `count` of the items, with the first and the last."""
    places = np.linspace(0, len(items) - 1, min(count, len(items)))
    return [items[round(place)] for place in places]


def median_of(planes: Sequence[Array]) -> Array:
    """Pixel by pixel, the upper of two middle values. It is an insertion sort of whole planes."""
    middle = len(planes) // 2
    lowest: list[Array] = []
    for to_come, plane in zip(reversed(range(len(planes))), planes, strict=True):
        for place in range(max(middle - to_come - 1, 0), len(lowest)):
            held = lowest[place]
            if place + to_come >= middle:  # Or too few are left to make it the median.
                lowest[place] = cv2.min(held, plane)
            if place < middle:
                plane = cv2.max(held, plane)
        if len(lowest) <= middle:
            lowest.append(plane)
    return lowest[middle]
