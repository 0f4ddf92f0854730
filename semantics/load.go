package semantics

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"rmlcheck/parse"
)

// Languages is a list of languages. Package interp has that of rmlcheck.
type Languages []*Language

// Of returns the language that a path's extension names, or nil.
func (all Languages) Of(path string) *Language {
	for _, language := range all {
		if slices.Contains(language.Extensions, strings.ToLower(filepath.Ext(path))) {
			return language
		}
	}
	return nil
}

// Extensions lists the extensions of all the languages.
func (all Languages) Extensions() (extensions []string) {
	for _, language := range all {
		extensions = append(extensions, language.Extensions...)
	}
	return extensions
}

// Titles names the languages that pass a test, as in "RML or Æff".
func (all Languages) Titles(test func(*Language) bool) string {
	var titles []string
	for _, language := range all {
		if test(language) {
			titles = append(titles, language.Title)
		}
	}
	return parse.OneOf(titles)
}

// Settings lists the settings of all the languages. One that several declare
// comes once, and takes any value that one of them does.
func (all Languages) Settings() (settings []Setting) {
	for _, language := range all {
		for _, s := range language.Settings {
			at := slices.IndexFunc(settings, func(known Setting) bool { return known.Name == s.Name })
			if at < 0 {
				settings = append(settings, s)
				continue
			}
			joined := &settings[at]
			joined.Least, joined.Most = min(joined.Least, s.Least), max(cmp.Or(joined.Most, math.MaxInt32), cmp.Or(s.Most, math.MaxInt32))
			for _, word := range s.Words {
				if !slices.Contains(joined.Words, word) {
					joined.Words = append(slices.Clip(joined.Words), word)
				}
			}
			if !strings.Contains(joined.Help, s.Help) {
				joined.Help += "; " + strings.ReplaceAll(s.Help, "`", "")
			}
		}
	}
	return settings
}

// Setting returns the language's setting of a name.
func (l *Language) Setting(name string) (Setting, bool) {
	if at := slices.IndexFunc(l.Settings, func(s Setting) bool { return s.Name == name }); at >= 0 {
		return l.Settings[at], true
	}
	return Setting{}, false
}

// Load reads, checks and compiles a program, in the language that its extension
// names. [parse.Errors] lists the faults in its text, and a fault in the options
// is a [UsageError]. The context bounds only the loading.
func (all Languages) Load(ctx context.Context, path string, options LoadOptions) (System, error) {
	files := options.Files
	if options.Root != "" && !files.IsFolder(options.Root) {
		return nil, Usagef("--root %s is not a folder", options.Root)
	}
	if err := files.Confine(path, options.Root); err != nil {
		return nil, err
	}
	if !files.Exists(path) {
		// The extension may have been left out, or an editor may have added its own.
		for _, extension := range append(all.Extensions(), ".txt") {
			if files.Exists(path + extension) {
				return nil, fmt.Errorf("%s: no such file, but there is %s", path, path+extension)
			}
		}
	}
	// That a file is missing or a folder matters more than how it is named.
	source, err := files.Load(path)
	language := all.Of(path)
	switch {
	case err != nil:
		return nil, err
	case language == nil && strings.EqualFold(filepath.Ext(path), ".spec"):
		return nil, fmt.Errorf("%s holds claims, not a program: check it with rmlcheck test", path)
	case language == nil:
		return nil, fmt.Errorf("%s: cannot tell the language: the name must end in %s", path, parse.OneOf(all.Extensions()))
	}
	if options, err = all.fit(language, path, options); err != nil {
		return nil, err
	}
	return language.Load(ctx, source, options)
}

// fit checks the settings against a language's. It spells each one way, and
// drops those that a later one overrides, so that schedules carry what counts.
func (all Languages) fit(language *Language, path string, given LoadOptions) (LoadOptions, error) {
	fitted := given.Bare()
	for name, value := range given.All() {
		setting, declared := language.Setting(name)
		if !declared {
			if titles := all.Titles(func(l *Language) bool { _, ok := l.Setting(name); return ok }); titles != "" {
				return fitted, Usagef("--%s is for %s programs, and %s is not one", name, titles, path)
			}
			return fitted, Usagef("no language has a setting %q", name)
		}
		if _, _, ok := parse.CutAssignment(value); name == "set" && !ok {
			return fitted, Usagef("--set needs NAME=VALUE, such as n=3, not %q", value)
		}
		spelt, err := setting.Parse(value)
		if err != nil {
			return fitted, Usagef("%s has no --%s %q: %w", language.Title, name, value, err)
		}
		fitted = fitted.With(setting, spelt)
	}
	return fitted, nil
}

// LoadScheduled is Load with the settings that a schedule carries. It refuses
// options that contradict them, and a program whose code has changed.
func (all Languages) LoadScheduled(ctx context.Context, path string, schedule Schedule, options LoadOptions) (System, error) {
	carried := options.WithSettings(schedule.Settings)
	if language := all.Of(path); language != nil {
		for _, setting := range language.Settings {
			if setting.RunOnly {
				carried = carried.With(setting, setting.Value(options))
			} else if err := agree(setting, options, carried); err != nil {
				return nil, err
			}
		}
		if _, err := all.fit(language, path, options); err != nil {
			return nil, err
		}
	}
	for _, setting := range all.Settings() {
		for _, file := range setting.Values(carried) {
			if setting.Kind == PathSetting && options.Root != "" && !options.Files.Inside(options.Root, file) && !slices.Contains(setting.Values(options), file) {
				return nil, Usagef("the schedule names %s, which is outside --root: to allow that, pass it with --%s", file, setting.Name)
			}
		}
	}
	system, err := all.Load(ctx, path, carried)
	if err != nil {
		// If the program loads without the settings, it is they that do not fit.
		if _, plainErr := all.Load(ctx, path, options.WithSettings(Settings{})); plainErr != nil {
			return nil, plainErr
		}
	}
	if err != nil || system.Info().Digest != schedule.Digest {
		return nil, fmt.Errorf("the schedule is for another program, or %s has changed since: explore it again", path)
	}
	return system, nil
}

// agree refuses a value of a setting that is given, and is not the one carried.
func agree(setting Setting, given, carried LoadOptions) error {
	var last LoadOptions
	for _, value := range setting.Values(given) {
		last = last.With(setting, value)
	}
	values := setting.Values(carried)
	for _, value := range setting.Values(last) {
		switch {
		case slices.Contains(values, value), len(values) == 0 && value == setting.Default:
		case len(values) > 0 && !setting.Repeatable:
			return Usagef("the schedule is for --%s %s: leave the flag out", setting.Name, values[0])
		default:
			return Usagef("the schedule was not found with --%s %q, and carries its own settings: leave the flag out", setting.Name, value)
		}
	}
	return nil
}
