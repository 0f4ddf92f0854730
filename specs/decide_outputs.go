package specs

import (
	"context"
	"errors"
	"math/big"
	"strconv"
	"strings"
	"unicode/utf8"

	"rmlcheck/explore"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
	"rmlcheck/specs/internal/monitor"
	"rmlcheck/specs/internal/product"
)

// decideCount decides a claim on the number of outputs. A cut search gives a lower bound.
func (e *evidence) decideCount(ctx context.Context, c *check) {
	wanted, _ := new(big.Int).SetString(c.line.Number, 10)
	count, finite := e.Outputs.Count()
	order := 1
	if finite {
		order = count.Cmp(wanted)
	}
	switch relation := c.line.Relation; {
	case order >= 0 && relation == ">=":
		c.decide(true, "%s", e.describeOutputs())
	case order > 0:
		c.decide(false, "%s", e.describeOutputs())
		if wanted.Cmp(big.NewInt(listedOutputs)) < 0 {
			surplus := int(wanted.Int64())
			if first := e.Outputs.First(surplus + 1); len(first) > surplus {
				c.Trace = e.runPrinting(ctx, first[surplus])
			}
		}
	case !e.Complete():
		c.leaveOpen(e.Cut)
	default:
		c.decide(order == 0 || relation == "<=", "%s", e.describeOutputs())
	}
}

const (
	listedOutputs = 100 // how far to count outputs off in search of one too many
	quotedOutputs = 4   // how many a message shows
	quotedLength  = 120 // bytes
)

func (e *evidence) describeOutputs() string {
	count, finite := e.Outputs.Count()
	var texts []string
	for _, text := range e.Outputs.First(quotedOutputs + 1) {
		texts = append(texts, quote(text))
	}
	if len(texts) > quotedOutputs {
		texts[quotedOutputs] = "…"
	}
	atLeast, list := "", strings.Join(texts, ", ")
	if !e.Complete() {
		atLeast = "at least "
	}
	switch {
	case !finite:
		return "there are infinitely many outputs: " + list
	case len(texts) == 0 && e.Complete():
		return "there is no output, as no run ends"
	case count.Cmp(big.NewInt(1)) == 0:
		return "there is " + atLeast + "1 output: " + list
	}
	return strings.TrimSuffix("there are "+atLeast+count.String()+" outputs: "+list, ": ")
}

// decideComparison decides outputs within and outputs equal. Each side's cut
// leaves it with too few outputs, never too many.
func (e *evidence) decideComparison(ctx context.Context, c *check) {
	other := c.reference
	extra, hasExtra, err := e.Outputs.Outside(ctx, other.outputs)
	if hasExtra && other.cut == nil {
		c.Trace = e.runPrinting(ctx, extra)
		c.decide(false, "a run prints %s, which no run of %s does", quoteBeside(extra, other.outputs), other.path)
		return
	}
	var missing string
	var hasMissing bool
	if err == nil && c.line.Form == claim.Equal {
		missing, hasMissing, err = other.outputs.Outside(ctx, e.Outputs)
	}
	switch {
	case err != nil:
		cut, ok := errors.AsType[*semantics.Cut](err)
		if !ok {
			cut = &semantics.Cut{Limit: semantics.LimitSize, Message: err.Error()}
		}
		c.leaveOpen(e.cutOr(cut))
	case !e.Complete():
		c.leaveOpen(e.Cut)
	case hasMissing:
		c.decide(false, "no run prints %s, which a run of %s does", quoteBeside(missing, e.Outputs), other.path)
	case other.cut != nil && (hasExtra || c.line.Form == claim.Equal):
		c.leaveOpen(other.cut)
	case c.line.Form == claim.Equal:
		c.decide(true, "the outputs are those of %s", other.path)
	case len(e.Outputs.First(1)) == 0:
		c.decide(true, "there is no output, as no run ends")
		c.Warnings = []semantics.Note{{Span: c.Span, Text: "this holds only because no run of " + e.Program.File + " ends"}}
	default:
		c.decide(true, "every output is one of %s", other.path)
	}
}

// runPrinting returns a run that ends with an output, or nil if a limit hides it.
func (e *evidence) runPrinting(ctx context.Context, output string) *explore.Trace {
	search := product.NewSearch(ctx, e.graph, monitor.NewOutput(claim.Text{Literal: output}, false))
	if run := search.Finite(); run != nil && search.Cut() == nil {
		return e.Graph.Trace(run.Path, nil)
	}
	return nil
}

// quote writes an output as a spec would, shortened if it is long.
func quote(output string) string { return quoteFrom(output, "") }

// quoteBeside is quoteFrom, for the first of some outputs.
func quoteBeside(output string, others *explore.Outputs) string {
	return quoteFrom(output, strings.Join(others.First(1), ""))
}

// quoteFrom is like quote, but keeps the part in which output differs from other.
func quoteFrom(output, other string) string {
	if len(output) <= quotedLength {
		return literal(output)
	}
	same := 0
	for same < min(len(output), len(other)) && output[same] == other[same] {
		same++
	}
	start := min(max(same-quotedLength/4, 0), len(output)-quotedLength)
	end := start + quotedLength
	for start > 0 && !utf8.RuneStart(output[start]) {
		start--
	}
	quoted := literal(strings.ToValidUTF8(output[start:end], ""))
	if start > 0 {
		quoted = "…" + quoted
	}
	if end < len(output) {
		quoted += "…"
	}
	return quoted
}

// literal prefers backquotes to escaped quotes, of which RML's outputs have many.
func literal(text string) string {
	if strings.Contains(text, `"`) && strconv.CanBackquote(text) {
		return "`" + text + "`"
	}
	return strconv.Quote(text)
}
