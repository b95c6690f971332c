import Kernel.BestDonors
import Kernel.Refutation
/-! From a ranking's values, which are fractions, to whole scores; and from bounds on those to "none is better". -/
open Variable

/-- The merit times `scale`, if that is whole. -/
def Criterion.measure (c : Criterion) (scale : Nat) : Measure where
  ofStep d e := (scale * c.merit (c.ofTransplant d e)).num
  ofShape shape := (if c.lessIsBetter then -1 else 1) * (scale * c.ofShape shape)

def Game.scales (g : Game) (c : Criterion) (scale : Nat) : Bool :=
  0 < scale && g.donors.all fun d => (g.successors d).all fun e => (scale * c.merit (c.ofTransplant d e)).den == 1

theorem Game.measured_eq {g : Game} (h : g.scales c scale) (hP : ∀ e ∈ P, g.IsExchange e) :
    (total P (g.measured (c.measure scale)) : Rat) = scale * c.merit (g.value c P) := by
  simp only [scales, Bool.and_eq_true, List.all_eq_true, beq_iff_eq] at h
  induction P with
  | nil => simp [value, Criterion.merit]
  | cons e P ih =>
    have he := hP e (by simp)
    have steps (l : List (Nat × Nat)) (hl : ∀ t ∈ l, t ∈ g.transplants e) :
        (total l (fun t => (c.measure scale).ofStep t.1 t.2) : Rat) = scale * c.merit (l.map fun t => c.ofTransplant t.1 t.2).sum := by
      induction l with
      | nil => simp [Criterion.merit]
      | cons t l ih =>
        have ht := hl t (by simp)
        have whole := h.2 _ (he.mem_donors (mem_transplants ht).1) _ (he.mem_successors ht)
        have : (((c.measure scale).ofStep t.1 t.2 : Int) : Rat) = scale * c.merit (c.ofTransplant t.1 t.2) :=
          Rat.ext rfl whole.symm
        rw [total_cons, Rat.intCast_add, this, ih (by grind)]; simp only [Criterion.merit, List.map_cons, List.sum_cons]; grind
    rw [total_cons, Rat.intCast_add, ih (by grind), measured, Rat.intCast_add, steps _ fun _ => id]
    simp only [value, Criterion.merit, Criterion.measure, List.map_cons, List.sum_cons]
    split <;> simp [Rat.intCast_mul, Rat.intCast_neg, Rat.intCast_natCast] <;> grind

/-- Levels, each with the least that a plan scores there. -/
abbrev Floors := List (Nat × Int)

/-- A plan that beats the values, once `fixed` is added to it, reaches one of these. -/
def Game.goals (g : Game) (scale : Nat → Nat) (fixed : Plan) : Nat → List Criterion → List Rat → List Floors
  | n, c :: ranking, x :: values =>
    let tie := (scale n * c.merit (x - g.value c fixed)).floor
    [(n, tie + 1)] :: (g.goals scale fixed (n + 1) ranking values).map ((n, tie) :: ·)
  | _, _, _ => []

theorem Game.goals_sound {g : Game} {scale : Nat → Nat} {scores : Nat → Int} (h : g.Beats (fixed ++ Q) ranking values)
    (hs : ∀ x ∈ ranking.zipIdx n, 0 < scale x.2 ∧ (scores x.2 : Rat) = scale x.2 * x.1.merit (g.value x.1 Q)) :
    ∃ goal ∈ g.goals scale fixed n ranking values, ∀ floor ∈ goal, floor.2 ≤ scores floor.1 := by
  induction ranking generalizing n values with
  | nil => simp [Beats] at h
  | cons c ranking ih =>
    obtain _ | ⟨x, values⟩ := values
    · simp [Beats] at h
    simp only [List.zipIdx_cons, List.forall_mem_cons] at hs
    obtain ⟨⟨positive, exact⟩, later⟩ := hs
    simp only [Beats, value_append] at h
    obtain better | ⟨tie, h⟩ := h
    · refine ⟨_, List.mem_cons_self, ?_⟩
      have : c.merit (x - g.value c fixed) < c.merit (g.value c Q) := by grind [Criterion.merit]
      have := Rat.floor_lt_iff.2 (exact ▸ Rat.mul_lt_mul_of_pos_left this (Rat.natCast_pos.2 positive))
      simp only [List.forall_mem_singleton]; omega
    · obtain ⟨goal, hg, reached⟩ := ih h later
      refine ⟨_, List.mem_cons_of_mem _ (List.mem_map.2 ⟨goal, hg, rfl⟩), List.forall_mem_cons.2 ⟨?_, reached⟩⟩
      rw [show x - g.value c fixed = g.value c Q by grind, ← exact, Rat.floor_intCast]; exact Int.le_refl _

/-- A proof that no plan reaches the floors or, given a slack, none in the core with that slack. -/
structure Bound extends Part where
  slack : Option Nat
  floors : Floors

def Bound.covers (b : Bound) (slack : Option Nat) (goal : Floors) : Bool :=
  b.slack.all (slack == some ·) && b.floors.all fun floor => goal.any fun asked => floor.1 == asked.1 && floor.2 ≤ asked.2

