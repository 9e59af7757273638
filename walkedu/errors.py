"""The one family of errors. Each message says what was found and what to do."""

import linecache
import traceback


class WalkeduError(Exception):
    """Anything walkedu refuses. The command line prints these without a traceback.

    Catch this one to catch both ``InputError`` and ``DataError``.

    Notes
    -----
    No lesson teaches it. It is for programs that go on after a bad file or argument.

    Examples
    --------
    >>> from walkedu import WalkeduError, signals
    >>> try:
    ...     signals.butterworth(rate_hz=0)
    ... except WalkeduError as error:
    ...     print(error)
    rate_hz must be a number above zero, but is 0.
    """

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows in place of our own stack: the message, and the student's line that led to it."""
        own_lines = []
        for frame, number in traceback.walk_tb(self.__traceback__):
            if frame.f_globals.get("__name__") == "__main__":
                own_lines.append(linecache.getline(frame.f_code.co_filename, number).strip())
        where = [f"  in: {line}" for line in own_lines[-1:] if line]
        return [f"✗ {type(self).__name__}: {self}", *where]


class InputError(WalkeduError, ValueError):
    """An argument has the wrong shape, unit or range.

    The message names the argument, what was found and what to do. It is also a ``ValueError``.

    Notes
    -----
    No lesson teaches it. You meet it when a function cannot use what you gave it.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import InputError, signals
    >>> try:
    ...     signals.magnitude(np.zeros((3, 100)))
    ... except InputError as error:
    ...     print(error)
    vectors must have shape (n, 3), but has (3, 100). Time runs along axis 0: pass vectors.T.
    """

    # For a signal that is too short: how many samples it has, and how many it needs.
    _has_and_needs: tuple[int, int] | None = None


class DataError(WalkeduError):
    """A data set or folder is missing, damaged or out of reach.

    Notes
    -----
    No lesson teaches it. You meet it when data cannot be read, downloaded or written.
    """
