"""The names and phrases that the demo is written in."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import yaml

from gkg_mcp.importers.demo.rng import Rng

_SLOT = re.compile(r"<(\w+)>")


@dataclass(frozen=True)
class Team:
    """`subjects` are the things that the team's code is about."""

    path: str
    purpose: str
    stacks: list[str]
    projects: list[str]
    subjects: list[str]


@dataclass(frozen=True)
class Stack:
    """A way to build a project. Each of `modules` is a path with a place for a subject."""

    manifest: str
    modules: list[str]
    packages: list[str]


@dataclass(frozen=True)
class Vocabulary:
    given_names: list[str]
    family_names: list[str]
    teams: list[Team]
    stacks: Mapping[str, Stack]
    languages: Mapping[str, str]
    labels: Mapping[str, str]
    phrases: Mapping[str, list[str]]


@cache
def vocabulary() -> Vocabulary:
    words = yaml.safe_load(files(__package__).joinpath("vocabulary.yaml").read_text("utf-8"))
    words["teams"] = [Team(**team) for team in words["teams"]]
    words["stacks"] = {name: Stack(**stack) for name, stack in words["stacks"].items()}
    return Vocabulary(**words)


def phrase(rng: Rng, kind: str, **given: str) -> str:
    """A phrase of that kind. Each `<slot>` in it is given, or is itself a kind of phrase."""
    return _SLOT.sub(
        lambda slot: given.get(slot[1]) or phrase(rng, slot[1], **given),
        rng.pick(vocabulary().phrases[kind]),
    )


def slug(text: str, joiner: str = "-") -> str:
    """The first few words, as they are written in a branch's or a file's name."""
    return joiner.join(re.findall(r"[a-z0-9]+", text.lower())[:5])


def sentence(text: str) -> str:
    """Unlike `str.capitalize`, this leaves "API" as it is."""
    return text[0].upper() + text[1:]
