"""Every command, under the heading that `ovenroom --help` shows it by.

The summaries are here, and not taken from the commands' docstrings, so that the help can be printed
without loading any command. Each must fit on one line of an 80-column terminal.
"""

from typing import NamedTuple


class Entry(NamedTuple):
    """A command. It is the function of the same name, in the module `ovenroom.cli.FAMILY`."""

    name: str
    family: str
    summary: str


CONTENTS = {
    "Setting up": (
        Entry("demo", "setup", "Play a seven-month test on simulated ovens."),
        Entry("init", "setup", "Write example settings and an example programme."),
        Entry("check", "setup", "Check the settings, without touching an oven."),
        Entry("probe", "commissioning", "Read each chamber once, and advise where that fails."),
        Entry("setpoint", "commissioning", "Set a chamber's controller, if the settings allow."),
        Entry("simulate", "running", "Serve simulated ovens, to rehearse with."),
        Entry("calibration", "calibrations", "Record, list or void sensors' calibrations."),
        Entry("qualification", "qualifications", "Record, measure or list ovens' qualifications."),
        Entry("accounts", "accounts", "Say who may use the page."),
    ),
    "Watching the ovens": (
        Entry("run", "running", "Poll the ovens and send alerts, until stopped."),
        Entry("status", "ovens", "Show the latest readings, and what needs attention."),
        Entry("alerts", "alerts", "List, acknowledge, shelve or test alerts."),
        Entry("excursions", "ovens", "List when a chamber was out of band or gave no temperature."),
        Entry("compliance", "ovens", "Show how well each chamber kept to its target."),
        Entry("events", "events", "List and search what people did, and past alerts."),
        Entry("readings", "readings", "Export the log of temperatures, or import a logger's file."),
        Entry("gaps", "gaps", "List times without readings, and say how they count."),
        Entry("out-of-service", "ovens", "Stop watching an empty chamber, and give it no groups."),
        Entry("in-service", "ovens", "Take a chamber back into service."),
    ),
    "Starting a programme": (
        Entry("plan", "programmes", "Show the groups, ovens and dates of a programme file."),
        Entry("start", "programmes", "Store a programme and reserve its chambers."),
        Entry("labels", "programmes", "Write the loading sheet and each group's label."),
        Entry("programmes", "programmes", "List the room's programmes."),
    ),
    "Loading and withdrawing groups": (
        Entry("load", "groups", "Record that groups went in."),
        Entry("plan-loading", "loadings", "Say when groups that wait are to go in."),
        Entry("withdraw", "groups", "Record that groups came out."),
        Entry("groups", "groups", "List a programme's groups, with their states and times."),
        Entry("due", "groups", "List the groups that are overdue or soon due."),
        Entry("calendar", "groups", "Export the coming visits as an iCalendar file."),
    ),
    "Changing or ending a programme": (
        Entry("extend", "amendments", "Add an oven or a time to a programme, from its spares."),
        Entry("move", "amendments", "Record that all the groups in one chamber went to another."),
        Entry("void", "amendments", "Leave groups out of the test."),
        Entry("keep", "amendments", "Keep groups that were flagged as overheated."),
        Entry("specimen", "specimens", "Record that one specimen was lost or broken."),
        Entry("correct", "amendments", "Put right a time or a result that was entered wrongly."),
        Entry("revise", "amendments", "Take descriptions and end-points from an edited file."),
        Entry("close", "amendments", "End a programme with the results that it has."),
        Entry("abandon", "amendments", "Give a programme up."),
    ),
    "Results and reports": (
        Entry("results", "results", "Add measured values, and show the TI that they give."),
        Entry("report", "reports", "Write a programme's report: a draft, or as issued."),
        Entry("approve", "reports", "Approve a programme's draft report, which issues it."),
        Entry("reports", "reports", "List a programme's approved reports."),
        Entry("export", "results", "Write a programme as a folder of plain files."),
    ),
    "Looking after the record": (
        Entry("backup", "backups", "Copy the database to a new file, and check the copy."),
        Entry("restore", "backups", "Replace the database with a backup."),
        Entry("verify", "backups", "Check the database and its audit trail."),
        Entry("compact", "backups", "Pack every finished day now, and give the space back."),
        Entry("rename", "ovens", "Carry a chamber's record over to its new name."),
        Entry("confirm", "confirmations", "Say that something which raised an alarm is meant."),
    ),
    "Calculating without a room": (
        Entry("ti", "calculations", "Compute the temperature index from a file of results."),
        Entry("rte", "calculations", "Compute a candidate's index relative to a control material."),
        Entry("compare", "comparisons", "Test whether two sets of values, aged alike, differ."),
        Entry("repeatability", "comparisons", "Test whether two tests of one control agree."),
        Entry("project", "comparisons", "Project an index to another lifetime."),
    ),
}

COMMANDS = {entry.name: entry for entries in CONTENTS.values() for entry in entries}
