"""The cues set against each other: which of them cannot be right."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from .solving import Estimate

GROSS = math.log(1.5)
"""A contradiction of this size leaves no viscosity."""
_CONFLICT = 3.0
"""Standard deviations."""
_TELLING = 4.0
"""The difference in χ² by which a third cue decides between two."""
_WRONG_EDGE = 0.2
"""The share of the width by which an edge is out, in rms, where it is quite another line."""
_SUSPECTS = ("ball", "marks", "tube")
"""Where nothing decides, the first of these gives way."""


@dataclass(frozen=True)
class Conflict:
    misstated: float
    """The logarithm of the length that the other cues give it, over the stated one."""
    against: tuple[str, ...]
    is_decided: bool
    """Two cues that agree outvote it. Otherwise either side may be wrong."""


@dataclass(frozen=True)
class Consistency:
    alone: Mapping[str, Estimate]
    """The logarithm of the scale, by each cue: marks, tube, ball0, ball1 and so on."""
    conflicts: dict[str, Conflict] = field(default_factory=dict)

    def without(self, kind: str) -> Estimate | None:
        """The scale by the cues that stand, other than those of this kind."""
        others = {
            _kind(name): estimate
            for name, estimate in self.alone.items()
            if _kind(name) != kind and name not in self.conflicts
        }
        return pooled(list(others.values())) if others else None

    @property
    def unsettled(self) -> float:
        """What a disagreement that could not be decided adds to the scale's uncertainty."""
        open_ = [abs(each.misstated) for each in self.conflicts.values() if not each.is_decided]
        return max(open_, default=0.0) / 1.5

    def expected_mistake(self, chance_wrong: float) -> float:
        """The error of the log scale to be expected of edges that are wrong with this chance.

        By Bayes's rule, from how far the other cues are from the tube's.
        """
        tube, others = self.alone.get("tube"), self.without("tube")
        if not (tube and others) or "tube" in self.conflicts:
            return 0.0
        apart, variance = tube.value - others.value, tube.u**2 + others.u**2
        right, wrong = (
            chance * math.exp(-(apart**2) / spread / 2) / math.sqrt(spread)
            for chance, spread in (
                (1 - chance_wrong, variance),
                (chance_wrong, variance + _WRONG_EDGE**2),
            )
        )
        weight = others.u**2 / variance * _WRONG_EDGE**2 / (variance + _WRONG_EDGE**2)
        return wrong / (wrong + right + 1e-300) * weight * abs(apart)


def judge(alone: Mapping[str, Estimate], own: Mapping[str, float], usual: float) -> Consistency:
    """`own` holds the part of each ball's uncertainty that the other drops do not share.

    `usual` is the scale of a usual rig.
    """
    cues = {name: estimate for name, estimate in alone.items() if name not in own}
    typical = _typical_ball(alone, own, pooled(list(cues.values())) if cues else None)
    cues |= {"ball": alone[typical]} if typical else {}
    conflicts: dict[str, Conflict] = {}
    while found := _worst(cues, usual):
        name, is_decided = found
        wrong = cues.pop(name)
        misstated = wrong.value - pooled(list(cues.values())).value
        conflicts[name] = Conflict(misstated, tuple(cues), is_decided)
    common, scale = conflicts.pop("ball", None), pooled(list(cues.values())).value
    for name in own:
        assert typical is not None
        apart = abs(alone[name].value - alone[typical].value)
        if common:
            conflicts[name] = Conflict(alone[name].value - scale, common.against, common.is_decided)
        elif apart > _CONFLICT * 1.7 * math.hypot(own[name], own[typical]):
            conflicts[name] = Conflict(alone[name].value - scale, tuple(cues), len(cues) > 1)
    return Consistency(alone, conflicts)


def pooled(estimates: list[Estimate]) -> Estimate:
    weights = [estimate.u**-2 for estimate in estimates]
    mean = sum(w * each.value for w, each in zip(weights, estimates, strict=True)) / sum(weights)
    return Estimate(mean, {"": 1 / sum(weights)})


def _kind(name: str) -> str:
    return name.rstrip("0123456789")


def _typical_ball(
    alone: Mapping[str, Estimate], own: Mapping[str, float], others: Estimate | None
) -> str | None:
    """Many drops of one kind of ball are one witness. The one that is most in line speaks."""
    names = sorted(own, key=lambda name: alone[name].value)
    if not names:
        return None
    middle = names[len(names) // 2]
    if others is None or (len(names) > 2 and _apart(alone[middle], others) < _CONFLICT):
        return middle
    return min(names, key=lambda name: _apart(alone[name], others))


def _worst(cues: Mapping[str, Estimate], usual: float) -> tuple[str, bool] | None:
    """The cue to give up, if any two conflict, and whether the rest decide that."""
    pairs = {pair: _apart(*map(cues.__getitem__, pair)) for pair in itertools.combinations(cues, 2)}
    if not pairs or max(pairs.values()) < _CONFLICT:
        return None
    suspects = sorted(max(pairs, key=pairs.__getitem__), key=_SUSPECTS.index)
    if len(cues) == 3:
        rest = {name: next(z for pair, z in pairs.items() if name not in pair) for name in cues}
        odd, next_ = sorted(rest, key=rest.__getitem__)[:2]
        if rest[odd] < _CONFLICT and rest[next_] ** 2 - rest[odd] ** 2 > _TELLING:
            return odd, True
    first, second = (abs(cues[name].value - usual) for name in suspects)
    return suspects[second - first > GROSS], False


def _apart(one: Estimate, other: Estimate) -> float:
    return abs(one.value - other.value) / math.hypot(one.u, other.u)
