"""Exercises in the student's own copy: ``tasks`` has the full checks, ``checking`` runs them, ``record`` keeps the score, and ``standing`` shows it."""
