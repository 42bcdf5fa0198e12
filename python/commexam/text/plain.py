"""The lenient readers of release 0.1, which ignore brackets. Text that they take stays valid."""

import re

import numpy as np


def bit_rows(text: str) -> list[str]:
    """Empty if the text is no binary matrix. Spaces never separate rows here."""
    lines = re.split(r"[;\r\n]|[\])]\s*,?\s*[\[(]", text)
    if len(lines) == 1 and re.fullmatch(r"\W*[01]{2,}(\s*,\s*[01]{2,})+\W*", text):
        lines = text.split(",")
    rows = [row for line in lines if (row := re.sub(r"[\s,|\[\]()\ufeff]", "", line))]
    is_matrix = set("".join(rows)) <= {"0", "1"} and len(set(map(len, rows))) == 1
    return rows if is_matrix else []


def complex_list(text: str) -> list[complex]:
    """Empty if the text is not numbers between commas, semicolons or spaces."""
    tidy = re.sub(r"[\[\](){}\ufeff]", " ", text.lower().replace("\u2212", "-")).replace("i", "j")
    words = re.findall(r"[^\s,;]+", re.sub(r" ?([+-]) ", r"\1", " ".join(tidy.split())))
    try:
        values = [complex(word.replace("*j", "j")) for word in words]
    except ValueError:
        return []
    return values if np.isfinite(values).all() else []
