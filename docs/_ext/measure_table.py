"""The directive ``measure-table``: a row for each declared measure, then the rows it is given."""

import inspect
from collections import defaultdict

from sphinx.util.docutils import SphinxDirective

from sklearn_eegdyn.measures import MEASURES

_HEAD = """\
.. list-table::
   :header-rows: 1
   :widths: 26 40 34

   * - Measure
     - Convention, and the featurizer's defaults
     - Other libraries
"""


def _row(measures):
    first = measures[0]
    names = [f"**{measure.name}** {measure.title}" for measure in measures]
    defaults = [
        f"``{parameter.name}={parameter.default}``"
        for parameter in first.parameters
        if parameter.default is not None and parameter.name != "max_samples"
    ]
    link = f":func:`~sklearn_eegdyn.measures.{first.function.__name__}`"
    return inspect.cleandoc(
        f"""
        * - {", ".join(names)}

            {link}
          - {first.notes.convention}

            {" ".join(defaults)}
          - {first.notes.others}
        """
    )


class MeasureTable(SphinxDirective):
    has_content = True

    def run(self):
        groups = defaultdict(list)
        for measure in sorted(MEASURES.values(), key=lambda m: m.function.__name__):
            groups[measure.function, measure.notes].append(measure)
        lines = [line for group in groups.values() for line in _row(group).splitlines()]
        rows = "".join(f"   {line}\n" for line in [*lines, *self.content])
        # The declarations are not among the sources whose change Sphinx would notice.
        self.env.note_reread()
        return self.parse_text_to_nodes(_HEAD + rows)


def setup(app):
    app.add_directive("measure-table", MeasureTable)
    return {"parallel_read_safe": True}
