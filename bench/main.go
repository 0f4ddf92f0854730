// Command bench measures rmlcheck beside SPIN and CPython, and prints the results
// as Markdown tables. Run it from the top of the repository, on an idle machine.
//
// The programs that a figure compares run in turn. A figure is a ratio of the
// medians of their wall times, or of their peak resident memory. To add a table,
// write a method in a file of its own, and list it in sections.go.
package main

import (
	"context"
	"embed"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

//go:embed models
var models embed.FS

// A bench is one run of the benchmark. Its commands run in dir, among the models.
type bench struct {
	out, log io.Writer
	dir      string
	binary   string
	baseline string
	models   []string // none means all
	limit    time.Duration
	repeats  int
	quick    bool
	// measured holds the results so far by command line, as sections share searches.
	measured map[string]sample
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out, log io.Writer) error {
	b := &bench{out: out, log: io.Discard, measured: map[string]sample{}}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(log)
	only := flags.String("sections", sectionNames(sections()), "the sections to run, or all; also "+sectionNames(longSections()))
	someModels := flags.String("models", "", "in verdict, bugs and raw, only these models")
	verbose := flags.Bool("v", false, "show each command and its time")
	flags.StringVar(&b.binary, "binary", "", "the rmlcheck to measure (default: build ./cmd/rmlcheck)")
	flags.StringVar(&b.baseline, "baseline", "", "another rmlcheck, such as the last release, to measure beside it")
	flags.DurationVar(&b.limit, "limit", 30*time.Second, "when to stop waiting for rmlcheck's verdict")
	flags.IntVar(&b.repeats, "repeats", 0, "how often to run each command (default: short ones thrice, long ones once)")
	flags.BoolVar(&b.quick, "quick", false, "run everything once at small sizes, to see that it works")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() > 0 {
		return fmt.Errorf("unexpected %q: name sections with -sections", flags.Arg(0))
	}
	chosen, err := chooseSections(*only)
	if err != nil {
		return err
	}
	if err := b.chooseModels(*someModels); err != nil {
		return err
	}
	if b.quick || b.repeats < 0 {
		b.repeats = 1
	}
	if *verbose {
		b.log = log
	}

	if b.dir, err = os.MkdirTemp("", "rmlcheck-bench"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.dir) }()
	if err := b.prepare(ctx); err != nil {
		return err
	}
	runs := fmt.Sprint(b.repeats)
	if b.repeats == 0 {
		runs = fmt.Sprintf("%d, or 1 if it takes over %d s", defaultRepeats, longSeconds)
	}
	b.printf("%s/%s, %d cores, %s. Runs of each command: %s.\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version(), runs)
	var failures []error
	for _, s := range chosen {
		start := time.Now()
		if err := s.run(b, ctx); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", s.name, err))
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		_, _ = fmt.Fprintf(b.log, "%9s for the section %s\n", duration(time.Since(start).Seconds()), s.name)
	}
	return errors.Join(failures...)
}

func (b *bench) chooseModels(names string) error {
	b.models = strings.FieldsFunc(names, func(r rune) bool { return r == ',' })
	for _, name := range b.models {
		if _, err := fs.Stat(models, "models/"+name+".rml"); err != nil {
			return fmt.Errorf("there is no model %q", name)
		}
	}
	return nil
}

func (b *bench) wants(model string) bool {
	return len(b.models) == 0 || slices.Contains(b.models, model)
}

// prepare writes out the models and builds the binary.
func (b *bench) prepare(ctx context.Context) error {
	folder, err := fs.Sub(models, "models")
	if err != nil {
		return err
	}
	if err := os.CopyFS(b.dir, folder); err != nil {
		return err
	}
	if b.baseline != "" {
		if b.baseline, err = filepath.Abs(b.baseline); err != nil {
			return err
		}
	}
	if b.binary != "" {
		b.binary, err = filepath.Abs(b.binary)
		return err
	}
	b.binary = filepath.Join(b.dir, "rmlcheck.exe")
	if text, err := exec.CommandContext(ctx, "go", "build", "-o", b.binary, "rmlcheck/cmd/rmlcheck").CombinedOutput(); err != nil {
		return fmt.Errorf("building rmlcheck: %w\n%s", err, text)
	}
	return nil
}

// size chooses between the real size of a problem and that for a quick run.
func size[T any](b *bench, full, quick T) T {
	if b.quick {
		return quick
	}
	return full
}

func (b *bench) write(name, text string) error {
	path := filepath.Join(b.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(text), 0o600)
}

// derive writes a copy of a model with edits, which are pairs of old and new text.
func (b *bench) derive(name, model string, edits ...string) error {
	data, err := models.ReadFile("models/" + model)
	if err != nil {
		return err
	}
	text := string(data)
	for edit := range slices.Chunk(edits, 2) {
		if strings.Count(text, edit[0]) != 1 {
			return fmt.Errorf("%s does not hold %q exactly once", model, edit[0])
		}
		text = strings.Replace(text, edit[0], edit[1], 1)
	}
	return b.write(name, text)
}
