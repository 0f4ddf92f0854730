package reports

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/story"
	"rmlcheck/semantics"
)

// divergesUnshown reports whether there are several outputs or ends and yet no finding says so.
func (r *jsonReport) divergesUnshown() bool {
	unshown := func(kind semantics.Kind) bool {
		return !slices.Contains(r.Search.Skip, kind) && !slices.ContainsFunc(r.Findings, func(f jsonFinding) bool { return f.Kind == kind })
	}
	return len(r.Outputs.Texts) > 1 && unshown(semantics.DivergentOutput) || len(r.Results) > 1 && unshown(semantics.DivergentResult)
}

// distinctFindings keeps, of each kind and position, the finding with the
// shortest trace. A search has one divergence of each kind, wherever it lies.
func distinctFindings(findings []jsonFinding) []jsonFinding {
	order := func(a, b jsonFinding) int {
		byKind := cmp.Compare(slices.Index(semantics.Kinds(), a.Kind), slices.Index(semantics.Kinds(), b.Kind))
		if byKind != 0 || a.Kind == semantics.DivergentOutput || a.Kind == semantics.DivergentResult {
			return byKind
		}
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	}
	slices.SortStableFunc(findings, func(a, b jsonFinding) int {
		return cmp.Or(order(a, b), cmp.Compare(a.length(), b.length()))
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
			if !slices.Contains(report.json.Search.Skip, f.Kind) {
				finding := jsonFindingOf(f)
				finding.jsonExcerpt = jsonExcerpt{jsonPosition: finding.jsonPosition} // a trace quotes no source
				findings = append(findings, finding)
			}
		}
	}
	return findings
}

func divergences(one, other *explore.Trace) (findings []explore.Finding) {
	if one.Output != other.Output {
		f := explore.Finding{Trace: one, Other: other}
		f.Kind, f.Message = semantics.DivergentOutput, "the output depends on the schedule"
		differs := story.CommonPrefix([]byte(one.Output), []byte(other.Output))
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
		if step := story.CommonPrefix(one.Schedule.Choices, other.Schedule.Choices); step < len(one.Steps) {
			f.Span = one.Steps[step].Span
		}
		findings = append(findings, f)
	}
	return findings
}
