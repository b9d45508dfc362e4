"""Sphinx's settings. `python -m tools.site` stages the pages beside a copy of this file."""

import re

import clockest

project, release = "clockest", clockest.__version__
copyright = "the clockest developers"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]

myst_enable_extensions = ["amsmath", "deflist", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_merge_streams = True

smartquotes = False  # docstrings quote values to be typed, such as "50d"
default_role = "code"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

html_theme = "pydata_sphinx_theme"
html_title = "clockest"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_copy_source = False
html_sidebars = {"index": [], "figures": []}
# The figures are drawn on white.
html_context = {"default_mode": "light"}
html_theme_options = {
    "collapse_navigation": True,
    "navbar_end": [],
    "secondary_sidebar_items": ["page-toc"],
    "footer_start": ["copyright"],
    "footer_end": [],
}


def _as_restructured_text(_app, _what, _name, _thing, _options, lines):
    """Docstrings are plain text with `code` and :math:`mathematics`. Nothing else in them is markup."""

    def convert(match):
        if match["code"]:
            return rf"\ ``{match['code']}``\ "
        return match["math"] or "\\" + match[0]

    pattern = r"(?P<math>:math:`[^`]+`)|`(?P<code>[^`]+)`|[*|_]"
    lines[:] = re.sub(pattern, convert, "\n".join(lines)).split("\n")


def _without_private_parameters(_app, _what, _name, _thing, _options, signature, returned):
    return signature and re.sub(r"(, \*)?(, _\w+=None)+(?=\))|, _\w+(?=,)", "", signature), returned


def setup(app):
    app.connect("autodoc-process-signature", _without_private_parameters)
    app.connect("autodoc-process-docstring", _as_restructured_text)
    # It only copies MathJax into the site, but does not say that this is safe.
    app.extensions["sphinx-mathjax-offline"].parallel_read_safe = True
