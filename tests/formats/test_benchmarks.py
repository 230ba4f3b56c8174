"""The two benchmark formats, on small files made up for these tests."""

import pytest
from own_days import solve

import trsp
from trsp.formats.benchmarks import SOLOMON_GAIN, read_orienteering, read_solomon

ORIENTEERING = """4 1 3 1
0 200
 0 0.00 0.00  0.00  0.00 0 0     0 60
 1 3.00 4.00 10.00 20.00 1 1 1   5 30
 2 1.00 2.00 10.00  7.00 1 2 1 2 0 50
 3 0.00 9.00 40.00 25.00 1 1 1   0 12
"""
SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  25         10

CUSTOMER
CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME

    0   0   0   0    0  200    0
    1   3   4   6   10   50    9
    2   6   8   4    0   90    8
    3   0   7   5    0   90    7
"""


@pytest.fixture
def read(tmp_path):
    def from_text(kind, text, *arguments, encoding="utf-8"):
        (tmp_path / kind).mkdir(exist_ok=True)
        (tmp_path / kind / "tiny.txt").write_bytes(text.encode(encoding))
        reader = read_orienteering if kind == "toptw" else read_solomon
        return reader("tiny", *arguments, folder=tmp_path)

    return from_text


def test_orienteering(read):
    day = read("toptw", ORIENTEERING, 2)
    assert [(each.shift, each.max_overtime) for each in day.technicians] == [((0, 60), 0)] * 2
    assert [(each.id, each.gain, each.duration, each.windows) for each in day.tasks] == [
        ("1", 20, 10, ((5, 30),)),
        ("2", 7, 10, ((0, 50),)),
        ("3", 25, 40, ((0, 12),)),
    ]
    assert day.travel.distance[1] == day.travel.time[1] == (5, 0, 2.8, 5.8)
    assert [solve(read("toptw", ORIENTEERING, routes)).objective for routes in (1, 2)] == [27, 52]


def test_solomon(read):
    day = read("solomon", SOLOMON)
    assert (day.tasks[0].parts, day.tasks[0].windows, day.tasks[0].duration) == ({"load": 6}, ((10, 50),), 9)
    assert [each.stock for each in day.technicians] == [{"load": 10}] * 3
    # The loads allow 1 with 2 and then 3 alone (34), or 2 with 3 and then 1 alone (33).
    assert solve(day).objective == pytest.approx(3 * SOLOMON_GAIN - (10 + 6 + 7) - (5 + 5))
    assert [each.id for each in read("solomon", SOLOMON, 2).tasks] == ["1", "2"]


@pytest.mark.parametrize(
    ("kind", "text"), [("toptw", ORIENTEERING), ("solomon", SOLOMON)], ids=["top", "vrp"]
)
def test_a_file_saved_on_windows_is_the_same_day(read, kind, text):
    saved = text.replace(" ", "\t").replace("\n", "\r\n") + "\x1a"
    assert read(kind, saved, 2, encoding="utf-16") == read(kind, text, 2)


@pytest.mark.parametrize(
    ("kind", "old", "new", "cause"),
    [
        ("toptw", "   0 12", "   0", "line 6: expected 10 numbers"),
        ("toptw", "3.00", "3,00", "line 4: expected 10 numbers"),
        ("toptw", "4 1 3 1", "4 1 4 1", "line 1: it announces home and 4 customers, but 4 rows follow"),
        ("toptw", "5 30", "35 30", "line 4, windows: it ends"),
        ("toptw", ORIENTEERING, "", "too short"),
        ("solomon", "50    9", "50    9 1", "line 11: expected 7 numbers"),
        ("solomon", "50    9", "50  nan", "line 11: expected 7 numbers"),
        ("solomon", "    2   6", "    3   6", "line 12: expected row 2, found row 3"),
        ("solomon", "4   6", "4   6.5", "line 11, parts: 6.5 is not a whole number"),
        ("solomon", "  25 ", " -25 ", "line 5: the number of vehicles"),
        ("solomon", "CUST NO.", "", "expected a line that begins 'CUST NO'"),
    ],
    ids=lambda value: value[:14],
)
def test_a_faulty_file_is_refused_with_its_line(read, kind, old, new, cause):
    with pytest.raises(trsp.InputError, match=f"tiny.txt.*{cause}"):
        read(kind, {"toptw": ORIENTEERING, "solomon": SOLOMON}[kind].replace(old, new), 2)


def test_the_folder_and_the_arguments(read, tmp_path, monkeypatch):
    day = read("solomon", SOLOMON)
    monkeypatch.delenv("TRSP_BENCHMARKS", raising=False)
    with pytest.raises(trsp.InputError, match="or set TRSP_BENCHMARKS"):
        read_solomon("tiny")
    monkeypatch.setenv("TRSP_BENCHMARKS", str(tmp_path))
    assert read_solomon("tiny") == day
    with pytest.raises(trsp.InputError, match="it has 3 customers, not 4"):
        read_solomon("tiny", 4)
    with pytest.raises(trsp.InputError, match="routes: 0 is not from 1"):
        read_orienteering("tiny", 0)
