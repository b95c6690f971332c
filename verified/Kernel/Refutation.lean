import Kernel.Offers
/-! The six rules, with which a proof shows that there is no counter-example. -/
open Variable

/-- Each step but the first kind adds facts, under numbers from `n` on. A proof ends at a contradiction. -/
inductive Proof
  | unfinished
  /-- Narrow the box by these facts. -/
  | propagate (cited : List Nat) (rest : Proof)
  /-- Add up multiples of facts. -/
  | sum (n : Nat) (multiples : List (Nat × Nat)) (rest : Proof)
  /-- The clause holds, since `why` refutes the negations of its literals. -/
  | claim (n : Nat) (clause : Clause) (why rest : Proof)
  | axioms (n x : Nat) (rest : Proof)
  | prices (n : Nat) (p : Prices) (rest : Proof)
  | offer (n : Nat) (o : Offer) (rest : Proof)
  deriving Inhabited

/-- `core` is the one that the counter-example is in, if any. -/
def Proof.complaints (m : Market) (words : Vocabulary) (core : Option Stability) : Proof → State → List String
  | .unfinished, _ => ["its steps end with no contradiction"]
  | .propagate cited rest, s =>
    match s.propagate cited with
    | some s => rest.complaints m words core s
    | none => []
  | .sum n multiples rest, s => rest.complaints m words core (s.add n [[s.sum multiples]])
  | .claim n clause why rest, s =>
    match why.complaints m words core (s.add n (clause.map ([·.negation]))) with
    | [] => rest.complaints m words core (s.add n [clause])
    | first :: _ => [s!"fact {n}: {first}"]
  | .axioms n x rest, s => rest.complaints m words core (s.add n (axiomsOf m.game words x))
  | .prices n p rest, s =>
    if p.pay m words.sets then rest.complaints m words core (s.add n [[p.fact]])
    else [s!"fact {n}: its prices do not pay for every exchange"]
  | .offer n o rest, s =>
    if core.any (o.blocks m.game) then rest.complaints m words core (s.add n [o.fact])
    else [s!"fact {n}: its offer does not block"]

theorem Proof.sound {m : Market} {p : Proof} {s : State} (h : p.complaints m words core s = [])
    (allowed : m.Allows inside Q) (stable : ∀ c ∈ core, m.game.InCore c Q) : ¬ s.Holds (valueOf m words inside Q) := by
  intro hs
  induction p generalizing s with simp only [complaints] at h
  | unfinished => contradiction
  | propagate cited rest ih => obtain ⟨t, ht, holds⟩ := hs.propagate cited; rw [ht] at h; exact ih h holds
  | sum n multiples rest ih => exact ih h (hs.add (by simpa using hs.sum))
  | claim n clause why rest inner ih =>
    split at h
    · by_cases hC : clause.Holds (valueOf m words inside Q)
      · exact ih h (hs.add (by simpa))
      · exact inner ‹_› (hs.add (List.forall_mem_map.2 fun f hf => by simp [Clause.Holds] at hC ⊢; grind))
    · contradiction
  | axioms n x rest ih => exact ih h (hs.add (axiomsOf_sound allowed))
  | prices n p rest ih =>
    split at h
    · exact ih h (hs.add (by simpa using p.fact_sound ‹_› allowed))
    · contradiction
  | offer n o rest ih =>
    split at h
    · obtain ⟨c, hc, blocks⟩ := (Option.any_eq_true _ _).1 ‹_›
      exact ih h (hs.add (by simpa using o.fact_sound blocks (stable c hc)))
    · contradiction

structure Part where
  words : Vocabulary
  proof : Proof

/-- What is `given` of the counter-example gets numbers from 0 on. -/
def Part.complaints (part : Part) (m : Market) (core : Option Stability) (given : List Linear) : List String :=
  part.proof.complaints m part.words core (State.add {} 0 (given.map ([·])))

theorem Part.sound {part : Part} {m : Market} (h : part.complaints m core given = []) (allowed : m.Allows inside Q)
    (stable : ∀ c ∈ core, m.game.InCore c Q) : ¬ ∀ f ∈ given, 0 ≤ f.eval (valueOf m part.words inside Q) :=
  fun all => Proof.sound h allowed stable (State.holds_empty.add (by simpa using all))

/-- What holds of a coalition that blocks `P`, and of its plan. -/
def Game.ofBlockers (g : Game) (s : Stability) (P : Plan) : List Linear :=
  let now := (List.range g.players).map fun i => (i, g.utility P i)
  ⟨0, [(member g.players, -1)]⟩ :: ⟨s.maxCoalition, now.map fun (i, _) => (member i, -1)⟩ ::
  ⟨-s.slack - 1, now.flatMap fun (i, u) => [(Variable.utility i, 1), (member i, -u)]⟩ ::
  now.map fun (i, u) => ⟨0, [(Variable.utility i, 1), (member i, -s.core.leastGain.elim 0 (u + ·))]⟩

theorem Part.inCore {part : Part} {m : Market} (h : part.complaints m none (m.game.ofBlockers s P) = [])
    (all : ∀ e, !m.needless e) (plan : m.game.IsPlan P) : m.game.InCore s P := by
  refine ⟨plan, fun R Q ⟨⟨nodup, players, size, hQ, owned⟩, joins, gain⟩ => ?_⟩
  refine Part.sound (inside := (· ∈ R)) h ⟨hQ, by simpa using owned, fun e _ => all e⟩ (by simp) ?_
  have overAll (f : Nat → Int) : total R f = total (List.range m.game.players) fun i => if i ∈ R then f i else 0 := by
    rw [total_congr (h := fun i => if i ∈ List.range m.game.players then f i else 0) (by grind), ← total_times List.nodup_range]
    exact total_congr fun i _ => by rw [times_nodup nodup]; grind
  have nonneg (i) : 0 ≤ m.game.utility Q i := total_nonneg (by omega)
  simp only [Game.ofBlockers, List.forall_mem_cons, List.forall_mem_map]
  refine ⟨by simp; grind, ?_, ?_, fun i _ => ?_⟩
  · have := overAll fun _ => 1
    rw [total_one] at this; simp [total_neg]; omega
  · rw [Game.gain, overAll] at gain
    have := Int.lt_of_lt_of_le gain (total_le (h := fun i => m.game.utility Q i + -m.game.utility P i * if i ∈ R then 1 else 0)
      fun i _ => by have := nonneg i; grind)
    simp [total_flatMap]; omega
  · have := nonneg i
    by_cases hi : i ∈ R
    · have joins := joins i hi
      cases hs : s.core <;> simp [hs, hi, Core.joins, Core.leastGain] at joins ⊢ <;> omega
    · simpa [hi]
