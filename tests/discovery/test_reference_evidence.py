"""Tables of a few rows, in which the same small numbers are everywhere."""

import csv
import io
import re

import pytest

from gkg_mcp.discovery.draft_graph_file import draft_graph
from gkg_mcp.discovery.table_metadata import ForeignKey, Table
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import literal, quote
from gkg_mcp.importers.files.draft_graph_file import discover_files
from tests.discovery.made_up import references_in

# A table is `name: header row row…`. Then come the references, with `?` before a doubtful one.
CASES = {
    "a key named unlike its table": (
        """People: playerID,name ola01,Ola pim01,Pim quy01,Quy
        AwardsPlayers: playerID,awardID,yearID ola01,Cup,2001 ola01,Cup,2002 pim01,Vase,2001
        Salaries: yearID,playerID,salary 2001,ola01,10 2002,ola01,11 2001,pim01,12 2002,quy01,13""",
        "AwardsPlayers.playerID>People Salaries.playerID>People",
    ),
    "a role in a table that has an email address but holds no people": (
        "orders: id,customer_id,email 1,2,a@x.io 2,3,b@x.io 3,1,c@x.io 4,2,a@x.io",
        "",
    ),
    "keys of initials, and junctions whose ends are unique": (
        """author: aid,name,oid 1,a,2 2,b,2 3,c,1
        organization: name,oid x,1 y,2 z,3
        paper: title,pid p,1 q,2 r,3
        topic: tid,word 1,u 2,v 3,w
        writes: aid,pid 1,2 2,3 3,1
        paper_topic: pid,tid 1,3 2,1 3,2""",
        "author.oid>organization writes.aid>author writes.pid>paper "
        "paper_topic.pid>paper paper_topic.tid>topic",
    ),
    "prefixed names, with and without breaks": (
        """sbCustomer: sbCustId,sbCustName,sbCustCity 1,a,x 2,b,x 3,c,y
        sbticker: sbtickerid,sbtickername,sbtickertype 1,p,s 2,q,s 3,r,s
        sbTransaction: sbTxId,sbTxCustId,sbTxShares 1,2,1 2,2,3 3,1,2
        sbdailyprice: sbdptickerid,sbdpopen,sbdpclose 1,2,3 1,3,1 2,1,2""",
        "sbTransaction.sbTxCustId>sbCustomer sbdailyprice.sbdptickerid>sbticker",
    ),
    "a table that adds to another draws none of its references": (
        """person_0_0: id,name 100,a 107,b 114,c 121,d 128,e
        school_0_0: id,name 900,x 950,y
        person_knows_person_0_0: Person.id,Person.id_2 100,107 100,114 107,121
        person_studyAt_school_0_0: Person.id,School.id 100,900 107,900 114,950 121,950""",
        "person_knows_person_0_0.Person.id>person_0_0 "
        "person_knows_person_0_0.Person.id_2>person_0_0 "
        "person_studyAt_school_0_0.Person.id>person_0_0 "
        "person_studyAt_school_0_0.School.id>school_0_0",
    ),
    "a table's own key, its own code and an empty column": (
        """courses: course_id,title 1,a 2,b 3,c 4,d
        student_enrolment_courses: student_course_id,mark 1,x 2,y 4,z 76,x
        students: student_id,email 1,a 2,b 3,c
        faculty: teacher_id,room,desk 1,r,u 2,s,v 3,t,w
        stops: stop_id,stop_code,stop_number,course_id 1,,2, 2,,1,""",
        "?stops.course_id>courses",
    ),
    "a shared column that is unique in one table": (
        """people: Person,Region Ola,North Pim,South
        orders: Row_ID,Order_ID,Region 1,A-1,North 2,A-1,North 3,A-2,South 4,A-3,South
        returns: Returned,Order_ID Yes,A-1 Yes,A-1 Yes,A-3""",
        "orders.Region>people",
    ),
    "a shared column that only describes": (
        """suppliers: id,name,city 1,a,Oslo 2,b,Rome
        customers: id,name,city 1,a,Oslo 2,b,Rome 3,c,Oslo""",
        "",
    ),
    "shared columns that are unique together": (
        """sections: course,term,room art,fall,x art,spring,x law,fall,y
        grades: pupil,course,term,mark a,art,fall,A b,art,fall,B a,law,fall,A""",
        "grades.course+term>sections",
    ),
    "a role that two tables fit, and one that only one suits": (
        """employees: id,name 1,a 2,b 3,c
        customers: id,name 1,d 2,e 3,f
        branches: id,town,manager_id,contact_id 1,x,2,1 2,y,3,1""",
        "branches.manager_id>employees ?branches.contact_id>employees",
    ),
    "names that only sound like another table": (
        """customers: customer_id,email,customer_number 1,a,2 2,b,3 3,c,1
        customer_orders: order_id,note 1,x 2,y 3,z
        products: product_id,supplier_id,name 1,2,p 2,2,q""",
        "?products.supplier_id>customers",
    ),
    "a type that is not that table's": (
        """room_types: id,name 1,a 2,b 3,c
        rooms: id,type_id 1,1 2,1 3,2
        payments: id,payment_type_id 1,1 2,2 3,2""",
        "rooms.type_id>room_types ?payments.payment_type_id>room_types",
    ),
    "a count that sounds like a role, and a flag that sounds like a table": (
        """drivers: id,name 1,a 2,b 3,c
        teams: id,name 1,x 2,y
        cars: id,make,spoiler,works_team 1,p,3,0 2,q,2,1 3,r,3,1""",
        "?cars.spoiler>drivers",
    ),
    "a measure that has a table of its own, and one that has a log": (
        """priorities: id,name 1,low 2,high 3,now
        ratings: id,rating,note 1,3,a 2,3,b 3,1,c
        tickets: id,title,priority,rating 1,p,1,3 2,q,3,2 3,r,3,3""",
        "tickets.priority>priorities",
    ),
    "citations": (
        """authors: id,name 1,a 2,b 3,c
        patents: id,title 1,p 2,q 3,r
        citations: citing,cited 2,1 3,1 3,2""",
        "citations.citing>patents citations.cited>patents",
    ),
    "an id in another system that is mostly the row's own": (
        "shops: shop_id,name,legacy_id ab1,a,ab1 cd2,b,cd2 ef3,c,ef3 gh4,d,gh4",
        "",
    ),
    "a serial number before the key, and names copied beside ids": (
        """clubs: key_id,club_id,club_name 1,C-1,Ajax 2,C-2,Brann 3,C-3,Celtic
        fines: key_id,club_id,club_name 1,C-1,Ajax 2,C-1,Ajax 3,C-2,Brann 4,C-3,Celtic""",
        "fines.club_id>clubs",
    ),
    "a key of several columns, spelled otherwise or with a role": (
        """crews: yearID,crewID,name 2001,AA,a 2001,BB,b 2002,AA,c 2002,BB,d
        finals: yearID,crewIDwinner,crewIDloser,lake 2001,AA,BB,x 2002,BB,AA,x 2002,BB,AA,y
        grants: year.key,crew.key,sum 2001,AA,5 2001,AA,6 2002,BB,5""",
        "finals.yearID+crewIDwinner>crews finals.yearID+crewIDloser>crews "
        "grants.year.key+crew.key>crews",
    ),
    "two tables of facts about the same things": (
        """pupils: pupil_id,name 1,a 2,b
        sprints: pupil_id,heat,club,lane,wind 1,A,x,1,2 1,B,x,1,2 2,A,y,1,2
        jumps: pupil_id,heat,club,lane,wind 1,A,x,3,2 1,A,x,4,2 2,A,y,3,2""",
        "sprints.pupil_id>pupils jumps.pupil_id>pupils ?jumps.pupil_id+heat>sprints",
    ),
    "type codes that the data does not explain": (
        """users: id,name 1,a 2,b 3,c
        shops: id,name 1,x 2,y 3,z
        transfers: id,receiver_id,receiver_type 1,2,0 2,2,1 3,1,1""",
        "?transfers.receiver_id>users ?transfers.receiver_id>shops",
    ),
}


