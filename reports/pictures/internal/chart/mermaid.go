package chart

import (
	"fmt"
	"slices"
	"strings"

	"rmlcheck/reports/pictures/internal/style"
)

// Mermaid returns the chart as a sequence diagram, in which two runs are alternatives.
// Its arrows are level, so a note says when a message is received.
func (c *Chart) Mermaid() string {
	var out strings.Builder
	out.WriteString("sequenceDiagram\n")
	numbers := map[string]int{}
	for _, run := range append([]Run{c.Opening}, c.Runs...) {
		for _, lane := range run.Lanes {
			if _, known := numbers[lane.Name]; !known {
				fmt.Fprintf(&out, "  participant r%d as %s\n", len(numbers), escape(lane.Name))
				numbers[lane.Name] = len(numbers)
			}
		}
	}
	noteOver(&out, 0, len(numbers)-1, slices.Concat(c.title(), c.Notes)...)
	c.Opening.mermaid(&out, numbers)
	for i, run := range c.Runs {
		if len(c.Runs) > 1 {
			fmt.Fprintf(&out, "  %s %s\n", []string{"alt", "else"}[i], escape(run.Title))
		}
		run.mermaid(&out, numbers)
	}
	if len(c.Runs) > 1 {
		out.WriteString("  end\n")
	}
	noteOver(&out, 0, len(numbers)-1, c.Cause...)
	return out.String()
}

func escape(lines ...string) string {
	escaped := make([]string, len(lines))
	for i, line := range lines {
		escaped[i] = style.Mermaid(line, `"_-/`)
	}
	return strings.Join(escaped, "<br>")
}

func noteOver(out *strings.Builder, from, to int, lines ...string) {
	switch {
	case len(lines) == 0 || to < from:
	case from == to:
		fmt.Fprintf(out, "  Note over r%d: %s\n", from, escape(lines...))
	default:
		fmt.Fprintf(out, "  Note over r%d,r%d: %s\n", from, to, escape(refill(lines, lettersPerLane*(to-from)+6)...))
	}
}

// Mermaid does not widen a note over several lanes to fit its text.
const lettersPerLane = 26

// refill breaks lines at blanks, so that they are about width letters long.
func refill(lines []string, width int) []string {
	var filled []string
	for _, line := range lines {
		for len(line) > width {
			cut := strings.LastIndexByte(line[:width], ' ')
			if cut <= 0 {
				break
			}
			filled, line = append(filled, line[:cut]), line[cut+1:]
		}
		filled = append(filled, line)
	}
	return filled
}

func (r Run) mermaid(out *strings.Builder, numbers map[string]int) {
	last, looping := len(numbers)-1, false
	for _, row := range r.Rows {
		if row.Looping && !looping {
			looping = true
			out.WriteString("  loop " + loopCaption + "\n")
		}
		if row.Gap {
			noteOver(out, 0, last, row.Text)
			continue
		}
		lines, arrow := []string{row.Text}, "->>"
		if row.Astray != "" {
			lines[0], arrow = row.Text+": "+row.Astray, map[bool]string{false: "-x", true: "--)"}[row.Astray == OnItsWay]
		} else if row.Tone == Spawn {
			arrow = "-->>"
		}
		if row.Remark != "" {
			out.WriteString("  rect rgba(240, 228, 66, 0.35)\n")
			lines = append(lines, "("+row.Remark+")")
		}
		if from, to := numbers[r.Lanes[row.From].Name], numbers[r.Lanes[row.To].Name]; from == to {
			noteOver(out, from, to, lines...)
		} else {
			fmt.Fprintf(out, "  r%d%sr%d: %s\n", from, arrow, to, escape(lines...))
		}
		if row.Remark != "" {
			out.WriteString("  end\n")
		}
	}
	if looping {
		out.WriteString("  end\n")
	}
	for _, lane := range r.Lanes {
		noteOver(out, numbers[lane.Name], numbers[lane.Name], lane.Final...)
	}
	var below []string
	for _, line := range r.Below {
		below = append(below, line.Text)
	}
	noteOver(out, 0, last, below...)
}
