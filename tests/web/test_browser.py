"""Each page in Chromium."""

import os
import shutil
from urllib.parse import quote

import pytest
from playwright.sync_api import Error, expect, sync_playwright

PAGES = [
    *("", "search?q=die", "frequencies?q=die&at=match[-1]", "distribution?q=die&by=text_id", "collocates?q=die"),
    *(f"hit?start=60&view={view}" for view in ("brackets", "tree", "table")),
    *("profile", "profile?lemma=sein", "profile?lemma=Jahr", "search?lemma=sein&relation=verb-frames"),
    *("trees", "trees?q=1>2", "parse?text=Der Hund des Nachbarn bellt.", "help", "search?q=[pos"),
]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(
                executable_path=shutil.which("chromium") or shutil.which("chromium-browser")
            )
        except Error:
            if os.environ.get("XMLCORPUS_NEEDS_BROWSER"):
                raise
            pytest.skip("Chromium is neither on PATH nor installed by `playwright install chromium`")
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser, server):
    """It fails the test if a script fails, or if anything is asked of another server."""
    assert server.get("/api/corpus").status_code == 200
    expect.set_options(timeout=30_000)
    context, faults = browser.new_context(base_url=str(server.base_url)), []
    page = context.new_page()
    page.on("pageerror", faults.append)
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.on("request", lambda request: request.url.startswith(str(server.base_url)) or faults.append(request.url))
    yield page
    context.close()
    assert not faults


def hits(page):
    return int(page.locator("#hits").inner_text().replace(",", ""))


def test_search_page_and_sort(page):
    page.goto("/")
    page.get_by_label("Lemma", exact=True).check()
    page.get_by_label("Query").fill("der")
    page.get_by_role("button", name="Search").click()
    expect(page.locator("tr.line")).to_have_count(50)
    total = hits(page)
    page.get_by_role("link", name="Last", exact=True).click()
    expect(page.locator("tr.line")).to_have_count((total - 1) % 50 + 1)
    page.get_by_role("link", name="Match", exact=True).click()
    expect(page.locator("td.match").first).to_have_text("Das")
    lines = page.locator("tbody").inner_text()
    page.goto(page.url)
    assert page.locator("tbody").inner_text() == lines


def test_an_example_runs_and_metadata_restrict_it(page, api):
    page.goto("/")
    page.get_by_role("link", name="np_agr").click()
    query, total = page.get_by_label("Query").input_value(), hits(page)
    page.get_by_text("Restrict by metadata").click()
    page.locator(".restriction").get_by_label("text_id").select_option("text_id=sachtext")
    page.get_by_role("button", name="Apply").click()
    expect(page.locator(".filter")).to_contain_text("sachtext")
    assert 0 < hits(page) == api("search", q=query, meta="text_id=sachtext")["hits"] < total
    page.locator(".filter").click()
    expect(page.locator("#hits")).to_have_text(str(total))


def test_a_restriction_keeps_the_filters(page, api):
    page.goto("/search?q=[]&keep=pos=NN")
    page.get_by_text("Restrict by metadata").click()
    page.locator(".restriction").get_by_label("text_id").select_option("text_id=brief")
    page.get_by_role("button", name="Apply").click()
    expect(page.locator(".filter")).to_have_count(2)
    assert hits(page) == api("search", q='[pos="NN"]', meta="text_id=brief")["hits"]


def test_an_error_is_shown_at_its_column(page):
    page.goto("/")
    page.get_by_label("Query").fill('[pos="ART"] [lema="Haus"]')
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Column 14")
    assert page.locator(".problem pre").inner_text().splitlines()[1] == " " * 13 + "^"
    page.wait_for_load_state()
    assert page.get_by_label("Query").evaluate("box => box.selectionStart") == 13


