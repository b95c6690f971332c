import Kernel.Search
/-! Prices that pay for every exchange, and so for every plan. -/

/-- A criterion in whole numbers, of which more is better. -/
structure Measure where
  ofStep : Nat → Nat → Int := fun _ _ => 0
  ofShape : Shape → Int := fun _ => 0

namespace Game
variable (g : Game)

def measured (m : Measure) (e : Exchange) : Int :=
  total (g.transplants e) (fun t => m.ofStep t.1 t.2) + m.ofShape (g.shape e)

/-- How many twos of the set's vertices an exchange holds. -/
def twos (set : Std.HashSet Nat) (e : Exchange) : Int :=
  total e (fun d => if set.contains (g.vertex d) then 1 else 0) / 2

def isArc (number d e : Nat) : Int := if g.vertex d * g.pairs + g.vertex e = number then 1 else 0

def donors : List Nat := (List.range g.vertices).flatMap fun v => if g.taken v then [] else g.donorsOf v

/-- The donors who can come after this one. -/
def successors (d : Nat) : List Nat :=
  (g.donor d).scores.keys.flatMap fun v => if g.canGive d v && !g.taken v then g.donorsOf v else []

/-- By donor and successor, that step's score at each level. -/
def stepScores (measures : Array Measure) : Memo (Std.HashMap Nat (Array Int)) :=
  memo (total (List.range g.vertices) fun v => (g.donorsOf v).length).toNat fun d =>
    (g.successors d).foldr (fun e scores => scores.insert e (measures.map (·.ofStep d e))) {}

variable {g}

theorem stepScores_get : ((g.stepScores measures).get d)[e]? =
    if e ∈ g.successors d then some (measures.map (·.ofStep d e)) else none := by
  simp only [stepScores, get_memo]
  induction g.successors d <;> simp <;> grind

theorem mem_transplants (h : t ∈ g.transplants e) : t.1 ∈ e ∧ t.2 ∈ e := by
  obtain _ | ⟨d, r⟩ := e
  · simp [transplants] at h
  simp only [transplants] at h; split at h <;> have := mem_steps h <;> grind

theorem IsExchange.mem_donors (h : g.IsExchange e) (hd : d ∈ e) : d ∈ g.donors := by
  have := h.2.2 d hd
  exact List.mem_flatMap.2 ⟨g.vertex d, by grind, by grind⟩

theorem IsExchange.mem_successors (h : g.IsExchange e) (ht : t ∈ g.transplants e) : t.2 ∈ g.successors t.1 := by
  have := h.2.2 _ (mem_transplants ht).2
  have can := h.2.1 t ht
  exact List.mem_flatMap.2 ⟨g.vertex t.2, by simp [canGive] at can; simp [can], by grind⟩

theorem twos_nonneg : 0 ≤ g.twos U e := Int.ediv_nonneg (total_nonneg (by omega)) (by omega)

theorem shape_cases (g : Game) (e) :
    ∃ backArcs < if e.length = 3 then 4 else 1, g.shape e = ⟨g.isChain e, e.length, backArcs⟩ := by
  refine ⟨(g.shape e).backArcs, ?_, rfl⟩
  simp only [shape]; split <;> grind [Bool.toNat_le]
end Game

/-- What is the same for all the prices of one proof. -/
structure Market where
  game : Game
  measures : Array Measure
  /-- No rival plan need have such an exchange, so it need not be paid for. -/
  needless : Exchange → Bool
  stepScores : Memo (Std.HashMap Nat (Array Int))
  tabled : stepScores = game.stepScores measures

/-- What an exchange is charged: for each of its vertices, its score at some levels, its arcs and its twos. -/
structure Prices where
  vertices : Array Int
  levels : List (Nat × Int)
  arcs : List (Nat × Int)
  sets : List (Nat × Nat)

namespace Prices
variable (p : Prices) (m : Market) (sets : Array (Std.HashSet Nat))

def ofDonor (d : Nat) : Int := p.vertices.getD (m.game.vertex d) 0

def ofStep (d e : Nat) (scores : Array Int) : Int :=
  p.ofDonor m e + total p.levels (fun x => x.2 * scores.getD x.1 0) + total p.arcs fun x => x.2 * m.game.isArc x.1 d e

def ofShape (shape : Shape) : Int := total p.levels fun x => x.2 * (m.measures.getD x.1 {}).ofShape shape

def ofSets (e : Exchange) : Int := total p.sets fun x => x.2 * m.game.twos (sets.getD x.1 {}) e

