"""Sphinx configuration."""

import sys
from pathlib import Path

import sklearn_eegdyn

sys.path.append(str(Path(__file__).parent / "_ext"))

project = "sklearn_eegdyn"
release = sklearn_eegdyn.__version__
copyright = "2026, the sklearn_eegdyn developers"

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "measure_table",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
]
templates_path = ["_templates"]
exclude_patterns = ["_build", "_templates"]
default_role = "py:obj"

autosummary_ignore_module_all = False
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"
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
html_sidebars = {"getting_started": [], "tutorial": []}


def skip_borrowed(app, what, name, member, skip, options):
    """Leave out the methods that scikit-learn gives every estimator of a kind."""
    borrowed = (getattr(member, "__module__", None) or "").startswith("sklearn.")
    return True if borrowed or name.endswith("_request") else None


def setup(app):
    app.connect("autodoc-skip-member", skip_borrowed)
