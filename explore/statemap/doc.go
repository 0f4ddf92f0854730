// Package statemap works out what a picture of a search shows: which states, the
// steps between them, and how runs can end from each. It draws nothing.
//
//   - [Fold] gives a [Map] of a few nodes, for a slide.
//   - [NearFindings] gives a Map of thousands, for a reader to walk.
//   - [Explain] finds, in the run of each finding, the point of no return.
//   - [Outlooks] tells someone who takes steps by hand what can become of each choice.
//
// A search's own graph will not do for a reader, as its reductions merge states
// and steps. So this package searches again, with no reduction, outwards from
// the runs that the search found and within a fixed budget. That covers a small
// program whole, costs little beside a large search, and works after any
// strategy. What lies beyond this neighborhood is marked [Unexplored].
//
// In the source, neighborhood.go searches, kept_run.go finds the witnesses in
// that graph, outlook.go judges its nodes, fold.go chooses among them, and
// describe.go replays the chosen ones to make the Map. Explain is in no_return.go.
package statemap
