//go:build js && wasm

// Command playground is rmlcheck as WebAssembly, for the worker of the page in web.
// It defines rmlcheck(request, reply), which takes and gives JSON: see web/messages.ts.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"syscall/js"
	"unicode/utf16"

	"rmlcheck/examples"
	"rmlcheck/explore"
	"rmlcheck/interp"
	"rmlcheck/parse"
	"rmlcheck/reports"
	"rmlcheck/reports/formats"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

const (
	maxMemory = 1 << 30
	maxOutput = 1 << 20
)

type request struct {
	Action, Name, Text string
	// Settings are pairs of a name and a value.
	Settings [][2]string
}

type mark struct {
	From     int    `json:"from"`
	To       int    `json:"to"`
	Severity string `json:"severity"`
	Message  string `json:"message"`
}

type reply struct {
	Progress string              `json:"progress,omitempty"`
	Text     string              `json:"text"`
	Page     string              `json:"page,omitempty"`
	Graph    string              `json:"graph,omitempty"`
	Marks    []mark              `json:"marks,omitempty"`
	Examples map[string]string   `json:"examples,omitempty"`
	Settings map[string][]option `json:"settings,omitempty"`
}

type option struct {
	Name       string   `json:"name"`
	Help       string   `json:"help"`
	Words      []string `json:"words,omitempty"`
	Repeatable bool     `json:"repeatable"`
}

func main() {
	js.Global().Set("rmlcheck", js.FuncOf(func(_ js.Value, args []js.Value) any {
		send := func(r reply) {
			text, _ := json.Marshal(r) // it holds only strings and numbers
			args[1].Invoke(string(text))
		}
		go func(text string) {
			var asked request
			var r reply
			err := json.Unmarshal([]byte(text), &asked)
			if err == nil {
				err = r.answer(asked, func(progress string) { send(reply{Progress: progress, Text: r.Text}) })
			}
			r.fail(err)
			send(r)
		}(args[0].String())
		return nil
	}))
	select {}
}

func (r *reply) answer(asked request, progress func(string)) error {
	if asked.Action == "list" {
		return r.list()
	}
	ctx, stop := explore.GuardMemory(context.Background(), maxMemory)
	defer stop()
	options := interp.Options{Files: parse.InMemory(map[string]string{asked.Name: asked.Text})}
	for _, pair := range asked.Settings {
		for _, setting := range interp.Languages().Settings() {
			if setting.Name == pair[0] {
				options = options.With(setting, pair[1])
			}
		}
	}
	system, err := interp.Load(ctx, asked.Name, options)
	if err != nil {
		return err
	}
	for _, warning := range system.Info().Warnings {
		r.mark(warning.Span, "warning", warning.Text)
	}
	switch asked.Action {
	case "run":
		return r.run(ctx, system)
	case "explore":
		return r.explore(ctx, system, options, progress)
	}
	return nil
}

func (r *reply) list() error {
	r.Examples, r.Settings = map[string]string{}, map[string][]option{}
	for _, language := range interp.Languages() {
		for _, s := range language.Settings {
			if s.Kind != semantics.PathSetting {
				r.Settings[language.Extensions[0]] = append(r.Settings[language.Extensions[0]], option{s.Name, strings.ReplaceAll(s.Help, "`", ""), s.Words, s.Repeatable})
			}
		}
	}
	return fs.WalkDir(examples.Files(), ".", func(name string, _ fs.DirEntry, err error) error {
		if err == nil && interp.Languages().Of(name) != nil {
			var text []byte
			text, err = fs.ReadFile(examples.Files(), name)
			r.Examples[path.Base(name)] = string(text)
		}
		return err
	})
}

func (r *reply) run(ctx context.Context, system semantics.System) error {
	var text strings.Builder
	var end reports.RunEnd
	run := system.Start(ctx, semantics.RunOptions{Output: &text, Quiet: true})
	err := semantics.Schedule{}.Follow(run, func(choice int) bool {
		step := run.Take(choice)
		if end.Failure, end.Cut = step.Failure, step.Cut; text.Len() > maxOutput {
			end.Cut = &semantics.Cut{Limit: semantics.LimitSize, Message: "it has printed more than 1 MiB"}
		}
		return end.Cut == nil
	})
	if err != nil {
		return err
	}
	if end.Failure == nil && end.Cut == nil {
		end.Final, end.Results = run.View(), system.Info().Results != semantics.ResultsInOutput
	}
	err = reports.RunText(&text, end, reports.Style{})
	r.Text = text.String()
	return err
}

func (r *reply) explore(ctx context.Context, system semantics.System, options interp.Options, progress func(string)) error {
	limits := explore.Options{Workers: 1, MaxMemory: maxMemory}
	search := limits
	search.Progress = func(p explore.Progress) {
		progress(fmt.Sprintf("%d states, %d findings so far", p.States, p.Findings))
	}
	result, err := explore.Explore(context.WithoutCancel(ctx), system, search)
	if err != nil {
		return err
	}
	for _, f := range result.Findings {
		r.mark(f.Span, map[bool]string{true: "warning", false: "error"}[f.Kind.IsWarning()], string(f.Kind)+": "+f.Message)
	}
	for i, into := range []*string{&r.Text, &r.Page, &r.Graph} {
		var text strings.Builder
		if err := formats.WriteSearch(context.WithoutCancel(ctx), &text, []string{"text", "html", "svg"}[i], system, result, formats.Options{}); err != nil {
			return err
		}
		*into = text.String()
		progress("drawing the pictures") // which can take longer than the search, so the text goes ahead
	}
	if !result.Complete() || len(specs.Claims(system.Info(), interp.Languages())) == 0 {
		return nil
	}
	progress("checking claims")
	report, err := specs.Test(ctx, []string{system.Info().File}, specs.Options{Languages: interp.Languages(), Settings: options, Search: limits})
	if err != nil {
		return err
	}
	var text strings.Builder
	err = formats.WriteClaims(ctx, &text, "text", report, formats.Options{})
	r.Text += "\nIts claims:\n" + text.String()
	return err
}

func (r *reply) fail(err error) {
	faults := parse.Errors(err)
	if err != nil && len(faults) == 0 {
		r.Text += err.Error() + "\n"
	}
	for _, e := range faults {
		r.Text += strings.TrimSpace(e.Error()+"\n"+e.Hint) + "\n"
		r.mark(e.Span, "error", strings.TrimSpace(e.Message+"\n"+e.Hint))
	}
}

func (r *reply) mark(span parse.Span, severity, message string) {
	if !span.IsZero() {
		units := func(offset int) int { return len(utf16.Encode([]rune(span.Source.Text()[:offset]))) }
		r.Marks = append(r.Marks, mark{units(span.Start), units(span.End), severity, message})
	}
}
