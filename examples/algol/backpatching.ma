#dynamics free
// Recursion with no fix: a procedure finds itself in an assignable

dcl self := proc (n : nat) ret 0 in
self := proc (n : nat)
  if (n) ret 1 else { f <- @self; r <- f(n - 1); ret n * r };
factorial <- @self;
call factorial(5)

// rmlcheck: always output "120\n"
