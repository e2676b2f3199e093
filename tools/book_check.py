"""Check a built site: its links by reading it, and the rest in Chromium."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from assets import WEB
from bs4 import BeautifulSoup
from headless import offline_page
from playwright.sync_api import Browser


def pages(site: Path) -> list[Path]:
    """The site's own pages. The decks have their own check."""
    paths = sorted(site.rglob("*.html"))
    return [p for p in paths if not p.relative_to(site).parts[0].startswith(("_", "slides"))]


def broken_links(site: Path) -> Iterator[str]:
    """Links within the site to a file or an anchor that is not there."""

    @cache
    def soup(path: Path) -> BeautifulSoup:
        return BeautifulSoup(path.read_bytes(), "html.parser")

    @cache
    def anchors(path: Path) -> set[str]:
        return {"", *(str(element["id"]) for element in soup(path).find_all(id=True))}

    site = site.resolve()
    for page in pages(site):
        links = {str(e.get("href", e.get("src"))) for e in soup(page).select("[href], [src]")}
        for link in sorted(links):
            url = urlsplit(link)
            if url.scheme or url.netloc:
                continue
            target = (page.parent / unquote(url.path)).resolve() if url.path else page
            found = target.is_file() and target.is_relative_to(site)
            if found and url.fragment and target.suffix == ".html":
                found = unquote(url.fragment) in anchors(target)
            if not found:
                yield f"{page.relative_to(site).as_posix()}: broken link: {link}"


def browse(browser: Browser, site: Path) -> list[str]:
    """Open every page offline, and list the outside requests, errors and raw formulas."""
    content_faults = (WEB / "content.js").read_text(encoding="utf-8")
    faults: list[str] = []
    errors: list[str] = []
    with offline_page(browser) as (page, refused):
        page.on("pageerror", lambda error: errors.append(f"script error: {error.message}"))
        for path in pages(site):
            page.goto(path.resolve().as_uri())
            page.evaluate("async () => { await window.MathJax?.startup?.promise }")
            found = page.locator("main").evaluate(content_faults)
            found += errors + [f"outside request: {url}" for url in refused]
            faults += [f"{path.relative_to(site).as_posix()}: {fault}" for fault in found]
            errors.clear()
            refused.clear()
    return faults
