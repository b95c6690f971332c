"""The page for a certificate, and the summary at its top."""

import os
from dataclasses import replace
from typing import Any

from certcore.checker.rules.couples.couples_bounds import PAPER
from certcore.explain.alone_figures import OUT_OF_TIME, SECONDS_FOR_A_PAGE, Alone, alone_of
from certcore.explain.alternating_walk import describe_blocking, of_couples
from certcore.explain.changes import Changes, changes_of
from certcore.explain.level_table import criteria_of, level_table
from certcore.explain.next_steps import Invocation, next_steps
from certcore.explain.report import page_tables
from certcore.explain.report.headline import headline, rerun_headline
from certcore.explain.report.labels import EVERYONE, PROGRAMME, Audience, Labels, first
from certcore.explain.report.links import all_links, links_of
from certcore.explain.report.proof_parts import Evidence, evidence_against_less_slack, evidence_of
from certcore.explain.report.rendering import render
from certcore.explain.report.views import MOST_OFFERS, drawn_whole, views_of
from certcore.explain.sentences import (
    is_priced,
    objective_lines,
    partly_confirmed,
    proof_outline,
    slack_lines,
    verdict,
)
from certcore.explain.standing import Standing, standing_of
from certcore.model.certificate import Blocking, Certificate
from certcore.model.game import Game
from certcore.model.provenance import NOT_PROVED
from certcore.support.clock import Clock
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import write_whole
from certcore.support.system.command_lines import command_line

MOST_LISTED = 40


class Fragment(str):
    """HTML that a notebook shows as such."""

    def _repr_html_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return "<a certcore drawing, for a notebook>"


def summary_html(certificate: Certificate, drawn: bool = False) -> str:
    """For a notebook: the verdict, its standing, the table of players and, if `drawn`, the drawings."""
    standing = standing_of(certificate)
    labels = Labels(certificate.game, EVERYONE, certificate.withdrawn or ())
    alone = alone_of(certificate, Clock(SECONDS_FOR_A_PAGE))
    pictures: dict[str, Any] = {"drawings": []}
    if drawn:
        rest = certificate.rest()
        pictures = _drawings(rest, labels, evidence_of(rest))
    summary = _summary(certificate, labels, standing, alone, changes_of(certificate))
    return render("notebook.html", **summary, **pictures)


def write_page(
    certificate: Certificate,
    path: FilePath,
    certificate_path: FilePath | None = None,
    *,
    limit_work: bool = True,
    alone: Alone | None = None,
    audience: Audience = EVERYONE,
) -> bool:
    """Write the page, and return whether the whole answer is certified.

    If the checker rejects the certificate, this raises InvalidCertificate and writes nothing.
    A caller that has already asked what each player could do `alone` can pass that on.
    """
    standing = standing_of(certificate, limit_work)
    alone = alone or alone_of(certificate, Clock(SECONDS_FOR_A_PAGE))
    labels = Labels(certificate.game, audience, certificate.withdrawn or ())
    rest, changes = certificate.rest(), changes_of(certificate)
    evidence = evidence_of(rest)
    page = render(
        "certificate.html",
        **_summary(certificate, labels, standing, alone, changes),
        **_exchanges(certificate, rest.game, labels, changes),
        programme=PROGRAMME,
        several_donors=any(own[1:] for own in certificate.game.donors.values()),
        priced=is_priced(certificate),
        by_lemmas=any(theorem.startswith(PAPER) for theorem in standing.theorems),
        next_steps=[] if audience.hides else next_steps(certificate, Invocation.recalled(certificate)),
        alone_in_certificate=alone.is_in(certificate),
        **checking_again(certificate_path, limit_work, audience),
        outline=proof_outline(certificate),
        evidence=evidence,
        less_slack=evidence_against_less_slack(rest),
        offers_drawn=MOST_OFFERS,
        most_listed=MOST_LISTED,
        changed=changes and page_tables.changed(changes, certificate.utilities or {}, labels),
        walk=None if audience.hides else _walk(certificate, labels),
        **_drawings(rest, labels, evidence),
    )
    write_whole(path, page)
    return standing.certified


def check_command(path: FilePath, limit_work: bool) -> str:
    """The command that checks the file again."""
    name = os.fspath(path)
    options = [] if limit_work else ["--no-work-limit"]
    return command_line(["certcore", "check", *options, f"./{name}" if name.startswith("-") else name])


def checking_again(path: FilePath | None, limit_work: bool, audience: Audience) -> dict[str, Any]:
    """What check_again.html needs. The file's name may hold an id."""
    name = "CERT" if audience.hides else path or "run.cert.json"
    return {"saved": path is not None, "command": check_command(name, limit_work)}


