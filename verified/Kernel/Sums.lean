import Spec.Claim
/-! Facts about sums and lists, and tables that remember a function's values. -/

@[specialize] def totalFrom (f : α → Int) : List α → Int → Int
  | [], sum => sum
  | a :: rest, sum => totalFrom f rest (sum + f a)
@[inline] def fastTotal (l : List α) (f : α → Int) : Int := totalFrom f l 0

@[simp] theorem total_nil (f : α → Int) : total [] f = 0 := rfl
@[simp] theorem total_cons (a) (l : List α) (f) : total (a :: l) f = f a + total l f := by simp [total]

@[csimp] theorem total_eq_fastTotal : @total = @fastTotal := by
  funext α l f
  have : ∀ sum, totalFrom f l sum = sum + total l f := by
    induction l <;> simp [totalFrom, Int.add_assoc, *]
  simp [fastTotal, this]

@[simp] theorem total_append (l m : List α) (f) : total (l ++ m) f = total l f + total m f := by simp [total]
@[simp] theorem total_map (l : List α) (h : α → β) (f) : total (l.map h) f = total l fun a => f (h a) := by
  induction l <;> simp [*]
@[simp] theorem total_zero (l : List α) : total l (fun _ => 0) = 0 := by induction l <;> simp [*]
theorem total_add (l : List α) (f h) : total l (fun a => f a + h a) = total l f + total l h := by
  induction l <;> simp [*]; omega
theorem total_sub (l : List α) (f h) : total l (fun a => f a - h a) = total l f - total l h := by
  induction l <;> simp [*]; omega
theorem total_neg (l : List α) (f) : total l (fun a => -f a) = -total l f := by
  induction l <;> simp [*]; omega
theorem total_mul (l : List α) (k : Int) (f) : total l (fun a => k * f a) = k * total l f := by
  induction l <;> simp [*, Int.mul_add]
theorem total_le {l : List α} {f h} (H : ∀ a ∈ l, f a ≤ h a) : total l f ≤ total l h := by
  induction l <;> simp <;> grind
theorem total_congr {l : List α} {f h} (H : ∀ a ∈ l, f a = h a) : total l f = total l h := by
  induction l <;> simp <;> grind
theorem total_nonneg {l : List α} {f} (H : ∀ a ∈ l, 0 ≤ f a) : 0 ≤ total l f := by
  simpa using total_le H
theorem total_eq_zero {l : List α} {f} (H : ∀ a ∈ l, f a = 0) : total l f = 0 := by
  simpa using total_congr H
theorem total_flatMap (l : List α) (h : α → List β) (f) : total (l.flatMap h) f = total l fun a => total (h a) f := by
  induction l <;> simp [*]
theorem total_flatten (l : List (List α)) (f) : total l.flatten f = total l (total · f) := by
  induction l <;> simp [*]
theorem total_comm (l : List α) (m : List β) (f : α → β → Int) :
    total l (fun a => total m (f a)) = total m fun b => total l (f · b) := by
  induction l <;> simp [*, total_add]
theorem total_swap (l : List α) (m : List β) (k : β → Int) (f : β → α → Int) :
    total l (fun a => total m fun b => k b * f b a) = total m fun b => k b * total l (f b) := by
  rw [total_comm]; simp only [total_mul]
theorem total_filter (l : List α) (p : α → Bool) (f) :
    total (l.filter p) f = total l fun a => if p a then f a else 0 := by
  induction l with
  | nil => rfl
  | cons a l ih => by_cases h : p a <;> simp [h, ih]
theorem total_one (l : List α) : total l (fun _ => 1) = l.length := by induction l <;> simp [*]; omega
theorem total_perm {l m : List α} (h : l.Perm m) (f) : total l f = total m f := by
  induction h <;> simp [*]; omega

theorem total_single {l : List Nat} (h : l.Nodup) (a : Nat) (f : Nat → Int) :
    total l (fun b => if a = b then f b else 0) = if a ∈ l then f a else 0 := by
  induction l <;> simp <;> grind

/-- How often `a` is in the list. -/
def times (l : List Nat) (a : Nat) : Int := total l fun b => if b = a then 1 else 0

theorem times_nonneg : 0 ≤ times l a := total_nonneg (by omega)
theorem times_nodup (h : l.Nodup) : times l a = if a ∈ l then 1 else 0 := by
  rw [← total_single h a fun _ => 1]; exact total_congr (by omega)
theorem total_times {m : List Nat} (h : m.Nodup) (l : List Nat) (f : Nat → Int) :
    total m (fun a => f a * times l a) = total l fun b => if b ∈ m then f b else 0 := by
  simp only [times, ← total_mul, ← total_single h]
  rw [total_comm]; exact total_congr fun _ _ => total_congr (by grind)

/-- All ways to take one item from each list. -/
def choices : List (List α) → List (List α)
  | [] => [[]]
  | items :: rest => (choices rest).flatMap fun others => items.map (· :: others)

@[simp] theorem mem_choices_nil : l ∈ choices ([] : List (List α)) ↔ l = [] := by simp [choices]
theorem mem_choices_cons {l : List α} :
    l ∈ choices (items :: rest) ↔ ∃ a ∈ items, ∃ others ∈ choices rest, l = a :: others := by
  simp only [choices, List.mem_flatMap, List.mem_map]; grind

structure Memo (α) where
  table : Array α
  beyond : Nat → α
def memo (n : Nat) (f : Nat → α) : Memo α := ⟨Array.ofFn (n := n) (f ·), f⟩
@[inline] def Memo.get (m : Memo α) (i : Nat) : α := if h : i < m.table.size then m.table[i] else m.beyond i
@[simp] theorem get_memo (n) (f : Nat → α) : (memo n f).get = f := by
  funext i; simp [Memo.get, memo]

/-- A check gives its complaints, and passes if there are none. -/
@[inline] def require (ok : Bool) (complaint : String) : List String := if ok then [] else [complaint]
@[simp] theorem require_eq_nil : require ok complaint = [] ↔ ok := by cases ok <;> simp [require]
