import Kernel.Sums
/-! The search for a walk that costs too little. It follows only the walks that may yet do so. -/

abbrev Cost := Nat → Nat → Int
/-- The steps from one donor: to whom, and at what cost. -/
abbrev Row := List (Nat × Int)

def cost (c : Cost) (a : Nat) (l : List Nat) : Int := total (steps a l) fun t => c t.1 t.2
def last : Nat → List Nat → Nat
  | a, [] => a
  | _, b :: rest => last b rest

/-- Each step is in its row, at its cost. -/
def Walk (rows : Memo Row) (c : Cost) (a : Nat) (l : List Nat) : Prop :=
  ∀ t ∈ steps a l, (t.2, c t.1 t.2) ∈ rows.get t.1

@[simp] theorem cost_nil : cost c a [] = 0 := rfl
@[simp] theorem cost_cons : cost c a (b :: r) = c a b + cost c b r := by simp [cost, steps]
theorem steps_append : steps a (l ++ m) = steps a l ++ steps (last a l) m := by
  induction l generalizing a <;> simp [steps, last, *]
theorem last_append : last a (l ++ m) = last (last a l) m := by
  induction l generalizing a <;> simp [last, *]
theorem cost_append : cost c a (l ++ m) = cost c a l + cost c (last a l) m := by simp [cost, steps_append]
theorem walk_cons : Walk rows c a (b :: r) ↔ (b, c a b) ∈ rows.get a ∧ Walk rows c b r := by
  simp only [Walk, steps, List.forall_mem_cons]
theorem walk_append : Walk rows c a (l ++ m) ↔ Walk rows c a l ∧ Walk rows c (last a l) m := by
  simp only [Walk, steps_append, List.forall_mem_append]
theorem mem_steps {l : List α} (h : t ∈ steps a l) : t.1 ∈ a :: l ∧ t.2 ∈ l := by
  induction l generalizing a <;> grind [steps]
theorem exists_step {l : List α} (h : a ∈ l) : ∃ t ∈ steps first l, t.2 = a := by
  induction l generalizing first with
  | nil => simp at h
  | cons b r ih =>
    obtain rfl | h := List.mem_cons.1 h
    · exact ⟨(first, a), by simp [steps], rfl⟩
    · obtain ⟨t, ht, e⟩ := ih (first := b) h; exact ⟨t, by simp [steps, ht], e⟩
@[simp] theorem length_steps {l : List α} : (steps a l).length = l.length := by
  induction l generalizing a <;> simp [steps, *]

/-- Puts each walk to `ok`, backwards. There is a table for each further step, with the least that can
still be added after it. A walk is dropped once that cannot take its total below 0. -/
@[specialize] def explore (rows : Memo Row) (ok : Nat → Int → List Nat → Bool) :
    List (Memo Int) → Nat → Int → List Nat → Bool
  | [], a, t, path => ok a t path
  | least :: later, a, t, path => ok a t path &&
    (rows.get a).all fun (b, w) => 0 ≤ t + w + least.get b || explore rows ok later b (t + w) (b :: path)

/-- The search does not drop this walk. -/
def Followed (c : Cost) : List (Memo Int) → Int → Nat → List Nat → Prop
  | _, _, _, [] => True
  | [], _, _, _ :: _ => False
  | least :: later, t, a, b :: r => t + c a b + least.get b < 0 ∧ Followed c later (t + c a b) b r

theorem explore_sound (h : explore rows ok tables a t path) (hw : Walk rows c a l) (hf : Followed c tables t a l) :
    ok (last a l) (t + cost c a l) (l.reverse ++ path) := by
  induction l generalizing tables a t path with
  | nil => cases tables <;> simp_all [explore, last]
  | cons b r ih =>
    obtain _ | ⟨least, later⟩ := tables
    · simp [Followed] at hf
    obtain ⟨hb, hw⟩ := walk_cons.1 hw
    simp only [explore, Bool.and_eq_true, List.all_eq_true, Bool.or_eq_true, decide_eq_true_eq] at h
    simpa [last, Int.add_assoc] using ih ((h.2 _ hb).resolve_left (Int.not_le.2 hf.1)) hw hf.2

section Cycles

/-- Starting from `t`, every running total is negative. -/
def Below (c : Cost) : Int → Nat → List Nat → Prop
  | _, _, [] => True
  | t, a, b :: r => t + c a b < 0 ∧ Below c (t + c a b) b r

