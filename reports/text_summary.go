package reports

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
)

const (
	// shownResults is the most ends whose results a summary lists.
	shownResults = 5
	// shownDigits is the length of the longest count that is written in full.
	shownDigits = 40
)

// Headline writes the verdict of a search in one line.
func Headline(w io.Writer, result *explore.Result, style Style) error {
	p := newPrinter(w, style)
	p.headline(result, describe.DistinctRuns(result.Findings))
	return p.flush()
}

func (p *printer) headline(result *explore.Result, told []explore.Finding) {
	file := cmp.Or(result.Program.File, "the program")
	switch result.Verdict() {
	case explore.OK:
		proviso := ""
		if len(result.Options.Skip) > 0 {
			proviso = " in a way that was checked"
		}
		p.linef("%s no schedule of %s goes wrong%s%s", p.paint(ansiGreen, "ok:"), file, proviso, besides(told))
	case explore.HasFindings:
		p.linef("%s %s in %s%s", p.paint(ansiRed, "found:"), countFindings(told), file, besides(told))
	default:
		p.linef("%s nothing found in %s%s, but schedules remain untried", p.paint(ansiYellow, "incomplete:"), file, besides(told))
	}
}

// summary gives the verdict on the findings shown, and says what it rests on.
func (p *printer) summary(result *explore.Result, told []explore.Finding, outputs jsonOutputs) {
	p.headline(result, told)
	p.fact("searched", searched(result))
	settings := result.Program.Settings
	p.fact("scheduler", schedulerPhrase(settings.Scheduler))
	p.fact("with", strings.Join(settings.Set, ", "))
	p.fact("settings", strings.Join(settings.Extra, ", "))
	p.fact("interrupts", strings.Join(settings.Interrupts, ", "))
	if result.Verdict() == explore.OK {
		p.fact("found no", checked(result))
	}
	p.fact("idle", strings.Join(result.Program.Idle, ", "))
	p.fact("skipped", strings.Join(convert[string](jsonSearchOf(result.Options).Skip), ", "))
	p.outputs(result, outputs)
	p.results(result.Results)
	if result.Cut != nil {
		p.blank()
		p.cut(result.Cut, adviceOn(result))
	}
}

// fact writes a row of the summary, unless it has nothing to say.
func (p *printer) fact(name, text string) {
	if text != "" {
		p.linef("  %s %s", p.paint(ansiFaint, fmt.Sprintf("%-10s", name)), text)
	}
}

// kindNoun names one finding of a kind in a sentence.
func kindNoun(kind semantics.Kind) string {
	switch kind {
	case semantics.Assertion:
		return "false assertion"
	case semantics.Nontermination:
		return "endless loop"
	}
	return strings.ReplaceAll(string(kind), "-", " ")
}

// countFindings counts the findings that are not warnings, such as "2 deadlocks and 1 runtime error".
func countFindings(told []explore.Finding) string {
	var phrases []string
	for _, kind := range semantics.Kinds() {
		if n := countKind(told, func(k semantics.Kind) bool { return k == kind }); n > 0 && !kind.IsWarning() {
			phrases = append(phrases, describe.Count(n, kindNoun(kind)))
		}
	}
	return series(phrases, "and")
}

func besides(told []explore.Finding) string {
	if n := countKind(told, semantics.Kind.IsWarning); n > 0 {
		return " (" + describe.Count(n, "warning") + ")"
	}
	return ""
}

func countKind(findings []explore.Finding, counts func(semantics.Kind) bool) int {
	n := 0
	for _, f := range findings {
		if counts(f.Kind) {
			n++
		}
	}
	return n
}

// series joins phrases as "a, b and c".
func series(phrases []string, conjunction string) string {
	last := len(phrases) - 1
	if last < 1 {
		return strings.Join(phrases, "")
	}
	return strings.Join(phrases[:last], ", ") + " " + conjunction + " " + phrases[last]
}

// checked lists what a pass rules out.
func checked(result *explore.Result) string {
	// A language has either robots and assertions, or processes with results.
	absent := []semantics.Kind{semantics.DivergentResult}
	if result.Program.Results != semantics.NoResults {
		absent = []semantics.Kind{semantics.Deadlock, semantics.Assertion}
	}
	var nouns []string
	for _, kind := range semantics.Kinds() {
		possible := slices.Contains(result.Program.Kinds, kind) || result.Program.Kinds == nil && !slices.Contains(absent, kind)
		if !kind.IsWarning() && possible && !slices.Contains(result.Options.Skip, kind) {
			nouns = append(nouns, kindNoun(kind))
		}
	}
	return series(nouns, "or")
}

