"""A small model of the Bureau. It shares no code with the history, and refuses whatever a real one would."""

from collections import defaultdict


def name_of(notice):
    if notice["t_notice_type"] == "GA1":
        return "contour", notice["t_contour_id"]
    return notice["t_fragment"], notice["t_adm_ref_id"]


def data_of(notice):
    lines = {key: value for key, value in notice.items() if key != "t_action" and not key.startswith("t_trg_")}
    return lines, notice.sections


class Bureau:
    def __init__(self):
        self.held = {}
        self.earlier = defaultdict(list)  # for each entry: the name and data that it had before each notice

    def receive(self, notices):
        for notice in notices:
            getattr(self, notice["t_action"].lower())(notice)
        sent = {name_of(each) for each in notices if each["t_action"] in ("ADD", "MODIFY")}
        for name, (lines, _) in self.held.items():
            if lines.get("t_assgn_code") == "L" and (name[0], lines["t_associated_adm_allot_id"]) in sent:
                assert name in sent, "an allotment comes with its linked assignments"

    def add(self, notice):
        assert name_of(notice) not in self.held, "an ADD of what is held"
        self.held[name_of(notice)] = data_of(notice)
        self.earlier[name_of(notice)] = [None]

    def modify(self, notice):
        assert notice["t_notice_type"] != "GA1", "a contour cannot be modified"
        target = self.target_of(notice)
        before, earlier = self.held.pop(target), self.earlier.pop(target)
        assert name_of(notice) not in self.held, "a new identifier that is in use"
        self.held[name_of(notice)] = data_of(notice)
        self.earlier[name_of(notice)] = [*earlier, (target, before)]

    def suppress(self, notice):
        if notice["t_notice_type"] == "GA1":
            users = [
                name for name, (lines, _) in self.held.items() if lines.get("t_contour_id") == notice["t_contour_id"]
            ]
            assert users == [name_of(notice)], "a contour that is not there, or still in use"
            del self.held[name_of(notice)]
        else:
            del self.held[self.target_of(notice)]

    def withdraw(self, notice):
        target = self.target_of(notice)
        del self.held[target]
        *earlier, last = self.earlier.pop(target)
        if last:
            assert last[0] not in self.held
            self.held[last[0]], self.earlier[last[0]] = last[1], earlier

    def target_of(self, notice):
        """Every key of the target must fit, so that a stale one is refused."""
        wanted = {key.replace("_trg", ""): value for key, value in notice.items() if key.startswith("t_trg_")}
        wanted["t_fragment"] = notice["t_fragment"]
        found = [name for name, (lines, _) in self.held.items() if wanted.items() <= lines.items()]
        assert len(wanted) > 1 and len(found) == 1, "a target that is not there"
        return found[0]
