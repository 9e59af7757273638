"""What every paper's comparisons run on.

A comparison names jobs (``jobs``). A job trains on some people (``people``) and returns its answers about
others (``answers``). Those are kept on disk, and become scores with intervals over people (``scores``).
A paper asks for comparisons in two forms: its own ``tables``, and ``contests`` that put its claims to a fair test.
"""
