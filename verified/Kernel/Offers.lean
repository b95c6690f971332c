import Kernel.Hall
import Kernel.Variables
/-! Offers: a plan in the core is not blocked by what a coalition can do on its own. -/
open Variable

/-- Exchanges of which any one can be made. Each gives a kidney to its own player, and to those in `common`. -/
structure Place where
  options : List (Nat × Exchange)
  common : List Nat
  vertices : List Nat

/-- The members block if each has from `low` to `high`, and together they have at most `most`. -/
structure Offer where
  members : List Nat
  (low high : Nat → Int)
  most : Int
  fixed : Plan
  places : List Place

def Core.leastGain : Core → Option Int
  | .weak => some 1
  | .strong => some 0
  | .tu => none

/-- The owner of each patient who gets a kidney. -/
def Game.served (g : Game) (P : Plan) : List Nat := ((g.verticesIn P).filter (· < g.pairs)).map g.owner

theorem Game.utility_eq {g : Game} : g.utility P i = times (g.served P) i := by
  simp only [utility, times, served, total_map, total_filter]; exact total_congr (by grind)

theorem Game.verticesIn_append {g : Game} : g.verticesIn (P ++ Q) = g.verticesIn P ++ g.verticesIn Q := by
  simp [verticesIn]

namespace Offer
variable (o : Offer) (g : Game) (s : Stability)

/-- Who is served whatever is chosen. -/
def sure : List Nat := g.served o.fixed ++ o.places.flatMap (·.common)

abbrev Fits : Prop :=
  g.CanMake s o.members o.fixed ∧ (o.places = [] ∨ (g.verticesIn o.fixed ++ o.places.flatMap (·.vertices)).Nodup) ∧
  ∀ place ∈ o.places, place.options ≠ [] ∧ (∀ v ∈ place.vertices, g.owner v ∈ o.members) ∧ ∀ option ∈ place.options,
    option.1 ∈ o.members ∧ g.IsPlan [option.2] ∧ (∀ v ∈ g.verticesIn [option.2], v ∈ place.vertices) ∧
    (g.served [option.2]).Perm (option.1 :: place.common)

def claimants (gain : Int) (sure : List Nat) : List (Nat × Int × Int) :=
  (o.members.map fun i => let more := gain - times sure i; (i, o.low i + more, o.high i + more)).filter (0 < ·.2.2)

set_option synthInstance.maxSize 512 in
def blocks : Bool :=
  let sure := o.sure g
  decide (o.Fits g s) && o.most + s.slack < total o.members (times sure) + o.places.length &&
  s.core.leastGain.all fun gain =>
    allSetsReach Prod.fst (o.claimants gain sure) (o.most - total o.members o.low) 0 0 (o.places.map (·.options))

def fact : Clause :=
  (Linear.sumOf (o.members.map utility)).plus ⟨-o.most - 1, []⟩ ::
  o.members.flatMap fun i => [⟨o.low i - 1, [(utility i, -1)]⟩, ⟨-o.high i - 1, [(utility i, 1)]⟩]

variable {o g s}

theorem chosen_fit {places : List Place} (hn : (places.flatMap (·.vertices)).Nodup)
    (h : ∀ place ∈ places, ∀ option ∈ place.options, g.IsPlan [option.2] ∧
      (∀ v ∈ g.verticesIn [option.2], v ∈ place.vertices) ∧ (g.served [option.2]).Perm (option.1 :: place.common))
    (hc : chosen ∈ choices (places.map (·.options))) :
    g.IsPlan (chosen.map (·.2)) ∧ (∀ v ∈ g.verticesIn (chosen.map (·.2)), v ∈ places.flatMap (·.vertices)) ∧
    (∀ i, g.utility (chosen.map (·.2)) i = times (places.flatMap (·.common)) i + times (chosen.map Prod.fst) i) ∧
    chosen.length = places.length ∧ ∀ option ∈ chosen, ∃ place ∈ places, option ∈ place.options := by
  induction places generalizing chosen with
  | nil => simp at hc; simp [hc, Game.verticesIn, Game.utility, times, Game.IsPlan]
  | cons place rest ih =>
    obtain ⟨option, ho, others, later, rfl⟩ := mem_choices_cons.1 hc
    obtain ⟨plan, within, served⟩ := h place (by simp) option ho
    simp only [List.flatMap_cons, List.nodup_append] at hn
    obtain ⟨plans, all, utilities, length, origin⟩ := ih hn.2.1 (fun p hp => h p (by simp [hp])) later
    have split : g.verticesIn (option.2 :: others.map (·.2)) = g.verticesIn [option.2] ++ g.verticesIn (others.map (·.2)) :=
      Game.verticesIn_append (P := [option.2])
    simp only [List.map_cons, List.flatMap_cons, Game.IsPlan, split, List.nodup_append]
    refine ⟨⟨?_, plan.2, plans.2, fun a ha b hb => hn.2.2 a (within a ha) b (all b hb)⟩, by grind, fun i => ?_, by simpa, by grind⟩
    · exact List.forall_mem_cons.2 ⟨plan.1 _ (by simp), plans.1⟩
    · have own : g.utility [option.2] i = times (option.1 :: place.common) i := Game.utility_eq.trans (total_perm served _)
      have := utilities i
      simp only [Game.utility, times, split, total_append, total_cons] at own this ⊢; omega

