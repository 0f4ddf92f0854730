package formats

// Which picture a view stands for, and which run it shows.

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/explore/stepper"
	"rmlcheck/parse"
	"rmlcheck/reports"
	"rmlcheck/reports/pictures"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

// sampleSteps bounds the run that is drawn when there is no finding to draw.
const sampleSteps = 10_000

// slideNodes is what a state graph is folded to for a slide.
const slideNodes = 6

// Views lists what a picture can show.
func Views() []string { return []string{"states", "trace", "waits", "outputs"} }

func showsOneRun(view string) bool { return view == "trace" || view == "waits" }

func (o Options) picksRun() bool { return o.Finding > 0 || o.Schedule != nil }

func (o Options) picksSteps() bool { return o.FirstStep > 0 || o.LastStep > 0 || o.Messages }

func (o Options) forPictures() pictures.Options {
	return pictures.Options{MaxNodes: o.MaxNodes, Slide: o.Slide, FirstStep: o.FirstStep, LastStep: o.LastStep, Messages: o.Messages}
}

// viewFor returns the view to draw of a search.
func (o Options) viewFor(format string) string {
	if format == "mermaid" || o.picksRun() || o.picksSteps() {
		return cmp.Or(o.View, "trace")
	}
	return cmp.Or(o.View, "states")
}

// Check refuses, before a search, a choice that the format or the view would ignore.
func (o Options) Check(format string) error {
	if o.picksRun() && (!slices.Contains(ForRun(), format) || !showsOneRun(o.viewFor(format))) {
		return semantics.Usagef("--finding and --schedule pick the run for --view trace or waits, as %s; to replay a schedule, use rmlcheck run",
			parse.OneOf(ForRun()))
	}
	if (o.Slide || o.picksSteps()) && !slices.Contains(ForRun(), format) {
		return semantics.Usagef("--slide, --steps and --messages are for pictures: add -o picture.svg, or another of %s", parse.OneOf(ForRun()))
	}
	if o.picksSteps() && o.viewFor(format) != "trace" {
		return semantics.Usagef("--steps and --messages are for --view trace")
	}
	return nil
}

// NeedsGraphviz reports whether writing a search in a format is sure to call Graphviz.
func (o Options) NeedsGraphviz(format string) bool { return format == "pdf" }

// WriteRun draws one run of a program.
func WriteRun(ctx context.Context, w io.Writer, name string, program semantics.Info, trace *explore.Trace, options Options) error {
	if _, err := find(name, ForRun()); err != nil {
		return err
	}
	view := cmp.Or(options.View, "trace")
	if !showsOneRun(view) {
		return semantics.Usagef("one run has no --view %s: use trace or waits, or rmlcheck explore", view)
	}
	return options.writePicture(ctx, w, name, func(o Options) (pictures.Picture, error) {
		return o.drawRun(program, explore.Finding{Trace: trace}, view)
	})
}

// mermaidText is the most that Mermaid reads, and mermaidEdges the most that it draws.
const mermaidText, mermaidEdges = 50_000, 500

func fitsMermaid(text string) bool {
	return len(text) <= mermaidText && strings.Count(text, "\n  linkStyle ") < mermaidEdges
}

func (o Options) writePicture(ctx context.Context, w io.Writer, format string, draw func(Options) (pictures.Picture, error)) error {
	picture, err := draw(o)
	for err == nil && format == "mermaid" && !fitsMermaid(picture.Mermaid) {
		if o.MaxNodes = min(cmp.Or(o.MaxNodes, 64), mermaidEdges*2) * 2 / 3; o.MaxNodes < 2 {
			return fmt.Errorf("this picture is too large for Mermaid: use --format svg")
		}
		picture, err = draw(o)
	}
	if err != nil {
		return err
	}
	if format == "png" && picture.SVG != "" {
		return picture.PNG(w)
	}
	image := []byte(map[string]string{"dot": picture.DOT, "mermaid": picture.Mermaid, "svg": picture.SVG}[format])
	if len(image) == 0 {
		if o.Graphviz == nil {
			return fmt.Errorf("drawing this as %s needs Graphviz", format)
		}
		if image, err = o.Graphviz(ctx, picture.PinnedDOT(), format); err != nil {
			return err
		}
	}
	_, err = w.Write(image)
	return err
}

func writePage(ctx context.Context, w io.Writer, s search) error {
	s.result = statemap.Explain(ctx, s.system, s.result)
	m, err := statemap.NearFindings(ctx, s.system, s.result)
	if err != nil {
		return err
	}
	return pictures.Page(w, s.result, m)
}

