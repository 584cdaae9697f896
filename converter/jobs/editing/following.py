"""The values that enotice fills in, and keeps in step with those that they come from.

Heights follow the terrain, the position and the mast. The power and the diagram of a row without a polarisation follow
t_polar. A value stops following once the user changes it. Stated heights never follow, but get a warning.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from converter.geography.terrain.heights import Ground
from converter.geography.terrain.names import tiles_around
from converter.geography.terrain.options import TerrainOptions
from converter.jobs.editing.blocks import change_block, put_member, with_blocks
from converter.jobs.editing.state import Block, State
from converter.jobs.heights import TerrainHeights, name_notices, takes_heights
from converter.model.finding import Finding
from converter.model.messages import Message
from converter.model.names import NOTICE, TABLES
from converter.model.places import FieldAddress
from converter.model.section import Section
from converter.model.tree import identifier
from converter.spec.codes import finding
from converter.spec.geography import Point, position

HEIGHTS = "ANT_HGT"
FROM_TERRAIN = frozenset({HEIGHTS, "t_eff_hgtmax", "t_site_alt"})
BY_POLARISATION = frozenset({"t_erp_h_dbw", "t_erp_v_dbw", "ANT_DIAGR_H", "ANT_DIAGR_V", "t_ant_dir"})
WITHOUT_POLARISATION = ("power", "diagram")  # the keys of the reader's findings when it leaves those out

_ABOUT_RADIATION = (*WITHOUT_POLARISATION, "t_erp_h_dbw", "t_erp_v_dbw", "t_attn")


def lacking(notice: Section, names: Collection[str]) -> frozenset[str]:
    """Those of the keys and tables that have no value in a notice."""
    return frozenset(name for name in names if not any(_values_of(notice, name)))


def _values_of(notice: Section, name: str) -> list[str]:
    if name in TABLES:
        return [value for table in notice.find_all(name) for value in table.values]
    return notice.get_all(name)


class Follower:
    def __init__(self, terrain: TerrainOptions | None) -> None:
        self.terrain = terrain
        self.grounds: dict[Point, Ground] = {}
        self._heights = terrain and TerrainHeights(terrain, may_fill=True, grounds=self.grounds)

    def follow_edits(self, before: Mapping[int, Block], state: State) -> State:
        """Bring the blocks that have changed into step. `before` are the earlier ones, by their ids."""
        changed = [(before.get(block.id), block) for block in state.blocks if before.get(block.id) is not block]
        followed = [_watch_stated_heights(old, _follow_user(old, block)) if old else block for old, block in changed]
        return with_blocks(state, self._with_heights(followed))

    def follow_terrain(self, states: list[State]) -> list[State]:
        """Calculate the heights anew. What the states have shared, they go on sharing."""
        blocks = list(dict.fromkeys(block for state in states for block in state.blocks if block.follows))
        followed = dict(zip(blocks, self._with_heights(blocks), strict=True))
        return [state._replace(blocks=tuple(followed.get(each, each) for each in state.blocks)) for state in states]

    def describe(self, state: State) -> Iterator[Finding]:
        """Say which notices have heights that no file stated, and which have heights that may be out of date."""
        notices = list(enumerate((block for block in state.blocks if block.section.name == NOTICE), 1))
        for number, block in notices:
            if block.heights_were_for and block.heights_were_for != site_of(block.section):
                message = Message("the site or the mast has changed, but the stated effective heights have not")
                advice = Message("paste new ones, or calculate them from terrain")
                at = FieldAddress(block.id).of_subsection(HEIGHTS)
                found = finding("terrain-mismatch", message, advice, key=HEIGHTS, at=at)
                yield replace(found, notice=number, identifier=identifier(block.section))
        if self.terrain and (numbers := [number for number, block in notices if calculated(block)]):
            message = Message("in {notices}, heights are filled in from the terrain", notices=name_notices(numbers))
            yield finding("changed", message, Message("they follow the position and the height above the ground"))

    def tiles_needed(self, blocks: list[Block]) -> list[str]:
        """The tiles without which these notices cannot get their effective heights."""
        tiles: set[str] = set()
        for site in filter(None, {position(block.section) for block in blocks}):
            if not self.terrain:
                tiles |= tiles_around(site)
            elif not self.terrain.gaps_are_sea:
                tiles |= self.grounds[site].gaps
        return sorted(tiles)

    def survey(self, blocks: list[Block]) -> None:
        """Measure the ground around their sites. Raises ReadError if an elevation file is damaged there."""
        if self._heights:
            self._heights.survey([block.section for block in blocks])

    def _with_heights(self, blocks: list[Block]) -> Iterator[Block]:
        self.survey(blocks)
        for block in blocks:
            notice, names = block.section, block.follows & FROM_TERRAIN
            if not names:
                yield block
                continue
            lines = [(key, value) for key, value in notice.items() if key not in names]
            tables = [table for table in notice.find_all(HEIGHTS) if HEIGHTS not in names]
            scratch = Section(NOTICE, tuple(key for key, _ in lines), tuple(value for _, value in lines), tables)
            gaps = []
            if self._heights and not (tables and lacking(notice, [HEIGHTS])):  # it would fill that in place
                gaps = [each for each in self._heights.apply(scratch) if each.code == "terrain-gap"]
                self._heights.take_log()
            block = _take_members(block, names, scratch)
            remarks = tuple(each for each in block.remarks if each[1].code != "terrain-gap")
            remarks += tuple((FieldAddress(block.id), found) for found in gaps)
            yield block if remarks == block.remarks else replace(block, remarks=remarks)


def lacks_heights(block: Block) -> bool:
    return not any(table.name == HEIGHTS for table in block.section.sections) and takes_heights(block.section)


def calculated(block: Block) -> frozenset[str]:
    """The keys and tables whose values are from the terrain."""
    names = block.follows & FROM_TERRAIN
    return names and names - lacking(block.section, names)


def site_of(notice: Section) -> tuple[str | None, ...] | None:
    """All that the effective heights depend on, if the position is valid."""
    return position(notice) and tuple(map(notice.get, ("t_long", "t_lat", "t_site_alt", "t_hgt_agl")))


def _watch_stated_heights(old: Block, block: Block) -> Block:
    """Remember the site for which the heights of a notice were read, until they are replaced as a whole."""
    heights, old_heights = _values_of(block.section, HEIGHTS), _values_of(old.section, HEIGHTS)
    are_replaced = (Counter(heights) - Counter(old_heights)).total() > 1
    if HEIGHTS in block.follows or not heights or are_replaced:
        return replace(block, heights_were_for=None) if block.heights_were_for else block
    site = site_of(old.section)
    if block.heights_were_for or not old.section._origin.place or not site or not all(site):
        return block
    return block if site == site_of(block.section) else replace(block, heights_were_for=site)


def _follow_user(old: Block, block: Block) -> Block:
    """Let go of what the user has changed, and follow a new polarisation."""
    if not block.follows or old.follows != block.follows:
        return block
    kept = frozenset(name for name in block.follows if _values_of(old.section, name) == _values_of(block.section, name))
    block, polarisation = replace(block, follows=kept), block.section.get("t_polar", "")
    if block.with_polarisation is None or polarisation == old.section.get("t_polar", ""):
        return block
    row = block.with_polarisation(polarisation)
    remarks = tuple((at._replace(block_id=block.id), each) for at, each in row.remarks if each.key in _ABOUT_RADIATION)
    block = _take_members(block, kept & BY_POLARISATION, row.section)
    return replace(block, remarks=(*(each for each in block.remarks if each[1].key not in _ABOUT_RADIATION), *remarks))


def _take_members(block: Block, names: frozenset[str], source: Section) -> Block:
    """Give a block the keys and tables of these names as `source` has them."""
    changed = sorted(name for name in names if _values_of(block.section, name) != _values_of(source, name))

    def change(top: Section) -> None:
        for name in changed:
            put_member(top, name, source)

    return change_block(block, change) if changed else block
