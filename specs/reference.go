package specs

import (
	"context"
	"errors"
	"sync"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

// A reference is a program that others' outputs are compared with. It is
// searched once, however many claims and submissions need it.
type reference struct {
	path string

	once    sync.Once
	outputs *explore.Outputs
	cut     *semantics.Cut
	err     error
}

// referenceOf returns the program that a line names, searched under the settings.
func (t *tester) referenceOf(ctx context.Context, line *claim.Line, settings Settings) (*reference, error) {
	if t.Load == nil {
		return nil, specError(line.ArgumentSpan, "", "to read another program, Options.Languages must be set")
	}
	path, err := t.resolve(line)
	if err != nil {
		return nil, err
	}
	if settings.Idle = nil; !t.confined(path) {
		settings.Root = ""
	}
	key := keyOf(path, settings)
	t.lock.Lock()
	r := t.references[key]
	if r == nil {
		r = &reference{path: path}
		t.references[key] = r
	}
	t.lock.Unlock()
	r.once.Do(func() { r.err = t.searchReference(ctx, r, settings) })
	if _, located := errors.AsType[*parse.Error](r.err); r.err != nil && !located {
		return nil, relocate(r.err, line.ArgumentSpan)
	}
	return r, r.err
}

func (t *tester) searchReference(ctx context.Context, r *reference, settings Settings) error {
	system, err := t.load(r.path, settings)
	if err != nil {
		system, err = t.load(r.path, t.accepted(r.path, settings))
	}
	if err != nil {
		return err
	}
	ctx, cancel := t.limited(ctx)
	defer cancel()
	options := t.Search
	options.Skip, options.Strategy, options.Shard = semantics.Kinds(), explore.Exhaustive, explore.Shard{}
	result, err := explore.Explore(ctx, system, options)
	if err != nil {
		return err
	}
	r.outputs = result.Outputs
	if cut := result.Cut; cut != nil {
		r.cut = &semantics.Cut{Limit: cut.Limit, Message: "in " + r.path + ", " + cut.Message, Notes: cut.Notes}
	}
	return nil
}

// accepted returns those of the settings that a program has a use for: it need
// not have the constants, or the language, of the one that it is compared with.
func (t *tester) accepted(path string, settings Settings) Settings {
	return settings.Keep(func(name, value string) bool {
		_, err := t.Load(t.loading, path, settings.Bare().With(semantics.Setting{Name: name}, value))
		return err == nil
	})
}
