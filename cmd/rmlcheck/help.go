package main

import (
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"rmlcheck/docs"
	"rmlcheck/parse"
	"rmlcheck/reports"
	"rmlcheck/semantics"
)

// helpCommand explains a command, a kind of finding, or a page of the manual.
func (a *app) helpCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "help [COMMAND | TOPIC]",
		Short: "Explain a command, a finding, or a page of the manual",
		Long: "Help explains a command, or one of these topics.\n\n" +
			wrapped("Findings: "+strings.Join(findingTopics(), ", ")) + "\n" + wrapped("Manual: "+strings.Join(manualPages(), ", ")),
		Example: `  rmlcheck help language
  rmlcheck help deadlock`,
		ValidArgsFunction: func(command *cobra.Command, _ []string, _ string) ([]string, cobra.ShellCompDirective) {
			return helpNames(command.Root()), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(command *cobra.Command, args []string) error {
			if target, rest, err := command.Root().Find(args); err == nil && len(rest) == 0 {
				target.InitDefaultHelpFlag()
				target.InitDefaultVersionFlag()
				return target.Help()
			}
			name := strings.Join(args, "-")
			if text := helpTopic(name); text != "" {
				return a.standardOutput().write(func(w io.Writer) error { _, err := io.WriteString(w, text); return err })
			}
			if near := parse.Nearest(name, helpNames(command.Root())); near != "" {
				return semantics.Usagef("there is no help on %q; did you mean %s?", name, near)
			}
			return semantics.Usagef("there is no help on %q", name)
		},
	}
}

func findingTopics() (names []string) {
	for _, topic := range reports.Topics() {
		names = append(names, topic.Name)
	}
	return names
}

func manualPages() []string {
	names, _ := fs.Glob(docs.Pages(), "*.md") // the pattern is well-formed
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".md")
	}
	return names
}

func helpNames(root *cobra.Command) []string {
	names := append(findingTopics(), manualPages()...)
	for _, command := range root.Commands() {
		names = append(names, command.Name())
	}
	return names
}

// helpTopic returns the text on a finding or of a page, or nothing.
func helpTopic(name string) string {
	for _, topic := range reports.Topics() {
		if topic.Name == name {
			return fmt.Sprintf("%s: %s\n\n%s\n%s", name, topic.Summary, wrapped(topic.Meaning), wrapped("What to do: "+topic.Advice))
		}
	}
	page, _ := fs.ReadFile(docs.Pages(), name+".md") // nothing, if there is none
	text := regexp.MustCompile(`\[([^]]+)\]\((\w+)\.md[^)]*\)`).ReplaceAllString(string(page), "$1 (rmlcheck help $2)")
	return strings.ReplaceAll(regexp.MustCompile(`\w+\.md \((rmlcheck help \w+)\)`).ReplaceAllString(text, "`$1`"), `\|`, "|")
}

// wrapped breaks a paragraph into lines that fit any terminal.
func wrapped(text string) string {
	const width = 79
	var lines strings.Builder
	column := 0
	for word := range strings.FieldsSeq(text) {
		if column > 0 && column+1+len(word) > width {
			lines.WriteByte('\n')
			column = 0
		} else if column > 0 {
			word = " " + word
		}
		lines.WriteString(word)
		column += len(word)
	}
	return lines.String() + "\n"
}
