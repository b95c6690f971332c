"""The answer of `verify` and `solve`, for a person at a terminal."""

from certcore.api import Result
from certcore.cli.screen import say
from certcore.cli.terminal_table import print_table
from certcore.explain.alone_figures import Alone
from certcore.explain.changes import Changes, changes_of
from certcore.explain.player_rows import player_rows
from certcore.explain.sentences import (
    exchange_in_words,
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
    standing = standing_of(result)
    say(verdict(result))
    for line in slack_lines(result) + objective_lines(result) + proof_outline(result):
        say(line)
    if result.blocking and result.engine == "couples":
        from certcore.explain.alternating_walk import describe_blocking

        for line in describe_blocking(result):
            say(line)
    elif result.blocking:
        _print_exchanges(result.game, "Its exchanges", result.blocking.matching)
    elif result.answer == "found":
        _print_exchanges(result.game, "Exchanges", result.matching or [])
    if changes := changes_of(result):
        _print_changes(changes)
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
        say(f"{title}: {', '.join(exchange_in_words(game, exchange) for exchange in exchanges)}")
    elif exchanges:
        say(f"{title}:")
        for exchange in exchanges:
            say(f"  {exchange_in_words(game, exchange)}")


def _print_changes(changes: Changes) -> None:
    say()
    counts, *players = changes.in_words()
    say(counts)
    for title, transplants in (
        ("Kept", changes.kept),
        ("Dropped", changes.dropped),
        ("Added", changes.added),
    ):
        if len(transplants) > 2 * _MOST_EXCHANGES:
            say(f"  {title}: {len(transplants):,}, listed by --json.")
        elif transplants:
            say(f"  {title}: {', '.join(map(' → '.join, transplants))}")
    for line in players:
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
