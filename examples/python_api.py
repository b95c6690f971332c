"""The Python API on the example pool: solve, check, and see a careless plan blocked."""

from pathlib import Path

import networkx

import certcore

game = certcore.load(Path(__file__).with_name("pool.json"))

plan = certcore.solve(game, core="strong", objective="transplants-then-weight")
print(f"{plan.answer}: {plan.utilities}, total score {plan.ranking[-1].value}")

plan.save("plan.cert.json")
certcore.check("plan.cert.json")  # raises certcore.InvalidCertificate unless all is proved

heaviest = networkx.max_weight_matching(game.to_networkx())
result = certcore.verify(game, heaviest, core="strong")
print(f"The heaviest matching of all is {result.answer}.")
if result.blocking:
    print(f"{', '.join(result.blocking.coalition)} would leave.")
