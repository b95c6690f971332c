import Reader.Game
/-! From a certificate to its `Claim`. This is trusted too. -/
open Json

namespace NamedGame
variable (g : NamedGame)

/-- The plan under one key, with the donors under another. An id that the game lacks is no vertex. -/
def readNamed (j : Json) (plan donors : String) : Read (List Earlier) := do
  let ids := (← j.get plan (orNull (asList (asList asText)))).getD []
  ensure (!ids.contains [] && (numbered ids.flatten).size == ids.flatten.length)
    s!"{plan} has an id twice, or an empty exchange"
  let named := (← j.get donors (orNull (asList (asList (orNull asText))))).getD (ids.map (·.map fun _ => none))
  ensure (ids.map (·.length) == named.map (·.length)) s!"{donors} does not have the shape of {plan}"
  return ids.zipWith (fun ids named => (ids.map (g.vertexNumbers.getD · g.vertices)).zip named) named

def readPlan (j : Json) : Read Plan := do
  (← g.readNamed j "matching" "donors").mapM (·.mapM fun named =>
    match (g.donorsOf named.1).filter (g.fits named) with
    | [donor] => pure donor
    | _ => throw "matching: an id or a donor is unknown, or a donor is left open")
end NamedGame

/-- For a plan whose donors do not matter. The check does not rely on this choice. -/
def Game.withAbleDonors (g : Game) (vertices : List Nat) : Exchange :=
  (vertices.zip (vertices.rotateLeft 1)).map fun (v, next) =>
    ((g.donorsOf v).find? (g.canGive · next)).getD ((g.donorsOf v).headD 0)

/-- The rankings that `objective` sums up, with its name for each. -/
def summaries : List (List String × String) :=
  [(["transplants"], "transplants"), (["min-weight"], "min-weight"), (["max-weight"], "max-weight"),
   (["transplants", "max-weight"], "transplants-then-weight"), (["transplants", "near"], "near")]

def readLevels (g : NamedGame) (file : Json) (written : List Json) (names : List String) : Read (List Level) := do
  let near := (← g.readNamed file "near" "near_donors").flatMap fun e => e.zip ((e.rotateLeft 1).map (·.1))
  ensure (names.contains "near" == file.has "near") "the ranking does not fit near"
  let figures (j : Json) : Read _ := do
    return (← j.get "value" asRat, ← j.get "optimal" (orNull asBool), ← j.get "bound" (orNull asRat))
  if let some summary ← file.get "objective" (orNull pure) then
    summary.allowOnly ["name", "value", "optimal", "bound"]
    ensure (summaries.lookup names == some (← summary.get "name" asText) &&
      some (← figures summary) == (← written.getLast?.mapM figures)) "objective does not fit the ranking"
  let levels ← (written.zip names).mapM fun (j, name) => do
    j.allowOnly ["name", "value", "optimal", "bound", "unconstrained"]
    let some criterion := g.criterion near name | throw s!"the criterion {name.quote} is unknown"
    let (value, optimal, bound) ← figures j
    ensure (optimal.isSome == ((← file.get "answer" asText) == "found")) "optimal does not fit the answer"
    ensure (bound.isNone || optimal == some false) "a bound goes with optimal = false"
    return Level.mk criterion value (optimal == some true) bound (← j.get "unconstrained" (orNull asRat))
  ensure ((levels.dropWhile (·.optimal)).tail.all fun level => !level.optimal && level.bound.isNone)
    "nothing can be claimed of a level while an earlier one is open"
  return levels

