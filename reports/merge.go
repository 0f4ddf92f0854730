package reports

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/story"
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
		return jsonText("schedules with more than " + story.Count(*s.Preemptions, "preemption") + " were not tried")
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
		names = append(names[:named], story.Count(len(names)-named, "other"))
	}
	return "shards " + series(names, "and") + " are missing"
}
