package chart

import (
	"fmt"
	"strings"

	"rmlcheck/reports/pictures/internal/style"
)

// Mermaid returns the chart as a sequence diagram. Mermaid has one time line,
// so a second run has its lanes to the right of the first, and starts below it.
func (c *Chart) Mermaid() string {
	var out strings.Builder
	out.WriteString("sequenceDiagram\n")
	first := []int{0} // the number of each run's first lane
	for i, run := range c.Runs {
		if len(c.Runs) > 1 {
			fmt.Fprintf(&out, "  box transparent %s\n", escape(run.Title))
		}
		for j, lane := range run.Lanes {
			fmt.Fprintf(&out, "  participant r%d as %s\n", first[i]+j, escape(lane.Name))
		}
		if len(c.Runs) > 1 {
			out.WriteString("  end\n")
		}
		first = append(first, first[i]+len(run.Lanes))
	}
	noteOver(&out, 0, first[len(c.Runs)]-1, append(c.Title[:len(c.Title):len(c.Title)], c.Notes...)...)
	for i, run := range c.Runs {
		run.mermaid(&out, first[i])
	}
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

func (r Run) mermaid(out *strings.Builder, first int) {
	last, looping := first+len(r.Lanes)-1, false
	for _, step := range r.Steps {
		if step.Looping && !looping {
			looping = true
			out.WriteString("  loop " + loopCaption + "\n")
		}
		if step.Stressed {
			out.WriteString("  rect rgba(240, 228, 66, 0.35)\n")
		}
		if len(step.Marks) == 0 {
			noteOver(out, first, last, step.Label)
		}
		for _, m := range step.Marks {
			switch from, to := first+m.From, first+m.To; {
			case from == to:
				noteOver(out, from, to, m.Text)
			case m.Tone == Spawn:
				fmt.Fprintf(out, "  r%d-->>r%d: %s\n", from, to, escape(m.Text))
			default:
				fmt.Fprintf(out, "  r%d->>r%d: %s\n", from, to, escape(m.Text))
			}
		}
		if step.Stressed {
			out.WriteString("  end\n")
		}
	}
	if looping {
		out.WriteString("  end\n")
	}
	for i, lane := range r.Lanes {
		noteOver(out, first+i, first+i, lane.Final...)
	}
	var below []string
	for _, line := range r.Below {
		below = append(below, line.Text)
	}
	noteOver(out, first, last, below...)
}
