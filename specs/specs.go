package specs

import (
	"context"
	"errors"
	"regexp"
	"time"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

// A Loader reads and checks a program. It must be safe for concurrent use.
type Loader func(ctx context.Context, path string, settings Settings) (semantics.System, error)

// Settings say how to load a program. Spec files are read from their Files too.
type Settings = semantics.LoadOptions

// Options adjust a test.
type Options struct {
	// Languages are those of the programs, such as interp.Languages().
	Languages semantics.Languages
	// Load reads programs, and Extensions, such as ".rml", say which files are
	// programs. Both default to those of the Languages.
	Load       Loader
	Extensions []string
	// Settings are added to those of each file, and win where the two differ.
	Settings Settings

	// Programs, if any, are each checked against all the claims, in place of
	// the programs that those name. If there are several, the limits that are
	// not set default to a million states, 1 GiB and ten seconds.
	Programs []string
	// Run, if set, picks claims by name.
	Run *regexp.Regexp
	// Shard picks a part of the files, or of the Programs if there are several; with a
	// strategy that samples, of the schedules.
	Shard explore.Shard

	// Coverage asks for that of each Suite.
	Coverage bool

	// KeepSystems asks for the System of each Suite.
	KeepSystems bool

	// Search gives the strategy, the reduction, the limits, the kinds to skip and the number
	// of workers. Its other fields are ignored.
	Search explore.Options
	// Timeout, if not 0, bounds the time spent on each program.
	Timeout time.Duration

	unreducedStates int64 // lets tests reach the reduced search with small programs
}

// The default limits on each of several submissions.
const (
	submissionStates = 1_000_000
	submissionMemory = 1 << 30
	submissionTime   = 10 * time.Second
)

// Test checks the claims in files, and in all files under folders. It fails,
// before any search, if a path cannot be read or has no claims, or if Run picks
// none. Every other fault is in the Report.
func Test(ctx context.Context, paths []string, options Options) (*Report, error) {
	t := newTester(ctx, options)
	if t.Load == nil {
		return nil, errors.New("specs.Test needs Options.Languages or Options.Load")
	}
	files, err := t.discover(paths)
	if err != nil {
		return nil, err
	}
	return t.test(ctx, files)
}

// Check checks claims, written as in a spec file, on a System. The claims may
// hold no settings, and need Options.Languages only to compare outputs with a program's.
func Check(ctx context.Context, system semantics.System, claims string, options Options) (*Report, error) {
	options.Programs, options.Shard = nil, explore.Shard{}
	t := newTester(ctx, options)
	f := t.readSpec(parse.NewSource("claims", claims))
	f.system = system
	for _, line := range f.settings {
		if line.Form != claim.FairTasks {
			f.refuse(line, specError(line.Span, "", "a System that is already built takes no settings"))
		}
	}
	if len(f.claims) == 0 {
		return nil, specError(parse.Span{}, "", "there are no claims")
	}
	return t.test(ctx, []*file{f})
}
