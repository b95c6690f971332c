"""The answer of `verify` and `solve`, for a person at a terminal."""

from collections import UserString
from collections.abc import Sequence

from certcore.cli.screen import say
from certcore.cli.terminal_table import print_table
from certcore.explain.alone_figures import Alone
from certcore.explain.changes import Changes, changes_of
from certcore.explain.giving import exchanges_in_words, with_donor
from certcore.explain.level_table import LevelTable, level_table
from certcore.explain.player_rows import player_rows
from certcore.explain.result import Result
from certcore.explain.sentences import (
    objective_lines,
    partly_confirmed,
    proof_outline,
    slack_lines,
    verdict,
)
from certcore.explain.standing import Standing, standing_of
from certcore.model.game import Game, NamedExchange

_MOST_EXCHANGES = 20


def print_answer(result: Result, alone: Alone) -> None:
    """Raises InvalidCertificate, and prints nothing, if the checker rejects the result."""
    standing, changes = standing_of(result), changes_of(result)
    if rerun := changes and changes.is_rerun and changes:
        _print_rerun(result.game, rerun)
    say(verdict(result))
    # Of a given plan, the ranking is an aside, and must not come between a coalition and its exchanges.
    ranked, found = objective_lines(result), result.answer == "found"
    for line in slack_lines(result) + ranked * found + proof_outline(result):
        say(line)
    if result.blocking and result.engine == "couples":
        from certcore.explain.alternating_walk import describe_blocking

        for line in describe_blocking(result):
            say(line)
    elif result.blocking:
        _print_exchanges(result.game, "Its exchanges", result.blocking.matching)
    elif result.answer == "found" and not rerun:
        _print_exchanges(result.game, "Exchanges", result.matching or [])
    if changes and not rerun:
        _print_changes(changes)
    if table := level_table(result):
        _print_levels(table, [] if found else ranked)
    if result.answer != "unknown":
        say()
        _print_players(result, alone)
        say()
        say(_assurance(result, standing))
    for theorem in standing.theorems:
        say(f"  relies on: {theorem}")
    for line in standing.cross_check.lines() if standing.cross_check else ():
        say(line)


def _print_exchanges(game: Game, title: str, exchanges: list[NamedExchange]) -> None:
    if len(exchanges) > _MOST_EXCHANGES:
        say(f"{title}: {len(exchanges):,}, listed by --json and in the certificate.")
    elif exchanges and game.two_way:
        say(f"{title}: {', '.join(exchanges_in_words(game, exchanges))}")
    elif exchanges:
        say(f"{title}:")
        for line in exchanges_in_words(game, exchanges):
            say(f"  {line}")


def _print_changes(changes: Changes) -> None:
    say()
    counts, *players = changes.in_words()
    say(counts)
    for fate, transplants in changes.by_fate().items():
        if len(transplants) > 2 * _MOST_EXCHANGES:
            say(f"  {fate.title()}: {len(transplants):,}, listed by --json.")
        elif transplants:
            arrows = (f"{with_donor(a, donor)} → {b}" for a, donor, b in transplants)
            say(f"  {fate.title()}: {', '.join(arrows)}")
    if changes.lost:
        _print_lost(changes)
    for line in players:
        say(line)


def _print_rerun(game: Game, changes: Changes) -> None:
    say(changes.standing_in_words)
    say(changes.new_in_words)
    for line in exchanges_in_words(game, changes.new) if len(changes.new) <= 2 * _MOST_EXCHANGES else ():
        say(f"  {line}")
    _print_lost(changes)
    for line in changes.in_words():
        say(line)
    say()


def _print_lost(changes: Changes) -> None:
    """The list is never cut short, since each of them must be told."""
    say(changes.lost_in_words)
    for name, player, withdrawn in changes.lost:
        say(f"  {name} ({player}{', withdrawn' * withdrawn})")


def _print_levels(table: LevelTable, remarks: list[str]) -> None:
    shown: dict[str, Sequence[object]] = {
        "Level": range(1, len(table.criteria) + 1),
        "Criterion": table.criteria,
    }
    # A column of plain `str` would be aligned as text.
    shown |= {heading: list(map(UserString, figures)) for heading, figures in table.figures.items()}
    if table.proved:
        shown["Proved"] = table.proved
    say()
    print_table(list(shown), zip(*shown.values()), keys=2)
    for line in filter(None, [*remarks, table.note]):
        say(line)


def _print_players(result: Result, alone: Alone) -> None:
    rows = player_rows(result, alone)
    columns: dict[str, list[int | None]] = {
        "Pairs": [row.pairs for row in rows],
        "Alone": [row.alone for row in rows],
        "Gets": [row.gets for row in rows],
        "Gain": [row.gain for row in rows],
    }
    if result.utilities is None:
        del columns["Gets"], columns["Gain"]
    shown: dict[str, list[object]] = {"Player": [*(row.name for row in rows), "Total"]}
    for heading, figures in columns.items():
        if None not in figures:
            shown[heading] = [*figures, sum(filter(None, figures))]
    if result.blocking:
        shown["Offered"] = [*("" if row.offered is None else row.offered for row in rows), ""]
    print_table(list(shown), list(map(list, zip(*shown.values()))))
    if alone.lacking:
        say(alone.lacking)


def _assurance(result: Result, standing: Standing) -> str:
    if standing.certified:
        return "Certified: the checker has confirmed this answer."
    if result.proof is None:
        lacking = f"the {standing.engine} engine gives" if standing.engine else "the certificate holds"
        return f"This answer is not certified: {lacking} no proof."
    return partly_confirmed(result)
