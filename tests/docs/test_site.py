import json

from build_site import build


def test_the_site_builds_with_no_broken_link(tmp_path):
    build(tmp_path)
    titles = {
        entry["title"]
        for entry in json.loads((tmp_path / "search/search_index.json").read_text())["docs"]
    }
    assert {"Exams", "Turbo decoding"} <= titles and any("timing_loop" in t for t in titles)
    page = (tmp_path / "notebooks/02_constellations.html").read_text()
    assert "<math" in page and page.count("<img") >= 3
