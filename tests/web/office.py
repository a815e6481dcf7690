"""What the tests of the office's pages share: an export, and following a job through the API."""

import time

from tests.web.college import MARKUP, TERM

EXPORT = f"""\
CRN,Subject,Number,Section,Title,Days,Begin,End,Building,Room,Instructor,Zork
1001,BIO,101,01,Cells {MARKUP},MW,09:00,09:50,SCI,101,Ada Byron,20
1002,BIO,102,01,Plants,MW,09:00,09:50,SCI,101,Bo Chen,25
1003,ART,100,01,Drawing,TR,11:00,11:50,SCI,102,Cy Diaz,30
1004,ART,200,01,Painting,MW,10:00,10:50,SCI,102,Cy Diaz,15
""".encode()
# Repeatable, and over at once.
BRIEF = {"moves": 2000, "workers": 1}


def ask(client, path, **query):
    answer = client.get(f"/api{path}", params={"term": TERM} | query)
    assert answer.is_success, answer.text
    return answer.json()


def send(client, path, **body):
    answer = client.post(f"/api{path}", json=body)
    assert answer.is_success, answer.text
    return answer.json()


def wait_for(client, job, condition=lambda found: found["state"] != "running"):
    for _ in range(3000):
        if condition(found := ask(client, "/job/state", job=job)):
            return found
        assert found["state"] == "running", found
        time.sleep(0.1)
    raise AssertionError(found)
