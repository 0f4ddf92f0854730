// The fix for peterson: raise the flag, and only then give away the turn

dcl wants0 := 0 in dcl wants1 := 0 in dcl turn := 0 in dcl count := 0 in
visit <- ret \(me : nat) \(mine : nat ref) proc (theirs : nat ref) {
  mine *= 1;
  turn := 1 - me;
  // Wait while the other wants to enter, and it is the other's turn.
  while ({ w <- *theirs; t <- @turn; ret w * ((t - me) + (me - t)) }) ret 0;
  x <- @count; count := x + 1;
  mine *= 0
};
{ call visit(0)(&wants0)(&wants1) || call visit(1)(&wants1)(&wants0) };
@count

// rmlcheck: no findings
// rmlcheck: always output "2\n"