func drawSearch(ctx context.Context, w io.Writer, format string, s search) error {
	if s.viewFor(format) != "outputs" {
		s.result = statemap.Explain(ctx, s.system, s.result)
	}
	return s.writePicture(ctx, w, format, func(o Options) (pictures.Picture, error) {
		switch view := s.viewFor(format); view {
		case "states":
			if o.Slide { // which has room for one finding
				first := *s.result
				first.Findings = first.Findings[:min(len(first.Findings), 1)]
				s.result, o.MaxNodes = &first, cmp.Or(o.MaxNodes, slideNodes)
			}
			m, err := statemap.Fold(ctx, s.system, s.result, o.MaxNodes)
			if err != nil {
				return pictures.Picture{}, err
			}
			return o.forPictures().States(s.result, m), nil
		case "outputs":
			return o.forPictures().Outputs(s.result), nil
		default:
			f, err := s.chosenFinding(ctx, view)
			if err != nil {
				return pictures.Picture{}, err
			}
			return o.drawRun(s.result.Program, f, view)
		}
	})
}

func (o Options) drawRun(program semantics.Info, f explore.Finding, view string) (pictures.Picture, error) {
	steps := len(f.Trace.Schedule.Choices)
	if f.Other != nil {
		steps = max(steps, len(f.Other.Schedule.Choices))
	}
	switch {
	case o.FirstStep > steps:
		return pictures.Picture{}, semantics.Usagef("there is no step %d to draw: the run has %d", o.FirstStep, steps)
	case view == "waits":
		return o.forPictures().Waits(program, f), nil
	default:
		return o.forPictures().Trace(program, f), nil
	}
}

// chosenFinding returns the finding to draw: the one asked for, else the first
// that suits the view, else just the run that `rmlcheck run` takes.
func (s search) chosenFinding(ctx context.Context, view string) (explore.Finding, error) {
	if s.Schedule != nil {
		trace, err := explore.Replay(ctx, s.system, *s.Schedule, s.result.Options.Fuel)
		return explore.Finding{Trace: trace}, err
	}
	drawable := pictures.Drawable(s.result)
	if n := s.Finding; n > len(drawable) {
		return explore.Finding{}, semantics.Usagef("there is no finding %d to draw: the search made %d", n, len(drawable))
	} else if n > 0 {
		return drawable[n-1], nil
	}
	suits := func(f explore.Finding) bool {
		return view == "trace" || f.Kind == semantics.Deadlock || f.Kind == semantics.StuckReceive
	}
	if i := slices.IndexFunc(drawable, suits); i >= 0 {
		return drawable[i], nil
	}
	ctx, stop := context.WithTimeout(ctx, samplePatience(s.result))
	defer stop()
	ctx, unguard := explore.GuardMemory(ctx, s.result.Options.MaxMemory)
	defer unguard()
	run := stepper.New(ctx, s.system, s.result.Options.Fuel)
	run.Finish(sampleSteps)
	sample := explore.Finding{Trace: run.Trace()}
	if sample.Message = "one run"; len(run.Next()) > 0 {
		sample.Message = "the start of one run"
	}
	if !s.result.Complete() {
		sample.Message += "; the search is incomplete"
	}
	return sample, nil
}

// samplePatience is short after a search that was cut, as the user is waiting.
func samplePatience(result *explore.Result) time.Duration {
	if result.Complete() {
		return time.Minute + 10*result.Elapsed
	}
	return 500 * time.Millisecond
}

// falseClaims returns, as the result of a search, the runs that refute claims of a suite.
func falseClaims(suite *specs.Suite) *explore.Result {
	if suite.System == nil {
		return &explore.Result{}
	}
	result := &explore.Result{Program: suite.System.Info(), Options: explore.Options{Fuel: semantics.DefaultFuel / 10}}
	for _, c := range suite.Claims {
		if c.Status != specs.Fail || c.Trace == nil {
			continue
		}
		f := explore.Finding{Trace: c.Trace}
		if len(c.Findings) > 0 {
			f = c.Findings[0]
		} else if c.Difference != "" {
			f.Notes = []semantics.Note{{Text: strings.Join(strings.Fields(c.Difference), " ")}}
		} else {
			f.Notes = c.Notes
		}
		f.Kind, f.Message = "false-claim", c.Name+": "+c.Message
		result.Findings = append(result.Findings, f)
	}
	return result
}

// writeClaimsPage steps through the false claims of the first program that has any with a run.
func writeClaimsPage(ctx context.Context, w io.Writer, report *specs.Report, _ Options) error {
	row := &specs.Row{Student: "Claims", Suite: &specs.Suite{}}
	for _, suite := range report.Suites {
		if result := falseClaims(suite); len(result.Findings) > 0 {
			return writePage(ctx, w, search{system: suite.System, result: result})
		}
		for _, c := range suite.Claims {
			if row.Claims, row.Max = append(row.Claims, c), row.Max+c.Points; c.Status == specs.Pass {
				row.Score += c.Points
			}
		}
	}
	return reports.Feedback(w, row, "")
}

// WriteFeedback writes the page that a student gets back.
func WriteFeedback(ctx context.Context, w io.Writer, row *specs.Row) error {
	var runs strings.Builder
	if result := falseClaims(row.Suite); len(result.Findings) > 0 && writePage(ctx, &runs, search{system: row.System, result: result}) != nil {
		runs.Reset() // the text still tells the run
	}
	return reports.Feedback(w, row, runs.String())
}
