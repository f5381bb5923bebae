"""Positions against time → terminal velocity."""

from .fall import fit_fall

__all__ = ["fit_fall"]
