import Reader.Json
import Spec.Claim
/-! From a game file to a `Game`. This is trusted, so it refuses whatever could be read in two ways. -/
open Json

abbrev Numbers := Std.HashMap String Nat
abbrev Scores := Std.HashMap Nat Rat

def numbered (names : List String) : Numbers := .ofList names.zipIdx
def Numbers.of (numbers : Numbers) (name : String) : Read Nat := numbers[name]?.elim (throw s!"{name.quote} is unknown") pure
def Numbers.read (numbers : Numbers) (j : Json) : Read Nat := j.asText >>= numbers.of

structure NamedGame extends Game where
  (playerNumbers vertexNumbers : Numbers)

/-- By giver, the score of each arc. An edge is an arc each way, and the one as listed has all its weight. -/
def readArcs (game : Json) (vertex : Numbers) (pairs : Nat) : Read (Array Scores) := do
  let twoWay := game.has "edges"
  ensure (twoWay != game.has "arcs") "it needs either edges or arcs"
  let mut arcs : Array Scores := .replicate vertex.size {}
  for link in ← game.get (if twoWay then "edges" else "arcs") (asList pure) do
    let a :: b :: more ← link.asList pure | throw "a link needs two ends"
    let (a, b) := (← vertex.read a, ← vertex.read b)
    let score ← match more with | [] => pure 1 | [score] => score.asRat | _ => throw "a link has too many parts"
    ensure (b < pairs && !arcs[a]!.contains b && !(twoWay && a == b)) "a link is repeated, a loop, or ends at an altruist"
    arcs := arcs.modify a (·.insert b score)
    if twoWay then arcs := arcs.modify b (·.insert a 0)
  return arcs

/-- The best score to each recipient. -/
def bestOf (donors : List Scores) : Scores :=
  donors.foldl (init := {}) fun best own => own.fold (fun best b x => best.insert b (max x (best.getD b x))) best

/-- By vertex, each donor's id, scores and entry. A vertex that lists none has one, with its own id. -/
def readDonors (game : Json) (ids : List String) (vertex : Numbers) (links : Array Scores) :
    Read (List (List (String × Scores × Json))) := do
  let (twoWay, listing) := (game.has "edges", ← game.get "donors" pure)
  for (id, _) in ← listing.fields do discard (vertex.of id)
  let listed : List (List (String × Option Scores × Json)) ← ids.mapM fun id => do
    let own ← listing.get id fields
    (if own.isEmpty then [(id, Json.null)] else own).mapM fun (name, entry) => do
      ensure (if entry.has "scores" then !twoWay || own.length > 1 || name != id else own.length ≤ 1)
        s!"the donor {name.quote} needs scores, or may have none"
      let scores ← entry.get "scores" (orNull fun j => do (← j.fields).mapM fun (b, x) => do pure (← vertex.of b, ← x.asRat))
      return (name, scores.map Std.HashMap.ofList, entry)
  let best : Array (Option Scores) := listed.toArray.map fun own => (own.mapM fun donor : String × Option Scores × Json => donor.2.1).map bestOf
  (listed.zipIdx).mapM fun (own, a) => do
    -- Where the donors at one end of an edge have scores, the rest of its weight goes to the other end.
    let arcs := if !twoWay then links[a]! else links[a]!.map fun b x =>
      match best[b]!, best[a]! with
      | some theirs, _ => x + links[b]![a]! - theirs.getD a 0
      | none, some ours => ours.getD b 0
      | none, none => x
    ensure (best[a]!.all (· == arcs)) "the donors' best scores are not those of the links"
    return own.map fun (name, scores, entry) => (name, scores.getD arcs, entry)

/-- By owner, for cycles and for chains. The programme has the highest of all. -/
def readLimits (game : Json) (names : List String) : Read (Array (Nat × Nat)) := do
  let limitsIn (j : Json) (others : Nat × Nat) : Read (Nat × Nat) := do
    return ((← j.get "max_cycle" (orNull asNat)).getD others.1, (← j.get "max_chain" (orNull asNat)).getD others.2)
  let (common, own) := (← limitsIn game (2, 0), ← game.get "player_limits" pure)
  own.allowOnly names
  let limits ← names.mapM fun name => own.get name fun j => j.allowOnly ["max_cycle", "max_chain"] *> limitsIn j common
  ensure ((common :: limits).all fun (cycle, chain) => 2 ≤ cycle && cycle ≤ 6 && chain ≤ 20) "a limit is out of range"
  let highest := limits.foldl (fun a b => (max a.1 b.1, max a.2 b.2)) common
  ensure (!game.has "edges" || (highest == (2, 0) && !game.has "altruists")) "edges are only for two-way exchanges"
  return (limits ++ [highest]).toArray

