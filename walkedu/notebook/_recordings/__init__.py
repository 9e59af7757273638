"""The student's own recordings: ``store`` has the files, ``mine`` hands them to lessons, and ``panel`` manages them."""
