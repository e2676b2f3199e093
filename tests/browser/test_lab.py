"""The course in real JupyterLab."""

from playwright.sync_api import expect
from refresh import NOTEBOOKS

expect.set_options(timeout=60_000)


def first(cells, tag, containing=""):
    tagged = [tag in c.metadata.get("tags", []) and containing in c.source for c in cells]
    return tagged.index(True)


def test_run_a_notebook_move_a_slider_and_see_the_figure_change(lab):
    notebook = lab.open(NOTEBOOKS / "01-why-estimates-are-biased.ipynb")
    cells = notebook.cells()
    widget = first(cells, "widget", "slider(")

    # As first seen, before anything has run.
    expect(notebook.show(widget).locator(".jp-RenderedImage img")).to_be_visible()
    solution = notebook.show(first(cells, "solution"))
    expect(solution.locator(".jp-InputPlaceholder")).to_be_visible()
    expect(solution.locator(".cm-content")).to_be_hidden()
    expect(solution).not_to_contain_text(cells[first(cells, "solution")].source.splitlines()[1])
    formula = next(i for i, c in enumerate(cells) if c.cell_type == "markdown" and "$" in c.source)
    expect(notebook.show(formula).locator("mjx-container").first).to_be_visible()

    notebook.run_all()
    solution = notebook.show(first(cells, "solution"))
    expect(solution.locator(".jp-OutputPlaceholder")).to_be_attached()
    expect(solution.get_by_text("Correct")).to_be_hidden()
    cell = notebook.show(widget)
    image, handle = cell.locator("img.widget-image"), cell.locator(".noUi-handle").first
    expect(cell.locator(".jp-OutputArea img")).to_have_count(1)  # the still has given way
    before = notebook.picture(image)
    at_the_end = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    handle.press("ArrowLeft" if at_the_end else "ArrowRight")
    notebook.wait_for_new_picture(image, before)
    expect(cell.get_by_role("alert")).to_have_count(0)


def test_bootlib_course_opens_the_first_notebook_ready_to_present(course_lab):
    notebook = course_lab.visit("")
    assert course_lab.folder.name == "my course é"
    expect(notebook.page.locator(".jp-Notebook h1")).to_contain_text("Start here")
    notebook.page.get_by_role("button", name="Present").click()
    expect(notebook.page.locator(".bootlib-footer")).to_contain_text("1 / ")
