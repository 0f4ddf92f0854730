package main

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/reports"
	"rmlcheck/semantics"
)

// An exploration is one search, as a format sees it.
type exploration struct {
	system  semantics.System
	options explore.Options
	picture pictureFlags
	// schedule is the run to draw, if picture names one.
	schedule semantics.Schedule
	result   *explore.Result // nil until the search is over
}

// A replay is one run, as a format sees it.
type replay struct {
	system  semantics.System
	picture pictureFlags
	trace   *explore.Trace
}

// A format is one way to write what explore or run learned.
type format struct {
	name string
	// prepare, if set, is called before the search. It may change e.options,
	// or refuse at once what would fail afterwards.
	prepare func(ctx context.Context, e *exploration) error
	// write reports the search. Its context outlives the search's limits.
	write func(ctx context.Context, w io.Writer, e *exploration) error
	// writeRun, if set, lets the run command write one schedule in this format.
	writeRun func(ctx context.Context, w io.Writer, r *replay) error
}

// formats lists the formats of explore.
func (a *app) formats() []format {
	of := func(name string, write func(io.Writer, *explore.Result) error) format {
		return format{name: name, write: func(_ context.Context, w io.Writer, e *exploration) error { return write(w, e.result) }}
	}
	text := func(w io.Writer, result *explore.Result) error { return reports.Text(w, result, a.style(w)) }
	return slices.Concat(
		[]format{of("text", text), of("json", reports.JSON)},
		pictureFormats(),
		[]format{of("junit", reports.JUnit), of("sarif", reports.SARIF), of("github", reports.GitHub)},
	)
}

func namesOf(formats []format) []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.name
	}
	return names
}

// formatOfPath returns the name of the format that a file's extension stands for.
func formatOfPath(path string) string {
	path = strings.ToLower(path)
	if strings.HasSuffix(path, ".sarif.json") {
		return "sarif"
	}
	switch extension := strings.TrimPrefix(filepath.Ext(path), "."); extension {
	case "json", "dot", "svg", "png", "pdf", "html", "mermaid", "junit", "sarif", "csv":
		return extension
	case "gv":
		return "dot"
	case "htm":
		return "html"
	case "mmd":
		return "mermaid"
	case "xml":
		return "junit"
	case "tex":
		return "latex"
	}
	return "text"
}
