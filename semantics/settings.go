package semantics

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"rmlcheck/parse"
)

// Settings select one behaviour of a program's code. A schedule carries them.
type Settings struct {
	Scheduler  string   // empty if the language has only one
	Set        []string // NAME=VALUE
	Interrupts []string // interrupts from outside, as "op V"
	Extra      []string // any other [Setting], as NAME=VALUE
}

// All yields the name and the value of each setting.
func (s Settings) All() iter.Seq2[string, string] { return LoadOptions{}.WithSettings(s).All() }

// LoadOptions say how to load a program. The zero value is fine.
type LoadOptions struct {
	// Scheduler is one of the language's, or empty for its default.
	Scheduler string
	// Set holds NAME=VALUE items. Each replaces the literal of a top-level constant.
	Set []string
	// Idle names the top-level functions in which waiting forever is intended.
	Idle []string
	// Root, if set, is a folder that includes and links may not leave. Nor may
	// the paths in the claims of a file that is inside it.
	Root string
	// Interrupts, each written "op V", arrive from outside once, at any moment.
	Interrupts []string
	// Extra holds any other [Setting] of the language, as NAME=VALUE.
	Extra []string
	// Files is where the program and its includes are read.
	Files parse.Files
	// CheckOnly says that the program will not be run, so it may be a mere library.
	CheckOnly bool
}

// Settings returns the part of the options that a schedule carries.
func (o LoadOptions) Settings() Settings {
	return Settings{Scheduler: o.Scheduler, Set: o.Set, Interrupts: o.Interrupts, Extra: o.Extra}
}

// WithSettings returns the options with s in place of their own Settings.
func (o LoadOptions) WithSettings(s Settings) LoadOptions {
	o.Scheduler, o.Set, o.Interrupts, o.Extra = s.Scheduler, s.Set, s.Interrupts, s.Extra
	return o
}

// All yields the name and the value of each setting that is given.
func (o LoadOptions) All() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		if o.Scheduler != "" && !yield("scheduler", o.Scheduler) {
			return
		}
		for _, name := range []string{"set", "idle", "interrupt"} {
			for _, value := range *o.list(name) {
				if !yield(name, value) {
					return
				}
			}
		}
		for _, item := range o.Extra {
			if name, value, _ := strings.Cut(item, "="); !yield(name, value) {
				return
			}
		}
	}
}

// list returns the field that holds the values of a setting, if it has its own.
func (o *LoadOptions) list(name string) *[]string {
	switch name {
	case "set":
		return &o.Set
	case "idle":
		return &o.Idle
	case "interrupt":
		return &o.Interrupts
	}
	return nil
}

// With returns the options with one more value of a setting. It takes the place
// of an earlier one, unless the setting is repeatable; a constant is set once.
func (o LoadOptions) With(setting Setting, value string) LoadOptions {
	named := func(name string) func(string) bool {
		return func(item string) bool { return strings.HasPrefix(item, name+"=") }
	}
	switch list := o.list(setting.Name); {
	case setting.Name == "scheduler":
		o.Scheduler = value
	case setting.Name == "set":
		constant, _, _ := strings.Cut(value, "=")
		o.Set = append(slices.DeleteFunc(slices.Clone(o.Set), named(constant)), value)
	case list != nil:
		*list = append(slices.Clip(*list), value)
	default:
		if o.Extra = slices.Clone(o.Extra); !setting.Repeatable {
			o.Extra = slices.DeleteFunc(o.Extra, named(setting.Name))
		}
		// In order of name, so that the order of flags does not show in a schedule.
		at := slices.IndexFunc(o.Extra, func(item string) bool { return item > setting.Name+"=" && !named(setting.Name)(item) })
		if at < 0 {
			at = len(o.Extra)
		}
		o.Extra = slices.Insert(o.Extra, at, setting.Name+"="+value)
	}
	return o
}

// Bare returns the options with no setting given.
func (o LoadOptions) Bare() LoadOptions {
	o.Idle = nil
	return o.WithSettings(Settings{})
}

// Keep returns the options with only the settings that pass a test.
func (o LoadOptions) Keep(test func(name, value string) bool) LoadOptions {
	kept := o.Bare()
	for name, value := range o.All() {
		if test(name, value) {
			kept = kept.With(Setting{Name: name, Repeatable: true}, value)
		}
	}
	return kept
}

// A SettingKind says which values a Setting takes.
type SettingKind uint8

// The kinds of setting.
const (
	TextSetting   SettingKind = iota // any text
	WordSetting                      // one of its Words
	NumberSetting                    // a whole number from Least to Most
	SwitchSetting                    // "true" or "false"; its name alone means "true"
	PathSetting                      // a file; in a spec line, relative to the spec
)

// A Setting is a choice that a language offers. It becomes the flag --NAME of
// every command that loads a program, and the spec line "NAME VALUE". Languages
// may share a name if they agree on its Kind and on Repeatable.
//
// Four names have a field of their own in [LoadOptions]: "scheduler", "set",
// "idle" and "interrupt".
type Setting struct {
	Name string
	// Help describes the flag. A word in `backquotes` names its value.
	Help        string
	Kind        SettingKind
	Words       []string
	Least, Most int // a Most of 0 means 2³¹-1
	// Default is the Value when none is given.
	Default    string
	Repeatable bool
	// RunOnly says that it only steers the ordinary interpreter, so no schedule carries it.
	RunOnly bool
}

// SetSetting returns the Setting of a language whose constants can be replaced.
func SetSetting() Setting {
	return Setting{Name: "set", Repeatable: true, Help: "replace the literal of a top-level constant, as `NAME=VALUE`"}
}

// IdleSetting returns the Setting of a language in which waiting can be excused.
func IdleSetting() Setting {
	return Setting{Name: "idle", Repeatable: true, Help: "waiting forever in this top-level `function` is intended"}
}

// Values returns the values that the options give the setting: none, if it is
// left to its default.
func (s Setting) Values(options LoadOptions) (values []string) {
	for name, value := range options.All() {
		if name == s.Name {
			values = append(values, value)
		}
	}
	return values
}

// Value returns the last of the Values, or else the Default.
func (s Setting) Value(options LoadOptions) string {
	if values := s.Values(options); len(values) > 0 {
		return values[len(values)-1]
	}
	return s.Default
}

// Number returns the Value of a NumberSetting.
func (s Setting) Number(options LoadOptions) int {
	n, _ := strconv.Atoi(s.Value(options)) // it is checked, or empty for 0
	return n
}

// On reports whether a SwitchSetting is on.
func (s Setting) On(options LoadOptions) bool { return s.Value(options) == "true" }

// Parse returns the one spelling of a value, or an error that says what to write.
func (s Setting) Parse(value string) (string, error) {
	switch s.Kind {
	case WordSetting:
		if !slices.Contains(s.Words, value) {
			return "", errors.New("use " + parse.OneOf(s.Words))
		}
	case SwitchSetting:
		if value != "true" && value != "false" {
			return "", errors.New("use true or false")
		}
	case NumberSetting:
		n, err := parse.Count(value, int64(s.Least), int64(cmp.Or(s.Most, math.MaxInt32)))
		return strconv.FormatInt(n, 10), err
	default:
	}
	return value, nil
}

// A UsageError is a fault in what was asked for, and not in a program.
type UsageError struct{ error }

// Usagef returns a [UsageError] that reads as fmt.Errorf's would.
func Usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }
