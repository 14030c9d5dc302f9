from datetime import date

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from core.files.tables.dates import DAY_FIRST, MONTH_FIRST, readings
from tests.parts.tables import read, said

JUNE_2 = date(2006, 6, 2).toordinal()


@pytest.mark.parametrize(
    "text",
    [
        *("2006-06-02", "2006-06-02 00:00:00.000", "2006-06-02T14:30:00Z", "2006/6/2", "20060602", "38870"),
        *("2-Jun-06", "02JUN2006", "June 2nd, 2006", "Fri, 2 Jun 2006 9:15 AM", "2. Juni 2006", "2 de junio de 2006"),
        *("2 juin 2006", "2 czerwca 2006", "2 Haziran 2006", "2006年6月2日", "2006. 6. 2.", "2006년 6월 2일"),
    ],
)
def test_a_spelling_that_leaves_no_doubt(text):
    assert readings(text) == {DAY_FIRST: JUNE_2, MONTH_FIRST: JUNE_2}


@pytest.mark.parametrize("text", ["Date Not Captured", "31/02/2024", "9999-12-31", "00.00.0000", "1900-01-01", "12"])
def test_what_is_no_date(text):
    assert not readings(text)


@seed(1)
@settings(max_examples=300, deadline=None, database=None)
@given(st.text() | st.from_regex(r"\d{1,6}[-/. ](\d{1,3}|Mar|dic)[-/. ]\d{1,5}", fullmatch=True))
def test_any_text_gives_days_or_nothing(text):
    assert all(1970 < date.fromordinal(day).year < 2070 for day in readings(text).values())


def orders(*dates):
    return "Order date,Part,Supplier,Quantity,Price\n" + "\n".join(f"{day},P,A,10,1" for day in dates)


def test_day_and_month_are_asked_for_if_nothing_proves_them():
    (question,) = [q for q in read(orders("03/04/2024", "05/06/2024")).log.questions if q.open]
    assert question.key == "dates"
    assert "from 4 Mar 2024 to 6 May 2024" in said(
        read(orders("03/04/2024", "05/06/2024"), dates=MONTH_FIRST).require_parts()
    )


def test_one_date_proves_the_order_of_all_and_that_is_said():
    notes = said(read(orders("03/04/2024", "25/06/2024")).require_parts())
    assert "from 3 Apr 2024 to 25 Jun 2024" in notes
    assert "since the file also has “25/06/2024”" in notes


def test_each_column_follows_its_own_proof():
    table = "Order date,Received date,Part,Supplier,Quantity,Price\n03/04/2024,04/10/2024,P,A,1,1\n"
    study = read(table + "25/06/2024,,P,B,1,1\n,06/25/2024,P,B,1,1").require_parts().study("P")
    assert study.supplier("A").lead_time == 1  # 3 April to 10 April


def test_proof_of_both_orders_is_a_question():
    (question,) = [q for q in read(orders("03/04/2024", "25/06/2024", "06/25/2024")).log.questions if q.open]
    assert "both kinds" in question.text
