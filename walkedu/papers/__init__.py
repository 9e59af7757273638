"""The experiments behind ``walkedu reproduce``."""
