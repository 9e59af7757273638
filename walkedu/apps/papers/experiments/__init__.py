"""The jobs behind ``walkedu reproduce``. Each takes plain settings and returns a table of answers."""
