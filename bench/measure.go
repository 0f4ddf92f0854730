package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// A command is something to time.
type command struct {
	args []string
	// statuses are the exit statuses that it may have; none means 0.
	statuses []int
	// read, if set, checks the output and fills in the rest of the sample.
	read func(*sample) error
}

// A sample is what a command did.
type sample struct {
	seconds float64
	memory  float64 // peak resident bytes
	status  int
	output  string

	states, transitions float64
	complete            bool
	outputs             string   // their number
	findings            []string // their kinds
}

func (s sample) rate() float64          { return s.transitions / s.seconds }
func (s sample) bytesPerState() float64 { return s.memory / s.states }

func (c command) String() string { return strings.Join(c.args, " ") }

// exiting returns c with other exit statuses allowed.
func (c command) exiting(statuses ...int) command {
	c.statuses = statuses
	return c
}

// rmlcheck returns a command from words that blanks separate.
func (b *bench) rmlcheck(format string, args ...any) command {
	return command{args: append([]string{b.binary}, strings.Fields(fmt.Sprintf(format, args...))...)}
}

// explore returns a search whose report is read. Status 0 says that it was complete.
func (b *bench) explore(format string, args ...any) command {
	c := b.rmlcheck("explore --format json "+format, args...)
	c.read = readReport
	return c
}

// withBaseline returns a command of rmlcheck, and then the same for the baseline, if there is one.
func (b *bench) withBaseline(c command) []command {
	if b.baseline == "" {
		return []command{c}
	}
	other := c
	other.args = append([]string{b.baseline}, c.args[1:]...)
	return []command{c, other}
}

func readReport(s *sample) error {
	var report struct {
		Complete            bool
		States, Transitions float64
		Outputs             struct{ Count string }
		Findings            []struct{ Kind string }
	}
	if err := json.Unmarshal([]byte(s.output), &report); err != nil {
		return err
	}
	s.output, s.states, s.transitions, s.outputs = "", report.States, report.Transitions, report.Outputs.Count
	s.complete = report.Complete
	for _, f := range report.Findings {
		s.findings = append(s.findings, f.Kind)
	}
	return nil
}

func (b *bench) once(ctx context.Context, c command) (sample, error) {
	var stdout, stderr bytes.Buffer
	process := exec.CommandContext(ctx, c.args[0], c.args[1:]...)
	process.Dir, process.Stdout, process.Stderr = b.dir, &stdout, &stderr
	forgetOwnPeak()
	start := time.Now()
	err := process.Run()
	seconds := time.Since(start).Seconds()
	if process.ProcessState == nil {
		return sample{}, err
	}
	s := sample{seconds: seconds, memory: peakMemory(process.ProcessState), status: process.ProcessState.ExitCode(), output: stdout.String()}
	_, _ = fmt.Fprintf(b.log, "%9s %9s  %s\n", duration(s.seconds), megabytes(s.memory), c)
	if !slices.Contains(c.statuses, s.status) && (s.status != 0 || len(c.statuses) > 0) {
		return s, fmt.Errorf("%s: %s\n%.1000s%.1000s", c, process.ProcessState, &stderr, &stdout)
	}
	if c.read != nil {
		if err := c.read(&s); err != nil {
			return s, fmt.Errorf("%s: %w", c, err)
		}
	}
	return s, nil
}

// Unless -repeats is given, a command runs defaultRepeats times, or once if it takes over longSeconds.
const (
	defaultRepeats = 3
	longSeconds    = 2
)

// measure runs the commands in turn, again and again, and returns their medians.
func (b *bench) measure(ctx context.Context, commands ...command) ([]sample, error) {
	runs := make([][]sample, len(commands))
	for range cmp.Or(b.repeats, defaultRepeats) {
		for i, c := range commands {
			long := b.repeats == 0 && len(runs[i]) > 0 && runs[i][0].seconds > longSeconds
			if _, known := b.measured[c.String()]; !known && !long {
				s, err := b.once(ctx, c)
				if err != nil {
					return nil, err
				}
				runs[i] = append(runs[i], s)
			}
		}
	}
	medians := make([]sample, len(commands))
	for i, c := range commands {
		if len(runs[i]) > 0 {
			b.measured[c.String()] = medianSample(runs[i])
		}
		medians[i] = b.measured[c.String()]
	}
	return medians, nil
}

func medianSample(runs []sample) sample {
	median := func(of func(sample) float64) float64 {
		values := make([]float64, len(runs))
		for i, s := range runs {
			values[i] = of(s)
		}
		slices.Sort(values)
		return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
	}
	s := runs[0]
	s.seconds = median(func(s sample) float64 { return s.seconds })
	s.memory = median(func(s sample) float64 { return s.memory })
	return s
}
