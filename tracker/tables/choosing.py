"""Returns which of a file's tracks table.track names."""

import re

from ...core.errors import SetupError

_LAST_NUMBER = re.compile(r"(?<![\d.])(\d{1,9})\D*$")


def find_track(labels: list[str], wanted: str) -> int | None:
    """By its label, then by the number or letter that ends it, and only then by its place."""
    spelt, plain = [_plain(label) for label in labels], _plain(wanted)
    if plain in spelt:
        return spelt.index(plain)
    if not plain.isdecimal():
        ends = [label.rpartition(" ")[2] for label in spelt]
        return ends.index(plain) if ends.count(plain) == 1 else None
    numbers = [found[1] if (found := _LAST_NUMBER.search(label)) else None for label in spelt]
    if numbers.count(plain) == 1:
        return numbers.index(plain)
    is_place = 0 < int(plain[:9]) <= len(labels) and not spelt[0].isdecimal()
    return int(plain) - 1 if is_place else None


def choose_track(labels: list[str], wanted: str | None, source: str) -> int:
    """The place of the one track to use, among several."""
    listed = ", ".join(label[:40] for label in labels[:12]) + ", ..." * (len(labels) > 12)
    if wanted is None:
        raise SetupError(f"{source} holds several tracks: {listed}. Choose with table.track.")
    if (place := find_track(labels, wanted)) is None:
        raise SetupError(f"table.track: {source} has no track '{wanted}'. It has {listed}.")
    return place


def _plain(label: str) -> str:
    """`Mass_A` is `mass a`, `Run #2` is `run 2`, and pandas' `1.0` is `1`."""
    words = " ".join(re.sub("[_#]", " ", label.lower()).split())
    return re.sub(r"^0*(\d+)(?:[.,]0*)?$", r"\1", words)
