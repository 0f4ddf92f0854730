package reports

import (
	"time"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// slowStep is far longer than a step takes unless it computes.
const slowStep = 10 * time.Millisecond

// cut says which limit was reached, what was running or growing, and what to do.
func (p *printer) cut(cut *semantics.Cut, advice string) {
	p.linef("  %s %s", p.paint(inkYellow, "stopped:"), cut.Message)
	p.notes(cut.Notes, inkYellow)
	p.hint(advice)
}

const fuelAdvice = "this is probably an endless loop; if it is not, raise --fuel.\n" +
	"Nothing else runs during a step, so a loop that waits for others needs an await"

func adviceOn(result *explore.Result) string {
	const unbounded = "if a value or a mailbox grows without end, bound it: no limit will do.\n"
	const smaller = ", make the program smaller with --set,\nor hunt for bugs with --strategy random"
	sampling := result.Options.Strategy == explore.Random || result.Options.Strategy == explore.Bounded
	raise := func(flag string) string {
		if sampling {
			return "raise " + flag + ", or spread the search over machines with --shard"
		}
		return unbounded + "Otherwise raise " + flag + smaller
	}
	slowSteps := result.Elapsed > time.Duration(result.Transitions)*slowStep
	switch result.Cut.Limit {
	case semantics.LimitStates:
		return raise("--max-states")
	case semantics.LimitMemory:
		return raise("--max-memory")
	case semantics.LimitTime:
		if slowSteps {
			return "the time went into few steps: look for an endless loop, or raise --timeout"
		}
		return raise("--timeout")
	case semantics.LimitInterrupt:
		if slowSteps {
			return "the time went into few steps: look for an endless loop"
		}
		if !sampling {
			return unbounded + "Otherwise wait longer" + smaller
		}
	case semantics.LimitFuel:
		return fuelAdvice
	case semantics.LimitFirst:
		return "there may be more to find: leave out --first"
	case semantics.LimitSampling, semantics.LimitShard:
		switch {
		case result.Options.Shard.Count > 1:
			return "join the JSON reports of all the shards with rmlcheck merge"
		case result.Options.Strategy == explore.Random:
			return "sampling can find a bug but never rules one out:\nraise --runs, or use --strategy exhaustive"
		}
		return "to try more schedules, raise --preemptions, or use --strategy exhaustive"
	}
	return ""
}

func adviceOnClaim(limit semantics.Limit) string {
	const smaller = ", or check a smaller program with set; if a value or a mailbox grows without bound, no limit is high enough"
	return map[semantics.Limit]string{
		semantics.LimitStates: "raise --max-states" + smaller,
		semantics.LimitMemory: "raise --max-memory" + smaller,
		semantics.LimitTime:   "raise --timeout" + smaller,
		semantics.LimitFuel:   fuelAdvice,
	}[limit]
}
