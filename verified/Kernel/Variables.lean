import Kernel.Linear
import Kernel.Prices
/-! The variables of a proof, which are figures of a supposed counter-example, and what holds of each. -/

namespace Variable
/-- 1 if the owner is in the coalition. A rival plan has all owners. -/
def member (owner : Nat) := 8 * owner
/-- 1 if the vertex is in the plan. -/
def covered (vertex : Nat) := 8 * vertex + 1
def utility (player : Nat) := 8 * player + 2
def score (level : Nat) := 8 * level + 3
/-- 1 if the plan has the transplant from `number / pairs` to `number % pairs`. -/
def arc (number : Nat) := 8 * number + 4
def twos (set : Nat) := 8 * set + 5
def defined (number : Nat) := 8 * number + 6
end Variable
open Variable

/-- A variable of the proof's own. -/
inductive Definition
  | min (f h : Linear)
  | floor (f : Linear) (divisor : Nat)

def Definition.eval (σ : Nat → Int) : Definition → Int
  | .min f h => Min.min (f.eval σ) (h.eval σ)
  | .floor f divisor => f.eval σ / divisor

/-- It uses no definition from `x` on, so that none goes in a circle. -/
def Definition.before (x : Nat) : Definition → Bool
  | .min f h => (f.terms ++ h.terms).all fun t => t.1 % 8 != 6 || t.1 < x
  | .floor f divisor => 0 < divisor && f.terms.all fun t => t.1 % 8 != 6 || t.1 < x

structure Vocabulary where
  sets : Array (Std.HashSet Nat)
  definitions : Array Definition

section Values
variable (m : Market) (words : Vocabulary) (inside : Nat → Bool) (Q : Plan)

def basicValue (x : Nat) : Int :=
  let (g, n) := (m.game, x / 8)
  match x % 8 with
  | 0 => if inside n then 1 else 0
  | 1 => times (g.verticesIn Q) n
  | 2 => g.utility Q n
  | 3 => total Q (g.measured (m.measures.getD n {}))
  | 4 => total Q fun e => total (g.transplants e) fun t => g.isArc n t.1 t.2
  | _ => total Q (g.twos (words.sets.getD n {}))

def valueOf (x : Nat) : Int :=
  if x % 8 = 6 then
    words.definitions[x / 8]?.elim 0 <| Definition.eval fun y =>
      if y % 8 = 6 then (if y < x then valueOf y else 0) else basicValue m words inside Q y
  else basicValue m words inside Q x

variable {m words inside Q}
local notation "σ" => valueOf m words inside Q

theorem valueOf_basic (n : Nat) (h : kind < 6) : σ (8 * n + kind) = basicValue m words inside Q (8 * n + kind) := by
  rw [valueOf, if_neg (by omega)]
@[simp] theorem value_member : σ (member i) = if inside i then 1 else 0 := by
  simpa [member, basicValue] using @valueOf_basic m words inside Q 0 i (by omega)
@[simp] theorem value_covered : σ (covered v) = times (m.game.verticesIn Q) v := by
  simp [covered, valueOf_basic, basicValue, Nat.mul_add_div]
@[simp] theorem value_utility : σ (utility i) = m.game.utility Q i := by
  simp [utility, valueOf_basic, basicValue, Nat.mul_add_div]
@[simp] theorem value_score : σ (score n) = total Q (m.game.measured (m.measures.getD n {})) := by
  simp [score, valueOf_basic, basicValue, Nat.mul_add_div]
@[simp] theorem value_arc :
    σ (arc n) = total Q fun e => total (m.game.transplants e) fun t => m.game.isArc n t.1 t.2 := by
  simp [arc, valueOf_basic, basicValue, Nat.mul_add_div]
@[simp] theorem value_twos : σ (twos n) = total Q (m.game.twos (words.sets.getD n {})) := by
  simp [twos, valueOf_basic, basicValue, Nat.mul_add_div]

theorem value_defined (h : words.definitions[n]? = some d) (hb : d.before (defined n)) : σ (defined n) = d.eval σ := by
  have same (l : List Term) (hl : ∀ t ∈ l, t.1 % 8 = 6 → t.1 < defined n) (k) :
      Linear.eval ⟨k, l⟩ (fun y => if y % 8 = 6 then (if y < defined n then σ y else 0) else basicValue m words inside Q y) =
      Linear.eval ⟨k, l⟩ σ := by
    simp only [eval_mk]; congr 1; refine total_congr fun t ht => ?_
    split
    · rw [if_pos (hl t ht ‹_›)]
    · rw [valueOf, if_neg ‹_›]
  rw [valueOf, if_pos (by simp [defined]), show defined n / 8 = n by unfold defined; omega, h]
  obtain ⟨⟨_, _⟩, ⟨_, _⟩⟩ | ⟨⟨_, _⟩, _⟩ := d <;> simp only [Option.elim, Definition.eval, Definition.before] at hb ⊢
  · rw [same _ (by grind), same _ (by grind)]
  · rw [same _ (by grind)]
end Values

def Linear.var (x : Nat) : Linear := ⟨0, [(x, 1)]⟩
def Linear.minus (f h : Linear) : Linear := (f.plus (h.scale (-1))).collected
def Linear.sumOf (xs : List Nat) : Linear := ⟨0, xs.map (·, 1)⟩

@[simp] theorem eval_var : (Linear.var x).eval σ = σ x := by simp [Linear.var]
@[simp] theorem eval_minus {f h : Linear} : (f.minus h).eval σ = f.eval σ - h.eval σ := by simp [Linear.minus]; omega
@[simp] theorem eval_sumOf : (Linear.sumOf xs).eval σ = total xs σ := by simp [Linear.sumOf]

