import Std.Data.HashMap
/-! JSON in UTF-8, with exact numbers. A key that comes twice in one object is refused. -/

inductive Json
  | null
  | bool (b : Bool)
  | number (x : Rat)
  | text (s : String)
  | list (items : Array Json)
  | object (fields : Std.HashMap.Raw String Json)
  deriving Inhabited

abbrev Read := Except String

namespace Json.Parser
/-- The state is a place in the bytes. -/
abbrev Parser := ReaderT ByteArray (EStateM String Nat)

@[inline] def peek : Parser Char := do return Char.ofUInt8 ((← read)[← get]?.getD 0)
@[inline] def next : Parser Char := peek <* modify (· + 1)
@[inline] def skipping (c : Char) : Parser Bool := do if (← peek) == c then next *> pure true else pure false
def fail : Parser α := do throw s!"it is not JSON in UTF-8, at byte {← get}"
def expect (word : String) : Parser Unit := word.toList.forM fun c => do unless ← skipping c do fail
def spaces : Parser Unit := do while (← peek).isWhitespace do modify (· + 1)

/-- Appends them to `start`, and counts them. There must be from 1 to 4,000. -/
def digits (start := 0) : Parser (Nat × Nat) := do
  let mut (value, count) := (start, 0)
  while (← peek).isDigit && count < 4000 do
    (value, count) := (10 * value + ((← next).toNat - 48), count + 1)
  if count == 0 then fail else return (value, count)

def number : Parser Rat := do
  let sign : Int := if ← skipping '-' then -1 else 1
  let (whole, _) ← if ← skipping '0' then pure (0, 1) else digits
  let (value, places) ← if ← skipping '.' then digits whole else pure (whole, 0)
  let mut exponent : Int := -places
  if ← skipping 'e' <||> skipping 'E' then
    let negative ← skipping '-' <||> (skipping '+' *> pure false)
    let (written, _) ← digits
    if written > 4000 then fail
    exponent := if negative then exponent - written else exponent + written
  return if exponent == 0 then (sign * value : Int) else (sign * value : Int) * (10 : Rat) ^ exponent

def hex : Parser Nat := (List.range 4).foldlM (init := 0) fun value _ => do
  let some digit := "0123456789abcdef".toList.idxOf? (← next).toLower | fail
  return 16 * value + digit

def escaped : Parser Char := do
  let c ← next
  if c != 'u' then return ← ("\"\\/bfnrt".toList.zip "\"\\/\x08\x0c\n\r\t".toList |>.lookup c).elim fail pure
  let high ← hex
  if high < 0xD800 || 0xDFFF < high then return .ofNat high
  let low ← expect "\\u" *> hex
  if 0xDBFF < high || low < 0xDC00 || 0xDFFF < low then fail
  return .ofNat (0x10000 + (high - 0xD800) * 0x400 + (low - 0xDC00))

def text : Parser String := do
  unless ← skipping '"' do fail
  let mut bytes := ByteArray.empty
  repeat
    let c ← next
    if c == '"' then break
    if c.toNat < 32 then fail
    bytes ← if c == '\\' then pure (bytes ++ (← escaped).toString.toUTF8) else pure (bytes.push c.toUInt8)
  (String.fromUTF8? bytes).elim fail pure

/-- After an opening bracket: the entries up to `last`. -/
@[inline] def entries (last : Char) (start : α) (entry : α → Parser α) : Parser α := do
  if ← spaces *> skipping last then return start
  let mut all := start
  repeat
    all ← spaces *> entry all <* spaces
    if ← skipping last then break
    unless ← skipping ',' do fail
  return all

partial def value (depth : Nat) : Parser Json := do
  if depth > 100 then fail
  match ← peek with
  | '"' => .text <$> text
  | 'n' => expect "null" *> pure .null
  | 't' => expect "true" *> pure (.bool true)
  | 'f' => expect "false" *> pure (.bool false)
  | '[' => next *> .list <$> entries ']' #[] fun items => items.push <$> value (depth + 1)
  | '{' => next *> .object <$> entries '}' {} fun fields => do
    let key ← text <* spaces <* expect ":" <* spaces
    if fields.contains key then throw s!"the key {key.quote} comes twice in one object"
    fields.insert key <$> value (depth + 1)
  | _ => .number <$> number
end Json.Parser

namespace Json
open Parser in
def parse (bytes : ByteArray) : Read Json :=
  match (spaces *> value 0 <* spaces <* do if (← get) != bytes.size then fail).run bytes 0 with
  | .ok json _ => pure json
  | .error complaint _ => throw complaint

def asBool : Json → Read Bool | .bool b => pure b | _ => throw "expected true or false"
def asRat : Json → Read Rat | .number x => pure x | _ => throw "expected a number"
def asText : Json → Read String | .text s => pure s | _ => throw "expected text"
def asInt (j : Json) : Read Int := do let x ← j.asRat; if x.den == 1 then pure x.num else throw "expected a whole number"
def asNat (j : Json) : Read Nat := do (← j.asInt).toNat?.elim (throw "expected 0 or more") pure
def asList (item : Json → Read α) : Json → Read (List α)
  | .list items => items.toList.mapM item
  | _ => throw "expected a list"
def orNull (read : Json → Read α) : Json → Read (Option α) | .null => pure none | j => some <$> read j

/-- In the order of the keys' code points. -/
def fields : Json → Read (List (String × Json))
  | .object fields => pure (fields.toList.mergeSort (·.1 ≤ ·.1))
  | .null => pure []
  | _ => throw "expected an object"

/-- A key that is absent counts as null. -/
def get (j : Json) (key : String) (read : Json → Read α) : Read α :=
  match j with
  | .object fields => (read (fields.getD key .null)).mapError (s!"{key}: {·}")
  | .null => (read .null).mapError (s!"{key}: {·}")
  | _ => throw "expected an object"

def has (j : Json) (key : String) : Bool := (j.get key (orNull pure)).toOption.join.isSome

def allowOnly (j : Json) (keys : List String) : Read Unit := do
  for (key, _) in ← j.fields do
    unless keys.contains key do throw s!"the key {key.quote} is unknown"
end Json

def ensure (ok : Bool) (complaint : String) : Read Unit := unless ok do throw complaint
