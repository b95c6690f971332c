"""The page for a certificate, and the summary at its top."""

import os
from dataclasses import replace
from typing import Any

from certcore.checker.rules.couples.couples_bounds import PAPER
from certcore.explain.alone_figures import SECONDS_FOR_A_PAGE, Alone, alone_of
from certcore.explain.alternating_walk import describe_blocking, of_couples
from certcore.explain.changes import Changes, changes_of
from certcore.explain.level_table import criteria_of, level_table
from certcore.explain.next_steps import Invocation, next_steps
from certcore.explain.report import page_tables
from certcore.explain.report.labels import PROGRAMME, Labels, first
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
from certcore.model.plan_word import word_for_plan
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
    standing, labels = standing_of(certificate), Labels(certificate.game)
    alone = alone_of(certificate, Clock(SECONDS_FOR_A_PAGE))
    pictures = _drawings(certificate, labels, evidence_of(certificate)) if drawn else {"drawings": []}
    return render("notebook.html", **_summary(certificate, labels, standing, alone), **pictures)


def write_page(
    certificate: Certificate,
    path: FilePath,
    certificate_path: FilePath | None = None,
    *,
    limit_work: bool = True,
    alone: Alone | None = None,
) -> bool:
    """Write the page, and return whether the whole answer is certified.

    If the checker rejects the certificate, this raises InvalidCertificate and writes nothing.
    A caller that has already asked what each player could do `alone` can pass that on.
    """
    standing = standing_of(certificate, limit_work)
    alone = alone or alone_of(certificate, Clock(SECONDS_FOR_A_PAGE))
    labels, evidence = Labels(certificate.game), evidence_of(certificate)
    page = render(
        "certificate.html",
        **_summary(certificate, labels, standing, alone),
        **_exchanges(certificate, labels),
        labels=labels,
        programme=PROGRAMME,
        several_donors=any(own[1:] for own in certificate.game.donors.values()),
        priced=is_priced(certificate),
        by_lemmas=any(theorem.startswith(PAPER) for theorem in standing.theorems),
        next_steps=next_steps(certificate, Invocation.recalled(certificate)),
        alone_in_certificate=alone.is_in(certificate),
        saved=certificate_path is not None,
        command=check_command(certificate_path or "run.cert.json", limit_work),
        outline=proof_outline(certificate),
        evidence=evidence,
        less_slack=evidence_against_less_slack(certificate),
        offers_drawn=MOST_OFFERS,
        most_listed=MOST_LISTED,
        changed=page_tables.changed(certificate, labels),
        walk=_walk(certificate, labels),
        **_drawings(certificate, labels, evidence),
    )
    write_whole(path, page)
    return standing.certified


def check_command(path: FilePath, limit_work: bool) -> str:
    """The command that checks the file again."""
    name = os.fspath(path)
    options = [] if limit_work else ["--no-work-limit"]
    return command_line(["certcore", "check", *options, f"./{name}" if name.startswith("-") else name])


def _summary(certificate: Certificate, labels: Labels, standing: Standing, alone: Alone) -> dict[str, Any]:
    return {
        "certificate": certificate,
        "game": certificate.game,
        "standing": standing,
        "plan_word": word_for_plan(certificate.game),
        "verdict": verdict(certificate, lambda name: labels.named[name].name),
        "criteria": criteria_of(certificate),
        "levels": level_table(certificate),
        "stability": certificate.stability,
        "partly_confirmed": partly_confirmed(certificate),
        "slack_lines": slack_lines(certificate),
        "objective_lines": objective_lines(certificate),
        "change_lines": _change_lines(changes_of(certificate), labels),
        "not_proved": NOT_PROVED,
        "alone_unknown": alone.lacking,
        "shares": page_tables.shares(certificate, labels, alone),
    }


def _drawings(certificate: Certificate, labels: Labels, evidence: Evidence) -> dict[str, Any]:
    from certcore.explain.report.drawing import draw

    views = views_of(certificate, labels, evidence)
    return {"whole": drawn_whole(certificate.game), "drawings": draw(labels, views)}


def _change_lines(changes: Changes | None, labels: Labels) -> list[str]:
    if changes is None:
        return []
    gains = {labels.named[name].name: gain for name, gain in changes.gains.items()}
    return replace(changes, gains=gains).in_words()


def _relabelled(certificate: Certificate, labels: Labels) -> Certificate:
    """A blocked two-way certificate cut down to its coalition, with labels for names and ids."""
    game, blocking, utilities = certificate.game, certificate.blocking, certificate.utilities
    if blocking is None or utilities is None:
        return certificate
    names = {name: labels.named[name].name for name in blocking.coalition}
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


def _exchanges(certificate: Certificate, labels: Labels) -> dict[str, Any]:
    game, blocking = certificate.game, certificate.blocking
    everyone = range(len(game.names))
    if certificate.matching is None:
        possible = page_tables.matrix(labels, all_links(game), everyone)
        return {"matrices": {"possible": possible}, "lists": {}}
    plan = game.number_matching(certificate.matching)
    matrices = {"plan": page_tables.matrix(labels, links_of(game, plan), everyone)}
    lists = {"plan": page_tables.exchange_list(labels, certificate.matching)}
    if blocking is not None:
        offer, members = game.number_matching(blocking.matching), set(blocking.coalition)
        matrices["offer"] = page_tables.matrix(
            labels, links_of(game, offer), [i for i in everyone if game.names[i] in members]
        )
        lists["offer"] = page_tables.exchange_list(labels, blocking.matching)
    return {"matrices": matrices, "lists": lists}
