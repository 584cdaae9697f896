"""What the metadata and the descriptions of a GeoTIFF say about its values: their unit, above all.

No standard governs them. So what is understood is read, and what else may bear on the heights becomes a doubt.
"""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from converter.model.errors import ReadError
from converter.model.messages import Message, Text, all_of, labelled, quoted, sentences
from converter.model.suggestions import Suggestion

_PLAINLY_HEIGHT = re.compile(r"z|vert|vertical|heights?|elevations?|altitudes?|h(ö|oe?)hen?")
_HEIGHT = rf"({_PLAINLY_HEIGHT.pattern}|elev|alt|dem|dtm|dsm)"
_OF_THE_VALUES = rf"(dted)?({_HEIGHT}|data|value|band1?)?"
# Such as UNITS, z_unit and VerticalUnits; but not the unit of a resolution or of a horizontal axis.
_UNIT_KEY = re.compile(
    r"(z|vert|vertical|height|elev|elevation|altitude|dem|data|value|band1?)?units?(type|name|ofmeasure)?"
)
_LIKELY_UNIT_KEY = re.compile(rf"{_OF_THE_VALUES}(units?|uom|einheit|unit[eéà]s?|unidad(es)?)(type|name|geokey)?")
_GEOKEY_UNITS = {"9001": "metre", "9002": "foot", "9003": "US survey foot"}  # not a message
_HEIGHT_AND_UNIT = re.compile(rf"(?i){_HEIGHT}[\s_,(\[]+(in[\s_]+)?(?P<unit>.+?)[)\].]*")
_SCALE_KEY = re.compile(rf"{_OF_THE_VALUES}(scale|scal(e|ing)factor|factor|multiplier)")
_OFFSET_KEY = re.compile(rf"{_OF_THE_VALUES}(add)?offset")
_FILL_KEY = re.compile(rf"{_OF_THE_VALUES}(fillvalue|missingvalue|nodata(values?)?)")
_LEAST_MAP_SCALE = 500  # a "scale" from here on is that of a map, as in 1:500
_OF_THE_GRID = re.compile(
    r"horiz\w*|xy\w*|x|y|lat|latitude|lon|longitude|easting|northing|grid|cells?|(pixel|cell)size|pixels?|spacing"
    r"|resolution\w*|res|gsd|tiles?|linear|proj|projection|geolocation|aufl(ö|oe)sung|\w*weite"
)
_DERIVED = re.compile(
    r"slopes?|aspect|hillshad\w*|shade|shaded|roughness|ruggedness|curvature"
    r"|(hang)?neigung|schummerung|pentes?|ombrage|pendientes?|sombreado"
)
# A longer text may well speak of the error or the mask of a true model, so these count only in a name.
_DERIVED_IN_A_NAME = re.compile(
    rf"{_DERIVED.pattern}|mask|err|error|uncertainty|diff|difference|tpi|slp|ndsm|ndom|ndhm|chm|mnh"
)
# These count only where no model is named beside them, as one is in dtm_no_buildings.
_NOT_THE_GROUND = re.compile(r"canopy|buildings?|clutter|vegetation|trees?|geoid|undulation")
_MODEL = re.compile(r"dem|dtm|dsm|dgm|dhm|mnt|mdt|srtm|terrain")
_FACTOR = re.compile(r"(?i)(?<![0-9])(?<![0-9] )(\bx|[×*]|\btimes) ?10+\b|\bmx10+\b|(\(|\b(in|of) )0[.,]0*1 ?m\b")
_ACCURACY = re.compile(r"accuracy|rmse?|precision|error|genauigkeit")
_ELLIPSOID = re.compile(r"ellipso[iï]d\w*|hae")
_SEA_LEVEL = re.compile(r"geoid|egm|orthometric|sea|msl")
# GDAL makes these up itself, partly from the file's path.
_OWN_DOMAINS = ("IMAGE_STRUCTURE", "SUBDATASETS", "DERIVED_SUBDATASETS", "OVERVIEWS")

