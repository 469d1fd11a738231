import re
from pathlib import Path


def test_the_readme_example_beats_chance():
    readme = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
    (code,) = re.findall(r"```python\n(.*?)```", readme, re.DOTALL)
    names = {}
    exec(code, names)
    assert names["scores"].mean() > 0.37
