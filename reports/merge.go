package reports

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
)

// Merge joins the reports of the shards of one search, given in any order. It
// refuses reports of different programs or searches, and a shard that is there
// twice. If a shard is missing, the result is incomplete and its Cut names it.
func Merge(reports ...*Report) (*Report, error) {
	if len(reports) == 0 {
		return nil, errors.New("there are no reports to merge")
	}
	for _, other := range reports[1:] {
		if err := checkAlike(reports[0], other); err != nil {
			return nil, err
		}
	}
	reports = slices.SortedStableFunc(slices.Values(reports), func(a, b *Report) int {
		return cmp.Compare(a.json.shards().Parts[0], b.json.shards().Parts[0])
	})
	shards, err := joinShards(reports)
	if err != nil {
		return nil, err
	}
	if len(reports) == 1 && len(shards.Parts) == shards.Count {
		return reports[0], nil
	}
	first := reports[0].json
	merged := &jsonReport{Version: jsonVersion, Program: first.Program, Search: first.Search, Findings: []jsonFinding{}}
	merged.Search.Shards = &shards
	for _, report := range reports {
		merged.add(report.json)
	}
	merged.Findings = append(merged.Findings, disagreements(reports)...)
	merged.Findings = distinctFindings(merged.Findings)
	merged.Outputs = joinOutputs(reports)
	slices.SortFunc(merged.Results, slices.Compare)
	merged.Results = slices.CompactFunc(merged.Results, slices.Equal)
	merged.Limit = joinLimits(reports, shards)
	if merged.Limit == nil && merged.divergesUnshown() {
		merged.Limit = &jsonLimit{Kind: jsonText(semantics.LimitSampling), Message: "the shards disagree, but lack the runs that would show it"}
	}
	merged.Complete = merged.Limit == nil
	merged.Coverage = joinCoverage(reports, merged.Complete)
	merged.Verdict = merged.verdict()
	return newReport("the merged report", merged)
}

// shards returns the parts of the search that the report covers.
func (r *jsonReport) shards() jsonShards {
	if r.Search.Shards == nil {
		return jsonShards{Parts: []int{1}, Count: 1}
	}
	return *r.Search.Shards
}

// checkAlike fails unless two reports are of one program and one search.
func checkAlike(a, b *Report) error {
	if a.json.Program.Digest != b.json.Program.Digest {
		return fmt.Errorf("%s and %s are reports of different programs: %s (code %s) and %s (code %s)", a.name, b.name,
			a.json.Program.File, a.json.Program.Digest, b.json.Program.File, b.json.Program.Digest)
	}
	left, right := a.json.flags(), b.json.flags()
	for i, flag := range left {
		if flag != right[i] {
			return fmt.Errorf("%s and %s are reports of different searches: one had %s %s, the other %s",
				a.name, b.name, flag[0], cmp.Or(flag[1], "left out"), cmp.Or(right[i][1], "left it out"))
		}
	}
	return nil
}

// flags lists the names and values of the flags that all shards must share.
func (r *jsonReport) flags() [][2]string {
	sorted := func(texts []string) string { return strings.Join(slices.Sorted(slices.Values(texts)), ", ") }
	preemptions := ""
	if r.Search.Preemptions != nil {
		preemptions = strconv.Itoa(*r.Search.Preemptions)
	}
	return [][2]string{
		{"--scheduler", string(r.Program.Scheduler)},
		{"--set", sorted(convert[string](r.Program.Set))},
		{"--interrupt", sorted(convert[string](r.Program.Interrupts))},
		{"the settings", sorted(convert[string](r.Program.Settings))},
		{"--idle", sorted(convert[string](r.Program.Idle))},
		{"--strategy", string(r.Search.Strategy)},
		{"--preemptions", preemptions},
		{"--runs", strconv.Itoa(r.Search.Runs)},
		{"--seed", r.Search.Seed},
		{"--skip", sorted(convert[string](r.Search.Skip))},
		{"--shard", "I/" + strconv.Itoa(r.shards().Count)},
	}
}

func joinShards(reports []*Report) (jsonShards, error) {
	joined := jsonShards{Count: reports[0].json.shards().Count}
	holders := map[int]string{}
	for _, report := range reports {
		for _, part := range report.json.shards().Parts {
			if holder, taken := holders[part]; taken {
				return joined, fmt.Errorf("shard %d/%d is there twice: in %s and in %s", part, joined.Count, holder, report.name)
			}
			holders[part] = report.name
			joined.Parts = append(joined.Parts, part)
		}
	}
	slices.Sort(joined.Parts)
	return joined, nil
}