def readClaim (file : Json) : Read (NamedGame × Claim) := do
  ensure ((← file.get "format" asText) == "certcore-certificate/3") "its format is not certcore-certificate/3"
  file.allowOnly ["format", "question", "core", "answer", "game", "matching", "donors", "utilities", "blocking",
    "ranking", "objective", "proof", "source", "slack", "slack_lower_bound", "max_coalition", "near", "near_donors",
    "keep", "keep_donors", "withdrawn"]
  let written := (← file.get "ranking" (orNull (asList pure))).getD []
  let names ← written.mapM (·.get "name" asText)
  let g ← file.get "game" (readGame names)
  let core ← match ← file.get "core" asText with
    | "weak" => pure Core.weak | "strong" => pure .strong | "tu" => pure .tu
    | _ => throw "the core is not weak, strong or tu"
  let (slack, least) := (← file.get "slack" (orNull asNat), ← file.get "slack_lower_bound" (orNull asNat))
  let (answer, absent) ← match ← file.get "question" asText, ← file.get "answer" asText with
    | "verify", "in-core" => pure (Answer.inCore, ["blocking", "keep", "near"])
    | "verify", "blocked" => file.get "blocking" fun j => do
      let plan ← j.get "matching" (asList (asList g.vertexNumbers.read))
      pure (.blocked (← j.get "coalition" (asList g.playerNumbers.read)) (plan.map g.withAbleDonors), ["keep", "near"])
    | "solve", "found" => ensure (!names.isEmpty) "it has no ranking" *> pure (.found, ["blocking"])
    | "solve", "empty" => pure (.empty, ["blocking", "matching", "utilities", "ranking", "slack_lower_bound"])
    | _, _ => throw "it holds no answer of verify or solve"
  for key in absent do ensure (!file.has key) s!"{key} does not fit the answer"
  ensure (file.has "matching" || absent.contains "matching") "it has no matching"
  let utilities ← file.get "utilities" fun j => do (← j.fields).mapM fun (name, x) => do pure (← g.playerNumbers.of name, ← x.asInt)
  ensure (utilities.length == g.players || absent.contains "utilities") "utilities: a player is missing"
  -- An empty core has no ranking, but may still name the plan that it was to stay near.
  let levels ← if absent.contains "ranking" then ensure (!file.has "objective") "objective does not fit the answer" *> pure []
    else readLevels g file written names
  let maxCoalition ← file.get "max_coalition" (orNull asNat)
  ensure (maxCoalition != some 0) "max_coalition: expected 1 or more"
  let claim : Claim := {
    game := g.toGame, core, slack, slackLowerBound := least, answer, utilities, levels, plan := ← g.readPlan file
    maxCoalition := maxCoalition.getD g.players, keep := ← g.readNamed file "keep" "keep_donors" }
  -- The proof lists the best plan of all by the numbers of the rest, which skip the vertices that are taken.
  let left := ((List.range g.vertices).filter (not ∘ claim.rest.taken)).toArray
  let vertex (j : Json) : Read Nat := do left[← j.asNat]?.elim (throw "there is no such vertex") pure
  let bestOfAll ← if levels.isEmpty then pure none
    else file.get "proof" (·.get "unconstrained" (·.get "matching" (orNull (asList (asList vertex)))))
  return (g, { claim with bestOfAll })

/-- Whether the claim answers all that was asked. -/
def Claim.isComplete (c : Claim) : Bool :=
  c.slackLowerBound.all (some · == c.slack) && (!(c.answer matches .found) || c.levels.all (·.optimal))

/-- As it was read, so that a reader can see that it is the claim that they meant. -/
def Claim.inWords (c : Claim) : String :=
  let answer := match c.answer with
    | .inCore => "in-core" | .blocked .. => "blocked" | .found => "found" | .empty => "empty"
  let core := match c.core with | .weak => "weak" | .strong => "strong" | .tu => "TU"
  let g := c.game
  let figures := [("players", g.players), ("pairs", g.pairs), ("max_cycle", g.limit g.players false),
    ("max_chain", g.limit g.players true), ("max_coalition", c.maxCoalition)] ++
    c.slack.toList.map ("slack", ·) ++ c.slackLowerBound.toList.map ("slack_lower_bound", ·) ++
    [("optimal levels", c.levels.countP (·.optimal)), ("exchanges that stand", c.standing.length)].filter (0 < ·.2)
  ", ".intercalate (s!"{answer}, {core} core" :: figures.map fun (name, x) => s!"{name} {x}")

/-- What a certificate may state beside its claim. -/
def uncheckedIn (file : Json) : List String :=
  let present (path : List String) := (path.foldlM (·.get · pure) file) matches .ok (.object _ : Json) | .ok (.list _)
  ([["source"], ["withdrawn"], ["proof", "alone"]].filter present).map (".".intercalate ·)
