"""Notices that are tied to each other, and so share a frequency."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from converter.model.finding import Finding
from converter.model.messages import quoted
from converter.validation.cross_notice_index import CrossNoticeIndex, Entry, Frequency, about, named

_HALF_CHANNEL = 4  # MHz


def single_frequency_networks(cross_index: CrossNoticeIndex, reported: set[Entry]) -> Iterator[Finding]:
    """An SFN is taken to be on the frequency that most of its notices have. T-DAB and DVB-T share none."""
    networks: dict[tuple[str, str, bool], list[Frequency]] = defaultdict(list)
    for each in sorted(cross_index.frequencies.values(), key=lambda each: each.entry.type_name == "GB1"):
        if each.sfn and each.entry not in reported:
            name, type_name = (each.entry.administration, each.sfn), each.entry.type_name
            is_dab = type_name in ("GS1", "GS2") or (type_name == "GB1" and (*name, False) not in networks)
            networks[(*name, is_dab)].append(each)
    for (_, sfn, _), members in networks.items():
        counts = Counter(each.mhz for each in members)
        usual = max(members, key=lambda each: counts[each.mhz])
        for each in members if len(counts) > 1 else ():
            if conflict := frequency_conflict(
                cross_index, each.entry, usual.entry, f"a member of its SFN {quoted(sfn)}"
            ):
                yield conflict


def frequency_conflict(cross_index: CrossNoticeIndex, entry: Entry, other: Entry, role: str) -> Finding | None:
    ours, theirs = cross_index.frequencies.get(entry), cross_index.frequencies.get(other)
    leeway = (
        _HALF_CHANNEL if "GB1" in (entry.type_name, other.type_name) else 0
    )  # it need only keep within the envelope
    if not ours or not theirs or abs(ours.mhz - theirs.mhz) <= leeway:
        return None
    message = f"t_freq_assgn is {ours.mhz} MHz, but {role}, {named(other, entry)}, is on {theirs.mhz} MHz"
    advice = "check both frequencies, and the identifier that ties them"
    return about(entry, ours.place, "frequency-conflict", message, advice, "t_freq_assgn", str(ours.mhz))
