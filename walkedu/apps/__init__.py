"""The programs built on the helper: the command line, and what its commands do. The helper never imports them."""
