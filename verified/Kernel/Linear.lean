import Std.Data.TreeMap
import Kernel.Sums
/-! Clauses of linear inequalities over integer variables, their sums, and the bounds that they imply. -/

/-- A variable and its coefficient. -/
abbrev Term := Nat × Int

/-- As a literal, it says that its value is 0 or more. -/
structure Linear where
  constant : Int
  terms : List Term

abbrev Clause := List Linear

variable {σ : Nat → Int}

def Linear.eval (f : Linear) (σ : Nat → Int) : Int := f.constant + total f.terms fun t => t.2 * σ t.1
def Clause.Holds (C : Clause) (σ : Nat → Int) : Prop := ∃ f ∈ C, 0 ≤ f.eval σ

@[simp] theorem holds_single : Clause.Holds [f] σ ↔ 0 ≤ f.eval σ := by simp [Clause.Holds]

def Linear.scale (f : Linear) (k : Int) : Linear := ⟨k * f.constant, f.terms.map fun t => (t.1, k * t.2)⟩
def Linear.plus (f h : Linear) : Linear := ⟨f.constant + h.constant, f.terms ++ h.terms⟩
def Linear.negation (f : Linear) : Linear := (f.scale (-1)).plus ⟨-1, []⟩

@[simp] theorem eval_scale {f : Linear} : (f.scale k).eval σ = k * f.eval σ := by
  simp [Linear.scale, Linear.eval, Int.mul_assoc, total_mul, Int.mul_add]
@[simp] theorem eval_plus {f h : Linear} : (f.plus h).eval σ = f.eval σ + h.eval σ := by
  simp [Linear.plus, Linear.eval]; omega
@[simp] theorem eval_mk : Linear.eval ⟨k, terms⟩ σ = k + total terms fun t => t.2 * σ t.1 := rfl
@[simp] theorem eval_negation {f : Linear} : f.negation.eval σ = -f.eval σ - 1 := by
  simp [Linear.negation]; omega

/-- Adds a term to the first if they have the same variable. -/
def addTerm (t : Term) : List Term → List Term
  | u :: rest => if t.1 = u.1 then (t.1, t.2 + u.2) :: rest else t :: u :: rest
  | [] => [t]

def Linear.collected (f : Linear) : Linear :=
  ⟨f.constant, ((f.terms.mergeSort (·.1 ≤ ·.1)).foldr addTerm []).filter (·.2 != 0)⟩

@[simp] theorem eval_collected {f : Linear} : f.collected.eval σ = f.eval σ := by
  have (l : List Term) : total (l.foldr addTerm []) (fun t => t.2 * σ t.1) = total l fun t => t.2 * σ t.1 := by
    induction l with
    | nil => rfl
    | cons t l ih => rw [List.foldr_cons, total_cons, ← ih]; cases l.foldr addTerm [] <;> simp only [addTerm] <;> (try split) <;> simp [*, Int.add_mul, Int.add_assoc]
  simp only [Linear.collected, Linear.eval, total_filter]
  rw [← total_perm (List.mergeSort_perm f.terms (·.1 ≤ ·.1)), ← this (List.mergeSort _ _)]
  congr 1; exact total_congr (by grind)

/-- Upper bounds on *sides*. Side 2x is the variable x, and side 2x + 1 is its negative. -/
abbrev Box := Std.TreeMap Nat Int

def sideValue (σ : Nat → Int) (side : Nat) : Int := if side % 2 = 0 then σ (side / 2) else -σ (side / 2)
def sideOf (t : Term) : Nat := if t.2 < 0 then 2 * t.1 + 1 else 2 * t.1
def opposite (side : Nat) : Nat := if side % 2 = 0 then side + 1 else side - 1

namespace Box
def Holds (box : Box) (σ : Nat → Int) : Prop := ∀ side bound, box[side]? = some bound → sideValue σ side ≤ bound

