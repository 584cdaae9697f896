"""Notices of the circular's seven types with faults at random."""

from converter import Section
from converter.model.tree import copy_section, walk
from tests.validation.rule_cases import CASES

DEFINED = [case for case in CASES if not case.name.startswith("T")]
ODD_VALUES = [
    "",
    "nan",
    "x",
    "0",
    "-0",
    "+0",
    "1.",
    ".5",
    "1.50",
    "1e2",
    "00012",
    "a  b",
    "x" * 81,
    "24:00",
    "TRUE",
    "9" * 30,
]


def mutated(dice):
    notice = copy_section(dice.choice(DEFINED).notice)
    for _ in range(dice.randint(1, 3)):
        section = dice.choice([notice, *walk(notice)])
        donor = dice.choice([part for part in walk(dice.choice(DEFINED).notice) if part.keys])
        dice.choice(_CHANGES)(dice, section, donor)
    return notice


def _key(dice, section):
    return dice.choice([key for key in section.keys if key != "t_notice_type"] or ["t_remarks"])


def _borrow(dice, section, donor):
    key = _key(dice, donor)
    section[key] = donor.get(key, "x")


def _spoil(dice, section, _):
    section[_key(dice, section)] = dice.choice(ODD_VALUES)


def _repeat(dice, section, _):
    key = _key(dice, section)
    section.add(key, section.get(key, "x"))


def _remove(dice, section, _):
    if (key := _key(dice, section)) in section:
        del section[key]


def _nest(dice, section, donor):
    section.sections.append(Section(donor.name) if dice.random() < 0.3 else copy_section(donor))
    section.sections[-1].name = "COORD" if donor.name == "NOTICE" else donor.name


def _flatten(dice, section, _):
    if section.sections:
        section[section.sections.pop(dice.randrange(len(section.sections))).name] = "1"


_CHANGES = [_borrow, _borrow, _spoil, _spoil, _repeat, _remove, _nest, _flatten]
