import Kernel.Levels
/-! The check of a whole claim, and the theorem that it is sound. -/

/-- Nothing in here is trusted. -/
structure Evidence where
  /-- By level, a multiplier that makes all values whole. -/
  scales : List Nat
  stable : Part
  bounds : List Bound
  /-- The best plan if the core is ignored. -/
  unconstrained : Plan

def Evidence.inCore (evidence : Evidence) (g : Game) (s : Stability) (P : Plan) : List String :=
  require (decide (g.IsPlan P)) "the plan uses somebody in an exchange that stands" ++
  (evidence.stable.complaints ⟨g, #[], fun _ => false, g.stepScores #[], rfl⟩ none (g.ofBlockers s P)).map ("stable: " ++ ·)

theorem Evidence.inCore_sound {evidence : Evidence} (h : evidence.inCore g s P = []) : g.InCore s P := by
  simp only [inCore, List.append_eq_nil_iff, require_eq_nil, decide_eq_true_eq, List.map_eq_nil_iff] at h
  exact Part.inCore h.2 (by simp) h.1

namespace Claim
variable (c : Claim) (evidence : Evidence)

def rivals : Rivals := ⟨c.rest, c.ranking, (evidence.scales.getD · 1), c.withSlack, evidence.bounds⟩

def unbeaten (r : Rivals) (slack : Option Nat) (values : List Rat) : Bool :=
  (r.game.goals r.scale c.fixed 0 r.ranking values).all (r.rulesOut slack)

def complaintsOfAnswer : List String :=
  let (r, rest, own) := (c.rivals evidence, c.rest, c.own)
  match c.answer, c.slackLowerBound with
  | .inCore, least =>
    evidence.inCore rest c.stability own ++
    require (decide (∀ n ∈ least, n = 0 ∧ c.slack = some 0)) "a plan in the core needs no slack"
  | .blocked members Q, none => require (decide (rest.Blocks c.stability own members Q)) "the coalition does not block"
  | .blocked members Q, some least =>
    require (decide (rest.Blocks (c.withSlack 0) own members Q)) "the coalition does not block" ++
    require (rest.gain own members Q = least) "the coalition does not gain slack_lower_bound" ++
    c.slack.elim [] fun slack => evidence.inCore rest (c.withSlack slack) own
  | .found, least =>
    require (decide c.Keeps) "the plan lacks an exchange that stands" ++ evidence.inCore rest c.stability own ++
    require (c.unbeaten r (some (c.slack.getD 0)) (unbeatable c.levels)) "no bound rules out a better plan in the core" ++
    require (least.all fun n => n = 0 || r.rulesOut (some (n - 1)) []) "no bound rules out a plan with less slack"
  | .empty, _ => require (r.rulesOut (some (c.slack.getD 0)) []) "no bound rules out every plan in the core"

def hasUnconstrained : Bool :=
  let best := c.fixed ++ evidence.unconstrained
  decide (c.rest.IsPlan evidence.unconstrained) &&
  decide (∀ listed ∈ c.bestOfAll, evidence.unconstrained.map (·.map c.game.vertex) = listed) &&
  decide (∀ level ∈ c.levels, ∀ x ∈ level.unconstrained, c.game.value level.criterion best = x) &&
  c.unbeaten (c.rivals evidence) none (c.ranking.map (c.game.value · best))

def complaints : List String :=
  require (decide c.Figures) "the plan, its utilities or its values are not as stated" ++
  c.complaintsOfAnswer evidence ++
  require (!(c.bestOfAll.isSome || c.levels.any (·.unconstrained.isSome)) || c.hasUnconstrained evidence)
    "the unconstrained values are not proved" ++
  (c.rivals evidence).complaints

theorem beats_rest {criteria : List Criterion} : c.rest.Beats P criteria values ↔ c.game.Beats P criteria values := by
  have same (each : Criterion) : c.rest.value each P = c.game.value each P := rfl
  induction criteria generalizing values <;> cases values <;> simp [Game.Beats, *]

/-- **If the check has no complaint, the whole claim holds.** -/
theorem sound (h : c.complaints evidence = []) : c.Holds := by
  simp only [complaints, List.append_eq_nil_iff, require_eq_nil, decide_eq_true_eq] at h
  obtain ⟨⟨⟨figures, answer⟩, free⟩, ok⟩ := h
  refine ⟨figures, fun stated => ?_, ?_⟩
  · have : c.hasUnconstrained evidence := by simpa only [stated, Bool.not_true, Bool.false_or] using free
    simp only [hasUnconstrained, Bool.and_eq_true, decide_eq_true_eq] at this
    exact ⟨_, this.1.1.1, this.1.1.2, this.1.2, fun Q hQ => mt c.beats_rest.2 (Rivals.unbeaten ok this.2 ⟨hQ, by simp⟩)⟩
  simp only [complaintsOfAnswer] at answer
  split <;> rename_i ha <;> simp only [*, List.append_eq_nil_iff, require_eq_nil, decide_eq_true_eq] at answer
  · exact ⟨Evidence.inCore_sound answer.1, answer.2⟩
  · exact answer
  · exact ⟨answer.1.1, answer.1.2, fun slack hs => Evidence.inCore_sound (by simpa [Option.mem_def.1 hs] using answer.2)⟩
  · obtain ⟨⟨⟨keeps, stable⟩, best⟩, least⟩ := answer
    refine ⟨keeps, Evidence.inCore_sound stable, fun Q hQ => ?_, fun slack hs Q hQ => ?_⟩
    · rw [← c.beats_rest]; exact Rivals.unbeaten ok best ⟨hQ.1, fun _ h => by cases h; exact hQ⟩
    · obtain ⟨n, hn⟩ : ∃ n, c.slackLowerBound = some n := by cases h : c.slackLowerBound <;> simp_all
      simp only [hn, Option.getD_some, Option.all_some, Bool.or_eq_true, decide_eq_true_eq] at hs least
      refine Rivals.empty ok (least.resolve_left (by omega)) ⟨hQ.1, fun R O blocks => hQ.2 R O ⟨blocks.1, blocks.2.1, ?_⟩⟩
      have : ((n - 1 : Nat) : Int) < c.rest.gain Q R O := blocks.2.2
      simp only [withSlack]; omega
  · exact fun Q => Rivals.empty ok answer
end Claim
