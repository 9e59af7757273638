"""``walkedu reproduce --verdicts``: each paper's claims put to real people, with rivals that get equal care."""
