package specs

// Grading: one row for each student, whatever they have handed in.

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

// The default limits on a student's program count work, so that a grade does not depend on
// the machine's load. Time and memory only stop a program whose every step is huge.
const (
	studentStates = 30_000
	studentFuel   = 2_000_000
	studentTime   = 30 * time.Second
)

// A Submission is what one student has handed in.
type Submission struct {
	Student string
	// Folder is where the files are said to be. Nothing outside it can be included.
	Folder string
	// Read returns the texts by their paths within the Folder, with slashes, and remarks on
	// what was left out or chosen.
	Read func() (texts map[string]string, remarks []string)
}

// A Row is the grade of one student.
type Row struct {
	Student    string
	Score, Max int
	// Remarks say what was found and chosen. If there was nothing to check, so do all the claims.
	Remarks []string
	*Suite
}

// Grade checks each submission against a spec file, and hands the rows to each, in order.
// A row's System lasts until that returns. It fails only for a fault of the spec or of each.
func Grade(ctx context.Context, spec string, class []Submission, options Options, each func(*Row) error) error {
	options.Programs, options.KeepSystems, options.Timeout = nil, true, cmp.Or(options.Timeout, studentTime)
	search := &options.Search
	search.MaxStates, search.Fuel = cmp.Or(search.MaxStates, studentStates), cmp.Or(search.Fuel, studentFuel)
	search.MaxMemory = cmp.Or(search.MaxMemory, min(submissionMemory*3/2, explore.DefaultMemory()))
	t := newTester(ctx, options)
	f, wanted, err := t.gradingSpec(ctx, spec)
	if err != nil {
		return err
	}
	t.grading = true
	for batch := range slices.Chunk(class, 16*runtime.GOMAXPROCS(0)) {
		plan, rows := planner{tester: t, byKey: map[string]*job{}}, make([]*Row, len(batch))
		for i, s := range batch {
			rows[i] = plan.addStudent(f, s, wanted)
		}
		jobs, checks := slices.Clone(plan.jobs), make([][]*check, len(plan.jobs))
		for i, j := range jobs {
			checks[i] = slices.Clone(j.checks)
		}
		if t.runAll(ctx, plan.jobs); ctx.Err() != nil {
			return semantics.CutOf(ctx)
		}
		for i, j := range jobs {
			j.speakToStudent(checks[i])
		}
		for _, row := range rows {
			for _, c := range row.Claims {
				if row.Max += c.Points; c.Status == Pass {
					row.Score += c.Points
				}
			}
			if err := each(row); err != nil {
				return err
			}
			row.System = nil
		}
	}
	return nil
}

// GradingInputs lists the files that Grade reads beside the submissions. It fails as Grade does.
func GradingInputs(ctx context.Context, spec string, options Options) ([]string, error) {
	t := newTester(ctx, options)
	f, _, err := t.gradingSpec(ctx, spec)
	if err != nil {
		return nil, err
	}
	for _, line := range f.settings {
		if line.Setting.Kind == semantics.PathSetting {
			t.record(line.Argument)
		}
	}
	t.record(filepath.Clean(spec))
	return slices.Compact(slices.Sorted(slices.Values(t.inputs))), nil
}

// gradingSpec reads a spec, and finds the faults in it that would cost every student. It
// returns the name of the file that students are to hand in.
func (t *tester) gradingSpec(ctx context.Context, spec string) (f *file, wanted string, err error) {
	source, err := t.Settings.Files.Load(spec)
	if err != nil {
		return nil, "", err
	}
	f = t.readSpec(source)
	if t.resolvePaths(f); len(f.claims) == 0 {
		return nil, "", specError(source.Span(0, 0), "", "there are no claims")
	}
	for _, e := range f.claims {
		switch {
		case e.err != nil:
			err = e.err
		case e.Form == claim.Within || e.Form == claim.Equal:
			var r *reference
			if r, err = t.referenceOf(ctx, e.Line, withLines(t.Settings, f.settings...)); err == nil && r.cut != nil {
				err = specError(e.ArgumentSpan, "raise the limit, or make it smaller with `set`", "the solution cannot be searched in full: %s", r.cut.Message)
			}
		case e.Output != nil && e.Argument != "":
			_, err = t.expectedOutput(e.Line)
		}
		if err != nil {
			return nil, "", err
		}
	}
	wanted = strings.TrimSuffix(filepath.Base(spec), filepath.Ext(spec))
	if line := f.setting(claim.Program, ""); line != nil {
		wanted = strings.TrimSuffix(filepath.Base(line.Argument), filepath.Ext(line.Argument))
	}
	// If the spec's own program is at hand, it shows the faults of the driver and of the claims.
	if program, err := t.programOf(f); err == nil {
		plan := planner{tester: t, byKey: map[string]*job{}}
		suite, j := plan.add(f, program, nil), plan.jobs[0]
		for i := 0; i < len(j.checks) && (i > 0 || j.loadProgram()); i++ {
			if err := j.prepare(ctx, j.checks[i]); err != nil {
				return nil, "", err
			}
		}
		if err := suite.Claims[0].Err; err != nil {
			return nil, "", err
		}
	}
	return f, wanted, nil
}

