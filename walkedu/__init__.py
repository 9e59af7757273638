"""What the lessons of the walkedu course share. Each subpackage is imported when it is first used.

Data flows one way: ``datasets`` gives a ``Recording``; ``signals`` cleans it and cuts it into ``Windows``;
``steps``, ``features``, ``shapes`` and ``nets`` find things in those; and ``evaluation`` scores what they found.
"""

from typing import TYPE_CHECKING

from walkedu._lazy import on_first_use
from walkedu.errors import DataError, InputError, WalkeduError

if TYPE_CHECKING:
    from walkedu.recording import Recording, Windows

__all__ = ["DataError", "InputError", "Recording", "WalkeduError", "Windows"]
__version__ = "0.1.0"

__getattr__, __dir__ = on_first_use(__name__)
