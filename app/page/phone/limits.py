"""How much phones may send and ask. docs/review-page.md states these limits."""

import time
from collections import deque
from dataclasses import dataclass


@dataclass(frozen=True)
class PhoneLimits:
    size: int = 1_000_000_000
    """Bytes in one recording: 80 s at 100 Mbit/s, and a fall takes at most 20 s."""
    recordings_of_one: int = 20
    recordings: int = 300
    """From all phones: 30 groups with 10 drops each."""
    uploads_a_minute: int = 120
    """From all phones together: a class of 30, four times over."""
    requests_a_minute: int = 300
    """From one phone. Its page asks 30 times a minute while it waits."""
    silence: float = 60
    """Seconds after which an upload that sends nothing counts as cut off."""


class RateLimit:
    """At most so many events under each name in any 60 s: a sliding-window log, for one thread."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._events: deque[tuple[float, str]] = deque()
        self._counts: dict[str, int] = {}

    def is_reached(self, name: str = "") -> bool:
        while self._events and self._events[0][0] < time.monotonic() - 60:
            _, old = self._events.popleft()
            if left := self._counts.pop(old) - 1:
                self._counts[old] = left
        return self._counts.get(name, 0) >= self._most

    def count(self, name: str = "") -> None:
        self._events.append((time.monotonic(), name))
        self._counts[name] = self._counts.get(name, 0) + 1
