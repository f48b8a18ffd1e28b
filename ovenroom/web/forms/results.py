"""Forms that add files of results, and take them back."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.files.results.table import ReadOptions
from ovenroom.programmes import results
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.life_cycle import Action, allows
from ovenroom.programmes.placing import GivenFile, Stated
from ovenroom.programmes.result_files import result_files, take_back
from ovenroom.programmes.results import Added
from ovenroom.reports.added import taken_table
from ovenroom.reports.blocks import Block, Text
from ovenroom.store.schema import Base
from ovenroom.web.context import lab, who
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import WHY, Choice, Field, Form, Input, Preview, Receipt, undo
from ovenroom.web.forms.picking import given_scope, scope_fields

_UNSTATED = "If the table does not say which group it holds"
_MISREAD = "If it is not read rightly"


def _choice(name: str, label: str, usual: str, *others: str) -> Field:
    choices = [Choice("", usual), *(Choice(one, one) for one in others)]
    return Field(name, label, Input.CHOICE, choices=choices, option=f"--{name}", folded=_MISREAD)


_READING = (
    Field(
        "columns",
        "Columns",
        Input.LONG,
        "one a line, such as hours=A, value=C-G or ignore=H",
        option="--column",
        folded=_MISREAD,
    ),
    _choice("decimal", "Decimal mark", "as the numbers show", "point", "comma"),
    _choice("statistics", "A value that equals its group's mean", "ask", "skip", "keep"),
    Field("sheet", "Sheet", hint="of a workbook", option="--sheet", folded=_MISREAD),
    Field("encoding", "Code page", hint="such as cp1250", option="--encoding", folded=_MISREAD),
)


class Storing(Form):
    """What the forms that store values share: their preview, and their receipt with its undo."""

    def store(self, entries: Entries, *, trial: bool) -> Added:
        raise NotImplementedError

    def preview(self, entries: Entries) -> Preview:
        added = self.store(entries, trial=True)
        blocks: list[Block] = [Text(note, "note") for note in added.notes]
        blocks += [taken_table(added), Text(added.summary("This would add"))]
        return Preview(blocks, added.warnings)

    def save(self, entries: Entries) -> Receipt:
        from ovenroom.alerts.rules.advice import review_results  # scipy is slow to load.

        added = self.store(entries, trial=False)
        review_results(lab(), self.programme.name, tell=True)
        numbers = [str(number) for number in added.files]
        way_back = undo(TakeBack.slug, {"file": numbers}, programme=self.programme.id)
        return Receipt(
            added.summary(), [taken_table(added)], added.warnings, way_back if numbers else None
        )


class AddResults(Storing):
    slug = "add-results"
    title = "Add results"
    button = "Save these results"
    commands = ("results add",)
    previews_first = True

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        programme = self.programme_row(ledgers)
        spec = spec_of(programme)
        columns = "hours, celsius, value; or group, value"
        if spec.cycles:
            last = "failed" if spec.measured()[0].proof_test else "value"
            columns = f"celsius, specimen, hours, {last}"
        ready = [group.label for group in programme.groups if allows(Action.ADD_RESULTS, group)]
        groups = [Choice("", "As the table says"), *(Choice(label, label) for label in ready)]
        files_hint = "CSV, workbooks or a testing machine's exports; 5 MB together"
        return (
            Field("text", "Paste a table", Input.LONG, f"with its header row: {columns}"),
            Field("file", "Or choose files", Input.FILES, files_hint),
            *scope_fields(spec, spec.measured(), "As the table says"),
            Field(
                "group", "Group", Input.CHOICE, choices=groups, option="--group", folded=_UNSTATED
            ),
            Field(
                "hours",
                "Ageing time (h)",
                Input.NUMBER,
                option="--hours",
                folded=_UNSTATED,
                lowest=0,
            ),
            Field(
                "celsius", "Temperature (°C)", Input.NUMBER, option="--celsius", folded=_UNSTATED
            ),
            *_READING,
        )

    def store(self, entries: Entries, *, trial: bool) -> Added:
        files = list(entries.files("file"))
        if pasted := entries.text("text"):
            files.append(GivenFile(Path("pasted text"), pasted.encode(errors="replace")))
        if not files:
            raise entries.error("text", "paste one, or choose a file")
        if len(files) > results.MOST_FILES:
            raise entries.error("file", f"add at most {results.MOST_FILES} at a time")
        stated = Stated(
            entries.text("group") or None,
            entries.number("hours"),
            entries.number("celsius"),
            given_scope(entries),
        )
        options = ReadOptions(
            entries.pairs("columns"),
            {"point": ".", "comma": ","}.get(entries.text("decimal")),
            entries.text("sheet") or None,
            entries.text("encoding") or None,
            entries.text("statistics") or None,
        )
        name = self.programme.name
        return results.add_results(lab(), name, files, stated, options, who(), trial=trial)


class TakeBack(Form):
    slug = "take-back-results"
    title = "Take results back"
    button = "Take them back"
    commands = ("results void", "results files")

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        return [Text("Every value that a file added is taken out. The record keeps the figures.")]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        choices = [
            Choice(
                str(file.number),
                f"{file.name}: {counted(len(file.rows), 'value')} of {listing(file.results, 4)}, "
                f"added by {file.who} on {lab().spoken(file.at)}",
            )
            for file in reversed(result_files(ledgers.session, self.programme_row(ledgers)))
            if not file.is_void
        ]
        if not choices:
            raise InputError("There are no results to take back.")
        return Field("file", "Files", Input.TICKS, required=True, choices=choices), WHY

    def rests_on(self, ledgers: Ledgers, entries: Entries) -> Iterable[Base]:
        files = result_files(ledgers.session, self.programme_row(ledgers))
        ticked = entries.ticks("file")
        return [row for file in files if str(file.number) in ticked for row in file.rows]

    def save(self, entries: Entries) -> Receipt:
        why = entries.text("why")
        name = self.programme.name
        files = [take_back(lab(), name, number, why, who()) for number in entries.ticks("file")]
        count = counted(sum(len(file.rows) for file in files), "value")
        return Receipt(f"Took back the {count} of {listing(quoted(file.name) for file in files)}.")


FORMS = (AddResults, TakeBack)
