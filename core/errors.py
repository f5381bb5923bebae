"""Errors whose message is written for the user: the cause, then what to do."""


class ViscotrackError(Exception):
    """Base of every error that viscotrack raises on purpose."""


class SetupError(ViscotrackError):
    """The call or the setup is wrong. Exit status 2."""


class MeasurementError(ViscotrackError):
    """An input could not be measured. Exit status 1."""
