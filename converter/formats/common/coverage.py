"""What a sheet tells of the stations that give no notice. `changes` needs it before it takes one for closed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from converter.model.messages import Text
from converter.model.places import Place
from converter.model.section import Section


class Scope(NamedTuple):
    """The type and the fragment that a map gives to all rows of a table. None where each row has its own."""

    notice_type: str | None
    fragment: str | None

    def includes(self, notice: Section) -> bool:
        has_type = self.notice_type in (None, notice.get("t_notice_type"))
        return has_type and self.fragment in (None, notice.get("t_fragment"))


class RuledOutRow(NamedTuple):
    """A row that [keep] or [drop] leaves out for a value that it has."""

    place: Place
    header: str
    value: str


@dataclass(eq=False, repr=False)
class Coverage:
    """It stays empty for a file that is no sheet."""

    scopes: set[Scope] = field(default_factory=set)
    ruled_out: dict[str, RuledOutRow] = field(default_factory=dict)  # by the identifier that the row would have given
    unread: list[Text] = field(default_factory=list)  # for rows that may be live stations: which, why, and what to do
    # The same by identifier, for rows that are usually left out on purpose, and matter only if ITU holds that station.
    unread_stations: dict[str, Text] = field(default_factory=dict)
    # Each searches a sheet that is left out for more of those. That takes long, and only a suppression needs it.
    other_sheets: list[Callable[[], Iterable[tuple[str, Text]]]] = field(default_factory=list)

    def all_unread_stations(self) -> dict[str, Text]:
        return {name: cause for search in self.other_sheets for name, cause in search()} | self.unread_stations

    @property
    def is_of_sheet(self) -> bool:
        return bool(self.scopes)

    def includes(self, notice: Section) -> bool:
        """Whether the file could hold a notice of this type and fragment."""
        return not self.is_of_sheet or any(scope.includes(notice) for scope in self.scopes)