def test_a_hit_opens_by_keyboard_in_three_views(page):
    page.goto("/search?q=die")
    page.keyboard.press("/")
    page.keyboard.type('<<np_agr* matches "Gen:.*">>')
    with page.expect_navigation():
        page.keyboard.press("Enter")
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.locator("a.open:focus").count():
            break
    page.keyboard.press("Enter")
    detail = page.locator(".detail")
    expect(detail.locator(".brackets .np .label", has_text="Gen").first).to_be_visible()
    for view, shown in (("Tree", "svg .node.marked"), ("Table", "table.phrases td:text-is('Gen')")):
        detail.get_by_role("link", name=view).press("Enter")
        expect(detail.locator(shown).first).to_be_visible()
    narrow = detail.locator(".context").inner_text()
    detail.get_by_role("link", name="Wider context").press("Enter")
    expect(detail.get_by_role("link", name="Less context")).to_be_visible()
    assert narrow.strip() in (wide := detail.locator(".context").inner_text()) and len(wide) > len(narrow)
    page.keyboard.press("Escape")
    expect(detail).to_have_count(0)


@pytest.mark.parametrize("view", ["Frequencies", "Distribution", "Collocates"])
def test_a_count_of_the_statistics_opens_its_lines(page, view):
    page.goto("/search?q=" + quote('[pos="ADJA"]'))
    page.get_by_role("link", name=view).click()
    if view == "Distribution":
        expect(page.locator(".chart rect").first).to_be_visible()
    count = page.locator("a.count").first
    expected = int(count.inner_text())
    count.click()
    expect(page.locator("tr.line")).to_have_count(min(expected, 50))
    assert hits(page) == expected


def test_download(page):
    page.goto("/search?q=die")
    with page.expect_download() as download:
        page.get_by_role("link", name="TSV").click()
    assert len(download.value.path().read_text("utf-8").splitlines()) == hits(page) + 1


def test_from_a_count_in_a_profile_to_its_lines(page):
    page.goto("/profile")
    page.get_by_label("Lemma").fill("finden")
    page.keyboard.press("Enter")
    entry = page.locator("#verb-frames .entry").first
    assert entry.locator("h3").inner_text().split() == ["subj", "acc"]
    expected, example = int(entry.locator(".tally .count").inner_text()), entry.locator("mark.acc").inner_text()
    entry.locator(".tally .count").click()
    expect(page.locator("tr.line")).to_have_count(expected)
    assert hits(page) == expected > 1
    assert example in page.locator("mark.acc").all_inner_texts()
    assert all(line.locator("mark.head").count() for line in page.locator("tr.line").all())


def test_tree_search_and_a_query_from_picked_nodes(page):
    page.goto("/trees")
    page.get_by_role("link", name="cat(1)=VP & cat(2)=VAFIN").click()
    expect(page.locator("svg .marked")).to_have_count(2)
    page.get_by_role("button", name="Make a query from this tree").click()
    for label in ("VP", "NP"):
        page.locator(".phrase", has_text=label).click()
    page.locator(".word", has_text="Ida").press("Enter")
    with page.expect_navigation():
        page.get_by_role("button", name="Search for this").click()
    assert "1>2" in page.get_by_label("Tree query").input_value()
    assert (hits(page), page.locator("svg .marked").count()) == (1, 3)


def test_try_a_sentence(page):
    page.goto("/parse")
    page.get_by_label("German text").fill("Wir warten auf den Zug.")
    page.get_by_role("button", name="Analyse").click()
    expect(page.locator(".brackets .pp > .label")).to_contain_text("auf:Zug")
    page.get_by_role("link", name="prepositional-phrase").click()
    expect(page.locator("#rule-prepositional-phrase pre")).to_be_visible()


def test_help_lists_the_api(page):
    page.goto("/help")
    page.get_by_text("GET /api/collocates").click()
    expect(page.get_by_text("min_near")).to_be_visible()


def test_every_page_fits_a_narrow_window_and_labels_its_fields(page):
    page.set_viewport_size({"width": 360, "height": 700})
    unlabelled = """[...document.querySelectorAll("input:not([type=hidden]), select, textarea")]
        .filter(field => !field.labels.length && !field.ariaLabel).length"""
    for address in PAGES:
        page.goto("/" + address)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, address
        assert (page.evaluate(unlabelled), page.locator("h1").count()) == (0, 1), address
        if address.startswith("collocates"):
            assert page.locator("tbody th").first.bounding_box()["width"] > 120
