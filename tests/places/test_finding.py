"""Towns, regions and countries from words."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.places.countries import country_code
from core.places.distance import kilometres
from core.places.gazetteer import country
from core.places.lists import places_of
from core.places.statement import Clues
from core.places.typed import place_of, sense_of


def found(**cells):
    return places_of({0: Clues(**cells)}).get(0)


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("München", "Munich"),
        ("Muenchen", "Munich"),
        ("深圳", "Shenzhen"),
        ("Bangalore", "Bengaluru"),
        ("Portland", "Portland, Oregon"),
        ("Dong Guan City, Guangdong", "Dongguan"),
        ("Veldhoven, Nederland", "Veldhoven"),
        ("Hong Kong, China", "Hong Kong"),
        ("Singapore", "Singapore"),
        ("12 Main St, Kansas City 64105", "Kansas City, Missouri"),
        ("Thành phố Hồ Chí Minh", "Ho Chi Minh City"),
        # The state decides, however it is written.
        ("Birmingham, AL", "Birmingham, Alabama"),
        ("Birmingham (AL)", "Birmingham, Alabama"),
        ("Athens GA", "Athens, Georgia, United States"),
        ("Paris, TX", "Paris, Texas"),
        ("London, ON", "London, Ontario"),
        ("Perth WA", "Perth, Western Australia"),
        ("San Jose, Calif.", "San Jose, California"),
        ("Monterrey, N.L.", "Monterrey, Nuevo León"),
        ("Suzhou, Anhui", "Suzhou, Anhui"),
        ("Rochester, New York", "Rochester, New York"),
        ("Wexford, PA", "Wexford, Pennsylvania"),
        # Codes and names that are both a state's and a country's.
        ("Wilmington, DE", "Wilmington, Delaware"),
        ("Berlin, DE", "Berlin, Germany"),
        ("Toronto, CA", "Toronto, Ontario"),
        ("Atlanta, Georgia", "Atlanta, Georgia, United States"),
        ("Tbilisi, Georgia", "Tbilisi, Georgia"),
        # Qualifiers.
        ("Frankfurt (Oder)", "Frankfurt (Oder)"),
        ("Frankfurt an der Oder", "Frankfurt (Oder)"),
        ("Frankfurt a. M.", "Frankfurt am Main"),
        ("Freiburg (Elbe), Germany", "Freiburg (Elbe)"),
        ("Freiburg i. Br., DE", "Freiburg, Baden"),
        ("Neustadt/Weinstr., Deutschland", "Neustadt an der Weinstraße"),
        ("Halle (Westf.), Germany", "Halle, Nordrhein-Westfalen"),
        ("Rothenburg o.d.T., DE", "Rothenburg ob der Tauber"),
        ("Valence (82), France", "Valence, Occitanie"),
        ("15230 Frankfurt", "Frankfurt (Oder)"),
        # Addresses without commas or a country. A street's name is no town.
        ("Werkstrasse 4 34117 Kassel", "Kassel"),
        ("12 Paris Road Dayton OH 45402", "Dayton, Ohio"),
        ("12 Rue de Paris 69003 Lyon", "Lyon"),
        ("Via Roma 4 24050 Grassobbio (BG)", "Grassobbio"),
        ("Ul. Polna 2 61-001 Poznan", "Poznań"),
        ("1 High St Birmingham B1 1AA", "Birmingham, England"),
        ("Av. Paulista 100, Campinas - SP", "Campinas"),
        ("广东省东莞市长安镇振安路12号", "Dongguan"),
        ("〒471-8571 愛知県豊田市", "Toyota"),
        ("경기도 수원시 영통구 삼성로 129", "Suwon"),
        ("48.78, 9.18", "48.78, 9.18"),
    ],
)
def test_text_that_is_clear_is_placed_without_a_mark(text, label):
    place = place_of(text)
    assert (place.label[: len(label)], place.doubt) == (label, "")


@pytest.mark.parametrize(
    ("cells", "label", "doubt"),
    [
        ({"city": "Chicago", "state": "TX", "country": "US"}, "Centre of Texas", "no “Chicago” is known there"),
        ({"city": "Chicago", "state": "TX", "postcode": "60601", "country": "US"}, "Chicago", "it is not in Texas"),
        ({"city": "Frankfurt (Oder)", "postcode": "60311", "country": "DE"}, "Frankfurt (Oder)", "postcode 60311"),
        ({"city": "Freiburg (Xyz)", "country": "DE"}, "Freiburg", "not understood"),
        ({"city": "Munich", "country": "France"}, "Centre of France", "“Munich” was not found"),
        ({"address": "5 Main Road, Busan, Korea", "country": "US"}, "Busan", "the country column says United States"),
        ({"city": "Ulm", "address": "Hafenweg 2, Kiel", "country": "DE"}, "Ulm", "the address names Kiel"),
        ({"city": "Springfield", "country": "USA"}, "Springfield", "places fit equally well"),
        ({"city": "Valencia"}, "Valencia", "no country is given"),
        ({"city": "Stutgart", "country": "DE"}, "Stuttgart", "spelled differently"),
        ({"city": "Industriegebiet Nord", "country": "DE"}, "Centre of Germany", "was not found"),
        ({"city": "Binh Duong", "country": "Vietnam"}, "Centre of Binh Duong", "no town"),
        ({"city": "Ohio"}, "Centre of Ohio", "no town"),
        ({"state": "TX", "country": "US"}, "Centre of Texas", "no town"),
        ({"country": "Mexico"}, "Centre of Mexico", "no town is given"),
    ],
)
def test_a_conflict_or_a_guess_is_marked_with_its_cause(cells, label, doubt):
    place = found(**cells)
    assert place.label.startswith(label)
    assert doubt in place.doubt


OWN_SCRIPTS = {
    "Moscow": "Москва",
    "Saint Petersburg": "г. Санкт-Петербург",
    "Ufa": "Уфа, Россия",
    "Yekaterinburg": "620014, Свердловская обл., г. Екатеринбург, ул. Московская, д. 5",
    "Kharkiv": "Харків",
    "Plovdiv": "гр. Пловдив",
    "Shanghai": "Шанхай, Китай",
    "Thessaloníki": "ΘΕΣΣΑΛΟΝΙΚΗ",
    "Alexandria": "الاسكندرية، مصر",
    "Jeddah": "جده",
    "Isfahan": "اصفهان",
    "Haifa": "חיפה",
    "Bangkok": "กรุงเทพมหานคร",
    "Chiang Mai": "เชียงใหม่",
    "Pune": "पुणे",
    "Dhaka": "ঢাকা",
    "Tbilisi": "თბილისი",
    "Yerevan": "Երևան",
    "Kaohsiung": "高雄市",
    "Nagoya": "名古屋",
    "Busan": "부산",
}


@pytest.mark.parametrize(("town", "text"), OWN_SCRIPTS.items())
def test_a_large_town_is_found_in_its_own_script(town, text):
    place = place_of(text)
    assert (place.label.partition(",")[0], place.doubt) == (town, "")


def test_countries_are_known_abbreviated_and_in_their_own_script():
    names = {"Czech Rep.": "CZ", "Dominican Rep.": "DO", "Russian Fed.": "RU", "Ελλάδα": "GR", "ไทย": "TH"}
    assert {name: country_code(name) for name in names} == names


def test_a_postcode_decides_even_after_excel_dropped_its_zero():
    assert found(city="Springfield", postcode="1103", country="US").label.startswith("Springfield, Massachusetts")
    alone = found(postcode="45402-1234", country="US")
    assert (kilometres(alone.point, (39.76, -84.19)) < 30, alone.doubt) == (True, "")


def test_a_row_without_a_country_leans_on_the_others_and_says_so():
    towns = ["Dayton", "Tulsa", "Omaha", "Akron", "Birmingham"]
    last = places_of({town: Clues(city=town) for town in towns})["Birmingham"]
    assert last.country == "US"
    assert "could be Birmingham, England" in last.doubt


def test_a_small_town_is_looked_for_in_the_country_of_the_others():
    found = places_of({town: Clues(city=town) for town in ["Stuttgart", "Kassel", "Ulm", "Schiltach"]})["Schiltach"]
    assert (found.country, found.doubt) == ("DE", "no country is given")


def test_a_qualifier_in_the_state_s_cell():
    assert found(city="Neustadt", state="Holstein", country="DE").label.startswith("Neustadt in Holstein")


@pytest.mark.parametrize("text", ["", "xqzzy", "Acme Pharma Ltd", "95, 200", "Industriegebiet"])
def test_text_that_names_no_place(text):
    assert place_of(text) is None


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("DE", "Germany|Deutschland|Allemagne|Alemania|Alemanha|Germania|Duitsland|Niemcy|Almanya|德国|ドイツ|독일"),
        ("US", "USA|Vereinigte Staaten|États-Unis|EE. UU.|EUA|Stati Uniti|Verenigde Staten|ABD|美国|米国|미국"),
        ("KR", "Korea|Südkorea|Corée du Sud|Corea del Sur|Zuid-Korea|Korea Południowa|Güney Kore|韩国|韓国|대한민국"),
    ],
)
def test_countries_are_known_in_twelve_languages(code, names):
    assert {country_code(name) for name in names.split("|")} == {code}


@pytest.mark.parametrize(
    ("names", "page"), [("Plzeň;Přerov;Třebíč", "cp1250"), ("Győr", "cp1250"), ("Eskişehir;Muğla", "cp1254")]
)
def test_towns_make_most_sense_in_their_own_code_page(names, page):
    pages = ("cp1250", "cp1252", "cp1254")
    sense = {each: sense_of(names.encode(page).decode(each, "replace").split(";")) for each in pages}
    assert [each for each in pages if sense[each] == max(sense.values())] == [page]


WORDS = ["Paris", "TX", "St", "de", "am", "Road", "rue", "市", "广东", "15230", "B1 1AA", "(", ",", "-", "Georgia", "٣"]
TEXTS = st.text(max_size=20) | st.lists(st.sampled_from(WORDS), max_size=6).map(" ".join)


@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(st.builds(Clues, TEXTS, TEXTS, TEXTS, TEXTS, st.sampled_from(["", "US", "DE", "GB", "CN", "AQ", "Atlantis"])))
def test_any_text_gives_a_place_on_the_globe_or_none(clues):
    for place in filter(None, [places_of({0: clues}).get(0), place_of(clues.address)]):
        assert abs(place.point[0]) <= 90
        assert abs(place.point[1]) <= 180
    assert 0 <= sense_of([clues.city, clues.address]) <= 1


TOWNS = [town.name for start in ("ce", "ne", "sp", "wa") for _, town in country("US").towns_from(start)]


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 10**6), st.sampled_from(["AL", "IN", "LA", "ME", "OH", "OR", "PA", "TX", "WA"]), st.booleans())
def test_an_unmarked_town_is_never_outside_the_stated_state(number, state, in_one_cell):
    known = country("US")
    name = TOWNS[number % len(TOWNS)]
    place = found(city=f"{name}, {state}", country="US") if in_one_cell else found(city=name, state=state, country="US")
    assert place.doubt or f"{known.region(known.state_keys[state][0]).name}, United States" in place.label
