"""Opens the outputs in Chromium, LibreOffice, pdfLaTeX and poppler: `just test-viewers`."""

import csv
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
from conftest import AWKWARD
from playwright.sync_api import sync_playwright


@pytest.mark.parametrize("width", [1280, 375])
def test_the_report_is_quiet_offline_and_fits_the_window(awkward_results, width):
    url = (awkward_results["comma"] / "report.html").as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": width, "height": 800})
        events = []
        page.on("console", lambda message: events.append(message.text))
        page.on("pageerror", lambda error: events.append(error))
        page.on("request", lambda request: events.append(request.url))
        page.goto(url)
        assert events == [url]
        assert page.locator("script").count() == 0
        assert page.locator("thead").first.locator("th").all_inner_texts()[2:] == AWKWARD
        assert page.locator("figure svg").count() > 0
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def through_libreoffice(path, locale, folder, *options):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        *options,
        "--convert-to",
        "xlsx",
        "--outdir",
        folder,
        path,
    ]
    subprocess.run(["env", f"LC_ALL={locale}.UTF-8", *command], check=True, capture_output=True)
    return openpyxl.load_workbook(folder / f"{path.stem}.xlsx")


@pytest.mark.parametrize(
    ("locale", "dialect", "csv_options"),
    [("en_US", "comma", "44,34,76,1,,1033"), ("de_DE", "semicolon", "59,34,76,1,,1031")],
)
def test_numbers_and_names_survive_libreoffice(
    awkward_results, tmp_path, locale, dialect, csv_options
):
    written = list(csv.reader((awkward_results["comma"] / "success.csv").read_text().splitlines()))[
        1:
    ]
    numbers = [[float(field) if field else None for field in row[2:]] for row in written]
    assert any(number and number % 1 for row in numbers for number in row)
    folder = awkward_results[dialect]
    workbook = through_libreoffice(folder / "results.xlsx", locale, tmp_path)["success"]
    sheet = through_libreoffice(
        folder / "success.csv", locale, tmp_path, f"--infilter=CSV:{csv_options}"
    ).active
    for page in (workbook, sheet):
        rows = list(page.iter_rows(min_row=2))
        assert [[cell.value for cell in row[2:]] for row in rows] == numbers
        assert {row[0].value.lstrip("'") for row in rows} == set(AWKWARD)
        assert {row[1].value for row in rows} == {"8.150.10", "8.150.20"}
        assert all(row[0].data_type == "s" for row in rows)
    # Headless LibreOffice drops the view settings, so these are read from our file.
    assert openpyxl.load_workbook(folder / "results.xlsx")["success"].freeze_panes == "B2"


def test_the_latex_table_compiles(awkward_results):
    document = (
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{table}\end{document}"
    )
    folder = awkward_results["comma"]
    (folder / "paper.tex").write_text(document)
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "paper"],
        cwd=folder,
        input=b"",
        capture_output=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout
    assert "U+" not in text_of(folder / "paper.pdf")


def test_a_figure_s_pdf_has_the_labels(awkward_results):
    figure = awkward_results["comma"] / "figures/convergence-8.150.10.pdf"
    assert all(label in text_of(figure) for label in AWKWARD)


def text_of(pdf: Path) -> str:
    return subprocess.run(["pdftotext", pdf, "-"], check=True, capture_output=True).stdout.decode()
