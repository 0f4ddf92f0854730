package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// addCompletions teaches the shell the words that each flag takes, and the
// files that each command does.
func (a *app) addCompletions(root *cobra.Command) {
	var extensions []string
	for _, extension := range a.languages.Extensions() {
		extensions = append(extensions, strings.TrimPrefix(extension, "."))
	}
	for _, command := range append([]*cobra.Command{root}, root.Commands()...) {
		command.Flags().SortFlags = false
		register := func(flag *pflag.Flag) {
			if value, ok := flag.Value.(interface{ completions() []string }); ok && len(value.completions()) > 0 {
				// This fails only for a flag that has its completions already.
				_ = command.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(value.completions(), cobra.ShellCompDirectiveNoFileComp))
			}
		}
		command.Flags().VisitAll(register)
		command.PersistentFlags().VisitAll(register)
		switch {
		case strings.Contains(command.Use, "FILE"):
			command.ValidArgsFunction = cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
		case strings.Contains(command.Use, "REPORT"):
			command.ValidArgsFunction = cobra.FixedCompletions([]string{"json"}, cobra.ShellCompDirectiveFilterFileExt)
		}
	}
}