def _summary(
    certificate: Certificate, labels: Labels, standing: Standing, alone: Alone, changes: Changes | None
) -> dict[str, Any]:
    rerun = changes if changes and changes.is_rerun else None
    lacking = alone.lacking
    if labels.audience.hides and lacking not in ("", OUT_OF_TIME):  # the reason may quote an id
        lacking = "What each player could do alone is left out, as its proof failed."
    return {
        "certificate": certificate,
        "labels": labels,
        "source": labels.audience.source(certificate.source),
        "game": certificate.game,
        "standing": standing,
        "plan_word": certificate.game.plan_word,
        "verdict": verdict(certificate, labels.name),
        "headline": headline(certificate, labels.name),
        "rerun": rerun,
        "rerun_headline": rerun and rerun_headline(rerun),
        "lost": page_tables.lost(changes, labels) if changes else {},
        "criteria": criteria_of(certificate),
        "levels": level_table(certificate),
        "stability": certificate.stability,
        "partly_confirmed": partly_confirmed(certificate),
        "slack_lines": slack_lines(certificate),
        "objective_lines": objective_lines(certificate),
        "change_lines": _change_lines(changes, labels),
        "not_proved": NOT_PROVED,
        "alone_unknown": lacking,
        "shares": page_tables.shares(certificate, labels, alone),
    }


def _drawings(rest: Certificate, labels: Labels, evidence: Evidence) -> dict[str, Any]:
    from certcore.explain.report.drawing import draw

    labels = labels.within(rest.game)
    drawings = draw(labels, views_of(rest, labels, evidence))
    return {"rest": rest, "whole": drawn_whole(rest.game), "drawings": drawings}


def _change_lines(changes: Changes | None, labels: Labels) -> list[str]:
    if changes is None:
        return []
    gains = {labels.name(name): gain for name, gain in changes.gains.items()}
    return replace(changes, gains=gains).in_words()


def _relabelled(certificate: Certificate, labels: Labels) -> Certificate:
    """A blocked two-way certificate cut down to its coalition, with labels for names and ids."""
    game, blocking, utilities = certificate.game, certificate.blocking, certificate.utilities
    if blocking is None or utilities is None:
        return certificate
    names = {name: labels.name(name) for name in blocking.coalition}
    ids = dict(zip(game.vertices, labels.vertices))
    offer = [tuple(map(ids.__getitem__, exchange)) for exchange in blocking.matching]
    players = {label: [ids[v] for v in game.players[name]] for name, label in names.items()}
    return replace(
        certificate,
        game=Game(players, offer),
        utilities={label: utilities[name] for name, label in names.items()},
        blocking=Blocking(list(names.values()), offer),
    )


def _walk(certificate: Certificate, labels: Labels) -> dict[str, Any] | None:
    """In a game of couples, the blocking path or cycle in the words of the terminal."""
    if not of_couples(certificate.game):
        return None
    lines = describe_blocking(_relabelled(certificate, labels))
    if not lines:
        return None
    return {"opening": lines[0], "steps": first(lines[1:-1], MOST_LISTED), "condition": lines[-1]}


def _exchanges(
    certificate: Certificate, rest: Game, labels: Labels, changes: Changes | None
) -> dict[str, Any]:
    game, blocking = certificate.game, certificate.blocking
    everyone = range(len(game.names))
    if certificate.matching is None:
        possible = page_tables.matrix(labels.within(rest), all_links(rest), everyone)
        kept = certificate.standing
        lists = {"standing": page_tables.exchange_list(labels, kept)} if kept else {}
        return {"matrices": {"possible": possible}, "lists": lists, "own": None}
    plan = game.number_matching(certificate.matching)
    matrices = {"plan": page_tables.matrix(labels, links_of(game, plan), everyone)}
    parts = {"plan": certificate.matching}
    if changes and changes.is_rerun:
        parts = {"new": changes.new, "standing": changes.standing}
    donors = changes.donors_now if changes else {}
    lists = {kind: page_tables.exchange_list(labels, part, donors) for kind, part in parts.items()}
    if blocking is not None:
        offer, members = game.number_matching(blocking.matching), set(blocking.coalition)
        matrices["offer"] = page_tables.matrix(
            labels, links_of(game, offer), [i for i in everyone if game.names[i] in members]
        )
        lists["offer"] = page_tables.exchange_list(labels, blocking.matching)
    return {"matrices": matrices, "lists": lists, "own": page_tables.own_people(certificate, labels, parts)}
