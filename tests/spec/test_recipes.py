"""The recipes of `spec/data/README.md` for a key and for a rule. `test_made_up_type.py` follows the one for a type."""

import json

from tests.notices import notice
from tests.spec.copies import PackageCopy
from tests.support import document, save, to


def findings_after(title, folder, *notices):
    package = PackageCopy(folder)
    package.follow(title)
    for number, each in enumerate(notices):
        each["t_adm_ref_id"] = f"A{number}"
    file = save(folder / "a.txt", to("text", document(*notices)))
    found = json.loads(package.enotice("validate", file, "--schema", "--format", "json").out)
    return [(each["notice"], each["severity"], each["code"]) for each in found if each["severity"] != "note"]


def test_add_a_key(tmp_path):
    notices = [notice("GT1/4", f"t_mast_name={'x' * length}") for length in (12, 13)]
    assert findings_after("Add a key", tmp_path, *notices) == [(2, "error", "too-long"), *[(2, "error", "schema")] * 3]


def test_add_a_rule(tmp_path):
    resubmitted = "t_is_resub=TRUE t_signed_commitment=TRUE"
    notices = [notice("GT1/5", changes) for changes in ("", f"{resubmitted} t_remarks=again", resubmitted)]
    assert findings_after("Add a rule", tmp_path, *notices) == [(3, "warning", "missing-key")]
