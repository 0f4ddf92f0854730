package reports

import (
	"fmt"
	"io"
	"strings"
	"time"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
)

const (
	// terminalDelay keeps a short search from flashing a line.
	terminalDelay = time.Second
	// A log gets a line after logDelay, and then ever more rarely, up to logInterval.
	logDelay    = 5 * time.Second
	logInterval = time.Minute
	// announceDelay is when a log is first told of findings, and maxAnnounced of how many.
	announceDelay = 500 * time.Millisecond
	maxAnnounced  = 10
)

// A Progress shows how a search is getting on.
type Progress struct {
	w      io.Writer
	width  int
	due    time.Duration
	drawn  bool
	warned bool
	// unshown are the findings that have been seen and not yet announced.
	unshown string
	shown   int
}

// NewProgress returns a Progress that keeps redrawing one line of a terminal
// with so many columns. If width is 0, it writes a plain line now and then.
func NewProgress(w io.Writer, width int) *Progress {
	if width > 0 {
		return &Progress{w: w, width: width, due: terminalDelay}
	}
	return &Progress{w: w, due: logDelay}
}

// Found announces a finding on a line of its own, unless the search ends so soon
// that its report will do. It suits explore.Options.Found.
func (p *Progress) Found(f explore.Finding) {
	if !f.Kind.IsWarning() && p.shown < maxAnnounced {
		p.unshown += parse.Printable(fmt.Sprintf("rmlcheck: found %s: %s: %s", f.Span, f.Kind, f.Message)) + "\n"
		p.shown++
	}
}

// Update shows a reading, if one is due. It suits explore.Options.Progress.
func (p *Progress) Update(reading explore.Progress) {
	if p.unshown != "" && (p.width > 0 || reading.Elapsed >= announceDelay) {
		p.Clear()
		fmt.Fprint(p.w, p.unshown)
		if p.shown == strings.Count(p.unshown, "\n") {
			fmt.Fprintln(p.w, "rmlcheck: still searching; Ctrl-C gives the report so far, and --first would have stopped here")
		}
		p.unshown = ""
	}
	if note := reading.Growing; note.Text != "" && !p.warned && reading.Elapsed >= terminalDelay {
		p.Clear()
		fmt.Fprintf(p.w, "rmlcheck: this search may never end (Ctrl-C stops it): %s\n", parse.Printable(note.Span.String()+": "+note.Text))
		p.warned = true
	}
	switch {
	case reading.Elapsed < p.due:
	case p.width > 0:
		// A line that filled the last column would wrap, and could not be redrawn.
		fmt.Fprintf(p.w, "\r%s\x1b[K", describe.Clip(progressLine(reading), max(p.width-1, 1)))
		p.drawn = true
	default:
		fmt.Fprintf(p.w, "rmlcheck: %s\n", progressLine(reading))
		p.due = reading.Elapsed + min(reading.Elapsed, logInterval)
	}
}

// Clear takes the line off the terminal.
func (p *Progress) Clear() {
	if p.drawn {
		fmt.Fprint(p.w, "\r\x1b[K")
		p.drawn = false
	}
}

func progressLine(reading explore.Progress) string {
	rate := func(n int64) string { return abbreviate(float64(n)/reading.Elapsed.Seconds()) + "/s" }
	parts := []string{reading.Elapsed.Truncate(time.Second).String()}
	if reading.Runs > 0 {
		parts = append(parts, describe.Count(reading.Runs, "run"), rate(reading.Runs))
	} else {
		parts = append(parts, describe.Count(reading.States, "state"), rate(reading.States), "queue "+abbreviate(float64(reading.Queue)))
	}
	parts = append(parts, fmt.Sprintf("%d MiB", reading.Memory>>20), describe.Count(reading.Findings, "finding"))
	return strings.Join(parts, "  ")
}

func abbreviate(n float64) string {
	switch {
	case n >= 1e6:
		return fmt.Sprintf("%.1fM", n/1e6)
	case n >= 1e4:
		return fmt.Sprintf("%.0fk", n/1e3)
	}
	return fmt.Sprintf("%.0f", n)
}
