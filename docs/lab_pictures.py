"""Makes the pictures of own-lab.md and sajat-meres.md: `python -m docs.lab_pictures`. It needs Chromium on the path."""

from playwright.sync_api import Page

from .pictures import in_each_language, save, serving

_SCROLL_TO_FORMULAS = "document.querySelector('.frac').scrollIntoView({block: 'start'}); scrollBy(0, -90)"


def mistype_the_starter(page: Page) -> None:
    page.click("#new-lab")
    page.locator("#lab-originals button").first.click()
    page.wait_for_selector("#lab-findings.sound")
    page.fill("#lab-text", page.input_value("#lab-text").replace('water_viscosity(t)"', 'water_viscosty(t)"'))
    page.locator("#lab-faults button").first.click()
    page.frames[1].evaluate(_SCROLL_TO_FORMULAS)


def main() -> None:
    with serving() as url:
        for page, lang in in_each_language(url, height=700, fragment="#instructor"):
            mistype_the_starter(page)
            save(page, f"own-lab-{lang}")


if __name__ == "__main__":
    main()
