// Two commands add 1 at once, and an update is lost

dcl n := 0 in
bump <- ret cmd { x <- @n; n := x + 1 };
{ do bump || do bump };
@n

// rmlcheck: finds divergent-result
