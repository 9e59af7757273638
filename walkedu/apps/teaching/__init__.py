"""Handing the course to students, and grading what they hand back."""