def readBloodGroup (j : Json) : Read String := do
  ensure (["O", "A", "B", "AB"].contains (← j.asText)) "expected O, A, B or AB"
  j.asText

/-- Whoever has an arc must have the properties that the criteria read. -/
def readGame (criteria : List String) (game : Json) : Read NamedGame := do
  game.allowOnly ["format", "max_cycle", "max_chain", "player_limits", "no_transplants_between", "players",
    "altruists", "edges", "arcs", "donors", "recipients"]
  ensure ((← game.get "format" asText) == "certcore-game/3") "its format is not certcore-game/3"
  let sorted (j : Json) : Read (List String) := (·.mergeSort) <$> j.asList asText
  let players ← (← game.get "players" fields).mapM fun (name, owned) => (name, ·) <$> sorted owned
  let altruists := (← game.get "altruists" (orNull sorted)).getD []
  let owned := players.zipIdx.flatMap fun ((_, ids), i) => ids.map (·, i)
  let pairs := (owned.map (·.1)).filter (!(numbered altruists).contains ·)
  let ids := pairs ++ altruists
  let (vertex, player, ownerOf) := (numbered ids, numbered (players.map (·.1)), Std.HashMap.ofList owned)
  ensure (vertex.size == ids.length && ownerOf.size == owned.length) "an id is listed twice"
  let owners := (ids.map (ownerOf.getD · players.length)).toArray
  let routes := (← game.get "no_transplants_between" (orNull (asList (asList player.read)))).getD []
  ensure (routes.all fun | [i, j] => i != j | _ => false) "a route needs two players"
  let closed i j := routes.any fun route => route == [i, j] || route == [j, i]
  let (limits, arcs) := (← readLimits game (players.map (·.1)), ← readArcs game vertex pairs.length)
  let mut (gives, receives) := (Array.replicate ids.length false, Array.replicate ids.length false)
  for (own, a) in arcs.zipIdx do
    for b in own.keys.filter (!closed owners[a]! owners[·]!) do
      (gives, receives) := (gives.set! a true, receives.set! b true)
  let property {α} [Inhabited α] (needed : Bool) (entry : Json) (key) (read : Json → Read α) : Read α :=
    if needed then entry.get key read else pure default
  let readsGroups := criteria.contains "same-blood-group"
  let mut (donors, donorsOf) := (#[], #[])
  for (own, v) in (← readDonors game ids vertex arcs).zipIdx do
    donorsOf := donorsOf.push (List.range' donors.size own.length)
    let hasArc := gives[v]! || receives[v]!
    for (id, scores, entry) in own do
      let age ← property (criteria.contains "uk-score" && hasArc) entry "age" asRat
      donors := donors.push (Donor.mk id v scores age (← property (readsGroups && hasArc) entry "blood_group" readBloodGroup))
  let recipients ← game.get "recipients" pure
  let ofPatients {α} [Inhabited α] (needed key) (read : Json → Read α) : Read (Array α) :=
    pairs.zipIdx.toArray.mapM fun (id, v) => recipients.get id (property (needed && receives[v]!) · key read)
  let groups ← ofPatients readsGroups "blood_group" readBloodGroup
  let figures ← (criteria.filterMap (·.dropPrefix? "recipient:")).mapM fun key => (key.toString, ·) <$> ofPatients true key.toString asRat
  let nobody : Donor := ⟨"", ids.length, {}, 0, ""⟩
  return {
    players := players.length, pairs := pairs.length, vertices := ids.length, closed, taken := fun _ => false
    owner := (owners.getD · players.length), donorsOf := (donorsOf.getD · []), donor := (donors.getD · nobody)
    limit := fun owner isChain => if isChain then limits[owner]!.2 else limits[owner]!.1
    patientBloodGroup := (groups.getD · ""), patientFigure := fun key v => ((figures.lookup key).getD #[]).getD v 0
    playerNumbers := player, vertexNumbers := vertex }
