from pathlib import Path

from viscotrack.core.setup import Setup

ROOT = Path(__file__).parents[1]


def keys(**written):
    """`keys(ball_diameter="4 mm")` sets ball.diameter."""
    return {key.replace("_", ".", 1): text for key, text in written.items()}


def setup(**written):
    return Setup.from_text(keys(**written))


def codes(findings, *, notes=False):
    return {finding.code for finding in findings if notes or finding.severity != "note"}
