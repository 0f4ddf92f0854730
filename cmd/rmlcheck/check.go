package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

func (a *app) checkCommand() *cobra.Command {
	options := semantics.LoadOptions{CheckOnly: true}
	command := &cobra.Command{
		Use:   "check FILE...",
		Short: "Parse and type-check programs",
		Long: `Check parses and type-checks each program, and runs none. It prints nothing for a
program that is well-formed, and goes on to the next after one that is not.`,
		Example: `  rmlcheck check ping.rml
  rmlcheck check --root submissions submissions/*.rml
  rmlcheck check --effects request-response.aeff`,
		Args: someFiles,
		RunE: func(command *cobra.Command, paths []string) error {
			result := statusOK
			for _, path := range expandWildcards(paths) {
				if err := a.check(command, path, options, len(paths) > 1); err != nil {
					a.printError(err)
					result = statusBadInput
				}
			}
			return result
		},
	}
	a.addProgramFlags(command, &options)
	for _, language := range a.languages {
		for _, query := range language.Queries {
			if command.Flags().Lookup(query.Name) == nil {
				command.Flags().Bool(query.Name, false, query.Help)
			}
		}
	}
	return command
}

// check loads one program and answers the queries that flags ask. With several
// files, it names the file before an answer.
func (a *app) check(command *cobra.Command, path string, options semantics.LoadOptions, titled bool) error {
	p, err := a.open(path, options, nil)
	if err != nil {
		return err
	}
	for _, name := range a.queriesAsked(command) {
		named := func(q semantics.Query) bool { return q.Name == name }
		queries := a.languages.Of(path).Queries
		at := slices.IndexFunc(queries, named)
		if at < 0 {
			titles := a.languages.Titles(func(l *semantics.Language) bool { return slices.ContainsFunc(l.Queries, named) })
			return semantics.Usagef("--%s is for %s programs, and %s is not one", name, titles, path)
		}
		answer, err := queries[at].Answer(command.Context(), p.system)
		if err != nil {
			return err
		}
		if titled {
			answer = parse.Printable(path) + ":\n" + answer
		}
		if _, err := fmt.Fprint(a.stdout, answer); err != nil {
			return err
		}
	}
	a.printWarnings(p.system.Info())
	return nil
}

func (a *app) queriesAsked(command *cobra.Command) (names []string) {
	for _, language := range a.languages {
		for _, query := range language.Queries {
			if asked, _ := command.Flags().GetBool(query.Name); asked && !slices.Contains(names, query.Name) {
				names = append(names, query.Name)
			}
		}
	}
	return names
}
