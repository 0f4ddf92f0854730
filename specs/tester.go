package specs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

// A tester is one call of Test or Check.
type tester struct {
	Options
	// loading never ends, so that an interrupt does not make a program ill-formed.
	loading context.Context
	// declared are the settings that a line can give.
	declared []semantics.Setting
	// grading is set if the programs are students'.
	grading bool

	lock       sync.Mutex
	references map[string]*reference
	inputs     []string
}

func newTester(ctx context.Context, options Options) *tester {
	search := options.Search
	options.Search = explore.Options{
		NoReduce: search.NoReduce, Workers: search.Workers, Skip: search.Skip,
		MaxStates: search.MaxStates, MaxMemory: search.MaxMemory, Fuel: search.Fuel,
	}
	if samples(search) {
		own := &options.Search
		own.Strategy, own.Preemptions, own.Runs, own.Seed = search.Strategy, search.Preemptions, search.Runs, search.Seed
		own.Shard, options.Shard = options.Shard, explore.Shard{}
	}
	if len(options.Programs) > 1 {
		options.Search.MaxStates = cmp.Or(search.MaxStates, submissionStates)
		options.Search.MaxMemory = cmp.Or(search.MaxMemory, min(submissionMemory, explore.DefaultMemory()))
		options.Timeout = cmp.Or(options.Timeout, submissionTime)
	}
	options.Search.MaxMemory = cmp.Or(options.Search.MaxMemory, explore.DefaultMemory())
	if options.Load == nil && len(options.Languages) > 0 {
		options.Load = options.Languages.Load
	}
	if options.Extensions == nil {
		options.Extensions = options.Languages.Extensions()
	}
	return &tester{Options: options, loading: context.WithoutCancel(ctx), declared: options.Languages.Settings(), references: map[string]*reference{}}
}

func (t *tester) test(ctx context.Context, files []*file) (*Report, error) {
	for _, f := range files {
		t.inputs = append(t.inputs, f.path)
		t.resolvePaths(f)
	}
	if files = t.pick(files); len(files) == 0 {
		return nil, specError(parse.Span{}, "a claim with no name is named by its text", "no claim has a name that matches `%s`", t.Run)
	}
	report := &Report{Graded: len(t.Programs) > 1}
	programs := t.Programs
	if report.Graded {
		programs = part(programs, t.Shard)
	} else {
		files = part(files, t.Shard)
	}
	plan := planner{tester: t, byKey: map[string]*job{}}
	for _, f := range files {
		for _, program := range programs {
			report.Suites = append(report.Suites, plan.add(f, program, nil))
		}
		if len(t.Programs) == 0 {
			program, err := t.programOf(f)
			report.Suites = append(report.Suites, plan.add(f, program, err))
		}
	}
	t.runAll(ctx, plan.jobs)
	slices.Sort(t.inputs)
	report.Inputs = slices.Compact(t.inputs)
	return report, nil
}

// pick drops the claims that Run does not match, and the files left with none.
// A line that is not understood stays, as it may be one that was asked for.
func (t *tester) pick(files []*file) []*file {
	if t.Run == nil {
		return files
	}
	return slices.DeleteFunc(files, func(f *file) bool {
		f.claims = slices.DeleteFunc(f.claims, func(e entry) bool { return e.err == nil && !t.Run.MatchString(e.Name) })
		return len(f.claims) == 0
	})
}

// part deals the items out in turn, and returns the shard's.
func part[T any](items []T, shard explore.Shard) (mine []T) {
	for i, item := range items {
		if shard.Count == 0 || i%shard.Count == shard.Index-1 {
			mine = append(mine, item)
		}
	}
	return mine
}

// A planner puts the suites of one program and the same settings into one job.
type planner struct {
	*tester
	// own, if set, has the Root and the Files of one student.
	own   *Settings
	jobs  []*job
	byKey map[string]*job
}

// add returns the suite of a file and a program, or of the error in finding that.
func (p *planner) add(f *file, program string, err error) *Suite {
	suite := &Suite{File: f.path, Program: program}
	var checks []*check
	for _, e := range f.claims {
		c := &Claim{Span: e.Span, Name: e.Name, Points: e.Points}
		suite.Claims = append(suite.Claims, c)
		if fault := cmp.Or(e.err, f.broken, err); fault != nil {
			c.refuse(fault)
		} else {
			checks = append(checks, &check{Claim: c, line: e.Line, file: f})
		}
	}
	if len(checks) == 0 {
		return suite
	}
	settings := withLines(p.Settings, f.settings...)
	if p.own != nil {
		settings.Root, settings.Files = p.own.Root, p.own.Files
	}
	fairTasks := f.setting(claim.FairTasks, "") != nil
	key := fmt.Sprint(keyOf(program, settings), fairTasks)
	j := p.byKey[key]
	if j == nil {
		j = &job{tester: p.tester, program: program, settings: settings, fairTasks: fairTasks, system: f.system}
		p.jobs, p.byKey[key] = append(p.jobs, j), j
	}
	j.suites, j.checks = append(j.suites, suite), append(j.checks, checks...)
	return suite
}

func keyOf(program string, settings Settings) string {
	return fmt.Sprintf("%q %q %q %q", program, settings.Settings(), settings.Idle, settings.Root)
}

// runAll runs the jobs side by side. The memory limit is on the whole process,
// so a job that met it may have met another's use, and gets a second try alone.
func (t *tester) runAll(ctx context.Context, jobs []*job) {
	workers := min(cmp.Or(t.Search.Workers, runtime.GOMAXPROCS(0)), len(jobs))
	var next atomic.Int64
	var group sync.WaitGroup
	for range workers {
		group.Go(func() {
			for i := next.Add(1); i <= int64(len(jobs)); i = next.Add(1) {
				jobs[i-1].run(ctx)
			}
		})
	}
	group.Wait()
	if workers < 2 {
		return
	}
	for key, r := range t.references {
		if outOfMemory(r.cut) || starved(r.err) {
			delete(t.references, key)
		}
	}
	for _, j := range jobs {
		j.checks = slices.DeleteFunc(j.checks, func(c *check) bool { return !outOfMemory(c.Cut) && !starved(c.Err) })
		if len(j.checks) > 0 && ctx.Err() == nil {
			for _, c := range j.checks {
				*c = check{Claim: c.Claim, line: c.line, file: c.file}
				*c.Claim = Claim{Span: c.Span, Name: c.Name, Points: c.Points}
			}
			debug.FreeOSMemory()
			j.run(ctx)
		}
	}
}

func outOfMemory(cut *semantics.Cut) bool { return cut != nil && cut.Limit == semantics.LimitMemory }

// starved reports whether a program failed to load for lack of memory.
func starved(err error) bool {
	cut, _ := errors.AsType[*semantics.Cut](err)
	return outOfMemory(cut)
}

// limited returns a context that ends when one program's time is up.
func (t *tester) limited(ctx context.Context) (context.Context, context.CancelFunc) {
	if t.Timeout == 0 {
		return ctx, func() {}
	}
	cut := &semantics.Cut{Limit: semantics.LimitTime, Message: fmt.Sprintf("the time limit of %v was reached", t.Timeout)}
	return context.WithTimeoutCause(ctx, t.Timeout, cut)
}

// load loads a program and records its files as inputs.
func (t *tester) load(path string, settings Settings) (semantics.System, error) {
	t.record(path)
	system, err := t.Load(t.loading, path, settings)
	if err == nil {
		for _, source := range system.Info().Sources {
			t.record(source.Name())
		}
	}
	return system, err
}

func (t *tester) record(input string) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.inputs = append(t.inputs, input)
}
