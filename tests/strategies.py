"""Any document, and any way to lay it out as text. Written without the package's own writers and grammar."""

from hypothesis import strategies as st

from converter import Section

# Keys with clean values, and for some of those how a person might type them.
VALUES = {
    "t_notice_type": {"GT1": "gt1", "GT2": None, "GA1": None, "T11": None, "XX": None},
    "t_action": {"ADD": "add", "MODIFY": "Modify", "": None},
    "t_is_pub_req": {"TRUE": "true", "FALSE": None, "maybe": None},
    "t_freq_assgn": {"177.5": "177,5", "578.000000": None, "+500": None, "nan": None, ".5": None, "1e3": None},
    "t_site_alt": {"-3": "-3", "0500": None, "-0": None, "12.": None, "1,080": None},
    "t_long": {"+0070600": "0070600", "-0000800": None, "7.5": None, "46": None},
    "t_d_inuse": {"2027-06-15": "15.06.2027", "05/06/2027": None},
    "t_op_hh_to": {"24:00": None, "2400": None, "6": None},
    "t_contour_id": {"0003": None, "4": None},
    "t_attn@azm000": {"0.0": "0,0", "3.50": None},
    "t_attn@azm010": {"1": None},
    "t_attn@azm005": {"x": None},
    "t_attn": {"2": None},
    "t_adm": {"F": "f", "F I": None},
}
FREE_KEYS = [
    "t_remarks",
    "t_site_name",
    "t_adm_ref_id",
    "rrc_x",
    "t_1 a",
    "t_a%s",
    "own",
    "COORD",
    "_layout",
    "<",
    "é\x01",
]
SECTION_NAMES = ["COORD", "ANT_HGT", "POINT", "ANTENNA", "1ST", "T_X", "A%S"]
_ALPHABET = "aZ09 \t=<>&\"'%;#?\\-+@,é\xa0\x01\x0c\x1b\x00"

free_text = st.text(_ALPHABET, max_size=8).map(lambda value: value.strip(" \t\xa0"))
lines = st.one_of(
    st.sampled_from([(key, value) for key, values in VALUES.items() for value in values]),
    st.tuples(st.sampled_from(FREE_KEYS), free_text),
)


def _section(name, pairs, children):
    return Section(name, tuple(key for key, _ in pairs), tuple(value for _, value in pairs), children)


def _sections(names, children):
    return st.builds(_section, names, st.lists(lines, max_size=6), children)


_names = st.sampled_from(SECTION_NAMES)
parts = st.recursive(
    _sections(_names, st.builds(list)), lambda inner: _sections(_names, st.lists(inner, max_size=2)), max_leaves=3
)
notices = _sections(st.just("NOTICE"), st.lists(parts, max_size=3))
_frames = _sections(st.sampled_from(["HEAD", "TAIL", "OTHER"]), st.lists(parts, max_size=1))


@st.composite
def documents(draw):
    """Top-level sections, mostly in their proper order."""
    body = draw(st.lists(st.one_of(notices, notices, notices, _frames), min_size=1, max_size=3))
    tail = [Section.of("TAIL", t_num_notices=len(body))] * draw(st.integers(0, 1))
    return [Section.of("HEAD", t_adm="AUT"), *body, *tail]


_styles = st.fixed_dictionaries(
    {
        "newline": st.sampled_from(["\r\n", "\n", "\r"]),
        "equals": st.sampled_from([" = ", "=", " =", "\t=\t", "=\xa0"]),
        "indent": st.sampled_from(["", "  ", "\t"]),
        "trail": st.sampled_from(["", "", " "]),
        "upper": st.booleans(),
        "short_azimuths": st.booleans(),
        "width": st.sampled_from([0, 0, 20]),
        "above": st.sampled_from([[], [], [], [""]]),
    }
)
_strays = st.lists(
    st.sampled_from(["", " ", "; a = b", "# note ?>", "// x", "wrapped text", "= 3", "\x1a"]), max_size=2
)


@st.composite
def laid_out(draw, sections, regular=False):
    """The bytes of the sections. Unless `regular`, single lines depart from the file's style."""
    style = draw(_styles)
    out = []

    def sometimes():
        return not regular and draw(st.integers(0, 7)) == 0

    def put(make, depth):
        own = draw(_styles) if sometimes() else style
        above = draw(_strays) if sometimes() else own["above"]
        out.extend(line + own["newline"] for line in [*above, own["indent"] * depth + make(own) + own["trail"]])

    def key_line(key, value, own):
        written = VALUES.get(key, {}).get(value) if sometimes() else None
        if key.startswith(("t_", "rrc_")):
            key = key.replace("azm00", "azm").replace("azm010", "azm10") if own["short_azimuths"] else key
            key = key.upper() if own["upper"] else key
        return key.ljust(own["width"]) + own["equals"] + (written or value)

    def put_section(section, depth):
        put(lambda own: f"<{section.name.lower() if own['upper'] else section.name}>", depth)
        pairs = list(section.items())
        cut = draw(st.integers(0, len(pairs))) if sometimes() else len(pairs)
        if section is sections[0] and draw(st.booleans()):
            pairs.insert(draw(st.integers(0, len(pairs))), ("t_char_set", "ISO-8859-1"))
        for item in [*pairs[:cut], *section.sections, *pairs[cut:]]:
            if isinstance(item, Section):
                put_section(item, depth + 1)
            else:
                put(lambda own, item=item: key_line(*item, own), depth + 1)
        put(lambda _: f"</{section.name}{' ' if sometimes() else ''}>", depth)

    for section in sections:
        put_section(section, 0)
    whole = "".join(out) + "".join(line + style["newline"] for line in (draw(_strays) if sometimes() else []))
    whole = whole.rstrip("\r\n") if draw(st.booleans()) else whole
    encoding = draw(st.sampled_from(["latin-1", "latin-1", "utf-8", "utf-8-sig", "utf-16"]))
    return (whole + "\x1a" * sometimes()).encode(encoding)


@st.composite
def files(draw, regular=False):
    sections = draw(documents())
    return sections, draw(laid_out(sections, regular))
