"""The public names of the four packages, and what their functions return. A later version may only add."""

import inspect
import re
import subprocess
import sys
from importlib import import_module

import pytest

import threadgauge
from release.objects import ATTRIBUTES, call, instance, members, picture
from release.support import load

NAMES, OBJECTS = load("names.json"), load("objects.json")
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def assert_takes(function, released, where):
    now = inspect.signature(function).parameters
    names = [name for name, *_ in released]
    assert [name for name in now if name in names] == names, where
    leading = [name for name, kind, *_ in released if kind in POSITIONAL]
    assert list(now)[: len(leading)] == leading, where
    for name, kind, *default in released:
        assert now[name].kind.name == kind, f"{where}({name})"
        if default:
            assert_shows(now[name].default, default[0], f"{where}({name})")
    for added in (now[name] for name in now if name not in names):
        assert added.default is not added.empty or added.kind.name.startswith("VAR_"), f"{where}({added.name})"


def assert_shows(value, released, where):
    """Read from the value all that `picture` read from the release's."""
    if isinstance(released, list):
        assert isinstance(value, tuple | list), where
        assert len(value) == len(released), where
        for index, item in enumerate(released):
            assert_shows(value[index], item, f"{where}[{index}]")
    elif isinstance(released, float):
        assert isinstance(value, float), where
        assert value == pytest.approx(released, rel=1e-9, abs=1e-12), where
    elif not isinstance(released, dict):
        assert (str(value) if isinstance(value, str) else picture(value)) == released, where
    elif "member" in released:
        text = released["text"]
        assert (value, value.value, str(value), f"{value}", hash(value)) == (text, text, text, text, hash(text)), where
        assert value.name == released["member"], where
        assert "label" not in released or value.label == released["label"], where
    elif "type" in released:
        assert released["type"] in [base.__name__ for base in type(value).__mro__], where
    elif "repr" in released:
        assert repr(value) == released["repr"], where
    elif "array" in released:
        assert_shows(value.tolist(), released["array"], where)
    elif "parameters" in released:
        assert_takes(value, released["parameters"], where)
    elif "items" in released:
        for key, item in released["items"].items():
            assert_shows(value[key], item, f"{where}[{key!r}]")
    else:
        for key, item in released.items():
            assert_shows(getattr(value, key[1:]), item, where + key)


@pytest.mark.parametrize("path", NAMES)
def test_a_public_name_keeps_its_members_and_parameters(path):
    module_name, name = path.split(":")
    module, released = import_module(module_name), NAMES[path]
    thing = getattr(module, name)
    assert name == "Log" or name in module.__all__
    if "parameters" in released:
        assert_takes(thing, released["parameters"], name)
    for method, parameters in released.get("methods", {}).items():
        assert_takes(getattr(thing, method), parameters, f"{name}.{method}")
    for attribute in released.get("attributes", ()):
        assert hasattr(thing, attribute) or attribute in members(thing), attribute
    for member, shown in released.get("enum", {}).items():
        assert_shows(thing[member], shown, member)
    for base in released.get("bases", ()):
        assert base in [kind.__name__ for kind in thing.__mro__]
    for kind in released.get("union", ()):
        assert issubclass(getattr(module, kind), thing)
    for key in released.get("keys", ()):
        assert key in thing
    if "returns" in released:
        assert set(released["returns"]) <= set(thing())


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_an_instance_keeps_its_attributes(name):
    with instance(name) as made:
        assert [attribute for attribute in ATTRIBUTES[name].split() if not hasattr(made, attribute)] == []


@pytest.mark.parametrize("source", OBJECTS)
def test_a_call_returns_what_it_did(source):
    assert_shows(call(source), OBJECTS[source], "result")


def test_evaluate_takes_every_keyword_and_none_leaves_it_out():
    keywords = NAMES["threadgauge:evaluate"]["keywords"]
    assert set(keywords) <= set(re.findall(r"(\w+)=", " ".join(call for call in OBJECTS if "evaluate" in call)))
    assert threadgauge.evaluate("M10-6g", **dict.fromkeys(keywords) | {"pitch_diameter": "8.930"}).verdict == "pass"


def test_bad_input_raises_what_it_did():
    with pytest.raises(threadgauge.InputError):
        threadgauge.limits("no thread")
    with pytest.raises(threadgauge.InputError):
        threadgauge.evaluate("M10-6g", pitch_diameter="wide")
    with pytest.raises(threadgauge.InputError):
        threadgauge.pitch_diameter(-1, wire=0.895, pitch=1.5)
    with pytest.raises(TypeError):
        threadgauge.evaluate("M10-6g", no_such_option=1)


def test_importing_it_stays_light():
    source = "import sys, threadgauge; threadgauge.limits('M10-6g'); print(threadgauge.__version__, *sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", source], capture_output=True, text=True, check=True).stdout
    assert not {"scipy", "sqlmodel", "textual"} & set(loaded.split())
