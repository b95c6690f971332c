import Kernel.Sums
/-! Hall's theorem, for players who each claim some number of places. -/

variable {α : Type} (taker : α → Nat)

/-- How many of the places have an option for some player of the set. -/
def reach (places : List (List α)) (U : Nat → Bool) : Int :=
  total places fun place => if place.any (U ∘ taker) then 1 else 0

def claimed (members : List Nat) (claim : Nat → Int) (U : Nat → Bool) : Int :=
  total members fun i => if U i then claim i else 0

theorem reach_submodular (places : List (List α)) (U V : Nat → Bool) :
    reach taker places (fun i => U i && V i) + reach taker places (fun i => U i || V i) ≤
      reach taker places U + reach taker places V := by
  simp only [reach, ← total_add]
  refine total_le fun place _ => ?_
  have both : place.any ((fun i => U i && V i) ∘ taker) → place.any (U ∘ taker) ∧ place.any (V ∘ taker) := by
    simp only [List.any_eq_true, Function.comp, Bool.and_eq_true]; exact fun ⟨o, ho, h⟩ => ⟨⟨o, ho, h.1⟩, o, ho, h.2⟩
  have either : place.any ((fun i => U i || V i) ∘ taker) → place.any (U ∘ taker) ∨ place.any (V ∘ taker) := by
    simp only [List.any_eq_true, Function.comp, Bool.or_eq_true]; exact fun ⟨o, ho, h⟩ => h.imp (⟨o, ho, ·⟩) (⟨o, ho, ·⟩)
  revert both either
  generalize place.any ((fun i => U i && V i) ∘ taker) = a, place.any ((fun i => U i || V i) ∘ taker) = b,
    place.any (U ∘ taker) = c, place.any (V ∘ taker) = d
  revert a b c d; decide

theorem claimed_modular (members claim) (U V : Nat → Bool) :
    claimed members claim (fun i => U i && V i) + claimed members claim (fun i => U i || V i) =
      claimed members claim U + claimed members claim V := by
  simp only [claimed, ← total_add]; exact total_congr fun i _ => by by_cases hU : U i <;> by_cases hV : V i <;> simp [hU, hV]

