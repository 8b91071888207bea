"""What the tests of bpm-report's page share. conftest.py opens the page."""

PHONE = {"width": 390, "height": 800}


def table_lines(page, selector):
    """The words of each cell that has any, for each of the rows."""
    cells = page.locator(selector).evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.innerText))")
    return [[" ".join(cell.split()) for cell in row if cell.strip()] for row in cells]
