"""Returns where one drop ends and the next begins, in the rows of one track."""

import itertools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core.record import Floats, Ints, Mask

FEWEST_ROWS = 3
_RETURN = 0.25
"""Going back by this share of the whole path ends a fall."""
_AT_THE_END = 0.05
_STRAIGHT = 0.9
_STEADY = 0.98
_PAUSE = 10
"""In usual steps of time."""
_FEWEST_AFTER_A_PAUSE = 5
_QUICKEST_THUMB = 0.1


def restarts(table: Floats) -> list[Ints]:
    """The rows of each run, where the clock starts again. Each row is t, x and y."""
    t, rows = table[:, 0], np.arange(len(table))
    back = np.flatnonzero(np.diff(t) < 0) + 1
    inner = back[(back > 1) & (back < len(t) - 1)]
    cuts = inner[t[inner + 1] <= t[inner - 2]]  # One mistyped time is no new start.
    runs = np.split(rows, cuts) if len(back) - len(cuts) <= 0.05 * len(t) + 1 else [rows]
    if len(runs) < 2 or min(map(len, runs)) < FEWEST_ROWS:
        return [rows]
    in_order = table[np.argsort(t)]
    if np.diff(in_order[:, 0]).all() and _is_one_way(_along(in_order[:, 1:])):
        return [rows]  # One fall, written in parts.
    is_new = np.isin(rows, np.unique(table, axis=0, return_index=True)[1])
    merged = [runs[0]]
    for run in runs[1:]:
        # Rows that were pasted twice, or in the wrong order, are still one run.
        if is_new[run].mean() <= 0.5 or t[run].max() < t[merged[-1]].min():
            merged[-1] = np.concatenate([merged[-1], run])
        else:
            merged.append(run)
    return merged


def mistimed(t: Floats, xy: Floats) -> Mask:
    """Rows whose position lies between those of their neighbours, while their time does not."""
    wrong = np.zeros(len(t), bool)
    if len(t) > FEWEST_ROWS and 0 < np.count_nonzero(np.diff(t) < 0) <= 0.05 * len(t) + 1:
        s = _along(xy)
        is_between = (s[1:-1] - s[:-2]) * (s[2:] - s[1:-1]) > 0
        wrong[1:-1] = is_between & (t[:-2] < t[2:]) & ((t[1:-1] < t[:-2]) | (t[1:-1] > t[2:]))
    return wrong


def falls(t: Floats, xy: Floats) -> list[slice]:
    """Each fall, where the ball goes the same way again and again. The times must rise."""
    return [
        slice(part.start + fall.start, part.start + fall.stop)
        for part in _between_pauses(t, _along(xy))
        for fall in _swings(t[part], xy[part])
    ]


def _between_pauses(t: Floats, s: Floats) -> list[slice]:
    """After a pause, a ball that is further back is another, however short its path. One that
    goes the other way is being drawn back up."""
    whole = [slice(0, len(t))]
    if len(t) < 2 * _FEWEST_AFTER_A_PAUSE:
        return whole
    cuts = np.flatnonzero(np.diff(t) > _PAUSE * np.median(np.diff(t))) + 1
    parts = [slice(*ends) for ends in itertools.pairwise([0, *cuts.tolist(), len(t)])]
    if len(parts) < 2 or not all(_is_steady(t[part], s[part]) for part in parts):
        return whole
    ways = [np.sign(s[part][-1] - s[part][0]) for part in parts]
    way, joined = np.sign(sum(ways)) or ways[0], list[slice]()
    for part in itertools.compress(parts, (its == way for its in ways)):
        if joined and joined[-1].stop == part.start and way * (s[part][0] - s[joined[-1]][-1]) > 0:
            joined[-1] = slice(joined[-1].start, part.stop)
        else:
            joined.append(part)
    return joined


def _is_steady(t: Floats, s: Floats) -> bool:
    if len(t) < _FEWEST_AFTER_A_PAUSE or not np.ptp(s):
        return False
    return bool(abs(np.corrcoef(t, s)[0, 1]) > _STEADY)