/-- If every set can reach as many places as it claims, an option can be chosen for each so as to meet all claims. -/
theorem hall {members : List Nat} (hm : members.Nodup) (places : List (List α)) (claim : Nat → Int)
    (hp : ∀ place ∈ places, place ≠ [] ∧ ∀ o ∈ place, taker o ∈ members)
    (h : ∀ U, claimed members claim U ≤ reach taker places U) :
    ∃ chosen ∈ choices places, ∀ i ∈ members, claim i ≤ times (chosen.map taker) i := by
  induction places generalizing claim with
  | nil =>
    refine ⟨[], by simp, fun i hi => ?_⟩
    have := h (i = ·)
    simp only [claimed, decide_eq_true_eq, total_single hm, hi] at this; exact this
  | cons place rest ih =>
    -- The sets that cannot do without this place are closed under intersection, so they share one of its takers.
    let Needs U := reach taker rest U < claimed members claim U
    have one (U) : claimed members claim U ≤ (if place.any (U ∘ taker) then 1 else 0) + reach taker rest U := by
      simpa only [reach, total_cons] using h U
    have both (U V) (hU : Needs U) (hV : Needs V) : Needs fun i => U i && V i := by
      have := reach_submodular taker rest U V; have := claimed_modular members claim U V
      have := one fun i => U i || V i
      simp only [Needs] at hU hV ⊢; omega
    have shared (l : List α) : (∃ o ∈ l, ∀ U, Needs U → U (taker o)) ∨ l = [] ∨ ∃ U, Needs U ∧ ∀ o ∈ l, !U (taker o) := by
      induction l with
      | nil => exact .inr (.inl rfl)
      | cons o l ih =>
        by_cases ho : ∀ U, Needs U → U (taker o)
        · exact .inl ⟨o, by simp, ho⟩
        obtain ⟨U, hU, out⟩ : ∃ U, Needs U ∧ U (taker o) = false := by simpa only [Classical.not_forall, Bool.not_eq_true, exists_prop] using ho
        obtain ⟨a, ha, all⟩ | rfl | ⟨V, hV, none⟩ := ih
        · exact .inl ⟨a, by simp [ha], all⟩
        · exact .inr (.inr ⟨U, hU, by simpa⟩)
        · exact .inr (.inr ⟨_, both U V hU hV, List.forall_mem_cons.2 ⟨by simp [out], fun a ha => by simp [show V (taker a) = false by simpa using none a ha]⟩⟩)
    obtain ⟨filled, inside⟩ := hp place (by simp)
    obtain ⟨o, ho, all⟩ | empty | ⟨U, hU, none⟩ := shared place
    · obtain ⟨chosen, hc, met⟩ := ih (fun i => claim i - if taker o = i then 1 else 0) (fun p h => hp p (by simp [h])) fun U => by
        have : claimed members (fun i => claim i - if taker o = i then 1 else 0) U =
            claimed members claim U - total members fun i => if taker o = i then (if U i then 1 else 0) else 0 := by
          simp only [claimed, ← total_sub]; exact total_congr fun i _ => by cases U i <;> simp
        rw [this, total_single hm, if_pos (inside o ho)]
        have := one U
        by_cases hU : Needs U
        · simp only [all U hU, if_true]; omega
        · simp only [Needs] at hU; omega
      refine ⟨o :: chosen, mem_choices_cons.2 ⟨o, ho, chosen, hc, rfl⟩, fun i hi => ?_⟩
      have := met i hi; simp only [times, List.map_cons, total_cons] at this ⊢; omega
    · contradiction
    · have := one U
      rw [if_neg (by simpa using none)] at this; simp only [Needs] at hU; omega

/-- Tries every set of the claimants, each with its least and its greatest claim. A set claims no more than
`byLeast` or `byMost`, and has reached so many places. The others are `open'`. -/
def allSetsReach : List (Nat × Int × Int) → (byLeast byMost reached : Int) → (open' : List (List α)) → Bool
  | [], byLeast, byMost, reached, _ => min byLeast byMost ≤ reached
  | (i, least, most) :: rest, byLeast, byMost, reached, open' =>
    allSetsReach rest byLeast byMost reached open' &&
    let left := open'.filter (!·.any (taker · == i))
    allSetsReach rest (byLeast + least) (byMost + most) (reached + open'.length - left.length) left

theorem allSetsReach_sound {places : List (List α)} (h : allSetsReach taker claimants byLeast byMost reached places)
    (U : Nat → Bool) :
    min (byLeast + total claimants fun c => if U c.1 then c.2.1 else 0)
      (byMost + total claimants fun c => if U c.1 then c.2.2 else 0) ≤ reached + reach taker places U := by
  induction claimants generalizing byLeast byMost reached places with
  | nil =>
    have : 0 ≤ reach taker places U := total_nonneg (by omega)
    simp [allSetsReach] at h ⊢; omega
  | cons c rest ih =>
    obtain ⟨i, least, most⟩ := c
    simp only [allSetsReach, Bool.and_eq_true] at h
    by_cases hU : U i
    · have := ih h.2
      have : places.length - (places.filter (!·.any (taker · == i))).length +
          reach taker (places.filter (!·.any (taker · == i))) U ≤ reach taker places U := by
        simp only [← total_one, reach, total_filter, ← total_sub, ← total_add]
        refine total_le fun place _ => ?_
        cases ha : place.any (taker · == i)
        · simp
        · obtain ⟨o, ho, same⟩ := List.any_eq_true.1 ha
          simp [show place.any (U ∘ taker) from List.any_eq_true.2 ⟨o, ho, by simpa [beq_iff_eq.1 same]⟩]
      simp only [total_cons, hU, if_true]; omega
    · simpa [hU] using ih h.1
