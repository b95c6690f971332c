import Kernel.Check
import Reader.Certificate
/-! From a kernel proof to its `Evidence`. The theorem holds for any evidence, so nothing rests on this file. -/
open Json

def inTwos (second : Json → Read α) (j : Json) : Read (List (Nat × α)) := do
  let .list items := j | throw "expected a list"
  (List.range (items.size / 2)).mapM fun k => do pure (← items[2 * k]!.asNat, ← second items[2 * k + 1]!)

def readLinear (j : Json) : Read Linear := do
  let constant :: terms ← j.asList pure | throw "expected a constant"
  return ⟨← constant.asInt, ← inTwos asInt (.list terms.toArray)⟩

def readOffer (g : Game) (j : Json) : Read Offer := do
  let exchange (j : Json) := g.withAbleDonors <$> j.asList asNat
  let members ← j.get "members" (asList asNat)
  let byMember key : Read (Std.HashMap Nat Int) := (.ofList <| members.zip ·) <$> j.get key (asList asInt)
  let (low, high) := (← byMember "low", ← byMember "high")
  let places ← j.get "places" <| asList fun j => do
    let options ← inTwos exchange j
    let (first, e) := options.headD (0, [])
    return Place.mk options ((g.served [e]).erase first) (g.verticesIn (options.map (·.2))).eraseDups
  return ⟨members, (low.getD · 0), (high.getD · 0), ← j.get "most" asInt, ← j.get "fixed" (asList exchange), places⟩

partial def readProof (g : Game) (j : Json) : Read Proof := do
  (← j.asList pure).reverse.foldlM (init := .unfinished) fun rest step => do
    match ← step.asList pure with
    | [.text "propagate", cited] => return .propagate (← cited.asList asNat) rest
    | [.text "sum", n, multiples] => return .sum (← n.asNat) (← inTwos asNat multiples) rest
    | [.text "claim", n, clause, why] => return .claim (← n.asNat) (← clause.asList readLinear) (← readProof g why) rest
    | [.text "axioms", n, x] => return .axioms (← n.asNat) (← x.asNat) rest
    | [.text "offer", n, offer] => return .offer (← n.asNat) (← readOffer g offer) rest
    | [.text "prices", n, p] =>
      let vertices := (← p.get "vertices" (asList asInt)).toArray
      let prices := Prices.mk vertices (← p.get "levels" (inTwos asInt)) (← p.get "arcs" (inTwos asInt)) (← p.get "sets" (inTwos asNat))
      return .prices (← n.asNat) prices rest
    | _ => throw "a step has no known rule"

def readPart (g : Game) (j : Json) : Read Part := do
  let sets ← j.get "sets" (asList (asList asNat))
  let definitions ← j.get "definitions" <| asList fun j => do
    match ← j.asList pure with
    | [.text "min", f, h] => return Definition.min (← readLinear f) (← readLinear h)
    | [.text "floor", f, divisor] => return .floor (← readLinear f) (← divisor.asNat)
    | _ => throw "expected min or floor"
  return ⟨⟨(sets.map .ofList).toArray, definitions.toArray⟩, ← j.get "steps" (readProof g)⟩

def readEvidence (g : NamedGame) (file : Json) : Read Evidence := do
  ensure ((← file.get "format" asText) == "certcore-kernel-proof/1") "its format is not certcore-kernel-proof/1"
  let bounds ← file.get "bounds" <| asList fun j => do
    return Bound.mk (← readPart g.toGame j) (← j.get "slack" (orNull asNat)) (← j.get "floors" (inTwos asInt))
  let stable := (← file.get "stable" (orNull (readPart g.toGame))).getD ⟨⟨#[], #[]⟩, .unfinished⟩
  return ⟨← file.get "scales" (asList asNat), stable, bounds, ← file.get "unconstrained" g.readPlan⟩
