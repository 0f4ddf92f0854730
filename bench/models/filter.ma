// The filter lock, for 5 commands that each enter once.

dcl l0 := 0 in dcl l1 := 0 in dcl l2 := 0 in dcl l3 := 0 in dcl l4 := 0 in
dcl v1 := 0 in dcl v2 := 0 in dcl v3 := 0 in dcl v4 := 0 in
dcl count := 0 in
level <- ret \(i : nat) ifz i - 0 {z => &l0 | s(_) => ifz i - 1 {z => &l1 | s(_) => ifz i - 2 {z => &l2 | s(_) => ifz i - 3 {z => &l3 | s(_) => &l4}}}};
victim <- ret \(i : nat) ifz i - 1 {z => &v1 | s(_) => ifz i - 2 {z => &v2 | s(_) => ifz i - 3 {z => &v3 | s(_) => &v4}}};
differ <- ret \(a : nat) \(b : nat) (a - b) + (b - a);
// Is any other command, of the first k, at this level or above?
rival <- ret \(me : nat) \(at : nat) fix scan : nat -> cmd is proc (k : nat)
  if (k) ret 0 else if (differ(k - 1)(me)) call scan(k - 1)
  else { l <- *level(k - 1); if (at - l) ret 1 else call scan(k - 1) };
climb <- ret \(me : nat) fix climb : nat -> cmd is proc (at : nat)
  if (5 - at) ret 0 else {
    level(me) *= at;
    victim(at) *= me;
    while ({ v <- *victim(at); if (differ(v)(me)) call rival(me)(at)(5) else ret 0 }) ret 0;
    call climb(at + 1)
  };
visit <- ret proc (me : nat) { call climb(me)(1); x <- @count; count := x + 1; level(me) *= 0 };
{ call visit(0) || call visit(1) || call visit(2) || call visit(3) || call visit(4) };
@count
