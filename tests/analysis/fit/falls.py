"""Simulated falls with a known terminal velocity, for the fit's tests."""

import math

import numpy as np
from scipy import stats
from scipy.signal import lfilter

from viscotrack.core.scale import Fall
from viscotrack.core.setup import Setup

SPEED = 0.06
NOISE = 2e-5
BARE = Setup()
RIG = Setup.from_text(
    {
        "ball.diameter": "4.00 mm",
        "ball.density": "7810 kg/m3",
        "fluid.density": "1260 kg/m3",
        "tube.diameter": "36 mm",
    }
)


def noise(rng, count, size, correlation=0.0):
    """Stationary first-order autoregressive noise."""
    shocks = rng.normal(0, size, count)
    shocks[1:] *= math.sqrt(1 - correlation**2)
    return lfilter([1], [1, -correlation], shocks)


def from_rest(t, speed=SPEED, tau=0.008, release=0.0):
    since = np.maximum(t - release, 0)
    return speed * (since - tau * (1 - np.exp(-since / tau)))


def landing(s, bottom, cushion=0.005):
    """The path `s`, slowed so that the speed is 1 − e^(−gap/cushion) of what it was."""
    return bottom - cushion * np.logaddexp(0, (bottom - s) / cushion)


def observed(t, s, seed=0, size=NOISE, correlation=0.0, **extra):
    rng = np.random.default_rng(seed)
    return Fall(
        t,
        s + noise(rng, len(t), size, correlation),
        sideways=noise(rng, len(t), size, correlation),
        u=np.full(len(t), size),
        **extra,
    )


def whole_fall(seed=0, rate=30, speed=SPEED, tau=0.008, depth=0.24, **extra):
    """Held for 0.4 s, released, slowed by the bottom, and at rest."""
    t = np.arange(0, 0.8 + 1.15 * depth / speed, 1 / rate)
    release = 0.4 + np.random.default_rng([seed, 1]).uniform(0, 1 / rate)
    return observed(t, landing(from_rest(t, speed, tau, release), depth), seed, **extra)


def warnings(fit):
    return {finding.code for finding in fit.findings if finding.severity != "note"}


def half_width(fit):
    """The 95 % interval of the velocity, by Welch–Satterthwaite."""
    variance = sum(term.relative_u**2 for term in fit.influences)
    dof = variance**2 / sum(term.relative_u**4 / (term.dof or 1e9) for term in fit.influences)
    return fit.velocity * math.sqrt(variance) * stats.t.ppf(0.975, dof)
