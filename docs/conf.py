"""For Sphinx, which builds this folder into a site: make docs"""

import tideformats

project = "tideformats"
release = tideformats.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

myst_heading_anchors = 4
autodoc_default_options = {"members": True, "imported-members": True, "inherited-members": "tuple,BaseException"}
autodoc_typehints = "none"  # The docstrings give units and shapes, which say more.
autodoc_preserve_defaults = True
autodoc_member_order = "bysource"

html_theme = "furo"
html_title = "tideformats"
html_show_copyright = False
html_copy_source = False