theorem below_append : Below c t a (l ++ m) ↔ Below c t a l ∧ Below c (t + cost c a l) (last a l) m := by
  induction l generalizing a t <;> simp [Below, last, Int.add_assoc, and_assoc, *]
theorem Below.mono (h : Below c t a l) (ht : u ≤ t) : Below c u a l := by
  induction l generalizing a t u with
  | nil => trivial
  | cons b r ih => exact ⟨by have := h.1; omega, ih h.2 (by omega)⟩
theorem Below.followed (h : Below c t a l) (hk : l.length ≤ k) :
    Followed c (.replicate k (memo 0 fun _ => 0)) t a l := by
  induction l generalizing a t k with
  | nil => simp [Followed]
  | cons b r ih =>
    obtain _ | k := k
    · simp at hk
    exact ⟨by simpa using h.1, ih h.2 (by simpa using hk)⟩

/-- Cut a walk at the last place where its running total is highest. -/
theorem peak (c : Cost) (l : List Nat) (a : Nat) : ∃ p q, l = p ++ q ∧ Below c 0 (last a p) q ∧
    ∀ t, t + cost c a p < 0 → t < 0 ∧ Below c t a p := by
  induction l generalizing a with
  | nil => exact ⟨[], [], by simp [Below]⟩
  | cons b r ih =>
    obtain ⟨p, q, rfl, hq, hp⟩ := ih b
    by_cases h : c a b + cost c b p < 0
    · refine ⟨[], _, rfl, ?_, by simp [Below]⟩
      simp only [last, Below, below_append, Int.zero_add]
      exact ⟨(hp _ h).1, (hp _ h).2, hq.mono (by omega)⟩
    · refine ⟨b :: p, q, rfl, hq, fun t ht => ?_⟩
      simp at ht
      exact ⟨by omega, hp (t + c a b) (by omega)⟩

/-- Every rotation of each cycle of up to `longest` steps that costs less than `enough` is `fine`.
Such a cycle has a rotation in which every beginning costs less too, so only those are followed. -/
@[inline] def cyclesFine (starts : List Nat) (rows : Memo Row) (closing : Nat → Nat → Option Int)
    (longest : Nat) (enough : Int) (fine : Int → Exchange → Bool) : Bool :=
  let tables := List.replicate (longest - 1) (memo 0 fun _ => 0)
  let ok first a t (path : List Nat) :=
    (closing a first).all fun w => 0 ≤ t + w ||
      let l := path.reverse ++ [first]
      (List.range l.length).all fun k =>
        let turned := l.drop k ++ l.take k
        fine (t + w + enough) (turned.getLastD 0 :: turned.dropLast)
  starts.all fun first => explore rows (ok first) tables first (-enough) []

theorem cyclesFine_sound (h : cyclesFine starts rows closing longest enough fine) (he : 0 ≤ enough)
    (hclosing : ∀ a b, (b, c a b) ∈ rows.get a → closing a b = some (c a b)) (hs : ∀ a ∈ d :: r, a ∈ starts)
    (hw : Walk rows c d (r ++ [d])) (hk : r.length < longest) (hc : cost c d (r ++ [d]) < enough) :
    fine (cost c d (r ++ [d])) (d :: r) := by
  obtain ⟨p, q, e, hq, hp⟩ := peak c (r ++ [d]) d
  have hd : last (last d p) q = d := by rw [← last_append, ← e, last_append]; rfl
  have hlen : p.length + q.length = r.length + 1 := by simpa using (congrArg List.length e).symm
  obtain ⟨m, first, em⟩ : ∃ m first, q ++ p = m ++ [first] := by
    rcases List.eq_nil_or_concat (q ++ p) with h | h
    · simp_all
    · simpa using h
  have hm : m.length = r.length := by have := congrArg List.length em; simp at this; omega
  have hfirst : last d p = first := by simpa [last_append, hd, last] using congrArg (last (last d p)) em
  rw [hfirst] at hq hd
  have hcost : cost c d (r ++ [d]) = cost c first (m ++ [first]) := by
    rw [e, ← em, cost_append, cost_append, hfirst, hd]; omega
  have hw : Walk rows c first (m ++ [first]) := by
    rw [e, walk_append, hfirst] at hw; rw [← em, walk_append, hd]; exact hw.symm
  have hb : Below c (-enough) first (m ++ [first]) := by
    rw [e, cost_append, hfirst] at hc
    rw [← em, below_append, hd]; exact ⟨hq.mono (by omega), (hp _ (by omega)).2⟩
  have hin : first ∈ d :: r := by
    have : first ∈ r ++ [d] := e ▸ List.perm_append_comm.mem_iff.1 (by simp [em])
    simpa [or_comm] using this
  rw [walk_append, walk_cons] at hw
  have := explore_sound (List.all_eq_true.1 h first (hs _ hin)) hw.1 ((below_append.1 hb).1.followed (by omega))
  rw [hcost, cost_append, cost_cons, cost_nil] at hc ⊢
  simp only [hclosing _ _ hw.2.1, Option.all_some, Bool.or_eq_true, decide_eq_true_eq, List.all_eq_true,
    List.append_nil, List.reverse_reverse, List.mem_range, ← em] at this
  have turn : ∃ k < (q ++ p).length, (q ++ p).drop k ++ (q ++ p).take k = p ++ q := by
    obtain _ | ⟨b, p⟩ := p
    · exact ⟨0, by simp at hlen ⊢; omega, by simp⟩
    · exact ⟨q.length, by simp, by simp⟩
  obtain ⟨k, hk, turn⟩ := turn
  have := this.resolve_left (by omega) k hk
  simp only [turn, ← e, List.getLastD_concat, List.dropLast_concat] at this
  rw [← this]; congr 1; omega

