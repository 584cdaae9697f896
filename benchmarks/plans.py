"""Large files to measure with."""

import random
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

SAMPLE = Path(__file__).parents[1] / "samples" / "GT1.txt"
_VARYING = ("t_adm_ref_id", "t_site_name", "t_long", "t_lat", "t_erp_h_dbw", "t_eff_hgtmax", "t_eff_hgt@", "t_attn@")


def house(text: str) -> str:
    return text


STYLES: dict[str, Callable[[str], str]] = {
    "key=value": lambda text: text.replace(" = ", "="),
    "LF": lambda text: text.replace("\r\n", "\n"),
    "@azm0": lambda text: re.sub(r"@azm0+(?=\d)", "@azm", text),
    "indented": lambda text: re.sub(r"(?m)^(?=t_|</?(ANT|COORD))", "    ", text),
}
FAULTS: dict[str, Callable[[str], str]] = {
    "an error in every notice": lambda text: text.replace("t_hgt_agl = 95", "t_hgt_agl = 950"),
    "a decimal comma in every notice": lambda text: re.sub(r"(t_erp_h_dbw = \d+)\.", r"\1,", text),
    "a comment in every notice": lambda text: text.replace("<ANT_HGT>", "; checked\r\n<ANT_HGT>"),
}

TOUCHES: list[Callable[[str], str]] = [  # what a hand leaves on a line
    lambda line: "; checked\r\n" + line,
    lambda line: "\r\n" + line,
    lambda line: "  " + line,
    lambda line: line.replace(" = ", "="),
    lambda line: line.replace("\r\n", " \r\n"),
    lambda line: line.replace("\r\n", "\n"),
    lambda line: line.replace("t_", "T_"),
    lambda line: line.replace(".", ","),
]
_NESTED = (
    "<NOTICE>\nt_notice_type=T11\nt_fragment=NTFD_RR\nt_prov=RR11.2\nt_action=ADD\nt_adm_ref_id=FX-{number}\n"
    "t_freq_assgn={mhz}\nt_d_inuse=2024-03-01\nt_stn_cls=FX\nt_nat_srv=CP\nt_emi_cls=G7W--\nt_bdwdth_cde=28M0\n"
    "t_op_hh_fr=00:00\nt_op_hh_to=24:00\nt_addr_code=A\n{site}{antennas}</NOTICE>\n"
)
_ANTENNA = (
    "<ANTENNA>\nt_pwr_xyz=Y\nt_pwr_ant=-3\nt_ant_dir=D\nt_azm_max_e={azimuth}\nt_gain_max=38\n{stations}</ANTENNA>\n"
)


def by_hand(lines_per_notice: int) -> Callable[[str], str]:
    """Touches so many lines of each passage, anywhere and in any way."""
    dice = random.Random(19)

    def touch(passage: str) -> str:
        lines = passage.splitlines(keepends=True)
        for index in dice.sample(range(len(lines)), min(lines_per_notice, len(lines))):
            lines[index] = dice.choice(TOUCHES)(lines[index])
        return "".join(lines)

    return touch


def write_plan(path: Path, notices: int, restyle: Callable[[str], str] = house) -> None:
    with path.open("w", encoding="latin-1", newline="") as file:
        file.writelines(map(restyle, _passages(notices)))


def write_archive(folder: Path, notices: int, restyle: Callable[[str], str] = house, notices_per_file: int = 5) -> None:
    folder.mkdir()
    passages = _passages(notices)
    head = next(passages)
    for number in range(notices // notices_per_file):
        text = "".join([head, *map(restyle, islice(passages, notices_per_file)), _tail(notices_per_file)])
        (folder / f"{number}.txt").write_bytes(text.encode("latin-1"))


def write_nested(path: Path, size: int) -> None:
    """Short T11 notices up to that many bytes. Each has one or two antennas, with one to three receiving stations."""
    dice = random.Random(11)

    def site() -> str:
        long, lat = (f"+{degrees}{dice.randrange(60):02}{dice.randrange(60):02}" for degrees in ("015", "47"))
        return f"t_site_name=SITE {dice.randrange(5000)}\nt_ctry=AUT\nt_long={long}\nt_lat={lat}\n"

    def antenna() -> str:
        stations = (
            f"<RX_STATION>\nt_geo_type=POINT\n{site()}</RX_STATION>\n" for _ in range(dice.choice((1, 1, 2, 3)))
        )
        return _ANTENNA.format(azimuth=dice.randrange(360), stations="".join(stations))

    with path.open("w", encoding="latin-1", newline="") as file:
        size -= file.write("<HEAD>\nt_adm=AUT\n</HEAD>\n")
        count = 0
        while size > 0:
            antennas = "".join(antenna() for _ in range(dice.choice((1, 1, 1, 2))))
            size -= file.write(
                _NESTED.format(number=count, mhz=dice.randrange(7000, 8000), site=site(), antennas=antennas)
            )
            count += 1
        file.write(f"<TAIL>\nt_num_notices={count}\n</TAIL>\n")


def write_history(folder: Path, files: int, notices_per_file: int = 20) -> None:
    """Each file adds stations. It also modifies one of the file before it, and renames another."""
    folder.mkdir()
    passages = _passages(files * notices_per_file)
    head = next(passages)
    for number in range(files):
        notices = list(islice(passages, notices_per_file))
        if number:
            first = (number - 1) * notices_per_file + 2
            notices[0] = re.sub(r"(?<=t_adm_ref_id = )\S+", f"AUT-{first}", notices[0])
            for index in (0, 1):
                notices[index] = notices[index].replace("= ADD", f"= MODIFY\r\nt_trg_adm_ref_id = AUT-{first + index}")
        (folder / f"{number}.txt").write_bytes("".join([head, *notices, _tail(len(notices))]).encode("latin-1"))


def _passages(notices: int) -> Iterator[str]:
    """Valid GT1 notices with mixed polarisation, each with its own identifier, site, power, heights and diagrams."""
    head, notice, _ = re.split(r"(?s)(<NOTICE>.*</NOTICE>\r\n)", SAMPLE.read_bytes().decode("latin-1"))
    horizontal = notice[notice.index("<ANT_DIAGR_H>") : notice.index("<COORD>")]
    notice = notice.replace("<COORD>", horizontal.replace("_H>", "_V>") + "<COORD>")
    notice = notice.replace("t_polar = H", "t_polar = M\r\nt_erp_v_dbw = 30.0")
    lines = (line.partition(" = ")[0] + " = {}" if line.startswith(_VARYING) else line for line in notice.split("\r\n"))
    form = "\r\n".join(lines)
    dice = random.Random(262)
    yield head
    for number in range(notices):
        site = [f"+{degrees}{dice.randrange(60):02}{dice.randrange(60):02}" for degrees in ("015", "47")]
        heights = [dice.randrange(-200, 1200) for _ in range(36)]
        diagrams = [dice.randrange(401) / 10 if index % 36 else 0.0 for index in range(72)]
        power = dice.randrange(531) / 10
        yield form.format(f"AUT-{number}", f"HÖHE {number}", *site, power, max(heights), *heights, *diagrams)
    yield _tail(notices)


def _tail(notices: int) -> str:
    return f"<TAIL>\r\nt_num_notices = {notices}\r\n</TAIL>\r\n"
