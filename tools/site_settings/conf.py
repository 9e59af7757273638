"""Sphinx's settings for tools/build_site.py."""

project = html_title = "walkedu"
extensions = [
    "myst_parser",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "sphinx.ext.autodoc",
    "api_reference",
]
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
smartquotes = False  # or --flags in the text would become dashes

autodoc_typehints = "none"  # the docstrings give shapes and units, which say more
autodoc_preserve_defaults = True  # or a default path would show where the site was built
autodoc_member_order = "bysource"
autodoc_default_options = {"exclude-members": "set_fit_request, set_score_request, set_transform_request"}
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = html_show_copyright = html_use_index = False
