"""Invented exports in the styles of several student systems. Each must give the same three sections."""

# ruff: noqa: E501

from datetime import date

import pytest

from tests.builders import at
from tests.loaders.files import outline, read
from ttdb.model.keys import RoomKey

LAYOUTS = {
    "banner tables": """
        SSBSECT_TERM_CODE,SSBSECT_CRN,SSBSECT_SUBJ_CODE,SSBSECT_CRSE_NUMB,SSBSECT_SEQ_NUMB,SSBSECT_SSTS_CODE,SSBSECT_SCHD_CODE,SSBSECT_MAX_ENRL,SSBSECT_ENRL,SSBSECT_SEATS_AVAIL,SSRMEET_BEGIN_TIME,SSRMEET_END_TIME,SSRMEET_MON_DAY,SSRMEET_TUE_DAY,SSRMEET_WED_DAY,SSRMEET_THU_DAY,SSRMEET_FRI_DAY,SSRMEET_BLDG_CODE,SSRMEET_ROOM_CODE,SSRMEET_START_DATE,SSRMEET_END_DATE,SPRIDEN_LAST_NAME,SPRIDEN_FIRST_NAME
        203009,10001,BIO,101,01,A,LEC,25,18,7,0900,0950,M,,W,,,SCI,027,02-SEP-30,13-DEC-30,Okafor,Ada
        203009,10001,BIO,101,01,A,LEC,25,18,7,1400,1550,,,,,F,SCI,110,02-SEP-30,13-DEC-30,Okafor,Ada
        203009,10002,HIS,210,01,A,LEC,40,31,9,1230,1345,,T,,R,,OLD,5,02-SEP-30,13-DEC-30,Lindqvist,Bo
        203009,10003,HIS,499,01,A,IND,5,1,4,,,,,,,,,,02-SEP-30,13-DEC-30,Staff,
        203009,10004,HIS,300,01,C,LEC,30,0,30,0900,0950,M,,W,,,OLD,5,02-SEP-30,13-DEC-30,Lindqvist,Bo
    """,
    "banner look-up page": """
        Select,CRN,Subj,Crse,Sec,Cmp,Cred,Title,Days,Time,Cap,Act,Rem,WL Cap,WL Act,XL Cap,XL Act,Instructor,Date (MM/DD),Location,Attribute
        C,10001,BIO,101,01,M,4.000,Life,MW,09:00 am-09:50 am,25,18,7,5,0,0,0,Ada  Okafor (P),09/02-12/13,SCI 027,Lab Science
        ,,,,,,,,F,02:00 pm-03:50 pm,,,,,,,,Ada  Okafor (P),09/02-12/13,SCI 110,
        SR,10002,HIS,210,01,M,3.000,Rome,TR,12:30 pm-01:45 pm,40,31,9,5,0,0,0,Bo Lindqvist (P),09/02-12/13,OLD 5,
        SR,10003,HIS,499,01,M,3.000,Thesis,TBA,TBA,5,1,4,0,0,0,0,TBA,09/02-12/13,TBA,
    """,
    "peoplesoft query": """
        Class schedule,4
        Term,Session,Acad Group,Subject,Catalog,Section,Class Nbr,Descr,Component,Class Stat,Enrl Stat,Cap Enrl,Tot Enrl,Wait Cap,Facil ID,Mtg Start,Mtg End,Mon,Tues,Wed,Thurs,Fri,Sat,Sun,Start Date,End Date,Name,Mode
        2308,1,AS,BIO, 101,01,4411,Life,LEC,A,O,25,18,5,SCI027,9:00:00 AM,9:50:00 AM,Y,N,Y,N,N,N,N,9/2/2030,12/13/2030,"Okafor,Ada",P
        2308,1,AS,BIO, 101,01,4411,Life,LEC,A,O,25,18,5,SCI110,2:00:00 PM,3:50:00 PM,N,N,N,N,Y,N,N,9/2/2030,12/13/2030,"Okafor,Ada",P
        2308,1,AS,HIS, 210,01,4412,Rome,LEC,A,C,40,31,5,OLD5,12:30:00 PM,1:45:00 PM,N,Y,N,Y,N,N,N,9/2/2030,12/13/2030,"Lindqvist,Bo",P
        2308,1,AS,HIS, 499,01,4413,Thesis,IND,A,O,5,1,0,,12:00:00 AM,12:00:00 AM,N,N,N,N,N,N,N,9/2/2030,12/13/2030,,P
        2308,1,AS,HIS, 300,01,4414,Gone,LEC,X,C,30,0,0,OLD5,9:00:00 AM,9:50:00 AM,Y,N,Y,N,N,N,N,9/2/2030,12/13/2030,"Lindqvist,Bo",P
    """,
    "peoplesoft class search": '''
        Course,Class,Section,Days & Times,Room,Instructor,Meeting Dates,Enrolled/Capacity
        BIO 101 - Life,4411,01-LEC Regular,"MoWe 9:00AM - 9:50AM
        Fr 2:00PM - 3:50PM","SCI 027
        SCI 110","Ada Okafor
        Ada Okafor","09/02/2030 - 12/13/2030
        09/02/2030 - 12/13/2030",18/25
        HIS 210 - Rome,4412,01-LEC Regular,TuTh 12:30PM - 1:45PM,OLD 5,Bo Lindqvist,09/02/2030 - 12/13/2030,31/40
        HIS 499 - Thesis,4413,01-IND Regular,TBA,TBA,To be Announced,09/02/2030 - 12/13/2030,1/5
    ''',
    "workday": '''
        Find Course Sections
        Academic Period,2030 Fall Semester

        Course Section,Section Status,Instructional Format,Delivery Mode,Meeting Patterns,Locations,Instructors,Enrollment Count,Section Capacity,Start Date,End Date
        BIO 101-01 - Life,Open,Lecture,In-Person,"M-W | 9:00 AM - 9:50 AM; F | 2:00 PM - 3:50 PM","SCI 027; SCI 110",Ada Okafor,18,25,2030-09-02,2030-12-13
        HIS 210-01 - Rome,Closed,Lecture,In-Person,T-R | 12:30 PM - 1:45 PM,OLD 5,Bo Lindqvist,31,40,2030-09-02,2030-12-13
        HIS 499-01 - Thesis,Open,Independent Study,In-Person,,,,1,5,2030-09-02,2030-12-13
        HIS 300-01 - Gone,Canceled,Lecture,In-Person,M-W | 9:00 AM - 9:50 AM,OLD 5,,0,30,2030-09-02,2030-12-13
    ''',
    "workday with everything in the pattern": '''
        Course Listing,Section,Meeting Patterns,Instructor,Enrolled/Capacity
        BIO 101 - Life,BIO 101-01 - Life,"2030-09-02 - 2030-12-13 | Mon Wed | 9:00 a.m. - 9:50 a.m. | SCI-Floor 0-Room 027

        2030-09-02 - 2030-12-13 | Fri | 2:00 p.m. - 3:50 p.m. | SCI-Floor 1-Room 110",Ada Okafor,18/25
        HIS 210 - Rome,HIS 210-01 - Rome,2030-09-02 - 2030-12-13 | Tue Thu | 12:30 p.m. - 1:45 p.m. | OLD-Floor 0-Room 5,Bo Lindqvist,31/40
        HIS 499 - Thesis,HIS 499-01 - Thesis,,,1/5
    ''',
    "colleague": '''
        Term,Status,Section Name and Title,Location,Meeting Information,Faculty,Capacity,Active Students,Credits
        30/FA,Open,BIO-101-01 (4411) Life,Main Campus,"09/02/2030-12/13/2030 Lecture Monday, Wednesday 09:00AM - 09:50AM, SCI, Room 027
        09/02/2030-12/13/2030 Lab Friday 02:00PM - 03:50PM, SCI, Room 110",A. Okafor,25,18,4.00
        30/FA,Open,HIS-210-01 (4412) Rome,Main Campus,"09/02/2030-12/13/2030 Lecture Tuesday, Thursday 12:30PM - 01:45PM, OLD, Room 5",B. Lindqvist,40,31,3.00
        30/FA,Open,HIS-499-01 (4413) Thesis,Main Campus,"09/02/2030-12/13/2030 Independent Study Days to be Announced, Times to be Announced, Room to be Announced",To be Announced,5,1,3.00
    ''',
    "numbered columns": """
        Dept;Course No.;Sect;Teacher;Max;Reg;Days 1;Begin 1;End 1;Room 1;Days 2;Begin 2;End 2;Room 2;From;To
        BIO;101;01;Okafor;25;18;M W;900;950;027 SCI;F;1400;1550;110 SCI;02.09.2030;13.12.2030
        HIS;210;01;Lindqvist;40;31;TTH;1230;1345;5 OLD;;;;;02.09.2030;13.12.2030
        HIS;499;01;STAFF;5;1;ARR;;;;;;;;02.09.2030;13.12.2030
    """,
    "repeated headings and a bare clock": """
        Class,Professor,Limit,Enrolled,Days,Time,Room,Days,Time,Room,Dates
        BIO 101.01,Ada Okafor,25,18,Mon/Wed,9:00-9:50,SCI-027,Fri,2:00-3:50,SCI-110,"Sep 2, 2030 to Dec 13, 2030"
        HIS 210.01,Bo Lindqvist,40,31,Tue/Thu,12:30-1:45,OLD-5,,,,"Sep 2, 2030 to Dec 13, 2030"
        HIS 499.01,TBD,5,1,,,,,,,"Sep 2, 2030 to Dec 13, 2030"
    """,
    "a length in place of an end": """
        subjectcode,coursenumber,sectionnumber,facultyname,maxenrollment,currentenrollment,meetingdays,starttime,duration,buildingname,roomnumber,startdate,enddate
        BIO,101,01,Ada Okafor,25,18,MW,09:00,50,SCI,027,20300902,20301213
        BIO,101,01,Ada Okafor,25,18,F,14:00,110,SCI,110,20300902,20301213
        HIS,210,01,Bo Lindqvist,40,31,TR,12:30,75,OLD,5,20300902,20301213
        HIS,499,01,,5,1,,,,,,20300902,20301213
    """,
    "unknown headings with telling values": """
        Offering,Who teaches,Places,Registered,Pattern of week,Slot,Held at,Runs
        BIO-101-01,"Okafor, Ada",25,18,MW,09:00-09:50,SCI 027,2030-09-02 - 2030-12-13
        BIO-101-01,"Okafor, Ada",25,18,F,14:00-15:50,SCI 110,2030-09-02 - 2030-12-13
        HIS-210-01,"Lindqvist, Bo",40,31,TR,12:30-13:45,OLD 5,2030-09-02 - 2030-12-13
        HIS-499-01,,5,1,,,,2030-09-02 - 2030-12-13
    """,
}  # fmt: skip


