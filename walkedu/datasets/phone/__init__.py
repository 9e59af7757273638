"""Reading the exports of phone sensor apps. See docs/phone.md.

An export passes through these modules, in this order. ``reader`` calls them.

1. ``files`` opens the file, the folder or the zip.
2. ``tables`` reads each table, with ``layouts`` to find its header and ``headings`` to understand it.
3. ``splitting`` parts a table whose rows belong to several sensors or devices.
4. ``apps`` recognises the app, and finds each sensor's columns: a *stream*.
5. ``survey`` keeps the streams of one device.
6. ``cleaning`` and ``clocks`` turn a stream into true samples, with times in seconds.
7. ``sensors`` and ``physics`` find each stream's unit and sign.
"""

from walkedu.datasets.phone.classroom import load_class
from walkedu.datasets.phone.reader import read_phone, sample_export

__all__ = ["load_class", "read_phone", "sample_export"]