// add gathers what simply adds up.
func (r *jsonReport) add(shard *jsonReport) {
	r.States += shard.States
	r.Transitions += shard.Transitions
	r.Runs += shard.Runs
	r.Stats.Seconds += shard.Stats.Seconds
	r.Stats.PeakMemory = max(r.Stats.PeakMemory, shard.Stats.PeakMemory)
	r.Findings = append(r.Findings, shard.Findings...)
	r.Witness = cmp.Or(r.Witness, shard.Witness)
	if shard.Results != nil {
		r.Results = append(append([][]jsonText{}, r.Results...), shard.Results...)
	}
}

// joinLimits says why the shards together left schedules untried, or is nil if
// every shard is there and nothing but its share bounded it.
func joinLimits(reports []*Report, shards jsonShards) *jsonLimit {
	var joined *jsonLimit
	for _, report := range reports {
		limit := report.json.Limit
		switch {
		case limit == nil || limit.Kind == jsonText(semantics.LimitShard):
		case limit.Kind == jsonText(semantics.LimitSampling):
			joined = cmp.Or(joined, &jsonLimit{Kind: limit.Kind, Message: report.json.Search.omission()})
		case joined == nil || joined.Kind == jsonText(semantics.LimitSampling):
			message := strings.TrimPrefix(string(limit.Message), report.Missing()+", and ")
			joined = &jsonLimit{Kind: limit.Kind, Message: jsonText(report.name + " stopped early: " + message), Notes: limit.Notes}
		}
	}
	if missing := shards.missing(); missing != "" {
		// The kind stays, so that merging in the missing shards later forgets no limit.
		joined = cmp.Or(joined, &jsonLimit{Kind: jsonText(semantics.LimitShard)})
		if joined.Message != "" {
			missing += ", and "
		}
		joined.Message = jsonText(missing) + joined.Message
	}
	return joined
}

// omission says what the strategy leaves untried.
func (s jsonSearch) omission() jsonText {
	if s.Strategy == explore.Bounded {
		return jsonText("schedules with more than " + describe.Count(*s.Preemptions, "preemption") + " were not tried")
	}
	return "only a sample of the schedules was tried"
}

// Missing names the shards that the report lacks, or is empty if it has them all.
func (r *Report) Missing() string { return r.json.shards().missing() }

func (s jsonShards) missing() string {
	const named = 12
	present := make([]bool, s.Count+1)
	for _, part := range s.Parts {
		present[part] = true
	}
	var names []string
	for part := 1; part <= s.Count; part++ {
		if !present[part] {
			names = append(names, fmt.Sprintf("%d/%d", part, s.Count))
		}
	}
	switch {
	case len(names) == 0:
		return ""
	case len(names) == 1:
		return "shard " + names[0] + " is missing"
	case len(names) > named:
		names = append(names[:named], describe.Count(len(names)-named, "other"))
	}
	return "shards " + series(names, "and") + " are missing"
}

// divergesUnshown reports whether there are several outputs or ends and yet no finding says so.
func (r *jsonReport) divergesUnshown() bool {
	unshown := func(kind semantics.Kind) bool {
		return !slices.Contains(r.Search.Skip, kind) && !slices.ContainsFunc(r.Findings, func(f jsonFinding) bool { return f.Kind == kind })
	}
	return len(r.Outputs.Texts) > 1 && !r.printsResults() && unshown(semantics.DivergentOutput) || len(r.Results) > 1 && unshown(semantics.DivergentResult)
}

// distinctFindings keeps, of each kind and position, the finding with the
// fewest faults and the shortest trace. A search has one divergence of each kind, wherever it lies.
func distinctFindings(findings []jsonFinding) []jsonFinding {
	order := func(a, b jsonFinding) int {
		byKind := cmp.Compare(slices.Index(semantics.Kinds(), a.Kind), slices.Index(semantics.Kinds(), b.Kind))
		if byKind != 0 || a.Kind == semantics.DivergentOutput || a.Kind == semantics.DivergentResult {
			return byKind
		}
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	}
	slices.SortStableFunc(findings, func(a, b jsonFinding) int {
		return cmp.Or(order(a, b), cmp.Compare(len(a.Faults), len(b.Faults)), cmp.Compare(a.length(), b.length()))
	})
	return slices.CompactFunc(findings, func(a, b jsonFinding) bool { return order(a, b) == 0 })
}