/-- If its steps cost this much, an exchange of that size is paid for whatever its shape. -/
def enough (isChain : Bool) (ways : Nat) : Int :=
  -(List.range (if ways = 3 then 4 else 1)).foldl (fun least n => min least (p.ofShape m ⟨isChain, ways, n⟩))
    (p.ofShape m ⟨isChain, ways, 0⟩)

def fine (ofSteps : Int) (e : Exchange) : Bool :=
  let price := if p.levels.isEmpty then ofSteps else ofSteps + p.ofShape m (m.game.shape e)
  0 ≤ price || 0 ≤ price + p.ofSets m sets e || !decide (m.game.IsPlan [e]) || m.needless e

/-- For the cycles, or the chains, of up to `longest` transplants among the owners who allow so many. -/
def payWithin (isChain : Bool) (longest : Nat) : Bool :=
  let g := m.game
  let size := m.stepScores.table.size
  let allows := memo size fun d => decide (longest ≤ g.limit (g.owner (g.vertex d)) isChain)
  let starts := g.donors.filter fun d => allows.get d && g.isChain [d] == isChain
  let rows : Memo Row := memo size fun d => if starts.isEmpty then [] else
    (m.stepScores.get d).toList.filterMap fun (e, scores) => if allows.get e then some (e, p.ofStep m d e scores) else none
  if isChain then
    chainsFine size starts rows (p.ofDonor m) longest (fun n => p.enough m true (n + 1)) (p.fine m sets)
  else
    let enough := -(List.range longest).foldl (fun least n => min least (-p.enough m false (n + 1))) 0
    cyclesFine starts rows (fun d e => (m.stepScores.get d)[e]?.map (p.ofStep m d e)) longest enough (p.fine m sets)

/-- An exchange is within the lowest limit of its owners, so one search for each limit finds all. -/
def pay : Bool :=
  [false, true].all fun isChain =>
    (m.game.donors.map fun d => m.game.limit (m.game.owner (m.game.vertex d)) isChain).eraseDups.all fun longest =>
      longest == 0 || p.payWithin m sets isChain longest

def ofExchange (e : Exchange) : Int :=
  total e (p.ofDonor m) + total p.levels (fun x => x.2 * m.game.measured (m.measures.getD x.1 {}) e) +
  total p.arcs (fun x => x.2 * total (m.game.transplants e) fun t => m.game.isArc x.1 t.1 t.2) + p.ofSets m sets e

def stepCost : Cost := fun d e => p.ofStep m d e (m.measures.map (·.ofStep d e))

variable {p m sets}

theorem cost_eq : cost (p.stepCost m) a l = total l (p.ofDonor m) +
    total p.levels (fun x => x.2 * total (steps a l) fun t => (m.measures.getD x.1 {}).ofStep t.1 t.2) +
    total p.arcs fun x => x.2 * total (steps a l) fun t => m.game.isArc x.1 t.1 t.2 := by
  have heads : total (steps a l) (fun t => p.ofDonor m t.2) = total l (p.ofDonor m) := by
    induction l generalizing a <;> simp [steps, *]
  have scores (n d e) : (m.measures.map (·.ofStep d e)).getD n 0 = (m.measures.getD n {}).ofStep d e := by
    by_cases h : n < m.measures.size <;> simp [h]
  simp only [cost, stepCost, ofStep, scores, total_add, total_swap, heads]

theorem enough_sound : 0 ≤ p.enough m (m.game.isChain e) e.length + p.ofShape m (m.game.shape e) := by
  obtain ⟨n, hn, hs⟩ := m.game.shape_cases e
  have := (foldl_min_le _ (fun n => p.ofShape m ⟨m.game.isChain e, e.length, n⟩)
    (p.ofShape m ⟨m.game.isChain e, e.length, 0⟩)).2 n (List.mem_range.2 hn)
  rw [hs, enough]; omega

theorem ofSets_nonneg : 0 ≤ p.ofSets m sets e :=
  total_nonneg fun _ _ => Int.mul_nonneg (Int.natCast_nonneg _) Game.twos_nonneg

theorem paid_of_fine (he : m.game.IsPlan [e]) (hn : !m.needless e)
    (h : t < p.enough m (m.game.isChain e) e.length → p.fine m sets t e) :
    0 ≤ t + p.ofShape m (m.game.shape e) + p.ofSets m sets e := by
  have := @enough_sound p m e
  have := @ofSets_nonneg p m sets e
  have : p.levels.isEmpty → p.ofShape m (m.game.shape e) = 0 := by simp +contextual [ofShape]
  simp only [fine, decide_eq_true he] at h; grind

