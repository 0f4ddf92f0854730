// Package specs checks claims about every schedule of a program: the lines of
// .spec files and of rmlcheck comments, which docs/claims.md describes.
//
// [Test] finds the claims in files and folders. It knows no language, so it is
// given a [Loader]. [Check] takes claims as a text, and a System that is already
// built. Both return a [Report], with a [Suite] for each file and program and a
// [Claim] for each line. A claim that a limit left open is [Incomplete], never a
// [Pass]. In go test, use [rmlcheck/specs/specstest].
//
// A line goes this way through the source: internal/claim parses it, plan.go
// chooses the searches that it needs, and decide.go reads its verdict off their
// results. For a claim about the order of events, internal/monitor makes an
// automaton, and internal/product looks for a run of the graph that it accepts.
package specs
