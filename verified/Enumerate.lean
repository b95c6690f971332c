import Reader.Certificate
/-! `enumerate CERT` runs the specification itself on a small game, so that tests can hold it to brute force.

It prints a line for each plan: whether it is in the core, each player's utility, and its value at each level.
-/

/-- All lists of up to so many different items. -/
def arrangements (items : List Nat) : Nat → List (List Nat)
  | 0 => [[]]
  | n + 1 => [] :: items.flatMap fun a => (arrangements (items.erase a) n).map (a :: ·)

def subsets (keep : List α → Bool) (items : List α) : List (List α) :=
  items.foldl (fun found a => found ++ (found.map (a :: ·)).filter keep) [[]]

def main (arguments : List String) : IO Unit := do
  let (_, c) ← IO.ofExcept (Json.parse (← IO.FS.readBinFile arguments[0]!) >>= readClaim)
  let (g, players) := (c.rest, List.range c.game.players)
  let longest := 1 + ((g.players :: players).map fun i => max (g.limit i false) (g.limit i true)).foldl max 0
  let once (e : Exchange) := g.isChain e || e.head? == e.min?
  let exchanges := (arrangements ((List.range g.vertices).flatMap g.donorsOf) longest).filter fun e => once e && g.IsExchange e
  let plans := subsets (g.IsPlan ·) exchanges
  -- Blocking reads only a plan's vertices.
  let offers := plans.eraseDupsBy fun P Q => (g.verticesIn P).mergeSort == (g.verticesIn Q).mergeSort
  let able := (subsets (fun _ => true) players).flatMap fun R => (offers.filter (g.CanMake c.stability R ·)).map (R, ·)
  for P in plans do
    let stable := able.all fun (R, Q) => !decide (g.Blocks c.stability P R Q)
    let values := c.ranking.map fun criterion => toString (criterion.merit (g.value criterion P))
    IO.println s!"{stable} {players.map (g.utility P)} {values}"
