package main

import (
	"io"

	"github.com/spf13/cobra"

	"rmlcheck/cmd/rmlcheck/internal/lsp"
)

func (a *app) lspCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "lsp",
		Short: "Show errors and findings in an editor",
		Long: `Lsp speaks the Language Server Protocol on standard input and output. An editor
starts it; see "rmlcheck help editors".`,
		Example: `  rmlcheck lsp`,
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			stream := struct {
				io.ReadCloser
				io.Writer
			}{io.NopCloser(a.stdin), a.stdout}
			if !lsp.Serve(command.Context(), stream, a.languages) {
				return statusFindings // 1, as the protocol asks
			}
			return nil
		},
	}
	command.Flags().Bool("stdio", true, "use standard input and output, as it always does; some editors pass this")
	return command
}
