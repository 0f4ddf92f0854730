// Package formats is the table of the forms in which a result can be written, and of
// the views that a picture can show. A front end asks it for the names that it may
// offer, and then has it write a search, a run or a test of claims by name:
//
//	err := formats.WriteSearch(ctx, os.Stdout, "json", system, result, formats.Options{})
//
// The writers themselves are in packages reports and pictures.
package formats

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/reports"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

// Options adjust what is written. The zero value is fine for all but PDF.
type Options struct {
	Style reports.Style
	// Verbose shows every claim with its run.
	Verbose bool

	// View is one of [Views], or empty for the format's own.
	View string
	// MaxNodes folds a picture down to so many nodes, or a chart to so many rows.
	MaxNodes int
	// Finding, counted from 1, or Schedule picks the run to draw.
	Finding  int
	Schedule *semantics.Schedule
	// Slide, FirstStep, LastStep and Messages are as in pictures.Options.
	Slide               bool
	FirstStep, LastStep int
	Messages            bool
	// Graphviz converts DOT to "pdf", and that of a huge graph to "svg" or "png".
	Graphviz func(ctx context.Context, dot, format string) ([]byte, error)
}

// A search is what a format is given of one.
type search struct {
	system semantics.System // nil if only its report is at hand
	result *explore.Result
	Options
}

// A format has a writer for each thing that it can show.
type format struct {
	name       string
	extensions []string // besides its name
	// drawn is set for a picture, and needsProgram if a report alone is not enough.
	drawn, needsProgram bool

	search  func(context.Context, io.Writer, search) error
	claims  func(context.Context, io.Writer, *specs.Report, Options) error
	refusal func(w io.Writer, file string, err error) error
}

func table() []format {
	report := func(name string, ofSearch func(io.Writer, *explore.Result) error, ofClaims func(io.Writer, *specs.Report) error, extensions ...string) format {
		f := format{name: name, extensions: extensions}
		if ofSearch != nil {
			f.search = func(_ context.Context, w io.Writer, s search) error { return ofSearch(w, s.result) }
		}
		f.claims = func(_ context.Context, w io.Writer, r *specs.Report, _ Options) error { return ofClaims(w, r) }
		return f
	}
	picture := func(name string, extensions ...string) format {
		draw := func(ctx context.Context, w io.Writer, s search) error { return drawSearch(ctx, w, name, s) }
		return format{name: name, extensions: extensions, drawn: true, needsProgram: true, search: draw}
	}
	forCI := func(f format, refusal func(io.Writer, string, error) error) format {
		f.refusal = refusal
		return f
	}
	lcov := report("lcov", reports.LCOV, reports.ClaimsLCOV, "info")
	lcov.needsProgram = true
	return []format{
		{
			name: "text",
			search: func(ctx context.Context, w io.Writer, s search) error {
				if s.result.Runs == 0 { // a sample must read the same when it is merged from shards
					s.result = statemap.Explain(ctx, s.system, s.result)
				}
				return reports.Text(w, s.result, s.Style)
			},
			claims: func(_ context.Context, w io.Writer, r *specs.Report, o Options) error {
				return reports.Claims(w, r, o.Style, o.Verbose)
			},
		},
		report("json", reports.JSON, reports.ClaimsJSON),
		report("csv", nil, reports.ClaimsCSV),
		picture("dot", "gv"), picture("svg"), picture("png"), picture("pdf"), picture("mermaid", "mmd"),
		{name: "html", extensions: []string{"htm"}, needsProgram: true, search: writePage, claims: writeClaimsPage},
		forCI(report("junit", reports.JUnit, reports.ClaimsJUnit, "xml"), reports.ErrorJUnit),
		forCI(report("sarif", reports.SARIF, reports.ClaimsSARIF), reports.ErrorSARIF),
		forCI(report("github", reports.GitHub, reports.ClaimsGitHub), reports.ErrorGitHub),
		lcov,
		{name: "latex", extensions: []string{"tex"}},
	}
}

func names(test func(format) bool) (names []string) {
	for _, f := range table() {
		if test(f) {
			names = append(names, f.name)
		}
	}
	return names
}

// ForSearch lists the formats of [WriteSearch].
func ForSearch() []string { return names(func(f format) bool { return f.search != nil }) }

// ForMerged lists those of them that need no program.
func ForMerged() []string {
	return names(func(f format) bool { return f.search != nil && !f.needsProgram })
}

// ForRun lists the formats of [WriteRun].
func ForRun() []string { return names(func(f format) bool { return f.drawn }) }

// ForClaims lists the formats of [WriteClaims].
func ForClaims() []string { return names(func(f format) bool { return f.claims != nil }) }

// ForErrors lists the formats of [WriteError].
func ForErrors() []string { return names(func(f format) bool { return f.refusal != nil }) }

// OfPath returns the format that a file's extension stands for, or else "text".
func OfPath(path string) string {
	path = strings.ToLower(path)
	if strings.HasSuffix(path, ".sarif.json") {
		return "sarif"
	}
	extension := strings.TrimPrefix(filepath.Ext(path), ".")
	for _, f := range table() {
		if slices.Contains(f.extensions, extension) || f.name == extension && f.name != "github" && f.name != "latex" {
			return f.name
		}
	}
	return "text"
}

func find(name string, offered []string) (format, error) {
	if !slices.Contains(offered, name) {
		return format{}, fmt.Errorf("this cannot be written as %q", name)
	}
	all := table()
	return all[slices.IndexFunc(all, func(f format) bool { return f.name == name })], nil
}

// WriteSearch reports a search of a system, which may be nil for the formats of
// [ForMerged]. Some pictures search again, for as long as ctx lasts.
func WriteSearch(ctx context.Context, w io.Writer, name string, system semantics.System, result *explore.Result, options Options) error {
	f, err := find(name, ForSearch())
	if err != nil {
		return err
	}
	return f.search(ctx, w, search{system, result, options})
}

// WriteError reports why a program could not be loaded.
func WriteError(w io.Writer, name, file string, refusal error) error {
	f, err := find(name, ForErrors())
	if err != nil {
		return err
	}
	return f.refusal(w, file, refusal)
}

// WriteClaims reports a test of claims.
func WriteClaims(ctx context.Context, w io.Writer, name string, report *specs.Report, options Options) error {
	f, err := find(name, ForClaims())
	if err != nil {
		return err
	}
	return f.claims(ctx, w, report, options)
}
