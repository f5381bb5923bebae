"""The classical drag factors K(λ, Re), with λ = d/D and Re = ρUd/η. Each divides Stokes' viscosity.

Their valid ranges are in models.py.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval

from ..budget import Value

# Faxén's f(Re/4λ). Its reciprocal is nearly straight, which gives the far point: f falls as 1/x.
_FAXEN_ARGUMENTS = (0, 0.5, 1, 2, 5, 5e6)
_FAXEN_RECIPROCALS = 1 / np.array([2.104, 1.76, 1.47, 1.04, 0.46, 0.46e-6])


def stokes(ratio: Value, reynolds: Value) -> Value:
    """K = 1: no wall and no inertia."""
    return np.ones_like(ratio * reynolds)


def ladenburg(ratio: Value, reynolds: Value) -> Value:
    """K = 1 + 2.4λ."""
    return 1 + 2.4 * ratio


def kawata(ratio: Value, reynolds: Value) -> Value:
    """1/K = 1 − 2.104λ."""
    return 1 / (1 - 2.104 * ratio)


def faxen(ratio: Value, reynolds: Value) -> Value:
    """1/K = 1 − 2.1044λ + 2.09λ³ − 0.95λ⁵."""
    return 1 / polyval(ratio, (1, -2.1044, 0, 2.09, 0, -0.95))


def faxen_inertia(ratio: Value, reynolds: Value) -> Value:
    """1/K = 1 − 3Re/16 − λ f(Re/4λ) + 2.09λ³ − 0.95λ⁵."""
    argument = reynolds / (4 * np.maximum(ratio, 1e-12))
    wall = ratio / np.interp(argument, _FAXEN_ARGUMENTS, _FAXEN_RECIPROCALS)
    return 1 / (1 - 3 * reynolds / 16 - wall + 2.09 * ratio**3 - 0.95 * ratio**5)


def bohlin(ratio: Value, reynolds: Value) -> Value:
    """Faxén's series, carried to λ¹⁰."""
    return 1 / polyval(ratio, (1, -2.10443, 0, 2.08877, 0, -0.94813, -1.372, 0, 3.87, 0, -4.19))


def haberman_sayre(ratio: Value, reynolds: Value) -> Value:
    """K = (1 − 0.75857λ⁵)/(1 − 2.1050λ + 2.0865λ³ − 1.7068λ⁵ + 0.72603λ⁶)."""
    return (1 - 0.75857 * ratio**5) / polyval(ratio, (1, -2.1050, 0, 2.0865, 0, -1.7068, 0.72603))


def francis(ratio: Value, reynolds: Value) -> Value:
    """K = ((1 − 0.475λ)/(1 − λ))⁴, fitted to experiments."""
    return ((1 - 0.475 * ratio) / (1 - ratio)) ** 4


def bungay_brenner(ratio: Value, reynolds: Value) -> Value:
    """The narrow-gap expansion, joined to the one for a small ball."""
    gap = 1 - ratio
    narrow = 9 * np.pi**2 * np.sqrt(2) / 4 * gap**-2.5 * polyval(gap, (1, -73 / 60, 77293 / 50400))
    return (narrow + polyval(ratio, (-22.5083, -5.6117, -0.3363, -1.216, 1.647))) / (6 * np.pi)


def oseen(ratio: Value, reynolds: Value) -> Value:
    """K = 1 + 3Re/16."""
    return 1 + 3 * reynolds / 16


def goldstein(ratio: Value, reynolds: Value) -> Value:
    """Oseen − 19Re²/1280 + 71Re³/20480. Some books misprint 19/128."""
    return oseen(ratio, reynolds) - 19 * reynolds**2 / 1280 + 71 * reynolds**3 / 20480


def proudman_pearson(ratio: Value, reynolds: Value) -> Value:
    """Oseen + (9/160) Re² ln(Re/2)."""
    return oseen(ratio, reynolds) + 9 / 160 * reynolds**2 * np.log(np.maximum(reynolds, 1e-12) / 2)


def ockendon_evans(ratio: Value, reynolds: Value) -> Value:
    """Proudman–Pearson + 0.1879 Re²/4."""
    return proudman_pearson(ratio, reynolds) + 0.1879 * reynolds**2 / 4


def faxen_oseen(ratio: Value, reynolds: Value) -> Value:
    """The textbook product. It overcorrects, because the wall suppresses inertia."""
    return faxen(ratio, reynolds) * oseen(ratio, reynolds)