_METRE = r"(metres?|meters?|metros?|metri|mètres?)"
_FOOT = r"(ft|foot|feet)"
# How each unit is spelled, in lower case and without spaces or punctuation; and its length in metres.
_SPELLINGS = {
    rf"m|{_METRE}": 1.0,
    rf"dm|d[eé][cz][ií]{_METRE}": 0.1,
    rf"cm|[cz]ent[ií]{_METRE}": 0.01,
    rf"mm|mill?[ií]{_METRE}": 0.001,
    rf"km|kilo{_METRE}": 1000.0,
    rf"(international|intl)?{_FOOT}|{_FOOT}(international|intl)": 0.3048,
    rf"(us|ussurvey|survey){_FOOT}|{_FOOT}(us|ussurvey|survey)": 1200 / 3937,
}
# What may follow a unit: "above sea level" as various languages shorten it, or the name of a height datum.
_ABOVE_THE_SEA = (
    r"a?m?sl|s[lnm]m|snmm|npm|nm|nv|[oö]h|(ü|ue?|über|ueber)(a|adria|m|meer|nn|nhn)"
    r"|(above)?((mean)?sealevel|msl|geoid|ordnancedatum|a?odn?|ahd|nn|nhn|nap|taw|ngf|bpv"
    r"|(egm|navd|ngvd|cgvd|nzvd|evrf|evrs|dhhn|dvr|rh|nn|ln|(ngf)?ign)[0-9]*)"
)
_NO_STATEMENT = ("", "unknown", "unspecified", "none", "elevation", "height", "altitude")
_OTHER_LENGTHS = r"inch(es)?|yards?|fathoms?|fu(ß|ss)|pieds?|pies"
_NOT_METRES = re.compile("|".join([_OTHER_LENGTHS, *(name for name, metres in _SPELLINGS.items() if metres != 1)]))


class Item(NamedTuple):
    """A metadata item or a description."""

    place: Text  # such as "its metadata item UNITS"
    text: str
    key: str = ""  # empty for a description
    domain: str = ""
    is_band_description: bool = False
    is_image_description: bool = False


class StatedUnit(NamedTuple):
    name: str
    metres: float
    place: Text  # such as "its band"


def read_band_text(dataset: Any, attribute: str) -> str:
    try:
        return getattr(dataset, attribute)[0] or ""
    except UnicodeDecodeError as error:  # older programs write Latin-1
        return error.object.decode("latin-1")


def read_items(dataset: Any) -> list[Item]:
    """Gather the descriptions, and the metadata of the band and of the file in all domains."""
    items = [Item(Message("its band description"), read_band_text(dataset, "descriptions"), is_band_description=True)]
    for band in (1, 0):  # 0 is the file itself
        for domain in dict.fromkeys(["", *dataset.tag_namespaces(band)]):
            if domain not in _OWN_DOMAINS:
                items += [_make_item(key, text, domain) for key, text in dataset.tags(band, ns=domain or None).items()]
    return items


def _make_item(key: str, text: str, domain: str) -> Item:
    if key == "TIFFTAG_IMAGEDESCRIPTION":
        return Item(Message("its image description"), text, is_image_description=True)
    if domain:
        return Item(
            Message("its metadata item {key} in the domain {domain}", key=key, domain=domain), text, key, domain
        )
    return Item(Message("its metadata item {key}", key=key), text, key)


def choose_height_unit(
    path: Path, stated: list[StatedUnit], items: list[Item], scale: float, doubts: list[Text]
) -> StatedUnit | None:
    """Give the unit of the heights. `stated` is what the band and the coordinate system say."""
    others = []
    for item in items:
        if not item.domain and "#" not in item.key and _UNIT_KEY.fullmatch(_normalise(item.key)):
            stated = stated + parse_unit(path, item.text, item.place, doubts)
        else:
            others.append(item)
    likely = [unit for item in others if (unit := _likely_unit(item))]
    if stated:
        unit = _choose_agreed_unit(path, stated)
        doubts += [_describe_overruled(path, unit, other) for other in likely if not _is_same_unit(other, unit)]
        return unit
    # Beside a scale, a remark such as "height_dm" may mean the values before it is applied, or after.
    if likely and (scale == 1 or all(each.metres == 1 for each in likely)):
        return _choose_agreed_unit(path, likely)
    if remark := next(filter(_may_give_another_unit, others), None):
        doubts.append(_ask_for_unit(path, remark, scale))
    return None


def parse_unit(path: Path, name: str, place: Text, doubts: list[Text]) -> list[StatedUnit]:
    """Read the name of a unit, and refuse one that is not understood. The list is empty if no unit is named."""
    if _names_no_unit(name):
        return []
    if name.strip() == "1":
        doubt = Message(
            '{file} may hold no heights, since {place} gives the unit "1", which is no length', file=path, place=place
        )
        doubts.append(doubt)
        return []
    if metres := _metres_in(name):
        return [StatedUnit(name, metres, place)]
    problem = Message(
        "{place} gives the unit {unit}, which is not understood as a unit of height; "
        "those are m, dm, cm, mm, km, ft and US survey foot. If the file holds heights, put the name of their unit "
        "in that place, with a GIS or gdal_edit",
        place=place,
        unit=quoted(name),
    )
    raise ReadError(labelled(path, sentences(problem, Suggestion("if the file holds none, keep it out of --terrain"))))


