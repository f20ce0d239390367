"""The manual keeps in step with the program."""
import re

import pytest

from harness import ROOT, launch, solve

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_options_page_lists_what_help_does():
    offered = set()
    for kind in ("wall", "reservoir", "pressure", "mass_flow", "pump", "periodic"):
        text = launch("gsis", "-case", "channel", "-units", "si", "-bc_inlet_type", kind, "-help").stdout
        for name in re.findall(r"^  (-\w+)", text, re.M):
            name = re.sub(r"^-(bc|gas)_(inlet|outlet|walls|light_heavy|light|heavy)_", r"-\1_NAME_", name)
            offered.add(re.sub(r"_\d_", "_N_", name))
    text = launch("gsis", "-mesh", ROOT / "tests/meshes/stl_in_geo.stl", "-mesh_size", 1, "-bc_inlet_faces", 1,
                  "-bc_inlet_type", "wall", "-bc_inlet_mesh_size", 1, "-help").stdout
    offered |= {name.replace("inlet", "NAME") for name in re.findall(r"^  (-bc_inlet_\w+)", text, re.M)}
    rows = [line.split("|")[1] for line in (ROOT / "docs/options.md").read_text().splitlines() if line.startswith("|")]
    assert set(re.findall(r"`(-\w+)`", " ".join(rows))) == offered


def anchors(page):
    return {re.sub(r"[^\w\- ]", "", title).replace(" ", "-").lower()
            for title in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text())
    targets = [(page.parent / path if path else page, anchor) for path, anchor in links]
    assert [t for t in targets if not t[0].exists() or (t[1] and t[1] not in anchors(t[0]))] == []


def test_the_guides_own_case(tmp_path):
    text = re.search(r"```yaml\n(.*?) *```", (ROOT / "docs/guide.md").read_text(), re.S).group(1)
    (tmp_path / "duct.yaml").write_text(re.sub(r"^   ", "", text, flags=re.M))
    run = solve(tmp_path / "out", "-mesh_parameters nx=16,ny=8 -case", tmp_path / "duct.yaml",
                "-mesh", ROOT / "meshes/channel.geo")
    helium, argon = run.boundaries["outlet"]["sccm"]
    assert 1 < helium / argon < (39.948 / 4.0026)**0.5  # between no separation and Graham's law


def test_the_map_from_the_paper_names_what_exists():
    section = re.search(r"## From the paper to the code(.*?)\n## ", (ROOT / "docs/development.md").read_text(), re.S)
    rows = [line.split(" | ")[1:] for line in section.group(1).splitlines() if line.startswith("| ") and ".c`" in line
            or ".h`" in line]
    assert len(rows) > 20
    for names, files in rows:
        code = "".join((ROOT / "src" / file).read_text() for file in re.findall(r"`(.*?)`", files))
        assert [name for name in re.findall(r"`(\w+)", names) if not re.search(rf"^\w.* {name}[(\[]", code, re.M)] == []
