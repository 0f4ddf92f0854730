#dynamics free
// A symbol outlives its declaration
//
// Under --dynamics scoped, mobility refuses this. Add --no-mobility to see why.

let fresh be new a ~ nat in 'a in
new b ~ nat in if fresh is b then 1 ow 0

// rmlcheck: always output "0\n"
