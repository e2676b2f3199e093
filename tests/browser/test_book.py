"""The site, built from a small project: it works offline, and each kind of fault fails it."""

import shutil

import book
import book_check
import headless
import nbformat
import pytest
from drafts import code, notebook, picture, printed, text
from playwright.sync_api import expect

import bootlib
from bootlib.course.widgets import WIDGET_VIEW

pytestmark = pytest.mark.usefixtures("npm")
expect.set_options(timeout=60_000)

FORMULAS = r"""## Formulas, at last

See [here](#Formulas,-at-last). So that
$$a
- b = \hat\theta^{**} \tag{4}$$
holds.

| size | bound |
|---|---|
| $|x|$ | $\|y\|$ |

<details><summary>Hint</summary>Try $x^*$ and **think**.</details>
"""
TABLE = "| a |\n|---|\n| $|z|$ |"


def project(root, guide):
    live = picture()
    live.data[WIDGET_VIEW] = {"version_major": 2, "version_minor": 0, "model_id": "0"}
    lesson = notebook(
        text("# 01 · Lesson\n\nOn the platypus. See the [guide](../docs/guide.md#details)."),
        text(FORMULAS),
        code("table", outputs=[nbformat.v4.new_output("display_data", {"text/markdown": TABLE})]),
        code("explore()", "-", "widget", outputs=[live]),
        code("secret = 42", "skip", "solution", outputs=[printed("Well done")]),
    )
    lesson.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    for folder in ("notebooks", "docs"):
        (root / folder).mkdir()
    nbformat.write(lesson, root / "notebooks" / "01-lesson.ipynb")
    (root / "script.py").write_text("print()", encoding="utf-8")
    readme = "# Home\n\n[Start](notebooks/01-lesson.ipynb), [run](script.py), [browse](docs/)"
    (root / "README.md").write_text(readme, encoding="utf-8")
    (root / "docs" / "guide.md").write_text(f"# Guide\n\n## Details\n\n{guide}", encoding="utf-8")
    return root


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = project(tmp_path_factory.mktemp("project é"), "Back [home](../README.md).")
    assert book.build(root) == []
    return root / "build" / "site"


@pytest.fixture
def page(browser, site):
    with headless.offline_page(browser) as (page, refused):
        page.goto((site / "notebooks" / "01-lesson.html").as_uri())
        yield page
    assert not refused


def test_every_page_works_offline(browser, site):
    assert book_check.browse(browser, site) == []


def test_a_lesson_has_formulas_a_still_a_folded_solution_and_a_deck(page):
    expect(page.locator("article mjx-container")).to_have_count(5)
    expect(page.locator("article td")).to_have_count(3)
    expect(page.get_by_alt_text("A teal box")).to_be_visible()
    for hidden in (page.get_by_text("secret"), page.get_by_text("Well done")):
        expect(hidden).to_be_hidden()
    page.get_by_text("Show the solution").click()
    expect(page.get_by_text("Well done")).to_be_visible()
    page.get_by_role("link", name="Slides").click()
    expect(page.locator(".reveal.ready .present h1")).to_have_text("01 · Lesson")


@pytest.mark.parametrize(
    ("word", "target"), [("platypus", "01-lesson.html"), ("bias_correct", "bootlib.bias_correct")]
)
def test_search_finds_prose_and_functions(page, site, word, target):
    page.goto((site / "search.html").as_uri() + f"?q={word}")
    assert target in page.locator("ul.search a").first.get_attribute("href")


def test_the_reference_has_every_public_name(site):
    reference = "".join(p.read_text(encoding="utf-8") for p in (site / "reference").glob("*.html"))
    assert [name for name in bootlib.__all__ if f'bootlib.{name}"' not in reference] == []


def test_a_warning_fails_the_build(tmp_path):
    root = project(tmp_path, "[a](absent.md) [b](guide.md#nowhere) ![c](absent.png)")
    faults = "\n".join(book.build(root))
    assert all(name in faults for name in ("absent.md", "nowhere", "absent.png"))


@pytest.fixture
def spoiled(site, tmp_path):
    """Copy the site, and add some HTML to its front page."""

    def spoil(html):
        copy = shutil.copytree(site, tmp_path / "site")
        front = (copy / "index.html").read_text(encoding="utf-8")
        (copy / "index.html").write_text(front.replace("</article>", html + "</article>"), "utf-8")
        return copy

    return spoil


@pytest.mark.parametrize("link", ["absent.html", "docs/guide.html#nowhere", "#nowhere"])
def test_a_broken_link_in_raw_html_is_caught(spoiled, link):
    faults = book_check.broken_links(spoiled(f'<a href="{link}">a</a>'))
    assert list(faults) == [f"index.html: broken link: {link}"]


def test_the_browser_catches_requests_errors_and_raw_formulas(browser, spoiled, outside):
    html = f'<img src="{outside}"><script>throw Error("oops")</script><p>$x^2$</p>'
    kinds = {fault.split(": ")[1] for fault in book_check.browse(browser, spoiled(html))}
    assert kinds == {"outside request", "missing image", "script error", "formula not typeset"}
