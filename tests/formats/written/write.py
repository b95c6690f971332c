"""Writes the sample pool, its owners and a plan through other people's tools. No test runs this.

It needs pandas, openpyxl, networkx, scipy, pydot, igraph and kep_solver. `write.R` does the same for R.
"""

import json
import os
from pathlib import Path

import igraph
import networkx
import numpy
import pandas
from kep_solver import fileio, model
from kep_solver.entities import Donor, Instance, Transplant
from kep_solver.programme import Programme

COUNTRIES = {1: "Österreich", 2: "Norway", 3: "Österreich", 4: "Norway", 5: "New Zealand"}
ARCS = [(1, 2, 1.5), (2, 1, 2), (2, 3, 0.1), (3, 2, 0.2), (3, 4, 7), (4, 3, 1), (4, 5, 3), (5, 1, 1)]
GIFTS = [(1, 4), (3, 0.5)]  # of the altruist 6


def with_pandas():
    arcs = pandas.DataFrame(ARCS, columns=["donor", "recipient", "score"])
    donors = [(f"D{a}", a, b, score) for a, b, score in ARCS] + [("6", None, *gift) for gift in GIFTS]
    matrix = arcs.pivot(index="donor", columns="recipient", values="score")
    frames = {
        "arcs": arcs,
        "donors": pandas.DataFrame(donors, columns=["donor", "paired_recipient", "recipient", "score"]),
        "owners": pandas.DataFrame(COUNTRIES.items(), columns=["pair", "country"]),
        "plan": pandas.DataFrame([(1, 2), (3, 4)], columns=["pair_1", "pair_2"]),
    }
    for name, frame in frames.items():
        frame.to_csv(f"{name}.pandas-index.csv")
        frame.to_csv(f"{name}.pandas.csv", index=False)
        frame.to_excel(f"{name}.pandas-index.xlsx")
        frame.to_excel(f"{name}.pandas.xlsx", index=False)
        pandas.read_csv(f"{name}.pandas-index.csv").to_csv(f"{name}.pandas-twice.csv", na_rep="nan")
        frame.to_json(f"{name}.pandas-records.json", orient="records")
        if name != "donors":
            pandas.DataFrame(frame.to_numpy()).to_csv(f"{name}.pandas-unnamed-index.csv")
            pandas.DataFrame(frame.to_numpy()).to_csv(f"{name}.pandas-unnamed.csv", index=False)
    for orient in ("columns", "index", "split", "table"):
        arcs.to_json(f"arcs.pandas-{orient}.json", orient=orient)
    matrix.to_csv("matrix.pandas.csv")
    matrix.T.to_csv("matrix.pandas-transposed.csv")
    matrix.to_excel("matrix.pandas.xlsx")
    matrix.fillna(0).to_csv("matrix.pandas-no-index.csv", index=False)
    numpy.savetxt("matrix.numpy.txt", matrix.fillna(0).to_numpy(), fmt="%.2e")


def with_networkx():
    graph = networkx.DiGraph()
    graph.add_nodes_from((pair, {"country": country}) for pair, country in COUNTRIES.items())
    graph.add_weighted_edges_from(ARCS)
    for kind in [
        "edgelist",
        "weighted_edgelist",
        "adjlist",
        "multiline_adjlist",
        "gml",
        "gexf",
        "graphml",
        "pajek",
    ]:
        getattr(networkx, f"write_{kind}")(graph, f"graph.networkx.{kind}")
    networkx.nx_pydot.write_dot(graph, "graph.networkx.dot")
    networkx.to_pandas_adjacency(graph).to_csv("matrix.networkx.csv")
    networkx.to_pandas_edgelist(graph).to_csv("arcs.networkx.csv")
    for kind in ("node_link", "adjacency", "cytoscape"):
        Path(f"graph.networkx.{kind}").write_text(json.dumps(getattr(networkx, f"{kind}_data")(graph)))
    networkx.write_edgelist(networkx.Graph([(1, 2), (3, 4)]), "plan.networkx.edgelist")


def with_igraph():
    graph = igraph.Graph.TupleList([(str(a), str(b), w) for a, b, w in ARCS], directed=True, weights=True)
    graph.vs["country"] = [COUNTRIES[int(name)] for name in graph.vs["name"]]
    for kind in ("graphml", "ncol", "lgl", "gml", "pajek", "dot"):
        getattr(graph, f"write_{kind}")(f"graph.igraph.{kind}")
    graph.write_adjacency("matrix.igraph.txt", attribute="weight")


def with_kep_solver():
    instance = Instance()
    recipients = {pair: instance.recipient(str(pair), create=True) for pair in COUNTRIES}
    donors = {vertex: Donor(str(10 + vertex if vertex in COUNTRIES else vertex)) for vertex in range(1, 7)}
    for vertex, donor in donors.items():
        donor.NDD, donor.age, donor.bloodGroup = vertex not in COUNTRIES, 40.0 + vertex, "OA"[vertex % 2]
        if not donor.NDD:
            donor.recipient = recipient = recipients[vertex]
            recipient.addDonor(donor)
            recipient.cPRA, recipient.bloodGroup = vertex / 10, "AB"[vertex % 2]
        instance.addDonor(donor)
    for a, b, score in ARCS + [(6, *gift) for gift in GIFTS]:
        instance.addTransplant(Transplant(donors[a], recipients[b], float(score)))
    for version in (1, 2):
        instance.writeFileJson(f"donors.kep_solver-{version}.json", True, False, version)
    instance.writeFileXml("donors.kep_solver.xml", False)
    instance.writeFileYaml("donors.kep_solver.yaml", False)
    aims = [model.EffectiveTwoWay, model.TransplantCount, model.ThreeWay, model.BackArcs, model.UKScore]
    programme = Programme([aim() for aim in aims], 2, 1, "two-way", build_alt_embed=1)
    solution, solved = programme.solve_single(instance)
    for kind, writer in (("json", fileio.UKJson), ("xml", fileio.UKXML)):
        Path(f"plan.kep_solver.{kind}").write_text(writer(solved, programme, solution).to_string())


if __name__ == "__main__":
    os.chdir(Path(__file__).parent)
    for write in (with_pandas, with_networkx, with_igraph, with_kep_solver):
        write()
