import Kernel.Variables
/-! Donors play no part in who blocks. So a rival plan may be taken to have the best donors in each exchange. -/

namespace Game
variable (g : Game)

/-- The second plan is better by the ranking. -/
def worse (P Q : Plan) : List Criterion → Bool
  | [] => false
  | c :: ranking =>
    let (x, y) := (g.value c P, g.value c Q)
    c.merit x < c.merit y || x == y && worse P Q ranking

def otherDonors (e : Exchange) : List Exchange :=
  choices ((e.map g.vertex).map g.donorsOf)

/-- With other donors, the same vertices make a better exchange. -/
def improvable (ranking : List Criterion) (e : Exchange) : Bool :=
  (g.otherDonors e).any fun other => decide (g.IsExchange other) && other.map g.vertex == e.map g.vertex && g.worse [e] [other] ranking

variable {g}

theorem value_append : g.value c (P ++ Q) = g.value c P + g.value c Q := by
  induction P <;> simp_all [value, Rat.add_assoc, Rat.zero_add]
theorem value_cons : g.value c (e :: Q) = g.value c [e] + g.value c Q := value_append (P := [e])

theorem worse_irrefl : g.worse P P ranking = false := by induction ranking <;> simp [worse, Rat.lt_irrefl, *]
theorem worse_trans (h : g.worse P Q ranking) (h' : g.worse Q R ranking) : g.worse P R ranking := by
  induction ranking <;> grind [worse]

theorem Beats.improved (h : g.Beats (before ++ e :: after) ranking values) (hw : g.worse [e] [other] ranking) :
    g.Beats (before ++ other :: after) ranking values := by
  induction ranking generalizing values with
  | nil => simp [worse] at hw
  | cons c ranking ih =>
    obtain _ | ⟨x, values⟩ := values
    · simp [Beats] at h
    have := @ih values
    simp only [Beats, worse, value_append, value_cons (Q := after), Criterion.merit] at h hw ⊢
    grind

theorem exists_best (ranking) (he : g.IsExchange e) : ∃ best, g.IsExchange best ∧ best.map g.vertex = e.map g.vertex ∧
    !g.improvable ranking best ∧ (best = e ∨ g.worse [e] [best] ranking) := by
  induction hn : (g.otherDonors e).countP (g.worse [e] [·] ranking) using Nat.strongRecOn generalizing e with | _ n ih
  by_cases h : g.improvable ranking e
  · simp only [improvable, List.any_eq_true, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq] at h
    obtain ⟨other, listed, ⟨valid, same⟩, better⟩ := h
    have fewer : (g.otherDonors other).countP (g.worse [other] [·] ranking) < n := by
      rw [← hn, show g.otherDonors other = g.otherDonors e by simp only [otherDonors, same]]
      rw [(List.perm_cons_erase listed).countP_eq, (List.perm_cons_erase listed).countP_eq (g.worse [e] [·] ranking)]
      simp only [List.countP_cons, worse_irrefl, better]
      exact Nat.lt_succ_of_le (List.countP_mono_left fun _ _ => worse_trans better)
    obtain ⟨best, h1, h2, h3, h4⟩ := ih _ fewer valid rfl
    exact ⟨best, h1, h2.trans same, h3, .inr (h4.elim (· ▸ better) (worse_trans better))⟩
  · exact ⟨e, he, rfl, by simpa using h, .inl rfl⟩

theorem exists_best_plan (ranking) (h : ∀ e ∈ Q, g.IsExchange e) : ∃ best : Plan,
    (∀ e ∈ best, g.IsExchange e ∧ !g.improvable ranking e) ∧ g.verticesIn best = g.verticesIn Q ∧
    ∀ before values, g.Beats (before ++ Q) ranking values → g.Beats (before ++ best) ranking values := by
  induction Q with
  | nil => exact ⟨[], by simp⟩
  | cons e Q ih =>
    obtain ⟨others, h1, h2, h3⟩ := ih fun e he => h e (by simp [he])
    obtain ⟨best, valid, same, top, better⟩ := exists_best ranking (h e (by simp))
    refine ⟨best :: others, List.forall_mem_cons.2 ⟨⟨valid, top⟩, h1⟩, by simp_all [verticesIn], fun before values beats => ?_⟩
    have : g.Beats (before ++ e :: others) ranking values := by simpa using h3 (before ++ [e]) values (by simpa using beats)
    exact better.elim (· ▸ this) this.improved

theorem InCore.withVertices (h : g.InCore s P) (hQ : g.IsPlan Q) (same : g.verticesIn Q = g.verticesIn P) : g.InCore s Q :=
  ⟨hQ, fun R O => by simpa only [Blocks, gain, utility, same] using h.2 R O⟩

end Game