func searched(result *explore.Result) string {
	options := result.Options
	text := describe.Count(result.States, "state") + ", " + describe.Count(result.Transitions, "transition")
	switch options.Strategy {
	case explore.Random:
		text = fmt.Sprintf("%s, with seed %d", describe.Count(result.Runs, "random run"), options.Seed)
	case explore.Bounded:
		text += ", with at most " + describe.Count(options.Preemptions, "preemption")
	}
	if options.Shard.Count > 0 {
		text += fmt.Sprintf(" (shard %d of %d)", options.Shard.Index, options.Shard.Count)
	}
	if result.Complete() {
		text = "every schedule: " + text
	}
	return text
}

func schedulerPhrase(scheduler string) string {
	switch scheduler {
	case "atomic":
		return "atomic: a task runs to its end before another starts"
	case "cooperative":
		return "cooperative: robots take turns at each send, spawn and await"
	case "preemptive":
		return "preemptive: a robot can be interrupted between any two actions"
	}
	return scheduler
}

func (p *printer) outputs(result *explore.Result, outputs jsonOutputs) {
	runs := "every run that ends"
	if !result.Complete() {
		runs = "every run seen to end"
	}
	switch {
	case outputs.Count == "0" && result.Complete():
		p.fact("output", "none to compare, as no run reaches an end")
	case outputs.Count == "0", result.Verdict() != explore.OK && slices.Equal(outputs.Texts, []jsonText{""}):
	case outputs.Count != "1" || len(outputs.Texts) != 1:
		count := countPhrase(outputs.Count)
		if outputs.Count != infinite && (outputs.AtLeast || !result.Complete()) {
			count = "at least " + count
		}
		p.fact("output", count+" different texts")
	case outputs.Texts[0] == "":
		p.fact("output", runs+" prints nothing")
	default:
		p.fact("output", runs+" prints")
		indent := p.indent
		p.indent += "      "
		p.output(string(outputs.Texts[0]), -1)
		p.indent = indent
	}
}

func countPhrase(count string) string {
	switch {
	case count == infinite:
		return "infinitely many"
	case len(count) > shownDigits:
		return fmt.Sprintf("%s.%se%d", count[:1], count[1:4], len(count)-1)
	}
	return describe.Group(count)
}

func (p *printer) results(ends [][]string) {
	name := "results"
	for _, end := range ends[:min(len(ends), shownResults)] {
		p.fact(name, describe.Clip(strings.Join(end, " | "), 2*shownColumns))
		name = "  or"
	}
	if more := len(ends) - shownResults; more > 0 {
		p.fact(name, describe.Count(more, "other end")+", which --format json lists")
	}
}

// slowStep is far longer than a step takes unless it computes.
const slowStep = 10 * time.Millisecond

// cut says which limit was reached, what was running or growing, and what to do.
func (p *printer) cut(cut *semantics.Cut, advice string) {
	p.linef("  %s %s", p.paint(ansiYellow, "stopped:"), cut.Message)
	p.notes(cut.Notes, ansiYellow)
	p.hint(advice)
}

const fuelAdvice = "this is probably an endless loop; if it is not, raise --fuel.\n" +
	"Nothing else runs during a step, so a loop that waits for others needs an await"

func adviceOn(result *explore.Result) string {
	// A search names what grows only if something does.
	growing := func(advice string) string {
		if len(result.Cut.Notes) == 0 {
			return advice
		}
		return "if this grows without end, bound it: no limit will do.\nOtherwise " + advice
	}
	const smaller = ", make the program smaller with --set,\nor hunt for bugs with --strategy random"
	sampling := result.Options.Strategy == explore.Random || result.Options.Strategy == explore.Bounded
	raise := func(flag string) string {
		if sampling {
			return "raise " + flag + ", or spread the search over machines with --shard"
		}
		return growing("raise " + flag + smaller)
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
			return growing("wait longer" + smaller)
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

func adviceOnClaim(cut *semantics.Cut) string {
	smaller := ", or check a smaller program with set"
	if len(cut.Notes) > 0 {
		smaller += "; if this grows without bound, no limit is high enough"
	}
	return map[semantics.Limit]string{
		semantics.LimitStates:   "raise --max-states" + smaller,
		semantics.LimitMemory:   "raise --max-memory" + smaller,
		semantics.LimitTime:     "raise --timeout" + smaller,
		semantics.LimitFuel:     fuelAdvice,
		semantics.LimitSampling: "a sample can refute a claim or witness one, but prove none: use --strategy exhaustive",
	}[cut.Limit]
}
