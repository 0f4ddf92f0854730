#dynamics free
// A counter outlives the declaration of its assignable
//
// Under --dynamics scoped, mobility refuses this. Add --no-mobility to see why.

next <- { dcl n := 0 in ret cmd { x <- @n; n := x + 1 } };
do next;
do next

// rmlcheck: always output "2\n"
