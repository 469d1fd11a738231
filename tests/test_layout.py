"""What the import linter cannot see of the layout, and the paths that released pickles name."""

import ast
import pickle
from pathlib import Path

import pytest

import sklearn_eegdyn

PACKAGE = Path(sklearn_eegdyn.__file__).parent
PICKLED = Path(__file__).with_name("pickled_names.txt").read_text().split()


def sources(folder):
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in folder.rglob("*.py")}


@pytest.mark.parametrize("stored", PICKLED)
def test_a_name_in_a_released_pickle_still_loads(stored):
    module, _, name = stored.rpartition(".")
    loaded = pickle.loads(f"csklearn_eegdyn.{module}\n{name}\n.".encode())
    assert loaded.__name__.lstrip("_") == name.lstrip("_")


def test_an_unknown_private_path_is_still_an_import_error():
    with pytest.raises(ModuleNotFoundError):
        pickle.loads(b"csklearn_eegdyn.measures._never_there\nname\n.")


def test_pipelines_holds_no_class():
    trees = sources(PACKAGE / "pipelines").values()
    assert not [n.name for tree in trees for n in ast.walk(tree) if isinstance(n, ast.ClassDef)]


def test_no_folder_is_crowded():
    sizes = {
        init.parent: len(list(init.parent.glob("*.py"))) - 1
        for init in PACKAGE.rglob("__init__.py")
    }
    assert not {folder.name: size for folder, size in sizes.items() if size > 16}