@pytest.mark.parametrize("case", [str, str.upper])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_export_loads_with_no_mapping(tmp_path, layout, case):
    term = read(tmp_path, schedule=case(LAYOUTS[layout])).term

    found = {
        (key.course.replace("-", " "), key.section, key.meeting): (meeting.time, meeting.room)
        for key, meeting in term.meetings.items()
    }
    assert found == {
        ("BIO 101", "01", 1): (at("MW 09:00-09:50"), RoomKey("SCI", "027")),
        ("BIO 101", "01", 2): (at("F 14:00-15:50"), RoomKey("SCI", "110")),
        ("HIS 210", "01", 1): (at("TR 12:30-13:45"), RoomKey("OLD", "5")),
        ("HIS 499", "01", 1): (None, None),
    }
    seats = [(section.enrolled, section.limit) for _, section in sorted(term.sections.items())]
    assert seats == [(18, 25), (31, 40), (1, 5)]
    teaching = [" ".join(meeting.professors).lower() for _, meeting in sorted(term.meetings.items())]
    assert ["okafor" in names for names in teaching] == [True, True, False, False]
    assert len(term.professors) == 2, outline(term)
    assert (term.start_date, term.end_date) == (date(2030, 9, 2), date(2030, 12, 13))
    assert set(term.departments) == {"BIO", "HIS"}
