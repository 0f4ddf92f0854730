// Package explore searches the schedules of a [semantics.System] and says what can
// go wrong. It knows no language.
//
// [Explore] is the way in. The zero [Options] ask for an exhaustive search on all
// cores, and the context limits its time:
//
//	result, err := explore.Explore(ctx, system, explore.Options{})
//
// The [Result] has a [Verdict], which is [Incomplete] and never [OK] if a limit left
// schedules untried. Each [Finding] comes with a [Trace], a run that shows it, and
// [Replay] follows that run's schedule again. [Outputs] is the set of all that the
// runs print, however large. With Options.Observe the result also holds the [Graph]
// of states, for analyses of your own.
//
// An exhaustive search is breadth first, so its traces are short. One that does not
// end quickly also follows single runs to their ends, which shows a deep bug early;
// Options.Found hears of each finding at once. The other strategies, [Bounded] and
// [Random], try only some schedules, and can be split into shards.
//
// Unless time or memory cuts it short, a search gives the same result on every
// machine and for any number of workers.
package explore