func (p *planner) addStudent(f *file, s Submission, wanted string) *Row {
	texts, remarks := s.Read()
	located := map[string]string{}
	var names []string
	for name, text := range texts {
		located[filepath.Join(s.Folder, filepath.FromSlash(name))], names = text, append(names, name)
	}
	slices.Sort(names)
	program, err := p.chooseProgram(names, wanted)
	if err == nil {
		program = filepath.Join(s.Folder, filepath.FromSlash(program))
	}
	p.own = &Settings{Root: s.Folder, Files: parse.Overlay(located)}
	return &Row{Student: s.Student, Remarks: remarks, Suite: p.add(f, program, err)}
}

// chooseProgram picks the file with the wanted name, or else the only program.
func (t *tester) chooseProgram(names []string, wanted string) (string, error) {
	programs := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !hasExtension(name, t.Extensions...) })
	named := slices.DeleteFunc(slices.Clone(programs), func(name string) bool {
		return !strings.EqualFold(strings.TrimSuffix(path.Base(name), path.Ext(name)), wanted)
	})
	switch {
	case len(named) == 1:
		return named[0], nil
	case len(named) > 1:
		return "", fmt.Errorf("it is not clear which file to check: found %s", listed(named))
	case len(programs) == 1:
		return programs[0], nil
	case len(programs) > 1:
		return "", fmt.Errorf("no file is named %s%s, and it is not clear which to check: found %s", wanted, path.Ext(programs[0]), listed(programs))
	case len(names) > 0:
		return "", fmt.Errorf("no program was handed in: found only %s", listed(names))
	}
	return "", fmt.Errorf("no program named %s was handed in", wanted)
}

// loadWithoutMissingIdle loads a student's program without the idle functions that it lacks.
func (j *job) loadWithoutMissingIdle() (semantics.System, error) {
	idle := j.settings.Idle
	j.settings.Idle = nil
	if _, err := j.Load(j.loading, j.program, j.settings); err != nil {
		return nil, err
	}
	for _, name := range idle {
		trial := j.settings
		trial.Idle = append(slices.Clip(trial.Idle), name)
		if _, err := j.Load(j.loading, j.program, trial); err == nil {
			j.settings = trial
		} else {
			j.missingIdle = append(j.missingIdle, name)
		}
	}
	return j.load(j.program, j.settings)
}

// speakToStudent rewords what was meant for the author of the spec.
func (j *job) speakToStudent(checks []*check) {
	for _, c := range checks {
		switch located := parse.Errors(c.Err); {
		case len(located) > 0 && located[0].Kind == parse.SpecError:
			c.refuse(fmt.Errorf("your program lacks something that this claim needs: %s", located[0].Message))
		case len(located) > 0 && !j.settings.Files.Inside(j.settings.Root, located[0].Span.File()):
			c.refuse(fmt.Errorf("your definitions do not fit the tests of the course: %s", located[0].Message))
		case c.Status == Fail && len(j.missingIdle) > 0 && len(c.Findings) > 0:
			c.Message += fmt.Sprintf("; only a function named %s may wait forever, and your program has none", listed(j.missingIdle))
		case c.Status == Incomplete && len(c.Cut.Notes) > 0:
			c.Message += fmt.Sprintf("; at %s, %s", c.Cut.Notes[0].Span, c.Cut.Notes[0].Text)
		}
	}
}
