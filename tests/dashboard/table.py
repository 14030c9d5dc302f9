"""Working an editable table, which is a canvas, by keyboard."""

from tests.browser import settle, until


def go_to_cell(page, row, column):
    canvas = page.locator("[data-testid=stDataFrame] canvas").first
    canvas.scroll_into_view_if_needed()

    def first_cell_is_selected():  # a table ignores clicks while it is being drawn or scrolled
        box = canvas.bounding_box()
        if box and cell(page, 0, 0).get_attribute("aria-selected") != "true":
            page.keyboard.press("Escape")
            page.mouse.click(box["x"] + 30, box["y"] + 50, delay=30)
        settle(page)
        return cell(page, 0, 0).get_attribute("aria-selected") == "true"

    until(first_cell_is_selected)
    for step in range(row):
        page.keyboard.press("ArrowDown")
        _selected(page, step + 1, 0)
    for step in range(column):
        page.keyboard.press("ArrowRight")
        _selected(page, row, step + 1)


def type_cell(page, text):
    """Type over the selected cell and confirm, which moves down a row."""
    page.keyboard.press(text[0])
    editor = page.locator("#portal textarea")
    editor.and_(page.locator(":focus")).wait_for()
    page.keyboard.type(text[1:])
    page.keyboard.press("Enter")
    editor.wait_for(state="detached")
    page.locator("[data-testid=stDataFrame] :focus").wait_for(state="attached")


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+v")


def cell(page, row, column):
    return page.locator(f"[id=glide-cell-{column}-{row}]").first


def _selected(page, row, column):
    cell(page, row, column).and_(page.locator("[aria-selected=true]")).wait_for(state="attached")