def _choose_agreed_unit(path: Path, stated: list[StatedUnit]) -> StatedUnit:
    """Give the unit on which all statements agree. Refuse a file that contradicts itself."""
    if all(_is_same_unit(each, stated[0]) for each in stated):
        return stated[0]
    claims = all_of(Message("{place} says {unit}", place=each.place, unit=quoted(each.name)) for each in stated)
    raise ReadError(labelled(path, Message("the unit of its heights is in doubt: {claims}", claims=claims)))


def _is_same_unit(one: StatedUnit, other: StatedUnit) -> bool:
    """The various feet differ by millionths, which no height shows."""
    return math.isclose(one.metres, other.metres, rel_tol=1e-4)


def _describe_overruled(path: Path, unit: StatedUnit, other: StatedUnit) -> Text:
    return Message(
        "{file} is read in {unit}, as {place} says, but {other_place} says {other_unit}",
        file=path,
        unit=quoted(unit.name),
        place=unit.place,
        other_place=other.place,
        other_unit=quoted(other.name),
    )


def _ask_for_unit(path: Path, remark: Item, scale: float = 1) -> Text:
    if scale == 1:
        advice = Message("state in its band the unit that the heights have")
    else:
        advice = Message(
            "state in its band the unit that the heights have once its scale of {scale:g} is applied", scale=scale
        )
    return sentences(_describe_read_as_metres(path, remark), advice)


def _describe_read_as_metres(path: Path, remark: Item) -> Text:
    return Message(
        "{file} is read as metres, but {place} says {text}", file=path, place=remark.place, text=quoted(remark.text)
    )


def _likely_unit(item: Item) -> StatedUnit | None:
    """Read an item such as `uom=dm`, or a description such as "Elevation (ft)"."""
    if _is_keyed_as_unit(item):
        name = _GEOKEY_UNITS.get(item.text, item.text)
    elif not item.key and (match := _HEIGHT_AND_UNIT.fullmatch(item.text.strip())):
        name = match["unit"]
    else:
        return None
    metres = _metres_in(name)
    return StatedUnit(name, metres, item.place) if metres else None


def _is_keyed_as_unit(item: Item) -> bool:
    return bool(_LIKELY_UNIT_KEY.fullmatch(_normalise(item.key))) and not _is_about_the_grid(_name_words(item.domain))


def _may_give_another_unit(item: Item) -> bool:
    """Tell whether an item mentions a unit other than the metre, which may be that of the heights."""
    if _is_keyed_as_unit(item) and not _names_no_unit(item.text):
        return True
    label = _name_words(f"{item.domain} {item.key}")
    if _is_about_the_grid(label):
        return False
    text = re.sub(r"(?i)https?://\S+|yy.?mm.?dd|dd.?mm.?yy|hh:mm", "", item.text.lower())  # these hold no millimetres
    text = re.sub(rf"\b({_MODEL.pattern})[\s_]+(25|50) ?cm\b", "", text)  # the usual cells of a laser scan
    for clause in re.split(r"[,;\n]|\.\s", text):
        if any(map(_ACCURACY.fullmatch, label + _words(clause))):
            clause = re.sub(r"[0-9]\s*[cm]m\b", "", clause)  # a model in metres states its accuracy so too
        if any(map(_OF_THE_GRID.fullmatch, _words(clause))):
            # In "heights in feet on a 50 cm grid", only the unit with a number is the grid's.
            clause = re.sub(r"[0-9][\s-]*[^\W\d_]+", "", clause) if _names_heights(_words(clause)) else ""
        if any(map(_NOT_METRES.fullmatch, _words(clause))):
            return True
    return any(map(_NOT_METRES.fullmatch, label))


def _metres_in(name: str) -> float | None:
    """Give the metres in a unit, or None if its name is not understood."""
    if re.match(r"\W*Mm\b", name):
        return None  # strictly megametres, so it is a slip for either m or mm
    for spelling, metres in _SPELLINGS.items():
        if re.fullmatch(f"({spelling})({_ABOVE_THE_SEA})?", _normalise(name)):
            return metres
    return None


def _names_no_unit(name: str) -> bool:
    return _normalise(name) in _NO_STATEMENT


def _is_about_the_grid(words: list[str]) -> bool:
    return any(map(_OF_THE_GRID.fullmatch, words)) and not _names_heights(words)


def _names_heights(words: list[str]) -> bool:
    return any(re.fullmatch(_HEIGHT, word) for word in words)


def fill_values(items: list[Item]) -> list[float]:
    """Give the stored values that the metadata declares as no-data."""
    numbers = [_parse_number(item.text) for item in items if _FILL_KEY.fullmatch(_normalise(item.key))]
    return sorted({number for number in numbers if number is not None})


