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

// The compiler's flags for the kinds of search.
const (
	reducedSafety = "-DSAFETY -DNOFAIR"
	rawSafety     = "-DSAFETY -DNOFAIR -DNOREDUCE"
	fairLiveness  = "-DNFAIR=4"
)

// pan generates and compiles SPIN's verifier, untimed, and returns its search.
func (b *bench) pan(ctx context.Context, t twin, defines string) (command, error) {
	pan := filepath.Join(b.dir, fmt.Sprint("pan-", t.name, t.n, strings.ReplaceAll(t.set+defines, " ", "")))
	search := command{args: []string{pan, "-n", fmt.Sprint("-w", t.width), fmt.Sprint("-m", t.depth)}, read: readPan}
	if defines == fairLiveness {
		search.args = append(search.args, "-a", "-f")
	}
	if t.name == "election" && t.n > 20 {
		defines += " -DVECTORSZ=16384"
	}
	generate := []string{"spin"}
	for _, constant := range t.constants() {
		generate = append(generate, "-D"+strings.ToUpper(constant))
	}
	if _, err := b.once(ctx, command{args: append(generate, "-a", t.name+".pml")}); err != nil {
		return search, err
	}
	_, err := b.once(ctx, command{args: append([]string{"gcc", size(b, "-O2", "-O0"), "-w", "-o", pan, "pan.c"}, strings.Fields(defines)...)})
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
