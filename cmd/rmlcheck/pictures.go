package main

import (
	"cmp"
	"context"
	"io"
	"math"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/explore/atlas"
	"rmlcheck/parse"
	"rmlcheck/reports/pictures"
	"rmlcheck/semantics"
)

// sampleSteps bounds the run that is drawn when there is no finding to draw.
const sampleSteps = 10_000

// pictureFlags say what a picture shows.
type pictureFlags struct {
	view     string // empty unless it was given
	maxNodes int    // 0 unless it was given
	finding  int    // counted from 1; 0 unless it was given
	schedule string
}

func (f *pictureFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(newChoice(&f.view, "", "states", "trace", "waits", "outputs"), "view",
		"`what` a picture shows: states, trace, waits or outputs")
	flags.Var(newCount(&f.maxNodes, 0, 1, math.MaxInt32), "max-nodes", "fold a picture down to `N` nodes, or a chart to N steps")
}

// registerSubject adds the flags that pick the run to draw after a search.
func (f *pictureFlags) registerSubject(command *cobra.Command) {
	command.Flags().Var(newCount(&f.finding, 0, 1, math.MaxInt32), "finding", "draw finding `N` with --view trace or waits (default: the first)")
	command.Flags().StringVar(&f.schedule, "schedule", "", "draw the run that this `word` names, with --view trace or waits")
	command.MarkFlagsMutuallyExclusive("finding", "schedule")
}

func (f *pictureFlags) hasSubject() bool { return f.finding > 0 || f.schedule != "" }

// check refuses a choice of run that the format or the view would ignore.
func (f *pictureFlags) check(format string) error {
	if f.hasSubject() && (!slices.Contains(drawnFormats(), format) || !showsOneRun(f.viewFor(format))) {
		return semantics.Usagef("--finding and --schedule pick the run for --view trace or waits, as %s; to replay a schedule, use rmlcheck run",
			parse.OneOf(drawnFormats()))
	}
	return nil
}

func showsOneRun(view string) bool { return view == "trace" || view == "waits" }

func drawnFormats() []string { return []string{"dot", "svg", "png", "pdf", "mermaid"} }

// viewFor returns the view to draw in a format.
func (f *pictureFlags) viewFor(format string) string {
	if format == "mermaid" || f.hasSubject() {
		return cmp.Or(f.view, "trace")
	}
	return cmp.Or(f.view, "states")
}

func pictureFormats() []format {
	var formats []format
	for _, name := range drawnFormats() {
		formats = append(formats, format{
			name: name,
			prepare: func(_ context.Context, e *exploration) error {
				return canDraw(name, e.picture.viewFor(name))
			},
			write: func(ctx context.Context, w io.Writer, e *exploration) error {
				picture, err := drawSearch(ctx, e, e.picture.viewFor(name))
				if err != nil {
					return err
				}
				return writePicture(ctx, w, picture, name)
			},
			writeRun: func(ctx context.Context, w io.Writer, r *replay) error {
				view := cmp.Or(r.picture.view, "trace")
				if !showsOneRun(view) {
					return semantics.Usagef("one run has no --view %s: use trace or waits, or rmlcheck explore", view)
				}
				return writePicture(ctx, w, drawRun(r.system.Info(), explore.Finding{Trace: r.trace}, view, r.picture), name)
			},
		})
	}
	return append(formats, format{name: "html", write: writePage})
}

func canDraw(format, view string) (err error) {
	if format == "png" || format == "pdf" || format == "svg" && view != "trace" {
		_, err = findGraphviz(format)
	}
	return err
}

func writePicture(ctx context.Context, w io.Writer, picture pictures.Picture, format string) error {
	text := map[string]string{"dot": picture.DOT, "mermaid": picture.Mermaid, "svg": picture.SVG}[format]
	image := []byte(text)
	if text == "" {
		var err error
		if image, err = graphviz(ctx, picture.DOT, format); err != nil {
			return err
		}
	}
	_, err := w.Write(image)
	return err
}

func writePage(ctx context.Context, w io.Writer, e *exploration) error {
	m, err := atlas.Around(ctx, e.system, e.result)
	if err != nil {
		return err
	}
	return pictures.Page(w, e.result, m)
}

func drawSearch(ctx context.Context, e *exploration, view string) (pictures.Picture, error) {
	switch view {
	case "states":
		m, err := atlas.Fold(ctx, e.system, e.result, e.picture.maxNodes)
		if err != nil {
			return pictures.Picture{}, err
		}
		return pictures.States(e.result, m), nil
	case "outputs":
		return pictures.Outputs(e.result, e.picture.maxNodes), nil
	}
	f, err := chosenFinding(ctx, e, view)
	if err != nil {
		return pictures.Picture{}, err
	}
	return drawRun(e.result.Program, f, view, e.picture), nil
}

func drawRun(program semantics.Info, f explore.Finding, view string, flags pictureFlags) pictures.Picture {
	if view == "waits" {
		return pictures.Waits(program, f, flags.maxNodes)
	}
	return pictures.Trace(program, f, flags.maxNodes)
}

// chosenFinding returns the finding to draw: the one asked for, else the first
// that suits the view, else just the run that `rmlcheck run` takes.
func chosenFinding(ctx context.Context, e *exploration, view string) (explore.Finding, error) {
	if e.picture.schedule != "" {
		trace, err := explore.Replay(ctx, e.system, e.schedule, e.options.Fuel)
		return explore.Finding{Trace: trace}, err
	}
	stories := pictures.Stories(e.result)
	if n := e.picture.finding; n > len(stories) {
		return explore.Finding{}, semantics.Usagef("there is no finding %d to draw: the search made %d", n, len(stories))
	} else if n > 0 {
		return stories[n-1], nil
	}
	suits := func(f explore.Finding) bool {
		return view == "trace" || f.Kind == semantics.Deadlock || f.Kind == semantics.StuckReceive
	}
	if i := slices.IndexFunc(stories, suits); i >= 0 {
		return stories[i], nil
	}
	ctx, stop := context.WithTimeout(ctx, samplePatience(e.result))
	defer stop()
	ctx, unguard := explore.GuardMemory(ctx, e.options.MaxMemory)
	defer unguard()
	s := newStepper(ctx, e.system, e.options.Fuel)
	s.finish(sampleSteps)
	sample := explore.Finding{Trace: s.trace()}
	if sample.Message = "one run"; s.run.Ready() > 0 {
		sample.Message = "the start of one run"
	}
	if !e.result.Complete() {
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