theorem can_choose (h : o.Fits g s) (hc : chosen ∈ choices (o.places.map (·.options))) :
    ∃ Q, g.CanMake s o.members Q ∧ (∀ i, g.utility Q i = times (o.sure g) i + times (chosen.map Prod.fst) i) ∧
      total o.members (times (chosen.map Prod.fst)) = o.places.length := by
  obtain ⟨⟨nodup, players, size, plan, owned⟩, apart, places⟩ := h
  have apart : (g.verticesIn o.fixed ++ o.places.flatMap (·.vertices)).Nodup := by
    obtain h | h := apart
    · simpa [h] using plan.2
    · exact h
  rw [List.nodup_append] at apart
  obtain ⟨plans, within, utilities, length, origin⟩ :=
    chosen_fit apart.2.1 (fun p hp option ho => ((places p hp).2.2 option ho).2) hc
  refine ⟨o.fixed ++ chosen.map (·.2), ⟨nodup, players, size, ⟨List.forall_mem_append.2 ⟨plan.1, plans.1⟩, ?_⟩, ?_⟩, fun i => ?_, ?_⟩
  · rw [Game.verticesIn_append, List.nodup_append]; exact ⟨plan.2, plans.2, fun a ha b hb => apart.2.2 a ha b (within b hb)⟩
  · rw [Game.verticesIn_append, List.forall_mem_append]
    refine ⟨owned, fun v hv => ?_⟩
    obtain ⟨p, hp, hv⟩ := List.mem_flatMap.1 (within v hv)
    exact (places p hp).2.1 v hv
  · have := utilities i; have own := @Game.utility_eq o.fixed i g
    simp only [Game.utility, Game.verticesIn_append, sure, times, total_append] at this own ⊢; omega
  · have := total_times nodup (chosen.map Prod.fst) fun _ => 1
    simp only [Int.one_mul, total_map] at this
    rw [this, ← length, ← total_one]
    exact total_congr fun option ho => by obtain ⟨p, hp, ho⟩ := origin option ho; exact if_pos ((places p hp).2.2 _ ho).1

theorem fact_sound {m : Market} (h : o.blocks m.game s) (core : m.game.InCore s P) :
    o.fact.Holds (valueOf m words inside P) := by
  refine Classical.byContradiction fun hn => ?_
  simp only [Clause.Holds, fact, not_exists, not_and, List.forall_mem_cons, List.forall_mem_flatMap] at hn
  obtain ⟨together, each⟩ := hn
  simp at together each
  have together : total o.members (m.game.utility P) ≤ o.most := by
    have : total o.members (fun i => m.game.utility P i) ≤ o.most := by omega
    exact this
  simp only [blocks, Bool.and_eq_true, decide_eq_true_eq] at h
  obtain ⟨⟨fits, surplus⟩, sets⟩ := h
  generalize m.game = g at *
  let claim i : Int := s.core.leastGain.elim 0 fun gain =>
    if 0 < o.high i + (gain - times (o.sure g) i) then g.utility P i + (gain - times (o.sure g) i) else 0
  obtain ⟨chosen, hc, met⟩ := hall Prod.fst fits.1.1 (o.places.map (·.options)) claim
    (List.forall_mem_map.2 fun p hp => ⟨(fits.2.2 p hp).1, fun _ ho => ((fits.2.2 p hp).2.2 _ ho).1⟩) fun U => by
      cases hg : s.core.leastGain with
      | none => simpa [claimed, claim, hg, reach] using total_nonneg (by omega)
      | some gain =>
        rw [hg, Option.all_some] at sets
        refine Int.le_trans ?_ (by simpa using allSetsReach_sound _ sets U)
        simp only [claimants, total_filter, total_map, claimed, claim, hg, Option.elim, decide_eq_true_eq]
        refine Int.le_min.2 ⟨?_, total_le fun i hi => by have := each i hi; split <;> split <;> omega⟩
        refine Int.le_trans (total_le (h := fun i => g.utility P i - o.low i +
          if 0 < o.high i + (gain - times (o.sure g) i) then (if U i then o.low i + (gain - times (o.sure g) i) else 0) else 0)
          fun i hi => by have := each i hi; split <;> split <;> omega) ?_
        rw [total_add, total_sub]; omega
  obtain ⟨Q, can, utilities, all⟩ := can_choose fits hc
  refine core.2 o.members Q ⟨can, fun i hi => ?_, ?_⟩
  · have met := met i hi; have := each i hi; have := utilities i; have := @times_nonneg (chosen.map Prod.fst) i
    cases hs : s.core <;> simp only [claim, hs, Core.leastGain, Option.elim, Core.joins, decide_eq_true_eq] at met ⊢ <;>
      split at met <;> omega
  · simp only [Game.gain, utilities, total_sub, total_add]; omega
end Offer
