"""Users' text made safe to show, and small pieces of wording."""

import re

# Controls steer a terminal, XML forbids them and the non-characters, UTF-8 cannot hold a lone
# surrogate, and a direction override would turn round the rest of the line.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LINE_BREAKS = re.compile("[\t\n\r\u2028\u2029]+")


def printable(text: str) -> str:
    """The text on one line, with U+FFFD in place of each character that is a command."""
    return _UNPRINTABLE.sub("\ufffd", _LINE_BREAKS.sub(" ", text))


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def capitalised(text: str) -> str:
    """With a capital first letter, unless it is a symbol such as τ."""
    return text[0].upper() + text[1:] if text[:1].isascii() and text else text


def sentence(text: str) -> str:
    return capitalised(text) + ("" if text.endswith((".", "?", "!")) or not text else ".")
