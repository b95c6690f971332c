import Reader.Evidence
/-! `certcore-verified CERT KERNEL_PROOF`. By `Claim.sound`, a claim with no complaint holds. -/

def readFile (path : String) (read : Json → Read α) : IO α := do
  IO.ofExcept <| (Json.parse (← IO.FS.readBinFile path) >>= read).mapError (s!"{path}: {·}")

def check (certificate proof : String) : IO UInt32 := do
  let (unchecked, game, claim) ← readFile certificate fun file => (uncheckedIn file, ·) <$> readClaim file
  if let complaint :: _ := claim.complaints (← readFile proof (readEvidence game)) then
    IO.println s!"NOT CONFIRMED: {complaint}."
    return 1
  IO.println (if claim.isComplete then "CONFIRMED: the whole claim holds."
    else "PARTLY CONFIRMED: all that is claimed holds, but the question is left open.")
  IO.println s!"claim: {claim.inWords}"
  unless unchecked.isEmpty do IO.println s!"unchecked: {", ".intercalate unchecked}"
  return if claim.isComplete then 0 else 3

def main (arguments : List String) : IO UInt32 := do
  try
    let [certificate, proof] := arguments | throw (.userError "give two files: certcore-verified CERT KERNEL_PROOF")
    check certificate proof
  catch error =>
    IO.eprintln s!"Error: {error}."
    return 2
