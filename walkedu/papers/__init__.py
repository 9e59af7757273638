"""``walkedu reproduce``. Each paper's module lays out its tables, and ``experiments`` holds the jobs that fill them."""
