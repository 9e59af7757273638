import pytest
from bs4 import BeautifulSoup

from walkedu import InputError
from walkedu.notebook import caption, quiz


def test_each_choice_folds_its_own_verdict_and_the_plain_text_gives_nothing_away(screen):
    quiz("Is `a<b` or $a*b*c$?", right={"Yes": "It *is*."}, wrong={"No": "Look again.", "<i>": "Hardly."})
    page = BeautifulSoup(screen[0]["text/html"], "html.parser")
    told = {each.summary.text[3:]: each.div.text for each in page.select("details:not([open])")}
    assert told == {"Yes": "✓ Right. It is.", "No": "✗ Not quite. Look again.", "<i>": "✗ Not quite. Hardly."}
    assert page.code.text == "a<b" and "$a*b*c$" in page.text
    assert "Yes" in screen[0]["text/plain"] and "again" not in screen[0]["text/plain"]


def test_the_right_choice_has_no_favourite_place(screen):
    for number in range(30):
        quiz(f"Question {number}", right={"right": "."}, wrong={"one": ".", "two": "."})
    assert {shown["text/plain"].split(". right")[0][-1] for shown in screen} == {"A", "B", "C"}


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("a", {"b": "."}), ({"a": "."}, {}), ({"a": "."}, {"a": "."}), ({"a": "."}, {"b": ""})],
)
def test_a_badly_made_quiz_is_refused(right, wrong):
    with pytest.raises(InputError, match="quiz"):
        quiz("?", right=right, wrong=wrong)


def test_a_caption_is_one_line_of_text(screen):
    caption("""Peaks <b>rise
        twice.""")
    assert screen[0]["text/plain"] == "Figure: Peaks <b>rise twice." and "&lt;b&gt;" in screen[0]["text/html"]