structure Rivals where
  game : Game
  ranking : List Criterion
  scale : Nat → Nat
  withSlack : Nat → Stability
  bounds : List Bound

namespace Rivals
variable (r : Rivals)

def market : Market :=
  let measures := (r.ranking.zipIdx.map fun (c, n) => c.measure (r.scale n)).toArray
  ⟨r.game, measures, r.game.improvable r.ranking, r.game.stepScores measures, rfl⟩

def complaints : List String :=
  if r.bounds.isEmpty then [] else
  let m := r.market
  require (r.ranking.zipIdx.all fun (c, n) => r.game.scales c (r.scale n)) "a scale leaves a fraction" ++
  r.bounds.zipIdx.flatMap fun (b, n) =>
    (b.complaints m (b.slack.map r.withSlack) (b.floors.map fun (level, least) => ⟨-least, [(score level, 1)]⟩)).map
      (s!"bound {n}: {·}")

def rulesOut (slack : Option Nat) (goal : Floors) : Bool := r.bounds.any (·.covers slack goal)

/-- One of the plans that are compared. -/
def Admits (slack : Option Nat) (Q : Plan) : Prop := r.game.IsPlan Q ∧ ∀ n ∈ slack, r.game.InCore (r.withSlack n) Q

variable {r}

theorem Admits.best (h : r.Admits slack Q) : ∃ best, r.Admits slack best ∧ r.market.Allows (fun _ => true) best ∧
    ∀ before values, r.game.Beats (before ++ Q) r.ranking values → r.game.Beats (before ++ best) r.ranking values := by
  obtain ⟨best, each, same, beats⟩ := Game.exists_best_plan r.ranking h.1.1
  have plan : r.game.IsPlan best := ⟨fun e he => (each e he).1, same ▸ h.1.2⟩
  exact ⟨best, ⟨plan, fun n hn => (h.2 n hn).withVertices plan same⟩, ⟨plan, by simp, fun e he => (each e he).2⟩, beats⟩

theorem rulesOut_sound (ok : r.complaints = []) (h : r.rulesOut slack goal) (hQ : r.Admits slack Q)
    (allowed : r.market.Allows (fun _ => true) Q) :
    ¬ ∀ floor ∈ goal, floor.2 ≤ total Q (r.game.measured (r.market.measures.getD floor.1 {})) := fun reached => by
  obtain ⟨b, hb, covers⟩ := List.any_eq_true.1 h
  obtain ⟨n, hn⟩ := List.getElem?_of_mem hb
  simp only [complaints, show r.bounds.isEmpty = false by grind, Bool.false_eq_true, if_false, List.append_eq_nil_iff,
    List.flatMap_eq_nil_iff, List.map_eq_nil_iff] at ok
  simp only [Bound.covers, Bool.and_eq_true, List.all_eq_true, List.any_eq_true] at covers
  refine Part.sound (ok.2 (b, n) (List.mem_zipIdx_iff_getElem?.2 hn)) allowed ?_ (List.forall_mem_map.2 fun floor hf => ?_)
  · intro c hc
    obtain ⟨n, hn, rfl⟩ := Option.map_eq_some_iff.1 hc
    exact hQ.2 n (by simpa [show b.slack = some n from hn] using covers.1)
  · obtain ⟨asked, ha, same⟩ := covers.2 floor hf
    have := reached asked ha
    simp only [eval_mk, total_cons, total_nil, value_score, show r.market.game = r.game from rfl]; grind

theorem empty (ok : r.complaints = []) (h : r.rulesOut (some slack) []) : ¬ r.game.InCore (r.withSlack slack) Q := fun core => by
  obtain ⟨best, admitted, allowed, -⟩ := Admits.best (r := r) (slack := some slack) ⟨core.1, by simpa⟩
  exact rulesOut_sound ok h admitted allowed (by simp)

theorem unbeaten (ok : r.complaints = []) (h : (r.game.goals r.scale fixed 0 r.ranking values).all (r.rulesOut slack))
    (hQ : r.Admits slack Q) : ¬ r.game.Beats (fixed ++ Q) r.ranking values := fun beats => by
  obtain ⟨best, admitted, allowed, better⟩ := hQ.best
  have beats := better _ _ beats
  have some : r.bounds.isEmpty = false := by
    cases hr : r.ranking <;> cases values <;> simp only [hr, Game.Beats] at beats
    simp only [hr, Game.goals, List.all_cons, rulesOut] at h; grind
  have scaled := ok
  simp only [complaints, some, Bool.false_eq_true, if_false, List.append_eq_nil_iff, require_eq_nil, List.all_eq_true] at scaled
  obtain ⟨goal, hg, reached⟩ := Game.goals_sound (n := 0) (scale := r.scale)
    (scores := fun n => total best (r.game.measured (r.market.measures.getD n {}))) beats fun x hx => by
      have whole := scaled.1 x hx
      have : r.market.measures.getD x.2 {} = x.1.measure (r.scale x.2) := by
        simp [market, List.mem_zipIdx_iff_getElem?.1 hx]
      exact ⟨by simp [Game.scales] at whole; exact whole.1, this ▸ Game.measured_eq whole admitted.1.1⟩
  exact rulesOut_sound ok (List.all_eq_true.1 h goal hg) admitted allowed reached
end Rivals
