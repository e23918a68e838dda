"""What the terminal shows unless it is asked for all: the verdict, the key figures and the warnings."""

import re
from collections.abc import Sequence
from dataclasses import replace

from column_design.report import several, tables
from column_design.report.document import Badge, Block, Heading, Paragraph, Row, Table, Verdict, titled
from column_design.report.runs import Run, are_alternatives
from column_design.report.tables import WITHOUT_MARGIN, Line, across

_MOST_SOLUTES, _MOST_CASES = 3, 10
_AT_A_POINT = ("groups.Ha", "groups.q", "groups.Bi", "groups.Sh", "theory")
_AFTER_THE_CAUSE = re.compile(r"(;(?![^(]*\))|\.(?= [A-Z])) .*")  # a semicolon outside brackets, or a full stop


def screen(runs: Sequence[Run], crowded: bool = False) -> list[Block]:
    """On a `crowded` screen a warning ends with its first clause, which is its cause. The rest is never cut."""
    verdict = titled_verdict(runs[0]) if len(runs) == 1 else several.verdict(runs)
    if several.sharing(runs) or are_alternatives(runs) or len(runs) > several.MOST_COLUMNS:
        figures = several.figures(runs, _MOST_CASES)
    else:
        figures = titled("Key figures", tables.of_cases(runs, _figures(runs)), *_spread(runs))
    rest = "the whole of each warning, " * crowded + "the groups, every check and every input"
    return [verdict, *figures, *titled("Warnings", _warnings(runs, crowded)), Heading(f"--full adds {rest}.")]


def titled_verdict(run: Run) -> Verdict:
    verdict = tables.verdict(run)
    title = run.get("title") or ""
    stop = " " if title.endswith((".", "?", "!")) else ". "
    return replace(verdict, headline=stop.join(filter(None, [title, verdict.headline])))


def _figures(runs: Sequence[Run]) -> list[Line]:
    """The key figures, less those that follow from the others."""
    solutes = tables.merged(run.solutes for run in runs)
    lines = list(filter(None, tables.key_lines(runs)))
    keys = {line.key for line in lines}
    if any(len(run.targets) > 1 or run.stages for run in runs) and any(run.targets for run in runs):
        left_out = {key for key in keys if key.startswith("solutes.")} - {e.key for e in tables.target_lines(runs)}
    else:
        left_out = {f"solutes.{name}.absorbed" for name in solutes if f"solutes.{name}.removal" in keys}
        left_out |= {key for key in keys if key.rpartition(".")[2] in solutes[_MOST_SOLUTES:]}
        left_out |= {key for key in keys for name in solutes[_MOST_SOLUTES:] if key.startswith(f"solutes.{name}.")}
    left_out |= {key.removesuffix("_mass") for key in keys if key.endswith(".used_mass")}
    lines = [line for line in lines if line.key not in left_out and not line.label.endswith(WITHOUT_MARGIN)]
    if solutes and all(run.get("mode") in ("point", None) for run in runs):
        lines += [across(runs, f"solutes.{solutes[0]}.{key}") for key in _AT_A_POINT]
    return lines


def _spread(runs: Sequence[Run]) -> list[Paragraph]:
    """The range of one case's answer among the correlations."""
    run, *others = runs
    answers = run.table("spread.correlations").values()
    name, words = ("height", "calculated height") if run.get("mode") == "sized" else ("removal", "removal")
    values = [answer[name] for answer in answers if answer.get(name) is not None]
    if others or len(values) < 2:
        return []
    low, high = (runs[0].display.text(f"spread.correlations.NAME.{name}", pick(values)) for pick in (min, max))
    return [Paragraph(f"Among {len(values)} correlations, the {words} runs from {low} to {high}.")]


def _warnings(runs: Sequence[Run], crowded: bool) -> Table:
    rows: list[Row] = []
    for status, check, names, message in tables.findings(runs, 1 if crowded else 3):
        said = _AFTER_THE_CAUSE.sub(" ...", message) if crowded and status == "warn" else message
        rows.append([Badge(status), f"{check}{f' ({names})' * (len(runs) > 1)}: {said}"])
    return Table([], rows)