// length puts a run that is omitted after all others.
func (r jsonRun) length() int {
	if r.Omitted {
		return math.MaxInt
	}
	return len(r.Trace)
}

// joinOutputs unites the listed texts. Each shard lists its first, so the first
// of the union are all there; but the count is exact only if all were listed.
func joinOutputs(reports []*Report) jsonOutputs {
	joined := jsonOutputs{Texts: []jsonText{}}
	most := new(big.Int)
	for _, report := range reports {
		outputs := report.json.Outputs
		joined.Texts = append(joined.Texts, outputs.Texts...)
		joined.AtLeast = joined.AtLeast || outputs.AtLeast || outputs.Count != strconv.Itoa(len(outputs.Texts))
		if count, finite := new(big.Int).SetString(outputs.Count, 10); !finite {
			joined.Count = infinite
		} else if count.Cmp(most) > 0 {
			most = count
		}
	}
	slices.SortFunc(joined.Texts, func(a, b jsonText) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) })
	joined.Texts = slices.Compact(joined.Texts)
	if listed := big.NewInt(int64(len(joined.Texts))); listed.Cmp(most) > 0 {
		most = listed
	}
	joined.Count = cmp.Or(joined.Count, most.String())
	joined.Texts = joined.Texts[:min(len(joined.Texts), listedOutputs)]
	slices.Sort(joined.Texts)
	return joined
}

// disagreements returns the divergences that no shard saw alone: each may have
// seen a single output, or a single end, but not the same one.
func disagreements(reports []*Report) []jsonFinding {
	var findings []jsonFinding
	var first *explore.Trace
	for _, report := range reports {
		other := report.result.Witness
		if first = cmp.Or(first, other); other == nil {
			continue
		}
		for _, f := range divergences(first, other) {
			if !slices.Contains(report.json.Search.Skip, f.Kind) && (f.Kind != semantics.DivergentOutput || !report.json.printsResults()) {
				finding := jsonFindingOf(f)
				finding.jsonExcerpt = jsonExcerpt{jsonPosition: finding.jsonPosition} // a trace quotes no source
				findings = append(findings, finding)
			}
		}
	}
	return findings
}

// printOf returns the step and the event that print a byte of the output. If
// there is no such byte, the step is the number of steps.
func printOf(t *explore.Trace, offset int) (step, event int) {
	for i, s := range t.Steps {
		for j, e := range s.Events {
			if e.Kind != semantics.Print {
				continue
			}
			if offset -= len(e.Text); offset < 0 {
				return i, j
			}
		}
	}
	return len(t.Steps), 0
}

func divergences(one, other *explore.Trace) (findings []explore.Finding) {
	if one.Output != other.Output {
		f := explore.Finding{Trace: one, Other: other}
		f.Kind, f.Message = semantics.DivergentOutput, "the output depends on the schedule"
		differs := describe.CommonPrefix([]byte(one.Output), []byte(other.Output))
		if differs == len(one.Output) {
			f.Trace, f.Other = other, one
		}
		step, event := printOf(f.Trace, differs)
		if f.Parting = step; step < len(f.Trace.Steps) {
			f.Span = f.Trace.Steps[step].Events[event].Span
		}
		f.OtherParting, _ = printOf(f.Other, differs)
		findings = append(findings, f)
	}
	if !slices.Equal(one.Results, other.Results) {
		f := explore.Finding{Trace: one, Other: other}
		f.Kind, f.Message = semantics.DivergentResult, "the result depends on the schedule"
		if step := describe.CommonPrefix(one.Schedule.Choices, other.Schedule.Choices); step < len(one.Steps) {
			f.Span = one.Steps[step].Span
		}
		findings = append(findings, f)
	}
	return findings
}

// printsResults reports whether all that a run prints is its result. Outputs that differ
// are then no finding of their own.
func (r *jsonReport) printsResults() bool {
	return len(r.Results) > 0 && !slices.ContainsFunc(r.Outputs.Texts, func(text jsonText) bool {
		return text != "" && !slices.ContainsFunc(r.Results, func(end []jsonText) bool { return len(end) == 1 && end[0]+"\n" == text })
	})
}
