"""The one family of errors. Each message says what was found and what to do."""


class WalkeduError(Exception):
    """Anything walkedu refuses. The command line prints these without a traceback."""


class InputError(WalkeduError, ValueError):
    """An argument has the wrong shape, unit or range."""


class DataError(WalkeduError):
    """A data set or folder is missing, damaged or out of reach."""
