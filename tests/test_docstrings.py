"""What a student gets from `?`, and the site from the same text."""

import doctest
import inspect
import re

import pytest
from api_reference import MODULES, entries, exports, is_code, sections
from project import LESSONS

EXPORTS = {
    thing: f"{module}.{name}"
    for module in reversed(MODULES)
    for name, thing in exports(module).items()
    if is_code(thing)
}
WITH_EXAMPLES = [thing for thing in EXPORTS if ">>>" in (thing.__doc__ or "")]
SECTIONS = {"", "Parameters", "Attributes", "Returns", "Raises", "Notes", "Examples"}


def parameters(thing):
    if inspect.isclass(thing) and not inspect.isfunction(thing.__init__):
        return set()
    if inspect.isclass(thing) and not thing.__init__.__module__.startswith("walkedu"):
        return set()  # a library's own
    return set(inspect.signature(thing).parameters) - {"kwargs"}


@pytest.mark.parametrize("thing", EXPORTS, ids=EXPORTS.get)
def test_it_says_what_goes_in_what_comes_out_and_where_it_is_taught(thing):
    told = sections(inspect.cleandoc(thing.__doc__))
    assert told[""] and set(told) <= SECTIONS
    listed = ", ".join([*entries(told.get("Parameters", "")), *entries(told.get("Attributes", ""))])
    assert parameters(thing) <= set(re.findall(r"\w+", listed))
    if not inspect.isclass(thing):
        assert set(re.findall(r"\w+", listed)) <= {*parameters(thing), "kwargs"}
        assert "Returns" in told or inspect.signature(thing).return_annotation is None
    notes = " ".join(told["Notes"].split())
    lessons = re.findall(r"(?:Taught|[Uu]sed) in lessons? (\d\d)", notes)
    assert lessons or "primer" in notes or "'s notebook" in notes or "No lesson" in notes
    assert set(lessons) <= {path.name[:2] for path in LESSONS}


@pytest.mark.parametrize("cls", [thing for thing in EXPORTS if inspect.isclass(thing)], ids=EXPORTS.get)
def test_its_methods_are_described(cls):
    own = [name for name in vars(cls) if not name.startswith(("_", "set_"))]
    members = [getattr(cls, name) for name in own]
    described = [each for each in members if inspect.isroutine(each) or isinstance(each, property)]
    assert [each for each in described if not inspect.getdoc(each)] == []


@pytest.mark.parametrize("thing", WITH_EXAMPLES, ids=EXPORTS.get)
def test_its_example_runs_by_itself(thing):
    example = doctest.DocTestParser().get_doctest(thing.__doc__, {}, EXPORTS[thing], None, None)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted and not result.failed


def test_what_students_use_most_has_an_example():
    """By the number of lessons that call it. What only draws is left out: the lessons show that."""
    texts = [path.read_text(encoding="utf-8") for path in LESSONS]
    names = {thing: name for thing, name in EXPORTS.items() if not re.search(r"\.(notebook|apps)\.", name)}
    uses = {thing: sum(f".{thing.__name__}(" in text for text in texts) for thing in names}
    most_used = sorted(names, key=lambda thing: -uses[thing])[:25]
    needs_a_download = [thing for thing in most_used if "download" in parameters(thing)]
    assert [names[thing] for thing in most_used if thing not in WITH_EXAMPLES + needs_a_download] == []
    assert len(WITH_EXAMPLES) >= 25
