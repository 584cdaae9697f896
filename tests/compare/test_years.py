"""An administration keeps one list through random years, and sends its changes to a model of the Bureau."""

import random
from itertools import count

import pytest

import converter
from converter.model.tree import copy_section
from tests.compare.bureau import Bureau, data_of, name_of
from tests.notices import notice, points
from tests.support import document

EVENTS = [*["add", "edit"] * 3, "add_allotment", "rename", "move", "close", "close", "redraw", "withdraw", "tidy"]


class Administration:
    def __init__(self, dice):
        self.dice, self.numbers = dice, count(1)
        self.rows, self.requests = [], []  # old targets and requests stay in the list until it is tidied
        self.free_names = []
        self.restored = {}  # by the target of a WITHDRAW: the site that it brought back, and that it still speaks for
        self.busy = set()  # the names that something has happened to this year
        self.undoable = {}  # for what was sent last year: the row as it was before, if there was one

    def live_a_year(self):
        before = {id(row): copy_section(row) for row in self.rows}
        self.busy, self.withdrawn = set(), set()
        for event in self.dice.choices(EVENTS, k=6):
            getattr(self, event)()
        changed = [row for row in self.rows if id(row) not in before or data_of(before[id(row)]) != data_of(row)]
        self.undoable = {name_of(row): before.get(id(row)) for row in changed if name_of(row) not in self.withdrawn}
        self.dice.shuffle(self.rows)
        return document(*self.requests, *self.rows)

    def pick(self, *types, alone=False):
        rows = [row for row in self.rows if row["t_notice_type"] in types and name_of(row) not in self.busy]
        rows = [row for row in rows if not alone or row.get("t_assgn_code") != "L"]
        if rows:
            self.busy.add(name_of(row := self.dice.choice(rows)))
            return row
        return None

    def new_name(self):
        asked_for = {each["t_trg_adm_ref_id"] for each in self.requests}
        busy = {name for _, name in self.busy}
        free = [name for name in self.free_names if name not in asked_for | busy]
        if free and self.dice.random() < 0.5:
            self.free_names.remove(name := self.dice.choice(free))
            return name
        return f"S{next(self.numbers)}"

    def enter(self, form, changes):
        self.rows.append(row := notice(form, changes))
        self.busy.add(name_of(row))
        return row

    def site(self):
        number = next(self.numbers)
        return f"t_site_name=HILL{number} t_long=+015{number // 60:02}{number % 60:02}"

    def add(self):
        self.enter(self.dice.choice(["GT1/4", "GS1/4", "G02/4"]), f"t_adm_ref_id={self.new_name()} {self.site()}")

    def add_contour(self):
        number = next(self.numbers)
        self.enter("GA1/4", f"t_contour_id={number}").sections = points((0, 0), (10, 0), (number % 50, 10))
        return number

    def add_allotment(self):
        name, entry = f"AREA{next(self.numbers)}", self.dice.choice("34")
        tie = f"t_plan_entry={entry} t_sfn_id={name}"
        self.enter("GT2/4", f"t_adm_ref_id={name} {tie} -t_geo_area t_nb_sub_areas=1 t_contour_id={self.add_contour()}")
        link = f"{tie} t_assgn_code=L t_associated_adm_allot_id={name} t_associated_allot_sfn_id={name}"
        for _ in range(2 if entry == "4" else 0):
            self.enter("GT1/4", f"t_adm_ref_id={self.new_name()} {self.site()} {link}")

    def edit(self):
        if row := self.pick("GT1", "GS1", "G02", "GT2"):
            row["t_remarks"] = next(self.numbers)

    def retarget(self, row, **target):
        for key in [key for key in row.keys if key.startswith("t_trg_")]:
            del row[key]
        for key, value in {"t_action": "MODIFY", **target}.items():
            row[key] = value

    def rename(self):
        if row := self.pick("GT1", "GS1", "G02"):
            self.retarget(row, t_trg_adm_ref_id=row["t_adm_ref_id"])
            row["t_adm_ref_id"] = self.new_name()
            self.busy.add(name_of(row))
            self.free_names.append(row["t_trg_adm_ref_id"])

    def move(self):
        if (row := self.pick("G02")) and not self.is_asked_for(row):
            self.retarget(row, t_trg_freq_assgn=row["t_freq_assgn"], t_trg_long=row["t_long"], t_trg_lat=row["t_lat"])
            row["t_freq_assgn"] = int(row["t_freq_assgn"]) + 8

    def request(self, action, row):
        self.requests.append(
            notice("TB5/", f"t_action={action} t_fragment={row['t_fragment']} t_trg_adm_ref_id={row['t_adm_ref_id']}")
        )

    def is_asked_for(self, row):
        targets = [each["t_trg_adm_ref_id"] for each in self.requests]
        return row["t_adm_ref_id"] in targets or any(self.restored.get(each) == row["t_long"] for each in targets)

    def remove(self, is_removed):
        self.busy.update(name_of(row) for row in self.rows if is_removed(row))
        self.rows = [row for row in self.rows if not is_removed(row)]

    def close(self):
        if not (row := self.pick("GT1", "GS1", "G02", "GT2", alone=True)):
            return
        if "t_long" in row and self.is_asked_for(row):
            return
        name, contour = row["t_adm_ref_id"], ("contour", row.get("t_contour_id"))
        self.remove(
            lambda each: each is row or name_of(each) == contour or each.get("t_associated_adm_allot_id") == name
        )
        if row["t_notice_type"] != "GT2":
            self.free_names.append(name)
            if self.dice.random() < 0.3:
                self.request("SUPPRESS", row)

    def redraw(self):
        if row := self.pick("GT2"):
            contour = ("contour", row["t_contour_id"])
            self.remove(lambda each: name_of(each) == contour)
            row["t_contour_id"] = self.add_contour()

    def withdraw(self):
        row = self.pick("GT1", "GS1", "G02", alone=True)
        if row is None or name_of(row) not in self.undoable or self.is_asked_for(row):
            return
        former = self.undoable[name_of(row)]
        if former and name_of(former) != name_of(row):
            if former["t_adm_ref_id"] not in self.free_names:
                return
            self.free_names.remove(former["t_adm_ref_id"])
        self.request("WITHDRAW", row)
        self.restored[row["t_adm_ref_id"]] = row["t_long"]
        self.remove(lambda each: each is row)
        if former:
            self.rows.append(former)
            self.busy.add(name_of(former))
            self.withdrawn.add(name_of(former))

    def tidy(self):
        self.requests = [each for each in self.requests if (each["t_fragment"], each["t_trg_adm_ref_id"]) in self.busy]
        for row in self.rows:
            if name_of(row) not in self.busy:
                self.retarget(row, t_action="ADD")


