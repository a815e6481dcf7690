"""Columns and tables that headings alone don't tell."""

# ruff: noqa: E501

import csv
from itertools import islice

import pytest

from tests.loaders.files import errors_of, read, write
from ttdb.loaders.columns.headings import affinity
from ttdb.loaders.files.sheets import read_sheets
from ttdb.loaders.findings import Findings
from ttdb.loaders.folder import SourceTables
from ttdb.loaders.mapping import LoadMapping
from ttdb.model.sources import SourceFile

CLASSES = [
    "GEO 110,1,MW,9:00-9:50,OAK 11",
    "GEO 110,2,TR,9:30-10:45,OAK 12",
    "GEO 220,1,MW,11:00-11:50,OAK 11",
    "ART 130,1,F,13:00-15:50,ELM 30",
    "ART 130,2,TR,14:00-15:15,ELM 30",
    "ART 340,1,MW,14:00-15:15,OAK 12",
]


def fields(folder, mapping=None, **tables):
    [reading] = SourceTables(write(folder, **tables), LoadMapping(**mapping or {})).readings
    return reading.table, " ".join(column.field.replace(" ", "") or "-" for column in reading.columns)


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Aa,Bb", "30,28 30,11 25,25 20,7 20,21 40,33", "limit enrolled"),
        ("Aa,Bb", "28,30 11,30 25,25 7,20 21,20 33,40", "enrolled limit"),
        ("Aa,Bb,Cc,Dd", "3,30,28,2 3,30,11,19 4,25,25,0 2,20,7,13 2,20,21,-1 3,40,33,7", "- limit enrolled seats_left"),
        ("Max,Zz", "30,28 30,11 25,25 20,7 20,21 40,33", "limit enrolled"),
        ("Max,Wait Zz", "30,28 30,11 25,25 20,7 20,21 40,33", "limit -"),
        ("Créditos", "12 12 18 24 24 12", "-"),
    ],
)  # fmt: skip
def test_counts_are_told_apart_by_how_they_relate(tmp_path, headings, cells, expected):
    rows = map(",".join, zip(CLASSES, cells.split(), strict=True))
    export = "\n".join([f"Course,Section,Days,Time,Room,{headings}", *rows])
    assert fields(tmp_path, export=export) == ("classes", f"course section days times room {expected}")


@pytest.mark.parametrize(
    ("export", "expected"),
    [
        (
            """
            Nr;Kürzel;Veranstaltung;Mo;Di;Mi;Do;Fr;von;bis;Raum;Dozent;Plätze
            1;MAT-101;Lineare Algebra I;x;;x;;;8:15;9:45;HS 101;Dr. Anna Keller;120
            2;MAT-102;Analysis für Physiker;;x;;x;;10:15;11:45;HS 102;Prof. Jan Vogt;80
            3;PHY-110;Mechanik der Körper;;;;;x;8:15;9:45;HS 101;Dr. Eva Roth;60
            4;PHY-210;Optik und Wellen;x;;;;;12:15;13:45;SR 14;Dr. Eva Roth;25
            5;CHE-100;Stoffe im Alltag;;x;;;;14:15;15:45;SR 14;Prof. Jan Vogt;30
            """,
            "- course title monday tuesday wednesday thursday friday start end room professors limit",
        ),
        (
            """
            Código;Turma;Nome da disciplina;Vagas;Dia;Hora inicial;Hora final;Sala;Docente;Data do exame;Hora do exame
            MAT0101;01;Cálculo de uma variável;40;Segunda;0800;0940;B-101;Ana de Sousa Lima;10/12/2030;09:00
            MAT0101;02;Cálculo de uma variável;45;Terça;1000;1140;B-102;Rui Tavares;10/12/2030;09:00
            FIS0110;01;Física do movimento;60;Quarta;1400;1540;B-101;Eva Prado Neto;12/12/2030;14:00
            FIS0110;02;Física do movimento;50;Quinta;0800;0940;B-205;Rui Tavares;12/12/2030;14:00
            QUI0120;01;Química geral;35;Sexta;1000;1140;B-205;Ana de Sousa Lima;13/12/2030;09:00
            """,
            "course section title limit days start end room professors - -",
        ),
        (
            """
            科目番号,科目名,担当教員,曜日,開始,終了,教室,定員
            GB10101,線形代数学,山田 太郎,月,08:40,09:55,3A204,120
            GB10102,微分積分学,佐藤 花子,火,10:10,11:25,3A202,80
            GB20110,情報理論入門,山田 太郎,水,12:15,13:30,3A204,60
            GB20210,確率と統計,鈴木 一郎,木,13:45,15:00,3B301,40
            GB30100,計算機の構成,佐藤 花子,金,08:40,09:55,3A202,40
            """,
            "course title professors days start end room limit",
        ),
        (
            """
            a1,a2,a3,a4,a5,a6,a7,a8
            GEO 110,1,MW 9:00-9:50,OAK 11,F 9:00-9:50,ELM 30,"Reed, Ann",30
            GEO 110,2,TR 9:30-10:45,OAK 12,,,"Lind, Bo",30
            GEO 220,1,MW 11:00-11:50,OAK 11,,,"Reed, Ann",25
            ART 130,1,F 13:00-15:50,ELM 30,,,"Marsh, Di",20
            ART 130,2,TR 14:00-15:15,ELM 30,W 8:00-8:50,OAK 12,"Lind, Bo",20
            """,
            "course section schedule room schedule2 room2 professors limit",
        ),
    ],
)
def test_an_export_in_another_language_or_none_is_read_by_its_values(tmp_path, export, expected):
    assert fields(tmp_path, export=export) == ("classes", expected)


