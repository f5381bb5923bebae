"""One least-squares fit of the rig, by Levenberg and Marquardt. Its covariance is the budget."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ...core.record import Floats
from ..camera import TAILS
from ..cues.evidence import Evidence
from .model import RigModel, student
from .unknowns import Unknown

_STEP = 1e-7


@dataclass(frozen=True)
class Estimate:
    value: float
    variances: dict[str, float]
    """By source."""

    @property
    def u(self) -> float:
        return math.sqrt(sum(self.variances.values()))


@dataclass(frozen=True)
class Solution:
    evidence: Evidence
    values: dict[str, float]
    jacobian: Floats
    """Of the residuals, by forward differences."""
    response: Floats
    """How each unknown moves when one residual changes by its standard deviation."""
    sources: tuple[str, ...]
    residuals: Floats

    def model(self) -> RigModel:
        return RigModel(self.evidence, {name: np.array([[v]]) for name, v in self.values.items()})

    def estimate(self, quantity: Callable[[RigModel], Floats]) -> Estimate:
        """Any number that follows from the rig."""
        at = np.array(list(self.values.values()))
        trials = quantity(_model(self.evidence, list(self.values), _around(at))).ravel()
        variances: dict[str, float] = defaultdict(float)
        effects = (trials[1:] - trials[0]) / _STEP @ self.response
        for source, effect in zip(self.sources, effects.tolist(), strict=True):
            variances[source] += effect**2
        return Estimate(float(trials[0]), variances)

    def misfit(self, source: str) -> float:
        """The root mean square of one source's residuals."""
        return float(np.sqrt(np.mean(self.residuals[np.array(self.sources) == source] ** 2)))


def solve(
    evidence: Evidence, unknowns: Mapping[str, Unknown], start: Mapping[str, float]
) -> Solution:
    from scipy.optimize import least_squares

    names = list(unknowns)
    prior = np.array([each.value for each in unknowns.values()])
    spread = np.array([max(each.spread, 1e-7) for each in unknowns.values()])
    is_usual = np.array([each.is_usual for each in unknowns.values()])
    may_be_far = np.array([each.may_be_far for each in unknowns.values()])
    sources: list[str] = []

    def residuals(trials: Floats) -> Floats:
        parts = list(_model(evidence, names, trials).residuals())
        sources[:] = [each.source for each in unknowns.values()]
        sources.extend(source for source, part in parts for _ in range(part.shape[1]))
        away = (trials - prior) / spread
        guessed = student(away, np.where(may_be_far & (away > 0), 1, TAILS))
        return np.hstack([np.where(is_usual, guessed, away), *(part for _, part in parts)])

    last: dict[bytes, Floats] = {}

    def around(at: Floats) -> Floats:
        # All the trials of a Jacobian cost little more than one.
        if at.tobytes() not in last:
            last.clear()
            last[at.tobytes()] = np.nan_to_num(
                residuals(_around(at)), nan=1e6, posinf=1e6, neginf=-1e6
            )
        return last[at.tobytes()]

    def jacobian(at: Floats) -> Floats:
        return np.asarray((around(at)[1:] - around(at)[0]).T / _STEP)

    first = np.array([start.get(name, each.value) for name, each in unknowns.items()])
    with np.errstate(all="ignore"):
        fit = least_squares(
            lambda at: around(at)[0], first, jacobian, method="lm", ftol=1e-4, max_nfev=40
        )
        design = jacobian(fit.x)
    norms = np.linalg.norm(design, axis=0)
    response = np.linalg.pinv(design / norms) / norms[:, None]
    values = dict(zip(names, fit.x.tolist(), strict=True))
    return Solution(evidence, values, design, response, tuple(sources), fit.fun)


def _around(at: Floats) -> Floats:
    return np.vstack([at, at + _STEP * np.eye(len(at))])


def _model(evidence: Evidence, names: list[str], trials: Floats) -> RigModel:
    return RigModel(evidence, dict(zip(names, trials.T[..., None], strict=True)))
