"""docs/compatibility.md lists what is public. Nothing in it may go, and nothing may be left out of it."""

import inspect
import json
import re

import pytest
from conftest import ROOT, command, example, tiny

import colluvia


def listed(heading):
    """Each pair of a row's first cell and a name in its second."""
    section = (ROOT / "docs" / "compatibility.md").read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]
    rows = re.findall(r"^\| (.*?) \| (.*`.*) \|$", section, re.M)
    return {(owner.strip("`"), name) for owner, names in rows for name in re.findall(r"`([^`]+)`", names)}


def processes():
    return re.findall(r"^[a-z]+", command("colluvia", "describe"), re.M)


def with_common(each):
    """What all processes have is listed once."""
    common = set.intersection(*each.values())
    return {("all", name) for name in common} | {
        (key, name) for key, names in each.items() for name in names - common
    }


def commands():
    found = set()
    for name in re.findall(r"^  (\w+)", command("colluvia", "--help").split("Subcommands:")[1], re.M):
        text = command("colluvia", name, "--help")
        words = re.findall(r"^  ([A-Z]+|-\S+)", text, re.M)
        found |= {(name, flag) for word in words for flag in word.split(",") if flag != "-h"}
    return found


def keys_of(schema, prefix=""):
    for key, entry in schema["properties"].items():
        table = entry.get("items") or entry.get("additionalProperties") or entry
        if isinstance(table, dict) and "properties" in table:
            yield from keys_of(table, f"{prefix}{key}.")
        else:
            yield prefix + key
            yield from (f"{prefix}{key}={choice}" for choice in entry.get("enum", []))


def keys():
    schemas = {
        name: json.loads(command("colluvia", "describe", name, "--json-schema")) for name in processes()
    }
    return with_common({name: set(keys_of(schema)) for name, schema in schemas.items()})


def result_files():
    pages = {name: command("colluvia", "describe", name).split("\nResults")[1] for name in processes()}
    found = {
        (name, file) for name, page in pages.items() for file in re.findall(r"^  (\S+\.\w+) ", page, re.M)
    }
    command("colluvia", "run", example("lava-ensemble"), "-o", "out", *tiny("lava-ensemble"))
    summary = colluvia.Result("out").summary
    found |= {("An ensemble of lava", file) for file in summary["files"] if not file.endswith(".qml")}
    inner = {f"{table}.{key}" for table in ("budget", "work") for key in summary[table]}
    return found | {("summary.json", key) for key in {*summary, *inner}}


def python_names():
    found = {("colluvia", name) for name in colluvia.__all__}
    for name in colluvia.__all__:
        thing = getattr(colluvia, name)
        if inspect.isclass(thing) and issubclass(thing, Exception):
            continue
        found |= {(name, f"{argument}=") for argument in inspect.signature(thing).parameters}
        if inspect.isclass(thing):
            members = {*vars(thing), *getattr(thing, "__annotations__", {})}
            found |= {(name, member) for member in members if not member.startswith("_")}
    return found


def cpp_names():
    found = set()
    for header in (ROOT / "include" / "colluvia").glob("*.hpp"):
        text = re.sub(r"//.*| private:(?s:.*?)(?=^};)", "", header.read_text(), flags=re.M)
        found |= {
            (header.name, name) for name in re.findall(r"^(?:class|struct|const char\*) (\w+)", text, re.M)
        }
        for owner, body in re.findall(r"^(?:class|struct) (\w+)[^\n]*\{\n(.*?)^};", text, re.M | re.S):
            found |= {
                (owner, name)
                for name in re.findall(r"^  .*?[\w>] (\w+)(?:\(|\{|;| =)", body, re.M)
                if name not in (owner, "noexcept", "const")
            }
    return found


def examples():
    return {("example", name) for name in re.findall(r"^\S+", command("colluvia", "example"), re.M)}


PUBLIC = {
    "Commands": commands,
    "Examples": examples,
    "Scenario keys": keys,
    "Result files": result_files,
    "Python": python_names,
    "C++": cpp_names,
}


@pytest.mark.parametrize("heading", PUBLIC)
def test_what_is_public_is_what_is_listed(heading):
    promised, present = listed(heading), PUBLIC[heading]()
    assert promised - present == set(), "these were public, and have gone"
    assert present - promised == set(), "add these to docs/compatibility.md"
