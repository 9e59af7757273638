"""Quizzes and captions. Both are plain outputs, so they work in a saved notebook and on the site."""

import hashlib
from collections.abc import Mapping
from string import ascii_uppercase

from IPython.display import display

from walkedu.errors import InputError
from walkedu.notebook._markup import folded, inline, toned

CAPTION = "Figure: "  # how a caption's plain text begins


def quiz(question: str, *, right: Mapping[str, str], wrong: Mapping[str, str]) -> None:
    """Ask a multiple-choice question. A click on a choice says at once whether it is right, and why.

    The choices are shuffled, always alike for the same question. Their text may hold `code` and $mathematics$.

    Parameters
    ----------
    question : what is asked
    right : the one right choice, and why it is right
    wrong : each wrong choice, and why it is wrong

    Notes
    -----
    Used in lesson 00, and in many that follow.
    """
    if not isinstance(right, Mapping) or not isinstance(wrong, Mapping) or len(right) != 1 or not wrong:
        raise InputError(
            "A quiz needs right={choice: why}, with one choice, and wrong={choice: why}, with some."
        )
    reasons = {**right, **wrong}
    if len(reasons) < len(right) + len(wrong) or not all(reasons.values()):
        raise InputError("Each choice of a quiz is either right or wrong, and needs its own explanation.")

    choices = sorted(reasons, key=lambda choice: hashlib.sha256(f"{question}{choice}".encode()).digest())
    markup = [f"<p><b>{inline(question)}</b> <small>(Click your choice.)</small></p>"]
    text = [question]
    for letter, choice in zip(ascii_uppercase, choices, strict=False):
        tone, verdict = ("good", "Right.") if choice in right else ("bad", "Not quite.")
        answer = toned(tone, f"<b>{verdict}</b> {inline(reasons[choice])}")
        markup.append(folded(f"{letter}. {inline(choice)}", answer))
        text.append(f"  {letter}. {choice}")
    display(
        {"text/html": f'<div class="walkedu-quiz">{"".join(markup)}</div>', "text/plain": "\n".join(text)},
        raw=True,
    )


def caption(text: str) -> None:
    """Show the figure that was just drawn, and below it a sentence on what to see there.

    It takes the place of ``plt.show()``, or follows a function under ``@explore``. The site uses the
    sentence as the figure's alternative text, for readers who cannot see it.

    Parameters
    ----------
    text : what the figure shows, and what matters in it

    Notes
    -----
    Used in lesson 00, and in many that follow.
    """
    import matplotlib.pyplot as plt

    if not isinstance(text, str) or not text.strip():
        raise InputError("A caption is a sentence that says what to see in the figure. Pass it as text.")
    if plt.get_fignums():
        plt.show()
    sentence = " ".join(text.split())
    markup = f'<p class="walkedu-caption" style="max-width: 60em; font-size: 0.92em">{inline(sentence)}</p>'
    display({"text/html": markup, "text/plain": CAPTION + sentence}, raw=True)
