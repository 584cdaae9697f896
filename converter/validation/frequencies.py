"""Notices that are tied to each other, and so share a frequency."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from converter.model.finding import Finding
from converter.model.messages import quoted
from converter.validation.cross_notice_index import CrossNoticeIndex, Entry, Frequency, about, named

_HALF_CHANNEL = 4  # MHz


def single_frequency_networks(cross_index: CrossNoticeIndex, reported: set[Entry]) -> Iterator[Finding]:
    """An SFN is taken to be on the frequency that most of its notices have. T-DAB and DVB-T share none."""
    networks: dict[tuple[str, str, str], list[Frequency]] = defaultdict(list)
    services: dict[tuple[str, str], str] = {}  # for the notices that name none; DVB-T, where an SFN has both
    for each in sorted(cross_index.frequencies.values(), key=lambda each: not each.entry.type.service):
        if each.sfn and each.entry not in reported:
            name = each.entry.administration, each.sfn
            if service := each.entry.type.service:
                services[name] = min(service, services.get(name, service))
            networks[(*name, service or services.get(name, ""))].append(each)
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
    # A type without a service of its own, such as GB1, need only keep within the envelope.
    leeway = 0 if entry.type.service and other.type.service else _HALF_CHANNEL
    if not ours or not theirs or abs(ours.mhz - theirs.mhz) <= leeway:
        return None
    message = f"t_freq_assgn is {ours.mhz} MHz, but {role}, {named(other, entry)}, is on {theirs.mhz} MHz"
    advice = "check both frequencies, and the identifier that ties them"
    return about(entry, ours.place, "frequency-conflict", message, advice, "t_freq_assgn", str(ours.mhz))
