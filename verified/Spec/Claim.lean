import Spec.Criteria
/-! What a certificate claims. -/

inductive Answer
  | inCore
  | blocked (members : List Nat) (plan : Plan)
  | found
  | empty

structure Level where
  criterion : Criterion
  value : Rat
  optimal : Bool
  (bound unconstrained : Option Rat)

structure Claim where
  game : Game
  core : Core
  maxCoalition : Nat
  (slack slackLowerBound : Option Nat)
  answer : Answer
  /-- Empty if the core is. -/
  plan : Plan
  /-- Players, each with its utility. -/
  utilities : List (Nat × Int)
  levels : List Level
  keep : List Earlier
  /-- The vertices in each exchange of the best plan of all, if they are listed. -/
  bestOfAll : Option (List (List Nat)) := none

/-- The value at each level that is said to be optimal, and then the bound of the next, if it has one. -/
def unbeatable : List Level → List Rat
  | [] => []
  | level :: rest => if level.optimal then level.value :: unbeatable rest else level.bound.toList

namespace Claim
variable (c : Claim)

def ranking : List Criterion := c.levels.map (·.criterion)

def withSlack (slack : Nat) : Stability := ⟨c.core, slack, c.maxCoalition⟩

def stability : Stability := c.withSlack (c.slack.getD 0)

/-- An earlier exchange stands if each vertex has a donor who fits, and can give there if any such one can. -/
def stands (earlier : Earlier) : Bool :=
  let donors := (earlier.zip (earlier.rotateLeft 1)).mapM fun (named, next) =>
    let fitting := (c.game.donorsOf named.1).filter (c.game.fits named)
    (fitting.find? (c.game.canGive · next.1)).or fitting.head?
  donors.any fun e => c.game.IsPlan [e]

def standing : List Earlier := c.keep.filter c.stands

/-- The game without the people in the exchanges that stand. Without `keep`, it is the whole game. -/
def rest : Game :=
  let taken := Std.HashMap.ofList c.standing.flatten
  { c.game with taken := taken.contains }

/-- The plan's exchanges that stand. -/
def fixed : Plan := let rest := c.rest; c.plan.filter (·.any (rest.taken ∘ rest.vertex))
/-- Its other exchanges, which are a plan of the rest. -/
def own : Plan := let rest := c.rest; c.plan.filter (!·.any (rest.taken ∘ rest.vertex))

/-- What is stated of the plan itself. -/
abbrev Figures : Prop :=
  c.game.IsPlan c.plan ∧
  (∀ stated ∈ c.utilities, c.game.utility c.plan stated.1 = stated.2) ∧
  (∀ level ∈ c.levels, c.game.value level.criterion c.plan = level.value)

/-- The plan has each exchange that stands, from whichever pair it lists a cycle. -/
abbrev Keeps : Prop :=
  ∀ earlier ∈ c.standing, ∃ e ∈ c.plan, e.length = earlier.length ∧
    ∃ start < e.length, (earlier.zip (e.rotateLeft start)).all fun (named, d) => c.game.fits named d

/-- A plan that no other beats has the values that are given as `unconstrained`. -/
def Unconstrained : Prop :=
  c.bestOfAll.isSome || c.levels.any (·.unconstrained.isSome) → ∃ best, c.rest.IsPlan best ∧
    (∀ listed ∈ c.bestOfAll, best.map (·.map c.game.vertex) = listed) ∧
    (∀ level ∈ c.levels, ∀ x ∈ level.unconstrained, c.game.value level.criterion (c.fixed ++ best) = x) ∧
    ∀ Q, c.rest.IsPlan Q →
      ¬ c.game.Beats (c.fixed ++ Q) c.ranking (c.ranking.map (c.game.value · (c.fixed ++ best)))

/-- Below, `∀ x ∈ option` means "if there is one". The second thing matched is `slack_lower_bound`. -/
def Holds : Prop :=
  c.Figures ∧ c.Unconstrained ∧
  match c.answer, c.slackLowerBound with
  -- If the least slack was asked for, a plan in the core needs none.
  | .inCore, least => c.rest.InCore c.stability c.own ∧ ∀ n ∈ least, n = 0 ∧ c.slack = some 0
  | .blocked members Q, none => c.rest.Blocks c.stability c.own members Q
  -- The plan needs at least the slack that these members gain, and at most the one that is stated.
  | .blocked members Q, some least =>
    c.rest.Blocks (c.withSlack 0) c.own members Q ∧ c.rest.gain c.own members Q = least ∧
    ∀ slack ∈ c.slack, c.rest.InCore (c.withSlack slack) c.own
  -- It is in the core, none there is better, and with a slack below the lower bound the core is empty.
  | .found, least =>
    c.Keeps ∧ c.rest.InCore c.stability c.own ∧
    (∀ Q, c.rest.InCore c.stability Q → ¬ c.game.Beats (c.fixed ++ Q) c.ranking (unbeatable c.levels)) ∧
    ∀ slack < least.getD 0, ∀ Q, ¬ c.rest.InCore (c.withSlack slack) Q
  | .empty, _ => ∀ Q, ¬ c.rest.InCore c.stability Q

end Claim
