package pictures

import (
	"embed"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf16"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/parse"
	"rmlcheck/reports/pictures/internal/chart"
	"rmlcheck/semantics"
)

//go:embed assets/page.html assets/page.css assets/*.js
var assets embed.FS

// Page writes one HTML file, which needs no other, on which the reader walks
// the map that statemap.NearFindings made of a result.
func Page(w io.Writer, result *explore.Result, m *statemap.Map) error {
	page, err := template.ParseFS(assets, "assets/page.html")
	if err != nil {
		return err
	}
	var texts []string
	for _, name := range []string{"page.css", "dom.js", "walk.js", "chart.js", "graph.js", "source.js", "panels.js", "page.js"} {
		text, err := assets.ReadFile("assets/" + name)
		if err != nil {
			return err
		}
		texts = append(texts, string(text))
	}
	return page.Execute(w, struct {
		Title   string
		Notes   []string
		Verdict explore.Verdict
		Style   template.CSS
		Script  template.JS
		Report  *pageReport
	}{
		Title:   strings.Join(title(result.Program, verdict(result)), " "),
		Notes:   pageNotes(result, m),
		Verdict: result.Verdict(),
		Style:   template.CSS(texts[0]),
		Script:  template.JS(strings.Join(texts[1:], "\n")),
		Report:  newPageReport(result, m),
	})
}

// The data of the page. Its types are mirrored in assets/types.d.ts. Steps and
// tasks recur in many states, so each is stored once and named by its index.

type pageReport struct {
	Actors   []string      `json:"actors"`
	Sources  []pageSource  `json:"sources"`
	Findings []pageFinding `json:"findings"`
	States   []pageState   `json:"states"`
	Steps    []pageStep    `json:"steps"`
	Tasks    []pageTask    `json:"tasks"`
	Texts    []string      `json:"texts"`
}

type pageFinding struct {
	Kind    semantics.Kind `json:"kind"`
	Warning bool           `json:"warning"`
	Message string         `json:"message"`
	Notes   []string       `json:"notes"`
	Cause   []string       `json:"cause"`
	Runs    []pageRun      `json:"runs"`
}

type pageRun struct {
	Path   []int  `json:"path"`
	Loop   int    `json:"loop"`
	Replay string `json:"replay"`
	Output string `json:"output"`
	// Remarks are the marks of its story, by the index of their step.
	Remarks map[int]string `json:"remarks"`
}

type pageState struct {
	// Tone is "good", "bad", "mixed" or "unknown". Outlook and Status are Texts.
	Tone     string     `json:"tone"`
	Outlook  int        `json:"outlook"`
	Status   int        `json:"status"`
	Tasks    []int      `json:"tasks"`
	Channels []int      `json:"channels"`
	Cells    []int      `json:"cells"`
	Edges    []pageEdge `json:"edges"`
	Partial  bool       `json:"partial,omitempty"`
}

type pageEdge struct {
	To   int `json:"to"`
	Step int `json:"step"`
}

type pageStep struct {
	Actor  int        `json:"actor"`
	Count  int        `json:"count"`
	Text   string     `json:"text"`
	Place  string     `json:"place"`
	Marks  []pageMark `json:"marks"`
	Output string     `json:"output"`
}

type pageMark struct {
	From int        `json:"from"`
	To   int        `json:"to"`
	Text string     `json:"text"`
	Tone chart.Tone `json:"tone"`
	// A message that is not received at once has one number in all the marks about it.
	Sends    int `json:"sends,omitempty"`
	Receives int `json:"receives,omitempty"`
	Loses    int `json:"loses,omitempty"`
}

type pageTask struct {
	Name   string     `json:"name"`
	Text   string     `json:"text"`
	Place  string     `json:"place"`
	Tone   chart.Tone `json:"tone"`
	At     *pageSpot  `json:"at,omitempty"`
	Locals string     `json:"locals,omitempty"`
}

// A program of more than pageSourceBytes is shown by the lines around those
// that some task is at.
const (
	pageSourceBytes = 150_000
	pageSourceLines = 4000
	contextLines    = 3
)

type pageSource struct {
	Name    string   `json:"name"`
	Numbers []int    `json:"numbers"`
	Lines   []string `json:"lines"`
	// Unreached are the parts of lines that no schedule reached.
	Unreached []pageSpot `json:"unreached,omitempty"`
}

// A pageSpot is a part of a line, in the UTF-16 units of the line as shown.
type pageSpot struct {
	Source int `json:"source"`
	Line   int `json:"line"`
	From   int `json:"from"`
	To     int `json:"to"`
}

// A listing is the source of a program, and the lines of it that matter.
type listing struct {
	files []*parse.Source
	spots map[parse.Span]*pageSpot
	// shaded holds a spot for each line of unreached code.
	shaded []*pageSpot
}

func newListing(program semantics.Info) *listing {
	return &listing{files: slices.Clone(program.Sources), spots: map[parse.Span]*pageSpot{}}
}

func shownLine(line string) string { return short(strings.ReplaceAll(line, "\t", "    "), pageText) }

func (l *listing) spot(span parse.Span) *pageSpot {
	if spot, known := l.spots[span]; known || span.IsZero() {
		return spot
	}
	if !slices.Contains(l.files, span.Source) {
		l.files = append(l.files, span.Source)
	}
	text := span.Source.Text()
	before := text[strings.LastIndexByte(text[:span.Start], '\n')+1 : span.Start]
	marked, _, _ := strings.Cut(span.Text(), "\n")
	units := func(text string) int { return len(utf16.Encode([]rune(shownLine(text)))) }
	l.spots[span] = &pageSpot{slices.Index(l.files, span.Source), span.Line(), units(before), units(before + marked)}
	return l.spots[span]
}

func (l *listing) shade(span parse.Span) {
	start := span.Start
	for line := range strings.Lines(span.Text()) {
		part := span
		part.Start, part.End = start+len(line)-len(strings.TrimLeft(line, " \t")), start+len(line)
		if start = part.End; len(l.shaded) < pageSourceLines && strings.TrimSpace(line) != "" {
			l.shaded = append(l.shaded, l.spot(part))
		}
	}
}

func (l *listing) sources() []pageSource {
	bytes, lines := 0, 0
	for _, file := range l.files {
		bytes, lines = bytes+len(file.Text()), lines+strings.Count(file.Text(), "\n")
	}
	whole := bytes <= pageSourceBytes && lines <= pageSourceLines
	wanted := map[[2]int]bool{}
	for _, spot := range l.spots {
		for line := spot.Line - contextLines; line <= spot.Line+contextLines; line++ {
			wanted[[2]int{spot.Source, line}] = true
		}
	}
	sources := []pageSource{}
	for i, file := range l.files {
		source, number := pageSource{Name: short(filepath.Base(file.Name()), pageText), Numbers: []int{}, Lines: []string{}}, 0
		for line := range strings.Lines(file.Text()) {
			if number++; whole || wanted[[2]int{i, number}] {
				source.Numbers = append(source.Numbers, number)
				source.Lines = append(source.Lines, shownLine(strings.TrimSuffix(line, "\n")))
			}
		}
		sources = append(sources, source)
	}
	for _, spot := range l.shaded {
		sources[spot.Source].Unreached = append(sources[spot.Source].Unreached, *spot)
	}
	return sources
}
