"""Makes docs/pictures and docs/gallery.md from the bundled examples, as their reports show them."""

import io
import tempfile
from pathlib import Path

from PIL import Image

from validation.browser import Page, chromium
from validation.runner import ROOT, run

# The share of the run at which an example is shown, where that is not its end.
MOMENTS = {
    "ball": 0.11,
    "dam-break": 0.42,
    "drop": 0.4,
    "flow": 0.22,
    "impact-wave": 0.25,
    "lava": 0.6,
    "mud-over-dam": 0.24,
    "rockfall": 0.3,
    "rockfall-protection": 0.35,
    "vortex": 0.4,
}
SIZE = (640, 400)


def photograph(page: Page, name: str, report: Path) -> Image.Image:
    page.open(report.as_uri())
    page.driver.execute_script(
        "for (const { style } of document.querySelectorAll('.landscape'))"
        "  style.cssText = 'height: auto; aspect-ratio: 1.6'"
    )
    page.settle()
    if name in MOMENTS:
        page.seek(MOMENTS[name])
    close_ups = page.driver.find_elements("css selector", ".close-up .picture")
    shot = close_ups[0] if close_ups else page.find(".landscape, .section canvas")
    page.driver.execute_script("arguments[0].scrollIntoView({ block: 'center' })", shot)
    page.settle()
    picture = Image.open(io.BytesIO(shot.screenshot_as_png)).convert("RGB")
    picture.thumbnail(SIZE, Image.Resampling.LANCZOS)
    sheet = Image.new("RGB", SIZE, "white")
    sheet.paste(picture, ((SIZE[0] - picture.width) // 2, (SIZE[1] - picture.height) // 2))
    return sheet


def main() -> None:
    cells = []
    with tempfile.TemporaryDirectory() as scratch, chromium() as page:
        page.resize(960, 1000)
        for scenario in sorted(ROOT.glob("examples/*/scenario.toml"), key=lambda path: path.parent.name):
            name = scenario.parent.name
            report = run(scenario, Path(scratch) / name).folder / "report.html"
            picture = photograph(page, name, report)
            picture.save(ROOT / "docs" / "pictures" / f"{name}.jpg", quality=80, optimize=True)
            caption = scenario.read_text().splitlines()[0].removeprefix("# ")
            cells.append(f"![{page.text('h1')}](pictures/{name}.jpg)<br>`{name}`: {caption}")
    rows = [" | ".join(cells[k : k + 2]) for k in range(0, len(cells), 2)]
    (ROOT / "docs" / "gallery.md").write_text(
        "# Gallery\n\nThe bundled examples, as their reports show them. "
        "`colluvia example NAME` writes one out.\n"
        "`scripts/pictures` makes this page.\n\n| | |\n|---|---|\n" + "".join(f"| {row} |\n" for row in rows)
    )


if __name__ == "__main__":
    main()