@pytest.mark.parametrize("name", ["export", "room_use", "rooms"])
def test_a_schedule_never_passes_for_a_list_of_rooms(tmp_path, name):
    rows = [f"{row},{size}" for row, size in zip(CLASSES, (30, 30, 25, 20, 20, 40), strict=True)]
    assert fields(tmp_path, **{name: "\n".join(["Qa,Qb,Qc,Qd,Room,Size", *rows])})[0] == "classes"


def test_rows_that_repeat_their_rooms_are_refused_rather_than_taken_for_rooms(tmp_path):
    rows = [f"x{number},OAK 1{number % 2},{number}0" for number in range(1, 9)]
    assert "is no table that ttdb knows" in errors_of(tmp_path, export="\n".join(["Qa,Room,Size", *rows]))


def test_rooms_and_requests_are_read_by_their_values_where_the_file_is_named_for_them(tmp_path):
    rooms = "Edifício,Sala,Lotação\nOAK,101,40\nOAK,102,25\nELM,101,120\nELM,204,30"
    assert fields(tmp_path, rooms=rooms) == ("rooms", "building room capacity")
    requests = "Naam;Nummer;Vak1;Vak2\nBeek;1000001;GEO 110;ART 130\nDal;1000002;ART 130;"
    assert fields(tmp_path, requests=requests) == ("requests", "- student course course2")


def test_a_sheet_is_the_table_whose_columns_the_mapping_names(tmp_path):
    mapping = {"columns": {"curricula": {"Aa": "cohort", "Bb": "course"}, "classes": {"Cc": "limit"}}}
    assert fields(tmp_path, mapping, export="Aa,Bb\nY1,GEO 110") == ("curricula", "cohort course")


def test_our_own_table_takes_nothing_from_a_column_of_notes(tmp_path):
    classes = "\n".join(
        ["course,section,days,start,end,Zz", "GEO 110,1,MW,09:00,09:50,30", "GEO 220,1,F,09:00,09:50,25"]
    )
    result = read(tmp_path, classes=classes)
    assert [section.size for section in result.term.sections.values()] == [0, 0]
    assert "the column 'Zz' is not used" in result.warnings[0]


def test_a_contraction_or_cognate_of_a_known_word_is_evidence():
    for heading in ("CPCTY", "Kapasite", "Capacidad"):
        assert affinity("classes", "limit", heading) > 0 >= affinity("classes", "room", heading)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("virginia/2019_fall.csv", "subject number section schedule room professors limit enrolled"),
        (
            "vermont/fall_2020.csv",
            "subject number section days start end building room professors limit enrolled",
        ),
        ("usc-marshall/classes.xlsx", "course days start end room professors limit enrolled term"),
        ("ucsd/FA24.tsv", "course section schedule professors"),
        ("edinburgh/events.xlsx", "course class_id schedule minutes weeks building room"),
    ],
)
def test_a_real_export_is_read_alike_without_its_headings(shared, tmp_path, name, expected):
    file = SourceFile(name, (shared / "data" / "exports" / name).read_bytes())
    header, *rows = islice(read_sheets(file, Findings())[0].rows, 9000)
    found = []
    for headings in (header, [f"qz{'j' * (at % 9)}{'v' * (at // 9)}" for at in range(len(header))]):
        with (tmp_path / "export.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([headings, *rows])
        columns = [column.field for column in SourceTables([tmp_path / "export.csv"]).readings[0].columns]
        found.append([columns.index(field) for field in expected.split()])
    assert found[0] == found[1]