def _swings(t: Floats, xy: Floats) -> list[slice]:
    whole = [slice(0, len(t))]
    if len(t) < 2 * FEWEST_ROWS:
        return whole
    s = _along(xy)
    back = min((np.maximum.accumulate(way) - way).max() for way in (s, -s))
    if back < _RETURN * np.subtract(*np.quantile(s, [0.9, 0.1])):
        return whole
    reach = 1 if len(s) < 100 else 3
    smooth = np.median(sliding_window_view(np.pad(s, reach, mode="edge"), 2 * reach + 1), axis=1)
    least = max(_RETURN * np.ptp(smooth), 5 * np.median(abs(np.diff(s, 2))))
    turns = _turns(smooth, float(least))
    swings = [pair for pair in itertools.pairwise(turns) if _is_gradual(t, smooth, *pair)]
    signs = [np.sign(smooth[end] - smooth[start]) for start, end in swings]
    if not swings:
        return whole
    # A ball that is drawn back up between its drops goes both ways, but falls first.
    sign = np.sign(sum(signs)) or signs[0]
    swings = [swing for swing, its in zip(swings, signs, strict=True) if its == sign]
    if len(swings) < 2:
        return whole
    return [_with_rests(sign * smooth, start, end, turns) for start, end in swings]


def are_laps(t: Floats, xy: Floats) -> bool:
    """Marks in their order, with times that stay alike: each is from the mark before."""
    t, xy = t[t > 0], xy[t > 0]
    if len(t) < FEWEST_ROWS or np.ptp(t) > 0.5 * np.median(t):
        return False
    steps = np.diff(t)
    is_unordered = bool(min((steps <= 0).mean(), (steps >= 0).mean()) > 0.25)
    # Laps may rise by chance, but then by less than anyone could time, and unlike their marks.
    marks, usual = abs(np.diff(_along(xy))), np.median(abs(steps))
    is_erratic = usual < _QUICKEST_THUMB and np.ptp(steps) > 0.75 * usual
    is_by_chance = is_erratic and len(t) < 12 and np.ptp(marks) < 1e-6 * marks.max()
    return bool(is_unordered or is_by_chance) and _is_one_way(_along(xy))


def _is_one_way(values: Floats) -> bool:
    return bool(abs(np.sign(np.diff(values)).sum()) == len(values) - 1)


def _along(xy: Floats) -> Floats:
    spread = np.subtract(*np.quantile(xy, [0.9, 0.1], axis=0))
    return xy[:, np.argmax(spread)]


def _turns(s: Floats, least: float) -> list[int]:
    """The highs and lows between which `s` moves by more than `least`."""
    values = s.tolist()
    turns, low, high, way = [], 0, 0, 0
    for place, value in enumerate(values):
        low = place if value < values[low] else low
        high = place if value > values[high] else high
        if way <= 0 and value - values[low] > least:
            turns.append(low)
            high, way = place, 1
        elif way >= 0 and values[high] - value > least:
            turns.append(high)
            low, way = place, -1
    return [*turns, high if way > 0 else low]


def _is_gradual(t: Floats, smooth: Floats, start: int, end: int) -> bool:
    """A jump back to the top, or a tracker that lost the ball for a while, is no fall."""
    part = slice(start, end + 1)
    share = (smooth[part] - smooth[start]) / (smooth[end] - smooth[start])
    inner = (share > _AT_THE_END) & (share < 1 - _AT_THE_END)
    if end - start < 2 or abs(np.diff(share)).max() > max(0.3, 2.1 / (end - start)):
        return False
    if np.count_nonzero(inner) < FEWEST_ROWS:
        return bool(inner.any()) and len(t) < 100
    return bool(abs(np.corrcoef(t[part][inner], smooth[part][inner])[0, 1]) > _STRAIGHT)


def _with_rests(s: Floats, start: int, end: int, turns: list[int]) -> slice:
    """One fall, with the rows before and after it in which the ball stays at that end."""
    margin = _AT_THE_END * (s[end] - s[start])
    place = turns.index(start)
    earliest = turns[place - 1] + 1 if place else 0
    latest = turns[place + 2] if place + 2 < len(turns) else len(s)
    before = np.flatnonzero(s[earliest:start] > s[start] + margin)
    after = np.flatnonzero(s[end:latest] < s[end] - margin)
    return slice(
        earliest + before[-1] + 1 if len(before) else earliest,
        end + after[0] if len(after) else latest,
    )
