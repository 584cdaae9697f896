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


def write_plan(path: Path, notices: int, restyle: Callable[[str], str] = house) -> None:
    with path.open("w", encoding="latin-1", newline="") as file:
        file.writelines(map(restyle, _passages(notices)))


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
        tail = f"<TAIL>\r\nt_num_notices = {len(notices)}\r\n</TAIL>\r\n"
        (folder / f"{number}.txt").write_bytes("".join([head, *notices, tail]).encode("latin-1"))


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
    yield f"<TAIL>\r\nt_num_notices = {notices}\r\n</TAIL>\r\n"
