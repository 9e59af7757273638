"""Reading the exports of phone sensor apps. See docs/phone.md.

files -> tables (one reader for all) -> streams (by each app's description) -> one device -> units -> one even clock
"""

from walkedu.datasets.phone.classroom import load_class
from walkedu.datasets.phone.reader import read_phone, sample_export

__all__ = ["load_class", "read_phone", "sample_export"]
