package main

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"rmlcheck/reports"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func (a *app) manCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "man",
		Short:   "Print the manual page, as roff",
		Example: "  rmlcheck man > rmlcheck.1 && man ./rmlcheck.1",
		Hidden:  true,
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return a.standardOutput().write(func(w io.Writer) error { return writeManPage(w, command.Root()) })
		},
	}
}

// writeManPage writes one page for all commands, from their help.
func writeManPage(w io.Writer, root *cobra.Command) error {
	page := bufio.NewWriter(w)
	fmt.Fprintf(page, ".TH RMLCHECK 1 \"\" \"rmlcheck %s\" \"User Commands\"\n.nh\n.ad l\n", reports.Version())
	fmt.Fprintf(page, ".SH NAME\nrmlcheck \\- %s\n", roff(root.Short))
	fmt.Fprint(page, ".SH SYNOPSIS\n.B rmlcheck\n.I COMMAND\n[flags]\n.SH DESCRIPTION\n")
	writeManSection(page, root)
	fmt.Fprint(page, ".SH COMMANDS\n")
	for _, command := range root.Commands() {
		if command.IsAvailableCommand() {
			fmt.Fprintf(page, ".SS rmlcheck %s\n", roff(command.Use))
			writeManSection(page, command)
		}
	}
	fmt.Fprint(page, ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nIf set and not empty, turns colour off.\n")
	return page.Flush()
}

func writeManSection(page io.Writer, command *cobra.Command) {
	for paragraph := range strings.SplitSeq(strings.TrimSpace(command.Long), "\n\n") {
		if strings.Contains(paragraph, "\n ") {
			fmt.Fprintf(page, ".nf\n%s\n.fi\n.sp\n", roff(paragraph))
		} else {
			fmt.Fprintf(page, "%s\n.sp\n", roff(paragraph))
		}
	}
	if command.Example != "" {
		fmt.Fprintf(page, ".nf\n%s\n.fi\n", roff(command.Example))
	}
	command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		value, usage := pflag.UnquoteUsage(flag)
		name := "--" + flag.Name
		if flag.Shorthand != "" {
			name = "-" + flag.Shorthand + ", " + name
		}
		switch flag.DefValue {
		case "", "0", "false", "[]":
		default:
			usage += " (default " + flag.DefValue + ")"
		}
		fmt.Fprintf(page, ".TP\n\\fB%s\\fR \\fI%s\\fR\n%s\n", roff(name), roff(value), roff(usage))
	})
}

// roff escapes text, so that no line of it reads as a request.
func roff(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '\\':
			out.WriteString(`\e`)
		case r == '-':
			out.WriteString(`\-`)
		case r == '\'':
			out.WriteString(`\(aq`)
		case r == '.' && (out.Len() == 0 || strings.HasSuffix(out.String(), "\n")):
			out.WriteString(`\&.`)
		case r > '~':
			fmt.Fprintf(&out, `\[u%04X]`, r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
