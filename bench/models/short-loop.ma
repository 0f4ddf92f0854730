// A tenth of loop.ma.
dcl n := 1000000 in while (@n) { x <- @n; n := x - 1 }
