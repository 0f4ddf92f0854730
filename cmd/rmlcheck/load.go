package main

// Loading a program, with the flags that the languages declare.

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports"
	"rmlcheck/semantics"
)

// addProgramFlags gives a command --root, and a flag for each setting of a language.
func (a *app) addProgramFlags(command *cobra.Command, options *semantics.LoadOptions) {
	flags := command.Flags()
	for _, setting := range a.languages.Settings() {
		help := setting.Help
		if setting.Repeatable {
			help += "; repeatable"
		}
		flag := flags.VarPF(&settingFlag{setting, options}, setting.Name, "", help)
		if setting.Kind == semantics.SwitchSetting {
			flag.NoOptDefVal = "true"
		}
	}
	flags.StringVar(&options.Root, "root", "", "refuse includes and links that lead outside this `folder`")
}

// A settingFlag adds the values of one setting to the options.
type settingFlag struct {
	setting semantics.Setting
	options *semantics.LoadOptions
}

func (f *settingFlag) String() string        { return "" }
func (f *settingFlag) completions() []string { return f.setting.Words }

func (f *settingFlag) Type() string {
	if f.setting.Kind == semantics.SwitchSetting {
		return "bool" // which help leaves out
	}
	return "value"
}

func (f *settingFlag) Set(text string) error {
	value, err := f.setting.Parse(text)
	if err == nil {
		*f.options = f.options.With(f.setting, value)
	}
	return err
}

func (a *app) isProgram(path string) bool { return a.languages.Of(path) != nil }

// load reads and checks a program. That is short, so only a lack of memory stops it.
func (a *app) load(path string, options semantics.LoadOptions) (semantics.System, error) {
	ctx, unguard := explore.GuardMemory(context.Background(), 0)
	defer unguard()
	return a.languages.Load(ctx, path, options)
}

// A program is one that a command works on, and the schedule that it is to follow.
type program struct {
	system semantics.System
	// schedule has no choices, unless it was given.
	schedule semantics.Schedule
	// inputs are the files that were read.
	inputs []string
}

// open loads a program with the settings of the command's --schedule, which is a
// word or @FILE, if that was given. It prints the remarks on how it was read.
func (a *app) open(path string, options semantics.LoadOptions, schedule *string) (p program, err error) {
	if schedule == nil {
		p.system, err = a.load(path, options)
	} else {
		p, err = a.openScheduled(path, options, *schedule)
	}
	if err != nil {
		return p, err
	}
	info := p.system.Info()
	if schedule == nil {
		p.schedule = semantics.Schedule{Digest: info.Digest, Settings: info.Settings}
	}
	p.inputs = append(p.inputs, info.File)
	for _, source := range info.Sources {
		p.inputs = append(p.inputs, source.Name())
	}
	for _, remark := range info.Remarks {
		fmt.Fprintln(a.stderr, parse.Printable(info.File+": note: "+remark))
	}
	return p, nil
}

func (a *app) openScheduled(path string, options semantics.LoadOptions, word string) (p program, err error) {
	if file, ok := strings.CutPrefix(word, "@"); ok && file != "" {
		source, err := parse.Load(file)
		if err != nil {
			return p, err
		}
		word, p.inputs = source.Text(), []string{file}
	}
	// A long word is often copied with the line breaks of a terminal.
	if p.schedule, err = semantics.ParseSchedule(strings.Join(strings.Fields(word), "")); err != nil {
		return p, err
	}
	ctx, unguard := explore.GuardMemory(context.Background(), 0)
	defer unguard()
	p.system, err = a.languages.LoadScheduled(ctx, path, p.schedule, options)
	return p, err
}

// given returns the value of a flag, or nil if it was left out.
func given(command *cobra.Command, name string) *string {
	if flag := command.Flag(name); flag.Changed {
		return new(flag.Value.String())
	}
	return nil
}

// unlessEmpty returns the text, or nil if it is empty.
func unlessEmpty(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

func (a *app) printWarnings(info semantics.Info) {
	_ = reports.Warnings(a.stderr, info.Warnings, a.style(a.stderr)) // there is nowhere left to complain
}
