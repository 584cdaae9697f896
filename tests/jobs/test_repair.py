import pytest

from converter import EnoticeError
from converter.formats.common.context import ReadOptions
from converter.jobs.editing.files import Upload
from converter.jobs.editing.repair import FileLines
from tests.support import sample, text

WHOLE = text("t_site_name = Müritz", "; \x0c ours\n<A>", "t_x = 1", "</A>").decode("latin-1")


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("whole", [WHOLE, WHOLE.rstrip(), WHOLE.replace("\r\n", "\r")])
def test_only_the_corrected_line_changes(encoding, whole):
    lost = whole[whole.index("</A>") : whole.index("</NOTICE>")]
    lines = FileLines(Upload("a.txt", whole.replace(lost, "").encode(encoding)), None)
    corrected = lines.around(11).text.replace("</NOTICE>", "</A>\n</NOTICE>")
    assert lines.with_excerpt(11, corrected).data == whole.encode(encoding)


def test_a_letter_that_the_encoding_lacks_is_refused():
    with pytest.raises(EnoticeError, match='has no "č"'):
        FileLines(Upload("a.txt", WHOLE.encode("latin-1")), None).with_excerpt(1, "č")


@pytest.mark.parametrize(
    ("name", "lost", "following"),
    [("GT1", "</ANT_HGT>", "<ANT_DIAGR_H>"), ("GA1", "</POINT>", "<POINT>"), ("GT1", "</NOTICE>", "<TAIL>")],
)
def test_the_mark_is_where_the_tag_belongs(name, lost, following):
    broken = Upload("a.txt", sample(name).replace(f"{lost}\r\n".encode(), b"", 1))
    line, lines = broken.find_errors(ReadOptions())[0].line, FileLines(broken, None)
    excerpt = lines.around(line)
    shown, index = excerpt.text.split("\n"), excerpt.likely_line - excerpt.first_line
    assert shown[index] == following
    assert lines.with_excerpt(line, "\n".join([*shown[:index], lost, *shown[index:]])).data == sample(name)
