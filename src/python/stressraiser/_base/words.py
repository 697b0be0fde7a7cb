"""Words as people type them."""

import functools
import re
import unicodedata


@functools.lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """A word without its case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-'\u2010-\u2015\u200b\ufeff]", "", unicodedata.normalize("NFKC", text)).lower()
