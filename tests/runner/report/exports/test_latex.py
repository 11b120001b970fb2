import shutil
import subprocess

import pytest

from runner.report.exports.latex import escaped, latex_text
from runner.report.tables.table import Table, plain
from runner.report.writing import write_report
from tests.runner.report.test_report import hostile_folder

DOCUMENT = r"""\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}
\begin{document}\input{tables}\typeout{went on}\end{document}"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p_hat 5% #1 & $", r"p\_hat 5\% \#1 \& \$"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("^^5c", r"\textasciicircum{}\textasciicircum{}5c"),
        ("[1]", "{[}1{]}"),
        ("é e\u0301 図", r"\'{e} \'{e} (U+56F3)"),
        ("a\n\nb", r"a\textbackslash{}n\textbackslash{}nb"),
    ],
)
def test_escaping(text, expected):
    assert escaped(text) == expected


def test_a_large_table_is_split_without_losing_an_entry():
    rows = [plain(f"row{i}", *(f"<{i}.{j}>" for j in range(24))) for i in range(50)]
    text = latex_text([Table("", ["name"], [(f"a{j}", ["x", "y"]) for j in range(12)], rows)])
    assert text.count(r"\begin{table}") == 4
    assert all(text.count(escaped(entry.text)) == 1 for row in rows for entry in row[1:])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("main", ["tables", "main_table", "paper"])
def test_hostile_names_compile_alone_and_inside_a_document(tmp_path, main):
    write_report(hostile_folder(tmp_path))
    (tmp_path / "paper.tex").write_text(DOCUMENT)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", main]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert f"Output written on {main}.pdf" in done.stdout
    assert ("went on" in done.stdout) == (main == "paper")
