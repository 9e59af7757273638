"""Programs written against a release keep working: its names, arguments and flags are all still there.

At a release, run this file to add its names to the list.
"""

import argparse
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import walkedu
from walkedu.apps import cli

LIST = Path(__file__).with_name("released_names.txt")


def arguments(thing):
    """Such as "acc, rate_hz, gain=, *, seed=", where = marks a default."""
    try:
        parameters = list(inspect.signature(thing).parameters.values())
    except ValueError:  # an exception's
        return ""
    words = [p.name + "=" * (p.default is not p.empty or "VAR" in p.kind.name) for p in parameters]
    if keyword_only := [place for place, p in enumerate(parameters) if p.kind == p.KEYWORD_ONLY]:
        words.insert(keyword_only[0], "*")
    return ", ".join(words)


def flags():
    (commands,) = (each for each in cli._parser()._actions if isinstance(each, argparse._SubParsersAction))
    return {
        f"walkedu {name} {flag}"
        for name, parser in commands.choices.items()
        for flag in parser._option_string_actions
    }


def public_names():
    for found in pkgutil.walk_packages(walkedu.__path__, "walkedu."):
        if "._" in found.name:
            continue
        module = importlib.import_module(found.name)
        source = inspect.getsource(module)
        own = re.findall(r"^(?:def |class )?([A-Za-z]\w*)(?:\(|:| = )", source, re.MULTILINE)
        own += ", ".join(re.findall(r"^(\w+(?:, \w+)+) = ", source, re.MULTILINE)).split(", ")
        for name in {*own, *getattr(module, "__all__", ())} & {
            name for name in vars(module) if name[0] != "_"
        }:
            thing = getattr(module, name)
            is_ours = (inspect.isclass(thing) or inspect.isroutine(thing)) and thing.__module__ == found.name
            yield f"{found.name}:{name}" + (f"({arguments(thing)})" if is_ours else "")
            for member, value in vars(thing).items() if is_ours and inspect.isclass(thing) else ():
                if member[0] != "_" and not member.endswith("_request") and inspect.isfunction(value):
                    yield f"{found.name}:{name}.{member}({arguments(value)})"
                elif member[0] != "_" and isinstance(value, property | staticmethod | classmethod):
                    yield f"{found.name}:{name}.{member}"


def still_takes(old, new):
    (old_places, old_words), (new_places, new_words) = (
        (re.findall(r"\w+", text.partition("*")[0]), set(re.findall(r"\w+=?", text))) for text in (old, new)
    )
    all_known = all(word in new_words or f"{word}=" in new_words for word in old_words)
    nothing_more_needed = all(word.endswith("=") or word in old_words for word in new_words)
    return new_places[: len(old_places)] == old_places and all_known and nothing_more_needed


def works(line):
    if line.startswith("walkedu "):
        return line in flags()
    name, bracket, taken = line.rstrip(")").partition("(")
    try:
        thing = pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        return False
    return not bracket or still_takes(taken, arguments(thing))


def test_every_released_name_still_works():
    lines = LIST.read_text(encoding="utf-8").splitlines()
    assert len(lines) > 500 and [line for line in lines if not works(line)] == []


def test_a_break_is_noticed():
    assert still_takes("a, b, *, c=", "a, b=, c=, *, d=")
    assert not any(still_takes("a, b=", new) for new in ("b=, a", "a", "a, b", "a, *, b=", "a, b=, *, c"))
    assert not works("walkedu.signals:gone") and not works("walkedu lab --gone")


if __name__ == "__main__":
    known = LIST.read_text(encoding="utf-8").splitlines() if LIST.exists() else []
    LIST.write_text(
        "".join(f"{line}\n" for line in sorted({*known, *public_names(), *flags()})), encoding="utf-8"
    )