theorem Holds.insert {box : Box} (h : box.Holds σ) (hb : sideValue σ side ≤ bound) :
    Box.Holds (box.insert side bound) σ := by
  intro s b; have := h s b; grind

def isNegative (box : Box) : List Term → Int → Bool
  | [], sum => sum < 0
  | t :: rest, sum => match box[sideOf t]? with
    | some bound => box.isNegative rest (sum + t.2.natAbs * bound)
    | none => t.2 == 0 && box.isNegative rest sum

def refutes (box : Box) (f : Linear) : Bool := box.isNegative f.terms f.constant

theorem refutes_sound {box : Box} (h : box.Holds σ) (hf : box.refutes f) : f.eval σ < 0 := by
  obtain ⟨k, terms⟩ := f
  simp only [refutes] at hf
  induction terms generalizing k with
  | nil => simpa [isNegative] using hf
  | cons t rest ih =>
    simp only [isNegative] at hf
    split at hf
    · rename_i bound hb
      have := ih _ hf
      have := Int.mul_le_mul_of_nonneg_left (h _ _ hb) (Int.natCast_nonneg t.2.natAbs)
      have : t.2.natAbs * sideValue σ (sideOf t) = t.2 * σ t.1 := by
        by_cases hn : t.2 < 0
        · simp [sideValue, sideOf, hn, show (2 * t.1 + 1) / 2 = t.1 by omega, show (t.2.natAbs : Int) = -t.2 by omega]
          grind
        · simp [sideValue, sideOf, hn, show (t.2.natAbs : Int) = t.2 by omega]
      simp at *; omega
    · simp at hf; simpa [hf.1] using ih _ hf.2

/-- The literals that may yet hold. -/
def live (box : Box) (C : Clause) : Clause := C.filter (!box.refutes ·)

theorem live_holds {box : Box} {C : Clause} (h : box.Holds σ) (hC : C.Holds σ) : (box.live C).Holds σ := by
  obtain ⟨f, hf, h0⟩ := hC
  exact ⟨f, by have := @refutes_sound σ f box h; simp [live]; grind, h0⟩

/-- The tighter bounds that a literal implies. Nothing is proved of this, since `tighten` checks each. -/
def implied (box : Box) (f : Linear) : List (Nat × Int) :=
  let most (t : Term) := box[sideOf t]?.map fun bound : Int => t.2.natAbs * bound
  let (room, unbounded) := f.terms.foldl (init := (f.constant, 0)) fun (room, unbounded) t =>
    match most t with | some x => (room + x, unbounded) | none => (room, unbounded + 1)
  f.terms.filterMap fun t =>
    let own := most t
    if t.2 == 0 || unbounded != own.isNone.toNat then none else
    let (side, bound) := (opposite (sideOf t), (room - own.getD 0) / t.2.natAbs)
    if box[side]?.all (bound < ·) then some (side, bound) else none

/-- Those of a clause with one or two literals. -/
def guesses (box : Box) : Clause → List (Nat × Int)
  | [f] => box.implied f
  | [f, h] =>
    let others := box.implied h
    (box.implied f).filterMap fun (side, bound) => (others.lookup side).map (side, max bound ·)
  | _ => []

def tighten (C : Clause) (box : Box) (guess : Nat × Int) : Box :=
  if C.all (refutes (box.insert (opposite guess.1) (-guess.2 - 1))) then box.insert guess.1 guess.2 else box

theorem tighten_sound {box : Box} {C : Clause} (h : box.Holds σ) (hC : C.Holds σ) : (tighten C box guess).Holds σ := by
  unfold tighten; split
  · rename_i hall
    obtain ⟨f, hf, h0⟩ := hC
    refine h.insert (Int.not_lt.1 fun hlt => ?_)
    have : sideValue σ (opposite guess.1) = -sideValue σ guess.1 := by
      have : opposite guess.1 / 2 = guess.1 / 2 := by grind [opposite]
      simp only [sideValue, this]; grind [opposite]
    have := refutes_sound (h.insert (by omega)) (List.all_eq_true.1 hall f hf)
    omega
  · exact h

