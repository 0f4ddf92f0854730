package specs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/specs/internal/claim"
)

// decideFindings decides no and finds.
func (e *evidence) decideFindings(c *check) {
	line := c.line
	ofKind := slices.DeleteFunc(slices.Clone(e.Findings), func(f explore.Finding) bool { return !c.concerns(f.Kind) })
	wanted := slices.DeleteFunc(slices.Clone(ofKind), func(f explore.Finding) bool {
		return line.Number != "" && strconv.Itoa(f.Span.Line()) != strings.TrimLeft(line.Number, "0")
	})
	switch {
	case len(wanted) > 0:
		first := wanted[0]
		c.Findings, c.Trace = wanted, first.Trace
		c.decide(line.Form == claim.Finds, "%s%s: %s", first.Kind, at(first), first.Message)
	case !e.Complete():
		c.leaveOpen(e.Cut)
	case line.Kind == "":
		c.decide(true, "there are no findings")
	case len(ofKind) > 0:
		c.decide(false, "there is no %s on line %s, but there is one%s", line.Kind, line.Number, at(ofKind[0]))
	default:
		c.decide(line.Form == claim.No, "there is no %s", line.Kind)
	}
}

// at says where a finding is, if it has a place.
func at(f explore.Finding) string {
	if f.Span.IsZero() {
		return ""
	}
	return fmt.Sprintf(" at %s:%d", f.Span.File(), f.Span.Line())
}
