// Command bench measures rmlcheck beside SPIN and CPython, and prints the results
// as Markdown tables. Run it from the top of the repository, on an idle machine.
//
// The programs that a figure compares run in turn, several times. A figure is a
// ratio of the medians of their wall times, or of their peak resident memory.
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
)

//go:embed models
var models embed.FS

// A bench is one run of the benchmark. Its commands run in dir, among the models.
type bench struct {
	out, log io.Writer
	dir      string
	binary   string
	repeats  int
	quick    bool
	// measured holds the results so far by command line, as sections share searches.
	measured map[string]sample
}

type section struct {
	name string
	run  func(*bench, context.Context) error
}

func sections() []section {
	return []section{
		{"verdict", (*bench).verdict},
		{"raw", (*bench).raw},
		{"large", (*bench).large},
		{"scaling", (*bench).scaling},
		{"classroom", (*bench).classroom},
		{"chatter", (*bench).chatter},
		{"fibonacci", (*bench).fibonacci},
		{"bugs", (*bench).bugs},
		{"claims", (*bench).claims},
		{"grading", (*bench).grading},
		{"pictures", (*bench).pictures},
		{"aeff", (*bench).aeff},
		{"linearity", (*bench).linearity},
	}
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
	var names []string
	for _, s := range sections() {
		names = append(names, s.name)
	}
	b := &bench{out: out, log: io.Discard, measured: map[string]sample{}}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(log)
	only := flags.String("sections", strings.Join(names, ","), "the sections to run")
	verbose := flags.Bool("v", false, "show each command and its time")
	flags.StringVar(&b.binary, "binary", "", "the rmlcheck to measure (default: build ./cmd/rmlcheck)")
	flags.IntVar(&b.repeats, "repeats", 3, "how often to run each command")
	flags.BoolVar(&b.quick, "quick", false, "run everything once at small sizes, to see that it works")
	if err := flags.Parse(args); err != nil {
		return err
	}
	chosen := append(strings.Split(*only, ","), flags.Args()...)
	for _, name := range chosen {
		if !slices.Contains(names, name) || flags.NArg() > 0 {
			return fmt.Errorf("-sections takes some of %s", strings.Join(names, ","))
		}
	}
	if b.quick || b.repeats < 1 {
		b.repeats = 1
	}
	if *verbose {
		b.log = log
	}

	var err error
	if b.dir, err = os.MkdirTemp("", "rmlcheck-bench"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.dir) }()
	if err := b.prepare(ctx); err != nil {
		return err
	}
	b.printf("%s/%s, %d cores, %s. Runs of each command: %d.\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version(), b.repeats)
	var failures []error
	for _, s := range sections() {
		if slices.Contains(chosen, s.name) && ctx.Err() == nil {
			if err := s.run(b, ctx); err != nil {
				failures = append(failures, fmt.Errorf("%s: %w", s.name, err))
			}
		}
	}
	return errors.Join(failures...)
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