end Cycles

section Chains

/-- `stop k` is the least that is added to a walk which ends with `k` steps to spare. The first table has the
least that can be added with `k` steps to go, and the others are for ever fewer. -/
def onward (size : Nat) (rows : Memo Row) (stop : Nat → Int) : Nat → Memo Int × List (Memo Int)
  | 0 => (memo 0 fun _ => stop 0, [])
  | k + 1 =>
    let (next, later) := onward size rows stop k
    let here := stop (k + 1)
    (memo size fun a => (rows.get a).foldl (fun least (b, w) => min least (w + next.get b)) here, next :: later)

theorem foldl_min_le (l : List α) (f : α → Int) (start : Int) :
    l.foldl (fun m a => min m (f a)) start ≤ start ∧ ∀ a ∈ l, l.foldl (fun m a => min m (f a)) start ≤ f a := by
  induction l generalizing start with
  | nil => simp
  | cons a l ih => have := ih (min start (f a)); simp only [List.foldl_cons]; grind

theorem onward_sound (hw : Walk rows c a l) (hk : l.length ≤ k) :
    (onward size rows stop k).1.get a ≤ cost c a l + stop (k - l.length) ∧
    ∀ t, t + cost c a l + stop (k - l.length) < 0 → Followed c (onward size rows stop k).2 t a l := by
  induction k generalizing a l with
  | zero => simp at hk; simp [hk, onward, Followed]
  | succ k ih =>
    have least := foldl_min_le (rows.get a) (fun x => x.2 + (onward size rows stop k).1.get x.1) (stop (k + 1))
    obtain _ | ⟨b, r⟩ := l
    · simpa [onward, Followed] using least.1
    obtain ⟨hb, hw⟩ := walk_cons.1 hw
    obtain ⟨h1, h2⟩ := ih hw (by simpa using hk)
    have := least.2 _ hb
    simp only [onward, get_memo, Followed, cost_cons, List.length_cons, Nat.add_sub_add_right] at this ⊢
    exact ⟨by omega, fun t ht => ⟨by omega, h2 _ (by omega)⟩⟩

/-- Each walk of up to `longest` steps that costs less than `enough` for its length is `fine`. -/
@[inline] def chainsFine (size : Nat) (starts : List Nat) (rows : Memo Row) (charge : Nat → Int)
    (longest : Nat) (enough : Nat → Int) (fine : Int → Exchange → Bool) : Bool :=
  starts.isEmpty ||
  let tables := (onward size rows (fun spare => -enough (longest - spare)) longest).2
  starts.all fun first => explore rows (fun _ t path => fine t path.reverse) tables first (charge first) [first]

theorem chainsFine_sound (h : chainsFine size starts rows charge longest enough fine) (hs : d ∈ starts)
    (hw : Walk rows c d r) (hk : r.length ≤ longest) (hc : charge d + cost c d r < enough r.length) :
    fine (charge d + cost c d r) (d :: r) := by
  simp only [chainsFine, Bool.or_eq_true, List.all_eq_true] at h
  have := explore_sound (h.resolve_left (by grind) d hs) hw
    ((onward_sound hw hk).2 _ (by rw [Nat.sub_sub_self hk]; omega))
  simpa using this

end Chains
