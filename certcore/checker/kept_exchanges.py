"""The plans that a re-run was given, and the exchanges of one of them that stand."""

from certcore.checker.fields import require, step
from certcore.model.certificate import Certificate
from certcore.model.people import donors_named_in


def check_given_plans(certificate: Certificate) -> None:
    """They may hold what has failed since, so they need not be plans of the game."""
    game, missing = certificate.game, set[str]()
    for key, plan in (("near", certificate.near), ("keep", certificate.keep)):
        with step(key):
            require(plan is None or certificate.question == "solve", "it does not fit the question")
            ids = [vertex for exchange in plan or () for vertex in exchange]
            require(all(plan or ()) and len(set(ids)) == len(ids), "it has an id twice, or an empty exchange")
            missing |= set(ids).difference(game.index)
    withdrawn = certificate.withdrawn or []
    with step("withdrawn"):
        listed = sorted(each.id for each in withdrawn)
        require(listed == sorted(missing), "they are not the ids of near and keep that the game lacks")
        for _, player, altruist in withdrawn:
            require(altruist if player is None else player in game.players, "one has no player of the game")


def check_standing(certificate: Certificate) -> None:
    """For a certificate whose own plan is one of the game: it has each of them, with the same donors."""
    game = certificate.game
    if certificate.matching is None:
        return
    plan = set(game.number_matching(certificate.matching))
    giving = game.giving_donors(plan, game.named_donors(certificate.matching))
    for exchange in certificate.standing:
        require(game.number_exchange(exchange) in plan, "matching: it lacks an exchange that stands")
        for vertex, donor in zip(exchange, donors_named_in(exchange)):
            same = donor in (None, giving[game.index[vertex]].id)
            require(same, "donors: an exchange that stands has another donor")
