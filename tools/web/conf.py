"""Sphinx's settings for the site. tools/book.py gathers the sources."""

project = html_title = "The double bootstrap"
author = "the bootlib contributors"
language = "en"
extensions = ["myst_nb"]
smartquotes = False  # docstrings quote values to be typed
include_patterns = ["index.md", "docs/*.md", "notebooks/*.ipynb", "reference/*.md"]

nb_execution_mode = "off"
# A widget needs a kernel, so its still picture is shown.
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]
nb_render_markdown_format = "myst"  # tables and formulas in outputs
myst_enable_extensions = ["amsmath", "dollarmath", "strikethrough"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

mathjax_path = "mathjax/es5/tex-svg-full.js"
mathjax3_config = {
    "tex": {"packages": {"[-]": ["noundefined", "noerrors"]}},  # so that the check sees errors
    "options": {"enableMenu": False},  # the menu fetches more scripts
}

html_theme = "sphinx_book_theme"
html_theme_options = {
    "navbar_persistent": [],  # a second search box
    "use_download_button": False,
    "use_fullscreen_button": False,
}
html_context = {"default_mode": "light"}  # as the figures are
html_css_files = ["book.css"]
html_copy_source = False
html_show_copyright = False
# Excerpts are fetched page by page, which a browser forbids for local files.
html_show_search_summary = False
