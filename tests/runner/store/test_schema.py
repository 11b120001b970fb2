import re

from runner.store.schema import RUN_SCHEMA
from tests.runner.sweeping import CHECKOUT


def test_the_manual_describes_exactly_the_stored_columns():
    page = (CHECKOUT / "docs" / "results.md").read_text()
    section = page.partition("## Columns")[2].partition("\n## ")[0]
    first_cells = re.findall(r"^\| (`[^|]*)", section, re.MULTILINE)
    assert sorted(re.findall(r"`(\w+)`", "".join(first_cells))) == sorted(RUN_SCHEMA.names)
