package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/reports"
	"rmlcheck/reports/formats"
	"rmlcheck/semantics"
)

func (a *app) mergeCommand() *cobra.Command {
	var output outputFlags
	var maxMemory size
	command := &cobra.Command{
		Use:   "merge REPORT...",
		Short: "Join the JSON reports of shards",
		Long: `Merge joins the JSON reports that the shards of one search wrote, and exits with
the status of the whole. It refuses reports of different programs or settings,
and a shard that is given twice. It names a missing shard, and then never passes.`,
		Example: `  rmlcheck explore big.rml --strategy random --shard 1/2 -o 1.json
  rmlcheck explore big.rml --strategy random --shard 2/2 -o 2.json
  rmlcheck merge 1.json 2.json`,
		Args: someFiles,
		RunE: func(command *cobra.Command, paths []string) error {
			paths = expandWildcards(paths)
			format, err := output.chosen()
			if err != nil {
				return err
			}
			out, err := a.openOutput(output.path, paths)
			if err != nil {
				return err
			}
			merged, err := mergeFiles(paths, cmp.Or(int64(maxMemory), explore.DefaultMemory()))
			if err != nil {
				return err
			}
			if missing := merged.Missing(); missing != "" {
				fmt.Fprintln(a.stderr, "rmlcheck:", missing)
			}
			err = out.write(func(w io.Writer) error {
				switch format {
				case "text":
					return merged.Text(w, a.style(w))
				case "json":
					return merged.JSON(w)
				}
				return formats.WriteSearch(command.Context(), w, format, nil, merged.Result(), formats.Options{})
			})
			if err != nil {
				return err
			}
			return statusOf(merged.Result().Verdict())
		},
	}
	command.Flags().Var(&maxMemory, "max-memory", "refuse reports that need more than this `size` (default: follows the machine's memory)")
	output.register(command, formats.ForMerged()...)
	return command
}

func mergeFiles(paths []string, maxMemory int64) (*reports.Report, error) {
	ctx, stop := explore.GuardMemory(context.Background(), maxMemory)
	defer stop()
	shards := make([]*reports.Report, len(paths))
	for i, path := range paths {
		var err error
		if shards[i], err = readReport(path, maxMemory); err != nil {
			return nil, err
		}
		if cut := semantics.CutOf(ctx); cut != nil {
			return nil, fmt.Errorf("%s: %w; raise --max-memory", path, cut)
		}
	}
	return reports.Merge(shards...)
}

func readReport(path string, maxMemory int64) (*reports.Report, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, withoutPath(err))
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s: this is a folder, not a report", path)
	}
	return reports.ReadReportWithin(path, file, maxMemory)
}
