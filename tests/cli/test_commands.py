"""The commands, their output and their exit codes."""

import json
import re
from pathlib import Path

import openpyxl
import pytest

import column_design as cd
from column_design import cli
from column_design.commands import TRACEBACK_VARIABLE
from column_design.commands.new import examples


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a command in a folder that holds case.toml, and gives its exit code, output and errors."""

    def run(*arguments):
        code = cli.main(arguments)
        return code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv(TRACEBACK_VARIABLE, raising=False)
    assert run("new", "locat", "case.toml")[0] == 0
    return run


def test_the_verdict_comes_first_and_the_inputs_last(command):
    code, out, err = command("run", "case.toml", "--full")
    assert (code, err) == (0, "")
    assert out.startswith("Lo-Cat absorber to 100 ppm. Duty met: 1 warning\n")  # 5 % of H2S in air can burn
    places = [out.index(words) for words in ("Height 5.32 m", "\nGroups", "\nRegime", "\nChecks", "\nInputs, as under")]
    assert places == sorted(places)
    assert "gas.pressure = 101325 Pa  [given as 1 atm]" in out
    assert "gas.carrier = air  [default]" in out


@pytest.mark.parametrize("title", ["Is it tall enough?", "Absorber, rev. B."])
def test_a_title_that_ends_a_sentence_gets_no_second_stop(command, title):
    case = Path("case.toml")
    case.write_text(case.read_text("utf-8").replace("Lo-Cat absorber to 100 ppm", title), "utf-8")
    assert command("run", "case.toml")[1].startswith(f"{title} Duty met")


def test_units_change_the_terminal_and_never_the_json(command):
    assert "Height 17.5 ft" in command("run", "case.toml", "--units", "US")[1]
    _, out, _ = command("run", "case.toml", "--units", "us", "--json", "-o", "result.json")
    assert json.loads(out) == cd.solve(cd.load("case.toml")).to_dict() == cd.Result.load("result.json").to_dict()


def test_set_changes_adds_and_removes(command):
    henry = 'species.H2S.henry={value="1950 Pa m3/mol", at="25 degC", enthalpy="17 kJ/mol"}'
    settings = ["contactor.height = 3,5 m", "target=", "title=a=b", henry]
    result = json.loads(command("run", "case.toml", "--json", *(f"--set={text}" for text in settings))[1])
    assert (result["mode"], result["contactor"]["height"], result["title"]) == ("rated", 3.5, "a=b")
    assert result["target"] is None
    assert result["inputs"]["species.H2S.henry.enthalpy"]["value"] == 17e3


def test_set_mends_a_faulty_file(command):
    Path("case.toml").write_text(Path("case.toml").read_text().replace('"30 m3/h"', "30 m3/h"))
    assert command("run", "case.toml")[0] == 2
    assert command("run", "case.toml", "--set", "liquid.flow=30 m3/h")[0] == 0


def test_text_is_not_markup_in_the_terminal(command):
    assert command("run", "case.toml", "--set", "title=[red]x[/] :smile:")[1].startswith("[red]x[/] :smile:.")
    assert "\x1b" not in command("run", "case.toml", "--set", "\x1b[2J=1")[2]


def test_no_answer_is_exit_1_with_the_limit(command):
    code, out, err = command("run", "case.toml", "--set", "liquid.flow=5 m3/h", "--json", "-o", "report.html")
    assert code == 1
    assert "least liquid flow" in json.loads(out)["errors"][0]["message"]
    assert err.startswith("no answer: ")
    assert not Path("report.html").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "none.toml"], "no such file"),
        (["run", "case.toml", "--set", "liquid.flow"], "KEY=VALUE"),
        (["run", "case.toml", "--set", "liquid.flw=1 m3/h"], "did you mean liquid.flow"),
        (["run", "case.toml", "--set", "title={"], "must be TOML"),
        (["run", "case.toml", "--units", "cgs"], "metric"),
        (["run", "case.toml", "--case", "Maximum"], "no case 'Maximum'"),
        (["run", "case.toml", "-o", "report.docx"], ".html"),
        (["run", "case.toml", "-o", "no/report.html"], "no folder"),
        (["run"], "CASE"),
        (["walk"], "run"),
        (["new", "lo-cat", "new.toml"], "did you mean locat"),
        (["new", "locat", "case.toml"], "never overwrites"),
        (["convert", "case.toml", "./case.toml"], "never overwritten"),
        (["list", "planets"], "packings"),
    ],
)
def test_bad_input_is_exit_2_with_a_remedy(command, arguments, words):
    code, out, err = command(*arguments)
    assert (code, out) == (2, "")
    assert err.startswith("error: ")
    assert words in err


def test_with_json_every_fault_is_listed_there(command):
    code, out, _ = command("run", "case.toml", "--json", "--set", "gas.flow=3 m", "--set", "liquid.flow=-1 m3/h")
    record = json.loads(out)
    assert (code, record["format"], [e["key"] for e in record["errors"]]) == (2, 1, ["gas.flow", "liquid.flow"])


def test_a_fault_of_the_program_is_exit_3_with_no_traceback(command, monkeypatch):
    monkeypatch.setattr("column_design.solving.several.solve_plant", lambda *_, **__: 1 / 0)
    code, _, err = command("run", "case.toml")
    assert code == 3
    assert "ZeroDivisionError" in err
    assert "Traceback" not in err


def test_a_missing_typst_is_said_before_any_work(command, monkeypatch):
    monkeypatch.setattr("column_design.report.find_spec", lambda name: None)
    code, out, err = command("run", "case.toml", "-o", "report.pdf")
    assert (code, out) == (2, "")
    assert 'pip install ".[pdf]"' in err


def test_a_file_that_cannot_be_written_costs_neither_the_answer_nor_the_others(command):
    code, out, err = command("run", "case.toml", "-o", "x" * 300 + ".csv", "-o", "result.csv")
    assert code == 2
    assert "Duty met" in out
    assert "wrote result.csv" in err


@pytest.fixture
def several(command):
    """A workbook with a normal, a maximum, an impossible and a mistyped case."""
    command("new", "locat", "cases.xlsx")
    workbook = openpyxl.load_workbook("cases.xlsx")
    sheet = workbook["Case"]
    sheet.insert_cols(6)
    for row in sheet.iter_rows(min_row=4):
        own = {"Key": ["Normal", "Maximum", "Upset", "Typo"], "gas.flow": [200, 240, 600, "2OO"]}
        for cell, value in zip(row[2:6], own.get(row[1].value, [row[2].value] * 4), strict=True):
            cell.value = value
    workbook.save("cases.xlsx")
    return "cases.xlsx"


def test_no_failed_case_hides_the_others(command, several):
    outputs = [f"--output=results{ending}" for ending in (".xlsx", ".html", ".csv", ".json")]
    code, out, err = command("run", several, "--json", "--compare", "none", *outputs)
    records = json.loads(out)
    assert code == 2
    assert [(record["name"], "errors" in record, record["governing"]) for record in records] == [
        ("Normal", False, False),
        ("Maximum", False, False),
        ("Upset", True, True),
        ("Typo", True, False),
    ]
    assert re.search(r"sheet Case, cell F\d+", records[3]["errors"][0]["place"])
    assert "Upset" in err
    assert "Governing case: Upset" in Path("results.html").read_text(encoding="utf-8")
    assert list(cd.load_all("results.xlsx")) == ["Normal", "Maximum", "Upset"]
    assert list(cd.load_all("results.json")) == ["Normal", "Maximum"]


def test_the_governing_case_is_named_first(command, several):
    _, out, _ = command("run", several, "--set", "liquid.flow=90 m3/h", "--full")
    assert out.startswith("Governing case: Upset\nIt governs because it needs the greatest height")
    assert out.count("=== Case: ") == 4
    assert command("run", several, "--case", "maximum", "--json")[0] == 0
    assert "this is the input" in command("run", several, "-o", several)[2]


def test_convert_goes_round(command):
    for source, target in (("case.toml", "b.xlsx"), ("b.xlsx", "c.csv"), ("c.csv", "d.toml")):
        assert command("convert", source, target) == (0, f"wrote {target}\n", "")
    assert cd.load("d.toml") == cd.load("case.toml")
    assert "# The rest is air." in Path("d.toml").read_text()


@pytest.mark.parametrize("name", examples())
def test_new_writes_each_example(command, name):
    assert command("new", name, "new.toml")[0] == 0
    assert cd.load("new.toml").get("title")


@pytest.mark.parametrize(
    ("what", "word"),
    [
        ("packings", "Pall"),
        ("systems", "co2-mea"),
        ("gases", "SO2"),
        ("correlations", "onda"),
        ("examples", "locat"),
        ("keys", "gas.flow"),
    ],
)
def test_list(command, what, word):
    assert word in command("list", what)[1]
    every, some = (json.loads(command("list", what, *words, "--json")[1]) for words in ([], [word.lower()]))
    assert 0 < len(some) < len(every)
