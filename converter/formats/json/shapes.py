"""How the keys of a section are grouped into the members of a JSON object."""

import json
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from converter.formats.common.template import Template
from converter.formats.json.lookalikes import is_lookalike
from converter.formats.json.vocabulary import LAYOUT, MARK
from converter.model.names import split_azimuth
from converter.spec.notice_types import repeats

_GAP = "\0"  # JSON has it only as an escape


class Shape(NamedTuple):
    template: Template  # the members
    indexes: tuple[int, ...] | None  # which value goes into which gap; None if they go in their own order


@lru_cache(maxsize=512)
def shape_of(name: str, keys: tuple[str, ...], taken: tuple[str, ...], type_name: str | None, separator: str) -> Shape:
    """`taken` names the sub-sections, whose members no key may collide with."""
    groups: dict[tuple[str, bool], dict[int | None, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, (key, azimuth) in enumerate(map(split_azimuth, keys)):
        groups[key, azimuth is not None][azimuth].append(index)
    members: list[str] = []
    indexes: list[int] = []
    for (key, is_table), by_azimuth in groups.items():
        if is_table:
            azimuths = sorted(by_azimuth, key=lambda azimuth: azimuth or 0)
            cells = (f'"{azimuth}": {_slots(len(by_azimuth[azimuth]))}' for azimuth in azimuths)
            members.append(f"{_member(key)}: {{{', '.join(cells)}}}")
            indexes += [index for azimuth in azimuths for index in by_azimuth[azimuth]]
        else:
            collides = key in (LAYOUT, *taken) or (key, True) in groups or key.endswith(MARK) or is_lookalike(name, key)
            slots = _slots(len(by_azimuth[None]), as_array=repeats(key, name, type_name))
            members.append(f"{_member(key + MARK if collides else key)}: {slots}")
            indexes += by_azimuth[None]
    return Shape(
        Template(separator.join(members).split(_GAP)), None if indexes == list(range(len(keys))) else tuple(indexes)
    )


def _member(name: str) -> str:
    return json.dumps(name, ensure_ascii=False)


def _slots(count: int, *, as_array: bool = False) -> str:
    return f"[{', '.join([_GAP] * count)}]" if as_array or count > 1 else _GAP