theorem paid_within (h : p.payWithin m sets (m.game.isChain e) longest) (he : m.game.IsPlan [e]) (hn : !m.needless e)
    (hk : (m.game.transplants e).length ≤ longest)
    (hl : ∀ d ∈ e, longest ≤ m.game.limit (m.game.owner (m.game.vertex d)) (m.game.isChain e)) :
    0 ≤ p.ofExchange m sets e := by
  have hx := he.1 e (by simp)
  obtain _ | ⟨d, r⟩ := e
  · exact absurd rfl hx.1
  simp only [payWithin, get_memo] at h
  generalize hstarts : m.game.donors.filter _ = starts at h
  have start (a) (ha : a ∈ d :: r) (hc : m.game.isChain [a] = m.game.isChain (d :: r)) : a ∈ starts := by
    simp only [← hstarts, List.mem_filter]; exact ⟨hx.mem_donors ha, by simp [hc, hl a ha]⟩
  have hd := start d (by simp) rfl
  simp only [show starts.isEmpty = false by grind, Bool.false_eq_true, if_false] at h
  generalize hrows : (memo _ _ : Memo Row) = rows at h
  have hw : ∀ t ∈ m.game.transplants (d :: r), (t.2, p.stepCost m t.1 t.2) ∈ rows.get t.1 := fun t ht => by
    simp only [← hrows, get_memo, List.mem_filterMap]
    refine ⟨(t.2, m.measures.map (·.ofStep t.1 t.2)), ?_, by simp [hl _ (Game.mem_transplants ht).2, stepCost]⟩
    simp [m.tabled, Game.stepScores_get, hx.mem_successors ht]
  simp only [ofExchange, Game.measured, Int.mul_add, total_add]
  cases hc : m.game.isChain (d :: r) <;>
    simp only [Game.transplants, hc, Bool.false_eq_true, if_true, if_false, length_steps] at h hw hk ⊢
  · have least := foldl_min_le (List.range longest) (fun n => -p.enough m false (n + 1)) 0
    have pairs (a) (ha : a ∈ r ++ [d]) : m.game.isChain [a] = false := by
      obtain ⟨t, ht, rfl⟩ := exists_step (first := d) ha
      have := hx.2.1 t (by simpa [Game.transplants, hc] using ht)
      simp [Game.canGive] at this; simp [Game.isChain, this]
    have := paid_of_fine (p := p) (sets := sets) (t := cost (p.stepCost m) d (r ++ [d])) he hn fun low =>
      cyclesFine_sound h (by omega) (fun a b hb => by
          simp [← hrows, m.tabled, Game.stepScores_get] at hb ⊢; grind [stepCost])
        (fun a ha => start a ha (by rw [hc, pairs a (by grind)])) hw (by grind)
        (by have := least.2 r.length (by grind); simp only [hc, List.length_cons] at low; omega)
    simp only [cost_eq, ofShape, total_append, total_cons, total_nil] at this ⊢; omega
  · have := paid_of_fine (p := p) (sets := sets) (t := p.ofDonor m d + cost (p.stepCost m) d r) he hn fun low =>
      chainsFine_sound h hd hw hk (by simpa [hc] using low)
    simp only [cost_eq, ofShape, total_cons] at this ⊢; omega

/-- The search is complete: if it finds no fault, every exchange is paid for. -/
theorem paid (h : p.pay m sets) (he : m.game.IsPlan [e]) (hn : !m.needless e) : 0 ≤ p.ofExchange m sets e := by
  have hx := he.1 e (by simp)
  let limit d := m.game.limit (m.game.owner (m.game.vertex d)) (m.game.isChain e)
  obtain ⟨d, hd, lowest⟩ : ∃ d ∈ e, ∀ a ∈ e, limit d ≤ limit a := by
    have : e ≠ [] := fun h => hx.1 (h ▸ rfl)
    exact ⟨e.minOn limit this, List.minOn_mem, fun _ => List.apply_minOn_le_of_mem⟩
  have hk := (hx.2.2 d hd).2.2.2
  simp only [pay, List.all_eq_true, List.mem_eraseDups, List.forall_mem_map] at h
  have := h (m.game.isChain e) (by simp) d (hx.mem_donors hd)
  have some := List.length_pos_iff.2 hx.1
  exact paid_within (longest := limit d) (by grind) he hn hk lowest
end Prices
