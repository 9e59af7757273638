"""``walkedu analyze``: the steps in a recording, as text, as JSON or as a page."""