/-- A smaller box that keeps every point where the clause holds, or none if there is no such point. -/
def propagate (box : Box) (C : Clause) : Option Box :=
  match box.live C with
  | [] => none
  | live => some ((box.guesses live).foldl (tighten live) box)

theorem propagate_sound {box : Box} {C : Clause} (h : box.Holds σ) (hC : C.Holds σ) :
    ∃ smaller, box.propagate C = some smaller ∧ smaller.Holds σ := by
  have hl := live_holds h hC
  unfold propagate; split
  · simp_all [Clause.Holds]
  · exact ⟨_, rfl, List.foldlRecOn (motive := (Box.Holds · σ)) _ _ h fun _ hb _ _ => tighten_sound hb hl⟩
end Box

/-- What is known at some point of a proof. Facts have numbers. -/
structure State where
  facts : Std.TreeMap Nat Clause := {}
  box : Box := {}

namespace State
def Holds (s : State) (σ : Nat → Int) : Prop := (∀ (n : Nat) C, s.facts[n]? = some C → Clause.Holds C σ) ∧ s.box.Holds σ

theorem holds_empty : Holds {} σ := by simp [Holds, Box.Holds]

/-- The clauses get numbers from `n` on. -/
def add (s : State) (n : Nat) : List Clause → State
  | [] => s
  | C :: rest => add { s with facts := s.facts.insert n C } (n + 1) rest

theorem Holds.add {s : State} (h : s.Holds σ) (hC : ∀ C ∈ clauses, Clause.Holds C σ) : (s.add n clauses).Holds σ := by
  induction clauses generalizing s n with
  | nil => exact h
  | cons C rest ih => exact ih ⟨fun m D => by have := h.1 m D; grind, h.2⟩ (by grind)

/-- None if the facts contradict the box. -/
def propagate (s : State) : List Nat → Option State
  | [] => some s
  | n :: rest => match s.facts[n]? with
    | some C => (s.box.propagate C).bind fun box => propagate { s with box } rest
    | none => s.propagate rest

theorem Holds.propagate {s : State} (h : s.Holds σ) (cited) : ∃ t, s.propagate cited = some t ∧ t.Holds σ := by
  induction cited generalizing s with
  | nil => exact ⟨s, rfl, h⟩
  | cons n rest ih =>
    unfold State.propagate; split
    · obtain ⟨box, hb, hs⟩ := Box.propagate_sound h.2 (h.1 _ _ ‹_›)
      simpa [hb] using @ih { s with box } ⟨h.1, hs⟩
    · exact ih h

/-- A fact's only literal, or the only one that the box leaves. Failing that, 0 ≥ 0. -/
def literal (s : State) (n : Nat) : Linear :=
  match s.facts[n]?.map fun C => if C.length = 1 then C else s.box.live C with
  | some [f] => f
  | _ => ⟨0, []⟩

theorem Holds.literal {s : State} (h : s.Holds σ) : 0 ≤ (s.literal n).eval σ := by
  unfold State.literal; split
  · rename_i f e
    obtain ⟨C, hC, e⟩ := Option.map_eq_some_iff.1 e
    have := h.1 _ _ hC
    have := Box.live_holds h.2 this
    grind [holds_single]
  · simp

def sum (s : State) (multiples : List (Nat × Nat)) : Linear :=
  (multiples.foldl (fun (sum : Linear) (n, k) => ((s.literal n).scale k).plus sum) ⟨0, []⟩).collected

theorem Holds.sum {s : State} (h : s.Holds σ) : 0 ≤ (s.sum multiples).eval σ := by
  rw [State.sum, eval_collected]
  refine List.foldlRecOn (motive := fun (f : Linear) => 0 ≤ f.eval σ) _ _ (by simp) fun f hf m _ => ?_
  have := Int.mul_nonneg (Int.natCast_nonneg m.2) (h.literal (n := m.1))
  simp; omega
end State
