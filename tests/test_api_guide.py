import re

from project import ROOT

import walkedu

GUIDE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
MODULES = (
    "datasets",
    "signals",
    "steps",
    "features",
    "shapes",
    "nets",
    "evaluation",
    "pedometer",
    "navigation",
)


def test_the_examples_run():
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL)), names)
    assert (
        len(names["strikes"]) > 10
        and names["evaluation"].accuracy(names["windows"].labels, names["called"]) > 0.5
    )


def test_the_names_exist():
    named = re.findall(rf"`({'|'.join(MODULES)})\.(\w+)", GUIDE)
    for module, text in re.findall(r"^\| `(\w+)` \| (.*)", GUIDE.split("## ")[-2], re.MULTILINE)[1:]:
        named += [(module, name) for name in re.findall(r"`(\w*[^\W_])`", text)]
    assert len(named) > 50
    assert [pair for pair in named if not hasattr(getattr(walkedu, pair[0]), pair[1])] == []