def entries(notices):
    return {name_of(each): data_of(each) for each in notices}


@pytest.mark.parametrize("seed", range(30))
def test_the_bureau_ends_up_holding_the_list(seed):
    administration, bureau, history = Administration(random.Random(seed)), Bureau(), [document()]
    for _ in range(12):
        listed = administration.live_a_year()
        result = converter.changes(history, listed, suppress=True)
        codes = {each.code for each in result.findings if each.severity != "note"}
        assert codes <= {"mixed-types", "doubtful-suppression", "doubtful-request"}  # of old requests, and the last G02
        if result.document:
            bureau.receive(result.document.notices)
            history.append(result.document)
        assert bureau.held == entries(administration.rows)
    assert converter.changes(history, listed, suppress=True).document is None
    replayed = converter.replay(history)
    assert (entries(replayed.document.notices), replayed.findings) == (bureau.held, [])
    assert converter.changes(replayed.document, document(*administration.rows), suppress=True).steps == []


@pytest.mark.parametrize(
    "notices",
    [
        [notice("GT1/4"), notice("GT1/4")],
        [notice("GT1/4", "t_action=MODIFY t_trg_adm_ref_id=A1")],
        [notice("GT1/4"), notice("GT1/4", "t_action=MODIFY t_trg_adm_ref_id=A1 t_trg_freq_assgn=482")],
        [notice("TB5/", "t_action=SUPPRESS")],
    ],
    ids=range(4),
)
def test_the_model_refuses_an_entry_that_it_holds_and_a_target_that_it_lacks(notices):
    with pytest.raises(AssertionError):
        Bureau().receive(notices)
