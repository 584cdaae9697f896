import datetime
from decimal import Decimal

import pandas
import pytest

import converter
from tests.support import TYPES, sample


def test_a_section_as_a_dict():
    station = converter.to_dict(converter.read(sample("GT1")).notices[0])
    assert (station["t_erp_h_dbw"], station["t_is_pub_req"], station["t_long"]) == (Decimal("43.0"), True, "+0152800")
    assert (station["t_remarks"], station["ANT_HGT"]["t_eff_hgt"]["10"]) == (["Made-up example"], 527)


def test_notices_of_all_types_go_through_a_data_frame_unchanged():
    file = converter.read(sample("GT1"))
    for name in set(TYPES) - {"GA1", "GT1"}:
        file.add(converter.read(sample(name)).notices[0])
    file.notices[0].add("t_remarks", "=1+1"), file.notices[0].add("own note", "007")
    frame = pandas.DataFrame(converter.to_rows(file))
    assert (frame["t_freq_assgn"].dtype, frame["t_long"][0], frame["ANT_HGT.t_eff_hgt@azm010"][0]) == (
        float,
        "+0152800",
        527,
    )
    for rows in (frame, frame.convert_dtypes(), frame.to_dict("records")):
        assert converter.diff(converter.from_rows(rows), file) == []
    assert converter.diff(frame.to_json(orient="records").encode(), file) == []


def test_cells_as_pandas_keeps_them():
    frame = pandas.DataFrame(
        {"t_d_inuse": [datetime.datetime(2027, 3, 1), None], "t_adm_ref_id": [7, None], "t_lat": 47.5}
    )
    assert [dict(each.items()) for each in converter.from_rows(frame).notices] == [
        {"t_d_inuse": "2027-03-01", "t_adm_ref_id": "7", "t_lat": "+473000"},
        {"t_lat": "+473000"},
    ]


def test_points_have_no_place_in_flat_rows():
    with pytest.raises(converter.EnoticeError, match="<POINT>"):
        converter.to_rows(sample("GA1"))
