package pictures

import (
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/internal/story"
	"rmlcheck/reports/pictures/internal/canvas"
	"rmlcheck/reports/pictures/internal/figure"
	"rmlcheck/semantics"
)

// A Picture is one drawing in several languages.
type Picture struct {
	DOT     string
	Mermaid string
	// SVG is empty for a graph of thousands of nodes, which Graphviz must lay out from the DOT.
	SVG string

	drawing *canvas.Canvas
}

// PNG writes the image that the SVG shows.
func (p Picture) PNG(w io.Writer) error {
	if p.drawing == nil {
		return errors.New("this picture is too large to draw without Graphviz")
	}
	return p.drawing.PNG(w)
}

// PinnedDOT returns DOT that Graphviz turns into the image that the SVG shows, if there is one.
func (p Picture) PinnedDOT() string {
	if p.drawing == nil {
		return p.DOT
	}
	return p.drawing.DOT()
}

// Options adjust a picture. The zero value is fine.
type Options struct {
	// MaxNodes bounds the nodes of a graph or the rows of a chart; if it is 0, the view chooses.
	MaxNodes int
	// Slide makes it 1920 by 1080, with no heading and with only what matters, in large type.
	Slide bool
	// FirstStep and LastStep, counted from 1, bound what a chart shows, unless they are 0.
	FirstStep, LastStep int
	// Messages leaves all else out of a chart.
	Messages bool
}

// mostLaidOut is the most nodes and edges of a graph that is drawn here.
const mostLaidOut = 3000

// pictureOf draws a figure. A slide keeps only the notes that must not be missed.
func (o Options) pictureOf(f *figure.Figure, vital ...string) Picture {
	if f.Slide = o.Slide; o.Slide {
		f.Notes = nil
	}
	f.Notes = append(f.Notes, vital...)
	picture := Picture{DOT: f.DOT(), Mermaid: f.Mermaid()}
	if len(f.Nodes)+len(f.Edges) <= mostLaidOut {
		picture.drawing = f.Draw().Framed(strings.Join(f.Title, " "), o.Slide)
		picture.SVG = picture.drawing.SVG()
	}
	return picture
}

// causeOf says why a finding comes about.
func causeOf(told *story.Story, slide bool) (lines []string) {
	sentences := told.Sentences()
	if slide {
		sentences = sentences[:min(len(sentences), 1)]
	}
	for _, sentence := range sentences {
		letters := utf8.RuneCountInString(sentence)
		lines = append(lines, wrap(sentence, min(letters/(1+letters/causeWidth)+nameWidth/2, noteWidth), 3)...)
	}
	return lines
}

// Widths, in characters.
const (
	titleWidth = 70
	noteWidth  = 140
	causeWidth = 100
	labelWidth = 44
	nameWidth  = 24
)

// short makes text printable and at most width characters long.
func short(text string, width int) string {
	return describe.Clip(parse.Printable(describe.Clip(text, width)), width)
}

// wrap makes text printable, and breaks it into at most so many lines.
func wrap(text string, width, most int) []string {
	var lines []string
	for word := range strings.SplitSeq(short(text, width*most), " ") {
		last := len(lines) - 1
		if last >= 0 && (len(lines) == most || utf8.RuneCountInString(lines[last]+word) < width) {
			lines[last] = describe.Clip(lines[last]+" "+word, width)
		} else {
			lines = append(lines, describe.Clip(word, width))
		}
	}
	return lines
}

func title(program semantics.Info, subject string) []string {
	if program.File != "" {
		subject = filepath.Base(program.File) + " — " + subject
	}
	return wrap(subject, titleWidth, 3)
}

func headline(f semantics.Finding) string { return string(f.Kind) + ": " + f.Message }

// settings returns what must be known beside the code to read a picture.
func settings(program semantics.Info) []string {
	var parts []string
	if program.Settings.Scheduler != "" {
		parts = append(parts, program.Settings.Scheduler+" scheduler")
	}
	parts = append(parts, program.Settings.Set...)
	parts = append(parts, program.Settings.Extra...)
	for _, interrupt := range program.Settings.Interrupts {
		parts = append(parts, "interrupt "+interrupt)
	}
	return parts
}

// verdict sums a result up in a few words.
func verdict(result *explore.Result) string {
	var kinds []string
	for _, f := range result.Findings {
		if kind := string(f.Kind); !f.Kind.IsWarning() && (len(kinds) == 0 || kinds[len(kinds)-1] != kind) {
			kinds = append(kinds, kind)
		}
	}
	switch {
	case len(kinds) > 0:
		return strings.Join(kinds, ", ")
	case !result.Complete():
		return "incomplete: nothing found so far"
	case len(result.Options.Skip) > 0:
		return "nothing found but what is skipped"
	}
	return "no schedule goes wrong"
}

// incompleteness returns a note if the search was cut short.
func incompleteness(result *explore.Result) []string {
	if result.Complete() {
		return nil
	}
	return wrap("The search is incomplete: "+result.Cut.Message+".", noteWidth, 2)
}

// Drawable returns the findings that can be drawn, one for each cycle, in the
// order of the result.
func Drawable(result *explore.Result) []explore.Finding {
	return slices.DeleteFunc(describe.DistinctRuns(result.Findings), func(f explore.Finding) bool { return f.Trace == nil })
}

// Stories returns what [Drawable] does.
//
// Deprecated: Use [Drawable].
func Stories(result *explore.Result) []explore.Finding { return Drawable(result) }
