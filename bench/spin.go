package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// A twin is a model in both languages, at one size, and the settings that suit SPIN there.
type twin struct {
	name string
	n    int
	// The hash table has 2^width slots: between one and four for each state.
	width int
	// depth is a little more than the search reaches.
	depth int
}

func (t twin) String() string { return fmt.Sprintf("`%s` %d", t.name, t.n) }

// arguments are those that make rmlcheck search the same model.
func (t twin) arguments() string {
	text := fmt.Sprintf("%s.rml --set n=%d", t.name, t.n)
	if t.name == "filter" {
		text += " --scheduler preemptive"
	}
	return text
}

// The compiler's flags for the kinds of search.
const (
	reducedSafety = "-DSAFETY -DNOFAIR"
	rawSafety     = "-DSAFETY -DNOFAIR -DNOREDUCE"
	fairLiveness  = "-DNFAIR=4"
)

// verifier returns the commands that generate, compile and run SPIN's verifier.
func (b *bench) verifier(t twin, defines string) (generate, compile, search command) {
	if t.name == "election" && t.n > 20 {
		defines += " -DVECTORSZ=16384"
	}
	pan := filepath.Join(b.dir, fmt.Sprint("pan-", t.name, t.n, strings.ReplaceAll(defines, " ", "")))
	generate.args = []string{"spin", fmt.Sprint("-DN=", t.n), "-a", t.name + ".pml"}
	compile.args = append([]string{"gcc", "-O2", "-w", "-o", pan, "pan.c"}, strings.Fields(defines)...)
	search.args = []string{pan, "-n", fmt.Sprint("-w", t.width), fmt.Sprint("-m", t.depth)}
	if defines == fairLiveness {
		search.args = append(search.args, "-a", "-f")
	}
	search.read = readPan
	return generate, compile, search
}

// pan builds a verifier, untimed, and returns its search.
func (b *bench) pan(ctx context.Context, t twin, defines string) (command, error) {
	generate, compile, search := b.verifier(t, defines)
	if _, err := b.once(ctx, generate); err != nil {
		return search, err
	}
	_, err := b.once(ctx, compile)
	return search, err
}

// beside measures SPIN's search of a twin, and then ours.
func (b *bench) beside(ctx context.Context, t twin, defines string, ours command) (spin, rmlcheck sample, err error) {
	search, err := b.pan(ctx, t, defines)
	if err != nil {
		return spin, rmlcheck, err
	}
	s, err := b.measure(ctx, search, ours)
	if err != nil {
		return spin, rmlcheck, err
	}
	return s[0], s[1], nil
}

// compileTime returns the seconds that SPIN needs to generate and compile a small verifier.
func (b *bench) compileTime(ctx context.Context) (float64, error) {
	generate, compile, _ := b.verifier(classroomTwin(), reducedSafety)
	s, err := b.measure(ctx, generate, compile)
	if err != nil {
		return 0, err
	}
	return s[0].seconds + s[1].seconds, nil
}

// readPan reads a verifier's output, as it exits with 0 even if it fails or gives up.
func readPan(s *sample) error {
	trouble := regexp.MustCompile(`too small|Search not completed|out of memory`)
	counts := regexp.MustCompile(`(?s)errors: 0\n\s*(\S+) states, stored.*?(\S+) transitions \(`).FindStringSubmatch(s.output)
	if counts == nil || trouble.MatchString(s.output) {
		return fmt.Errorf("SPIN did not finish cleanly:\n%s", s.output)
	}
	var errs [2]error
	s.states, errs[0] = strconv.ParseFloat(counts[1], 64)
	s.transitions, errs[1] = strconv.ParseFloat(counts[2], 64)
	return errors.Join(errs[:]...)
}