def table(line, **declared):
    name, text = line.strip().split(": ")
    header, *rows = csv.reader(io.StringIO(text.replace(" ", "\n")))
    columns = {
        column: "Nullable(Int64)" if all(map(str.isdigit, cells)) else "Nullable(String)"
        for column, *cells in zip(header, *rows, strict=True)
    }
    structure = ", ".join(f"{quote(column)} {kind}" for column, kind in columns.items())
    data = "\n".join(text.split(" ")[1:])
    return Table(name, f"format(CSV, {literal(structure)}, {literal(data)})", columns, **declared)


def drafted(*tables):
    return draft_graph("g", tables, embedded_engine(), lambda _: None)


def discovered(folder, tables):
    for line in tables.splitlines():
        name, text = line.strip().split(": ")
        (folder / f"{name}.csv").write_text(text.replace(" ", "\n") + "\n")
    return discover_files([folder], lambda _: None)


def rows(graph, cypher):
    response = graph.query(cypher, format="raw").response
    return sorted(tuple(row[name] for name in response.column_names) for row in response.rows)


@pytest.mark.parametrize("case", CASES)
def test_names_decide_and_values_veto(case):
    tables, expected = CASES[case]
    draft = drafted(*map(table, tables.splitlines()))
    doubts = re.findall(r"^Doubtful.*?: (\S+) -> (\w+)", "\n".join(draft.notes), re.MULTILINE)
    doubtful = {f"?{source}>{target}" for source, target in doubts}
    assert references_in(draft.text) | doubtful == set(expected.split())


