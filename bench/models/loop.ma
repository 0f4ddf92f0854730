// Ten million turns, in constant memory.
dcl n := 10000000 in while (@n) { x <- @n; n := x - 1 }
