"""Working an editable table, which is a canvas, by mouse and keyboard."""

from itertools import cycle

from tests.browser import settle, until


def click_cell(page, row, column):
    """Select a cell with the mouse. The canvas does not say how wide its columns are, so the row is searched."""
    canvas = page.locator("[data-testid=stDataFrame] canvas").first
    canvas.scroll_into_view_if_needed()
    across = cycle(range(30, 600, 60))

    def is_selected():  # a table ignores clicks while it is being drawn or scrolled
        box = canvas.bounding_box()
        if box and cell(page, row, column).get_attribute("aria-selected") != "true":
            page.keyboard.press("Escape")
            page.mouse.click(box["x"] + next(across), box["y"] + 50 + 32 * row, delay=30)
        settle(page)
        return cell(page, row, column).get_attribute("aria-selected") == "true"

    until(is_selected)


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