/-- What holds of a variable in every counter-example. -/
def axiomsOf (g : Game) (words : Vocabulary) (x : Nat) : List Clause :=
  let n := x / 8
  match x % 8 with
  | 0 => [[.var (member n)], [.minus ⟨1, []⟩ (.var (member n))]]
  | 1 => [[.var (covered n)], [.minus (.var (member (g.owner n))) (.var (covered n))]]
  | 2 =>
    let pairs := Linear.sumOf (((List.range g.pairs).filter (g.owner · == n)).map covered)
    [[.minus (.var (utility n)) pairs], [.minus pairs (.var (utility n))]]
  | 4 => [[.var (arc n)]]
  | 5 => [[.minus (.sumOf ((words.sets.getD n {}).toList.map covered)) (.scale (.var (twos n)) 2)]]
  | 6 =>
    let own := Linear.var (defined n)
    match words.definitions[n]?.filter (·.before (defined n)) with
    | some (.min f h) => [[f.minus own], [h.minus own], [own.minus f, own.minus h]]
    | some (.floor f k) => [[f.minus (own.scale k)], [((own.plus ⟨1, []⟩).scale k).minus (f.plus ⟨1, []⟩)]]
    | none => []
  | _ => []

/-- A plan that uses only what the owners `inside` have, and no needless exchange. -/
structure Market.Allows (m : Market) (inside : Nat → Bool) (Q : Plan) : Prop where
  plan : m.game.IsPlan Q
  owned : ∀ v ∈ m.game.verticesIn Q, inside (m.game.owner v)
  needed : ∀ e ∈ Q, !m.needless e

theorem total_verticesIn {g : Game} : total (g.verticesIn Q) f = total Q fun e => total e fun d => f (g.vertex d) := by
  rw [Game.verticesIn, total_map, total_flatten]

theorem axiomsOf_sound {m : Market} (h : m.Allows inside Q) :
    ∀ C ∈ axiomsOf m.game words x, C.Holds (valueOf m words inside Q) := by
  simp only [axiomsOf]; split
  · simp; omega
  · have := h.owned (x / 8)
    simp [times_nodup h.plan.2]; grind
  · have : total ((List.range m.game.pairs).filter (m.game.owner · == x / 8)) (times (m.game.verticesIn Q)) =
        m.game.utility Q (x / 8) := by
      simpa [Game.utility] using total_times (List.nodup_range.filter (m.game.owner · == x / 8)) (m.game.verticesIn Q) fun _ => 1
    simp [this]
  · simpa using total_nonneg fun _ _ => total_nonneg fun _ _ => by unfold Game.isArc; omega
  · generalize hU : words.sets.getD (x / 8) {} = U
    have all := total_times (m := U.toList) (by simpa [List.Nodup] using U.distinct_toList) (m.game.verticesIn Q) fun _ => 1
    have : total Q (fun e => 2 * m.game.twos U e) ≤ total (m.game.verticesIn Q) fun v => if v ∈ U.toList then 1 else 0 := by
      rw [total_verticesIn]; exact total_le fun e _ => by simp [Game.twos]; omega
    simp only [List.forall_mem_singleton, holds_single, eval_minus, eval_sumOf, total_map, value_covered, eval_scale,
      eval_var, value_twos, hU, total_mul, Int.one_mul] at all this ⊢
    omega
  · split <;> rename_i e <;> try obtain ⟨e, hb⟩ := Option.filter_eq_some_iff.1 e
    · simp [Clause.Holds, value_defined e hb, Definition.eval]; omega
    · rename_i f k _
      have positive : (0 : Int) < k := by simp [Definition.before] at hb; omega
      have := Int.mul_ediv_self_le (x := f.eval (valueOf m words inside Q)) (Int.ne_of_gt positive)
      have := Int.lt_mul_ediv_self_add (x := f.eval (valueOf m words inside Q)) positive
      simp [value_defined e hb, Definition.eval, Int.mul_add]; omega
    · simp
  · simp

/-- All that a plan is charged. -/
def Prices.fact (p : Prices) : Linear := Linear.collected ⟨0,
  (List.range p.vertices.size).map (fun v => (covered v, p.vertices.getD v 0)) ++ p.levels.map (fun x => (score x.1, x.2)) ++
  p.arcs.map (fun x => (arc x.1, x.2)) ++ p.sets.map fun x => (twos x.1, (x.2 : Int))⟩

theorem Game.IsPlan.single {g : Game} (h : g.IsPlan Q) (he : e ∈ Q) : g.IsPlan [e] :=
  ⟨by simpa using h.1 e he, h.2.sublist (by simpa [Game.verticesIn, -List.map_flatten] using (List.sublist_flatten_of_mem he).map _)⟩

theorem Prices.fact_sound {p : Prices} {m : Market} (hp : p.pay m words.sets) (h : m.Allows inside Q) :
    0 ≤ p.fact.eval (valueOf m words inside Q) := by
  have paid := total_nonneg fun e he => p.paid hp (h.plan.single he) (h.needed e he)
  have : total (List.range p.vertices.size) (fun v => p.vertices.getD v 0 * times (m.game.verticesIn Q) v) =
      total Q fun e => total e (p.ofDonor m) := by
    rw [total_times List.nodup_range, total_verticesIn]
    exact total_congr fun _ _ => total_congr fun _ _ => by simp [Prices.ofDonor]; grind
  simp only [Prices.ofExchange, Prices.ofSets, total_add, total_swap] at paid
  simp only [Prices.fact, eval_collected, eval_mk, total_append, total_map, value_covered, value_score, value_arc, value_twos]
  omega
