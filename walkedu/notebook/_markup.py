"""The few pieces of HTML that our outputs share. They need no script and no kernel, and text stays text in them."""

import html
import re

_TONES = {"plain": ("", "#A0A0A0"), "good": ("✓ ", "#009E73"), "bad": ("✗ ", "#D55E00")}


def inline(text: str) -> str:
    """A lesson's own words, with `code`, **bold** and *italics* as in Markdown. $Mathematics$ is left for MathJax."""
    pieces = []
    for piece in re.split(r"(`[^`]+`|\$[^$]+\$)", html.escape(text, quote=False)):
        if piece.startswith("`") and piece.endswith("`"):
            piece = f"<code>{piece[1:-1]}</code>"
        elif not piece.startswith("$"):
            piece = re.sub(r"\*\*(\S.*?)\*\*", r"<b>\1</b>", piece)
            piece = re.sub(r"\*(\S[^*]*?)\*", r"<i>\1</i>", piece)
        pieces.append(piece)
    return "".join(pieces)


def toned(tone: str, markup: str) -> str:
    """A box that is "plain", "good" or "bad". The last two differ by a sign as well as by colour."""
    sign, colour = _TONES[tone]
    look = (
        f"border-left: 4px solid {colour}; background-color: {colour}22; padding: 4px 8px; line-height: 1.5"
    )
    return f'<div style="{look}">{sign}{markup}</div>'


def banner(tone: str, *lines: str, is_code: bool = False) -> str:
    """Anybody's text in such a box."""
    look = "white-space: pre-wrap" + ("; font-family: monospace" if is_code else "")
    text = html.escape("\n".join(lines))
    return toned(tone, f'<span class="tex2jax_ignore mathjax_ignore" style="{look}">{text}</span>')


def folded(summary: str, markup: str) -> str:
    return f'<details style="margin: 4px 0"><summary style="cursor: pointer">{summary}</summary>{markup}</details>'
