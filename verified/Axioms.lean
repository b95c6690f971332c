import Kernel.Check
/-! Fails unless the theorem is the one stated here, and rests on Lean's three standard axioms alone. -/

example : ∀ (c : Claim) (evidence : Evidence), c.complaints evidence = [] → c.Holds := Claim.sound

/-- info: 'Claim.sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms Claim.sound