def check_scale_and_offset(path: Path, items: list[Item], scale: float, offset: float) -> Iterator[Text]:
    """Doubt an item that gives another scale or offset than the band does, or that says the values are depths.

    Neither is taken from the metadata, since programs that apply one often leave its item there.
    """
    for item in items:
        key, number, text = _normalise(item.key), _parse_number(item.text), quoted(item.text)
        if number is None:
            if key.endswith("positive") and _normalise(item.text) == "down":
                yield Message(
                    "{file} may hold depths, since {place} says {text}", file=path, place=item.place, text=text
                )
        elif _SCALE_KEY.fullmatch(key):
            is_map_scale = key == "scale" and number >= _LEAST_MAP_SCALE
            if not is_map_scale and number != 1 and not math.isclose(number, scale, rel_tol=1e-6):
                yield Message(
                    "{file} is read with its band's scale of {scale:g}, but {place} says {text}; "
                    "if that is yet to be applied, make it the band's scale, and if not, remove the item",
                    file=path,
                    scale=scale,
                    place=item.place,
                    text=text,
                )
        elif _OFFSET_KEY.fullmatch(key) and number != 0 and not math.isclose(number, offset, rel_tol=1e-6):
            yield Message(
                "{file} is read with its band's offset of {offset:g}, but {place} says {text}; "
                "if that is yet to be applied, make it the band's offset, and if not, remove the item",
                file=path,
                offset=offset,
                place=item.place,
                text=text,
            )


def check_factors(path: Path, items: list[Item]) -> Iterator[Text]:
    """Find a remark such as "Elevation (m * 10)" in a file whose values are taken as they are."""
    for item in items:
        words = _name_words(f"{item.key} {_FACTOR.sub(' ', item.text)}")  # its x is no axis
        is_about_values = item.is_band_description or _names_heights(words)
        if is_about_values and _FACTOR.search(item.text) and not any(map(_OF_THE_GRID.fullmatch, words)):
            advice = Message("state in its band the unit or the scale that the heights have")
            yield sentences(_describe_read_as_metres(path, item), advice)
            return


def check_unit_in_name(path: Path) -> Iterator[Text]:
    """Doubt a name such as dtm_feet. A unit right after a number, as in dtm_50cm, is the cells'; km is the tiles'."""
    words = _name_words(re.sub(r"[0-9][^\W\d_]+", "", path.stem))
    if word := next((each for each in words if each != "km" and _NOT_METRES.fullmatch(each)), None):
        yield _ask_for_unit(path, Item(Message("its name"), word))


def check_datum(path: Path, items: list[Item]) -> Iterator[Text]:
    """Find a remark about heights above the ellipsoid. One that is named without the heights is the grid's."""
    for item in items:
        words = _name_words(f"{item.key} {item.text}")
        is_converted = any(map(_SEA_LEVEL.fullmatch, words))
        if any(map(_ELLIPSOID.fullmatch, words)) and any(map(_PLAINLY_HEIGHT.fullmatch, words)) and not is_converted:
            yield Message(
                "{file} may have heights above the ellipsoid, which is up to 100 m from sea level, "
                "since {place} says {text}",
                file=path,
                place=item.place,
                text=quoted(item.text),
            )
            return


def check_content(path: Path, items: list[Item]) -> Iterator[Text]:
    """Find whether a file calls itself something that is made from heights, such as a slope map."""
    words: list[tuple[Text, str | None]] = [
        (Message("its name"), _word_for_other_content(path.stem, is_a_name=True)),
        (Message("its folder's name"), _word_for_other_content(path.parent.name, is_a_name=False)),
    ]
    for item in items:
        if not item.key:
            words.append((item.place, _word_for_other_content(item.text, is_a_name=not item.is_image_description)))
    for place, word in words:
        if word:
            problem = Message(
                "{file} may hold no heights, since {place} says {text}", file=path, place=place, text=quoted(word)
            )
            advice = Suggestion(
                "keep it out of --terrain, or change {place} if it does hold the heights of the ground",
                on_page=Message("change {place} if the file does hold the heights of the ground", place=place),
                place=place,
            )
            yield sentences(problem, advice)
            return


def _word_for_other_content(text: str, *, is_a_name: bool) -> str | None:
    words = _words(text) + _name_words(text)  # nDSM is one word, and DemSlope two
    found = list(filter((_DERIVED_IN_A_NAME if is_a_name else _DERIVED).fullmatch, words))
    if is_a_name and not any(map(_MODEL.fullmatch, words)):
        found += filter(_NOT_THE_GROUND.fullmatch, words)
    return found[0] if found else None


def _parse_number(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", text.lower())


def _name_words(name: str) -> list[str]:
    """Also split where a capital follows a small letter, as in VerticalUnits."""
    return _words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))


def _normalise(text: str) -> str:
    """Give a name in lower case, without spaces and punctuation."""
    return re.sub(r"[\s_.,#()\[\]-]", "", text.lower())
