"""Progress and the report in a Jupyter notebook. IPython is there only if the user runs it."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path

_LARGEST_PAGE = 5 << 20
"""A page that is shown is also saved in the notebook."""


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


@contextmanager
def progress_bar(total: int, completed: int) -> Iterator[Callable[[int, str], None]]:
    from IPython.display import DisplayHandle

    def bar(completed: int, text: str) -> dict[str, str]:
        html = f'<progress value="{completed}" max="{total}"></progress> {escape(text)}'
        return {"text/html": html, "text/plain": text}

    handle = DisplayHandle()
    handle.display(bar(completed, "starting"), raw=True)
    try:
        yield lambda completed, text: handle.update(bar(completed, text), raw=True)
    finally:
        handle.update({"text/html": "", "text/plain": ""}, raw=True)


def show_page(path: Path) -> bool:
    """Show it in a frame, which keeps its style from the notebook's. False if it is too large."""
    from IPython.display import display

    if path.stat().st_size > _LARGEST_PAGE:
        return False
    # In a frame without an address, a link to a heading would load the notebook's own page.
    page = path.read_text(encoding="utf-8").replace('href="#', 'href="about:srcdoc#')
    frame = (
        f'<iframe srcdoc="{escape(page)}" sandbox="allow-scripts" title="Report" '
        'style="width: 100%; height: 40rem; border: 0; background: white"></iframe>'
    )
    display({"text/html": frame, "text/plain": str(path)}, raw=True)
    return True