def test_a_reference_that_is_declared_twice_is_one_edge():
    twice = (ForeignKey(("who",), "keepers"), ForeignKey(("who",), "keepers", ("id",)))
    keepers = table("keepers: id,name 1,a 2,b", primary_key=("id",))
    draft = drafted(keepers, table("goats: id,who 1,1 2,1", foreign_keys=twice))
    assert len(draft.edges) == 1


def test_a_table_whose_one_reference_is_part_of_its_other_stays_a_node():
    draft = drafted(
        table("books: book_id,title 1,a 2,b"),
        table("loans: reader_id,book_id,days 7,1,3 7,2,3 8,1,4"),
        table("notes: reader_id,book_id,text 7,1,x 7,1,y 8,1,z"),
    )
    assert "notes.reader_id+book_id>loans" in references_in(draft.text)
    assert "Note" in draft.entities


def test_a_link_is_not_keyed_by_the_end_that_its_few_rows_leave_unique():
    draft = drafted(
        table("pupils: id,name 1,a 2,b"),
        table("courses: id,name 1,x 2,y"),
        table("takes: pupil_id,course_id,mark,room,seat 1,1,A,r,s 2,1,B,r,t"),
    )
    assert draft.entities == ("Pupil", "Course")


def test_a_type_code_goes_to_the_one_table_that_is_left_for_it(tmp_path, load):
    draft = discovered(
        tmp_path,
        """users: id,name 1,amber 2,birch 3,cedar 4,dune
        merchants: id,name 1,Kiosk 2,Bakery 3,Garage
        transfers: id,receiver_id,receiver_type,amount 1,2,0,10 2,2,1,500 3,1,1,40 4,4,0,25""",
    )
    found = rows(load(draft.text), "MATCH (t:Transfer)-->(r) RETURN t.amount, r.name")
    assert found == [(10, "birch"), (25, "dune"), (40, "Kiosk"), (500, "Bakery")]


def test_a_doubtful_edge_is_in_the_summary_and_works_once_uncommented(tmp_path, load):
    draft = discovered(
        tmp_path,
        """room_types: id,name 1,single 2,double 3,suite
        payments: id,payment_type_id,amount 1,2,50 2,2,70""",
    )
    assert not draft.edges
    assert rows(load(draft.text), "MATCH (p:Payment) RETURN count(*)") == [(2,)]
    assert "payments.payment_type_id -> room_types.id" in draft.summary
    uncommented = re.sub(r"(?m)^    # (?=- |  )", "    ", draft.text)
    found = rows(load(uncommented), "MATCH (p:Payment)-->(t) RETURN p.amount, t.name")
    assert found == [(50, "double"), (70, "double")]


def test_rows_are_reached_by_their_key_and_by_another_unique_column(tmp_path, load):
    draft = discovered(
        tmp_path,
        """airports: id,iata,name 1,OSL,Oslo 2,FCO,Rome 3,,Strip
        runways: id,airport_id,metres 1,1,3600 2,3,400
        delays: id,airport_iata,minutes 1,FCO,5 2,OSL,7 3,FCO,9""",
    )
    graph = load(draft.text)
    by_key = "MATCH (r:Runway)--(a:Airport) RETURN r.metres, a.name"
    assert rows(graph, by_key) == [(400, "Strip"), (3600, "Oslo")]
    by_code = "MATCH (d:Delay)--(:AirportIata)--(a:Airport) RETURN d.minutes, a.name"
    assert rows(graph, by_code) == [(5, "Rome"), (7, "Oslo"), (9, "Rome")]
