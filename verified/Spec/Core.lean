import Std.Data.HashMap
/-! Games, plans and the three cores. Players, vertices and donors are numbers. -/

structure Donor where
  id : String
  /-- The pair or the altruist for whom they give. -/
  vertex : Nat
  /-- The pairs to whose patients they can give, with the score of each transplant. -/
  scores : Std.HashMap Nat Rat
  age : Rat
  bloodGroup : String

structure Game where
  players : Nat
  /-- The vertices below `pairs` are pairs, and the others are altruists. -/
  (pairs vertices : Nat)
  /-- By vertex. An altruist of the programme has the owner `players`, which is no player. -/
  owner : Nat → Nat
  donorsOf : Nat → List Nat
  donor : Nat → Donor
  /-- The most transplants that an owner allows in a chain, or in a cycle. -/
  limit : (owner : Nat) → (isChain : Bool) → Nat
  /-- Whether no transplant may go between two owners. -/
  closed : Nat → Nat → Bool
  /-- The vertices that can be in no exchange, since they are in one that stands. -/
  taken : Nat → Bool
  patientBloodGroup : Nat → String
  patientFigure : String → Nat → Rat

/-- Donors, in the order of giving. Each gives to the patient who is paired with the next. -/
abbrev Exchange := List Nat
abbrev Plan := List Exchange

def total (items : List α) (f : α → Int) : Int := (items.map f).sum

/-- `steps a [b, c]` is `[(a, b), (b, c)]`. -/
def steps : α → List α → List (α × α)
  | _, [] => []
  | a, b :: rest => (a, b) :: steps b rest

inductive Core | weak | strong | tu

/-- Whether a player would join a coalition, given what it gets now and would get there. -/
def Core.joins : Core → (now there : Int) → Bool
  | .weak, now, there => now < there
  | .strong, now, there => now ≤ there
  | .tu, _, _ => true

structure Stability where
  core : Core
  (slack maxCoalition : Nat)

namespace Game
variable (g : Game) (s : Stability)

def vertex (d : Nat) : Nat := (g.donor d).vertex

def canGive (d v : Nat) : Bool :=
  v < g.pairs && (g.donor d).scores.contains v && !g.closed (g.owner (g.vertex d)) (g.owner v)

def isChain (e : Exchange) : Bool := g.pairs ≤ g.vertex (e.headD 0)

/-- Each is a donor, and the donor who gives for the recipient. A chain's last donation is none. -/
def transplants : Exchange → List (Nat × Nat)
  | [] => []
  | d :: rest => if g.isChain (d :: rest) then steps d rest else steps d (rest ++ [d])

/-- Every transplant is possible, and every owner allows so many. `IsPlan` adds that nobody comes twice. -/
abbrev IsExchange (e : Exchange) : Prop :=
  g.transplants e ≠ [] ∧ (∀ t ∈ g.transplants e, g.canGive t.1 (g.vertex t.2)) ∧
  ∀ d ∈ e, g.vertex d < g.vertices ∧ d ∈ g.donorsOf (g.vertex d) ∧ !g.taken (g.vertex d) ∧
    (g.transplants e).length ≤ g.limit (g.owner (g.vertex d)) (g.isChain e)

def verticesIn (P : Plan) : List Nat := P.flatten.map g.vertex

abbrev IsPlan (P : Plan) : Prop := (∀ e ∈ P, g.IsExchange e) ∧ (g.verticesIn P).Nodup

/-- How many of a player's patients get a kidney. -/
def utility (P : Plan) (i : Nat) : Int :=
  total (g.verticesIn P) fun v => if v < g.pairs ∧ g.owner v = i then 1 else 0

def gain (P : Plan) (members : List Nat) (Q : Plan) : Int :=
  total members fun i => g.utility Q i - g.utility P i

/-- The members are a coalition that counts, and `Q` uses only what they own. -/
abbrev CanMake (members : List Nat) (Q : Plan) : Prop :=
  members.Nodup ∧ (∀ i ∈ members, i < g.players) ∧ members.length ≤ s.maxCoalition ∧
  g.IsPlan Q ∧ ∀ v ∈ g.verticesIn Q, g.owner v ∈ members

/-- The members block `P` with the plan `Q`. As the slack is 0 or more, one of them must gain. -/
abbrev Blocks (P : Plan) (members : List Nat) (Q : Plan) : Prop :=
  g.CanMake s members Q ∧ (∀ i ∈ members, s.core.joins (g.utility P i) (g.utility Q i)) ∧
  s.slack < g.gain P members Q

def InCore (P : Plan) : Prop := g.IsPlan P ∧ ∀ members Q, ¬ g.Blocks s P members Q

end Game
