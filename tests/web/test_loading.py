import json
from io import BytesIO

import pytest
from openpyxl import Workbook

from tests.web.college import TERM
from tests.web.office import EXPORT, ask, send
from tests.web.server import BEHIND_A_PROXY, running


def upload(client, path, content=EXPORT, name="fall.csv", **fields):
    return client.post(f"/api{path}", files=[("files", (name, content))], data=fields)


def test_a_preview_stores_nothing_and_a_correction_is_followed(served):
    client, mapping = served.client("scheduler2"), json.dumps({"columns": {"classes": {"Zork": "enrolled"}}})
    account = upload(client, "/load/preview", term="F").json()
    (reading,) = account["readings"]
    assert (account["is_new"], account["counts"]["sections"], reading["first_rows"][0][0]) == (
        True,
        4,
        "1001",
    )
    assert "enrolled" in reading["choices"] and served.db.term_codes() == [TERM]

    assert upload(client, "/load", term="F", mapping=mapping).json()["sections"] == 4
    assert sorted(each.enrolled for each in served.db.read_term("F").sections.values()) == [15, 20, 25, 30]
    assert {row["by"] for row in ask(client, "/history", term="F")["rows"]} == {"scheduler2"}
    assert upload(client, "/load/preview", term="F").json()["changes"] == [], "The correction is remembered."


def test_a_large_loss_is_told_and_needs_force(served):
    client = served.client("scheduler")
    assert "4 of its 4" not in upload(client, "/load/preview", term="F").json()["loss"]
    upload(client, "/load", term="F")
    short = b"\n".join(EXPORT.splitlines()[:2])
    assert "3 of its 4 sections" in upload(client, "/load/preview", short, term="F").json()["loss"]
    assert upload(client, "/load", short, term="F").status_code == 400
    assert upload(client, "/load", short, term="F", force="true").json()["sections"] == 1


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.csv", b""), ("a.xlsx", b"PK\3\4 cut off"), ("a.xml", b"<a/>"), ("a.csv", b"a,b\n1,2")],
)
def test_a_file_that_cannot_be_read_is_refused_by_name(served, name, content):
    client = served.client("scheduler")
    preview = upload(client, "/load/preview", content, name, term="F").json()
    assert name in preview.get("problem", preview.get("error"))
    assert upload(client, "/load", content, name, term="F").status_code == 400
    assert served.db.term_codes() == [TERM]


def test_an_upload_has_a_limit_and_any_other_request_a_smaller_one(sqlite_location):
    with running(sqlite_location, serve=BEHIND_A_PROXY | {"max_upload_mb": 2}) as server:
        client = server.client("scheduler")
        assert upload(client, "/load", EXPORT + b" " * 2**20, term="F").is_success
        refused = upload(client, "/load", EXPORT + b" " * 2**21, term="G")
        assert (refused.status_code, refused.json()) == (413, {"error": "That is over the limit of 2 MB."})
        assert client.post("/api/solve", json={"term": "F" * 2**20}).status_code == 413
        assert server.db.term_codes() == ["F"]


@pytest.mark.slow
def test_the_sample_is_only_for_an_empty_database(db_location):
    with running(db_location) as server:
        client = server.client("scheduler")
        term = send(client, "/load/sample")["term"]
        assert ask(client, "/solve", term=term)["template"] in server.db.term_codes()
        assert "only for an empty database" in client.post("/api/load/sample", json={}).text


def test_files_of_another_term_say_so(served):
    client, (header, *rows) = served.client("scheduler"), EXPORT.splitlines()
    spring = b"\n".join([b"Term," + header, *(b"2032SP," + row for row in rows)])
    said = {
        term: upload(client, "/load/preview", spring, term=term).json()["other_term"]
        for term in ("2031FA", "Spring 2032", "WHATIF")
    }
    assert said == {"2031FA": "2032SP", "Spring 2032": "", "WHATIF": ""}


def test_a_sheet_is_read_as_the_table_that_is_chosen_or_left_out(served):
    book, client = Workbook(), served.client("scheduler")
    sheets = {
        "Export": [line.split(",") for line in EXPORT.decode().splitlines()],
        "Staff": [["Code", "Name"], ["SCI", "Science Hall"]],
        "requests": [["student", "course"], ["S1", "BIO 101"]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := BytesIO())

    def sent(path, chosen):
        mapping = json.dumps({"sheets": chosen})
        return upload(client, path, content.getvalue(), "a.xlsx", term="F", mapping=mapping).json()

    chosen = {"a.xlsx, sheet 'Staff'": "buildings", "requests": ""}
    account = sent("/load/preview", chosen)
    assert [each["table"] for each in account["readings"]] == ["classes", "buildings"]
    assert account["left_out"] == ["a.xlsx, sheet 'requests'"]
    assert "nothing to load" in sent("/load/preview", dict.fromkeys(sheets, ""))["problem"]
    assert "Did you mean" in sent("/load/preview", {"Staff": "bildings"})["problem"]

    assert sent("/load", chosen)["requests"] == 0
    assert served.db.read_term("F").buildings["SCI"].name == "Science Hall"
    assert served.db.read_source("F").files == [], "A workbook that lists students is never kept."


def test_the_next_days_preview_names_a_new_limit_and_a_new_professor(served):
    client, first = served.client("scheduler"), EXPORT.replace(b"Zork", b"Limit")
    upload(client, "/load", first, term="F")
    second = first.replace(b"Bo Chen,25", b"Cy Diaz,35")
    assert upload(client, "/load/preview", second, term="F").json()["changes"][-2:] == [
        "Changed: BIO 102/01: limit 35 (was 25)",
        "Changed: BIO 102/01: taught by Cy Diaz (was Bo Chen)",
    ]
