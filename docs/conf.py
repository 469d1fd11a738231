"""Sphinx configuration."""

import inspect

import sklearn_eegdyn

project = "sklearn_eegdyn"
release = sklearn_eegdyn.__version__
copyright = "2026, the sklearn_eegdyn developers"

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
]
templates_path = ["_templates"]
exclude_patterns = ["_build", "_templates"]
default_role = "py:obj"

autosummary_ignore_module_all = False
autodoc_typehints = "none"
numpydoc_show_class_members = False

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "auto_examples",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "abort_on_example_error": True,
}

html_theme = "pydata_sphinx_theme"
html_title = project
html_show_sourcelink = False
html_theme_options = {"navigation_with_keys": False}
html_sidebars = {"getting_started": []}


def skip_borrowed(app, what, name, member, skip, options):
    """Leave out the methods that every scikit-learn estimator or named tuple has."""
    function = getattr(member, "fget", member)
    if name.startswith("set_") and name.endswith("_request"):
        return True
    if name in ("get_metadata_routing", "get_params", "set_params", "set_output"):
        return True
    return True if inspect.ismethoddescriptor(function) and name in ("count", "index") else None


def setup(app):
    app.connect("autodoc-skip-member", skip_borrowed)
