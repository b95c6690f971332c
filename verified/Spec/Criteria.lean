import Spec.Core
/-! What makes one plan better than another. -/

structure Shape where
  isChain : Bool
  /-- Its vertices, as in "three-way". A chain's altruist is one. -/
  ways : Nat
  backArcs : Nat

/-- A plan's value is the sum of both parts, over its exchanges. -/
structure Criterion where
  lessIsBetter : Bool := false
  ofTransplant : (donor next : Nat) → Rat := fun _ _ => 0
  ofShape : Shape → Nat := fun _ => 0

def counting (counts : (donor next : Nat) → Bool) : Criterion :=
  { ofTransplant := fun d next => if counts d next then 1 else 0 }

/-- An exchange of an earlier plan: its vertices, each with a donor's id or with that left open. -/
abbrev Earlier := List (Nat × Option String)

namespace Game
variable (g : Game)

/-- Whether any donor of the one's vertex can give to the other's patient. -/
def hasArc (d e : Nat) : Bool := (g.donorsOf (g.vertex d)).any (g.canGive · (g.vertex e))

/-- Only a three-way exchange has back-arcs. A chain has one for free, since it can stop early. -/
def shape (e : Exchange) : Shape where
  isChain := g.isChain e
  ways := e.length
  backArcs := match e with
    | [a, b, c] => (g.isChain e || g.hasArc b a).toNat + (g.hasArc c b).toNat + (g.hasArc a c).toNat
    | _ => 0

/-- The donor is of that vertex, and has the id if one is named. -/
def fits (named : Nat × Option String) (d : Nat) : Bool :=
  g.vertex d == named.1 && named.2.all (· == (g.donor d).id)

/-- Of the transplant from one donor to the patient of the next. -/
def score (d next : Nat) : Rat := (g.donor d).scores.getD (g.vertex next) 0

/-- With a bonus if the two donors are close in age, and a tie-break. -/
def ukScore (d next : Nat) : Rat :=
  let gap := ((g.donor d).age - (g.donor next).age).abs
  g.score d next + (if gap ≤ 20 then 3 else 0) + (70 - gap) ^ 2 / 100000

/-- The criterion of that name. `near` has the transplants of the plan to stay near. -/
def criterion (near : List ((Nat × Option String) × Nat)) : String → Option Criterion
  | "transplants" => some { ofTransplant := fun _ _ => 1 }
  | "max-weight" => some { ofTransplant := g.score }
  | "min-weight" => some { ofTransplant := g.score, lessIsBetter := true }
  | "exchanges" => some { ofShape := fun _ => 1 }
  | "back-arcs" => some { ofShape := (·.backArcs) }
  | "effective-two-way" => some { ofShape := fun s => if s.ways = 2 ∨ 0 < s.backArcs then 1 else 0 }
  | "fewest-three-way" => some { ofShape := fun s => if s.ways = 3 then 1 else 0, lessIsBetter := true }
  | "uk-score" => some { ofTransplant := g.ukScore }
  | "domestic" => some (counting fun d next => g.owner (g.vertex d) == g.owner (g.vertex next))
  | "same-blood-group" => some (counting fun d next => (g.donor d).bloodGroup == g.patientBloodGroup (g.vertex next))
  | "near" => some (counting fun d next => near.any fun (giver, pair) => pair == g.vertex next && g.fits giver d)
  | name => (name.dropPrefix? "recipient:").map fun key =>
      { ofTransplant := fun _ next => g.patientFigure key.toString (g.vertex next) }

def value (c : Criterion) (P : Plan) : Rat :=
  (P.map fun e => ((g.transplants e).map fun t => c.ofTransplant t.1 t.2).sum + c.ofShape (g.shape e)).sum

end Game

/-- Of a value. More is always better. -/
def Criterion.merit (c : Criterion) (value : Rat) : Rat := if c.lessIsBetter then -value else value

/-- The plan does better than these values, at the first level at which it differs from them. -/
def Game.Beats (g : Game) (P : Plan) : List Criterion → List Rat → Prop
  | c :: ranking, x :: values => c.merit x < c.merit (g.value c P) ∨ (g.value c P = x ∧ g.Beats P ranking values)
  | _, _ => False
