package main

import (
	"archive/zip"
	"context"
	"debug/elf"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"rmlcheck/parse"
	"rmlcheck/reports"
	"rmlcheck/reports/formats"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

type gradeFlags struct {
	search                       searchFlags
	output                       outputFlags
	one                          bool
	feedback, autograder, binary string
}

func (a *app) gradeCommand() *cobra.Command {
	var f gradeFlags
	command := &cobra.Command{
		Use:   "grade SPEC SUBMISSIONS",
		Short: "Give each student of a class a score",
		Long: `Grade checks each student's work against the claims of a spec file, and gives one
row for each student. SUBMISSIONS is a folder or a zip archive, as Canvas,
Gradescope or GitHub Classroom exports it. See "rmlcheck help grading".`,
		Example: `  rmlcheck grade relay.spec submissions.zip -o grades.csv --feedback pages
  rmlcheck grade relay.spec submission --one --format gradescope
  rmlcheck grade relay.spec --autograder autograder.zip`,
		RunE: func(command *cobra.Command, args []string) error {
			ctx, stop := interruptible(command.Context())
			defer stop()
			switch {
			case f.autograder != "" && len(args) == 1:
				return a.writeAutograder(ctx, args[0], &f)
			case f.autograder != "" || len(args) != 2:
				return semantics.Usagef("grade takes a spec file, and then the submissions or --autograder")
			}
			return a.grade(ctx, args[0], args[1], &f)
		},
	}
	flags := command.Flags()
	flags.BoolVar(&f.one, "one", false, "take the whole folder for one student's work")
	flags.StringVar(&f.feedback, "feedback", "", "write a page for each student into this `folder`")
	flags.StringVar(&f.autograder, "autograder", "", "write the archive that Gradescope takes to this `file`")
	flags.StringVar(&f.binary, "binary", "", "put this `file`, a static Linux build of rmlcheck, in the archive (default: the running one)")
	f.output.register(command, "text", "csv", "json", "gradescope")
	f.search.register(command)
	return command
}

func (f *gradeFlags) options(languages semantics.Languages) specs.Options {
	return specs.Options{Languages: languages, Search: f.search.options(), Timeout: time.Duration(f.search.timeout)}
}

func (a *app) grade(ctx context.Context, spec, submissions string, f *gradeFlags) error {
	format, err := f.output.chosen()
	if err != nil {
		return err
	}
	if format == "gradescope" && !f.one {
		return semantics.Usagef("--format gradescope is for one student: add --one")
	}
	class, closeClass, err := readClass(submissions, f.one)
	if err != nil {
		return err
	}
	defer closeClass()
	out, err := a.openOutput(f.output.path, []string{spec, submissions})
	if err != nil {
		return err
	}
	var sheet reports.Sheet
	pages, done, shown := map[string]bool{}, 0, time.Now()
	options := f.options(a.languages)
	options.Load = func(_ context.Context, path string, s specs.Settings) (semantics.System, error) {
		return a.load(path, s)
	}
	err = specs.Grade(ctx, spec, class, options, func(row *specs.Row) error {
		sheet.Add(row)
		if done++; time.Since(shown) > time.Second {
			shown = time.Now()
			fmt.Fprintf(a.stderr, "graded %d of %d\n", done, len(class))
		}
		if f.feedback == "" {
			return nil
		}
		return a.writeFeedback(ctx, f.feedback, row, pages)
	})
	if err != nil {
		return err
	}
	return out.write(func(w io.Writer) error { return sheet.Write(w, format, a.style(w)) })
}

// writeFeedback names the page after the student, as far as any file system allows.
func (a *app) writeFeedback(ctx context.Context, folder string, row *specs.Row, taken map[string]bool) error {
	stem := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
			return r
		}
		return '_'
	}, fmt.Sprintf("%.60s", row.Student))
	name := stem
	for n := 2; taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprint(stem, "-", n)
	}
	taken[strings.ToLower(name)] = true
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	out, err := a.openOutput(filepath.Join(folder, name+".html"), nil)
	if err != nil {
		return err
	}
	return out.write(func(w io.Writer) error { return formats.WriteFeedback(ctx, w, row) })
}

// runAutograder finds the tree from its own place: Gradescope runs a copy in /autograder.
const runAutograder = `#!/bin/sh
set -e
root=$(cd "$(dirname "$0")" && pwd)
[ -d "$root/source" ] || root=$(dirname "$root")
root=${AUTOGRADER_ROOT:-$root}
mkdir -p "$root/results" "$root/submission"
chmod +x "$root/source/rmlcheck"
cd "$root"
exec source/rmlcheck grade %s submission --one --format gradescope -o results/results.json%s
`

// writeAutograder packs a spec with all the files that grading reads, and with rmlcheck itself.
func (a *app) writeAutograder(ctx context.Context, spec string, f *gradeFlags) error {
	binary, err := linuxBinary(f.binary)
	if err != nil {
		return err
	}
	inputs, err := specs.GradingInputs(ctx, spec, f.options(a.languages))
	if err != nil {
		return err
	}
	out, err := a.openOutput(f.autograder, inputs)
	if err != nil {
		return err
	}
	// The files keep their places below the nearest folder that has them all.
	absolute := func(path string) string { path, _ = filepath.Abs(path); return path }
	top := filepath.Dir(absolute(spec))
	for slices.ContainsFunc(inputs, func(path string) bool {
		return !strings.HasPrefix(absolute(path), strings.TrimSuffix(top, string(filepath.Separator))+string(filepath.Separator))
	}) && top != filepath.Dir(top) {
		top = filepath.Dir(top)
	}
	packed := func(path string) string {
		relative, _ := filepath.Rel(top, absolute(path)) // it is below the top
		return "course/" + filepath.ToSlash(relative)
	}
	limits := ""
	if options := f.search.options(); options.MaxStates+options.Fuel > 0 {
		limits = strings.NewReplacer(" --max-states 0", "", " --fuel 0", "").Replace(fmt.Sprintf(" --max-states %d --fuel %d", options.MaxStates, options.Fuel))
	}
	quoted := "'source/" + strings.ReplaceAll(packed(spec), "'", `'\''`) + "'"
	files := [][2]string{{"setup.sh", "#!/bin/sh\n# The archive holds all that it needs.\n"}, {"run_autograder", fmt.Sprintf(runAutograder, quoted, limits)}, {"rmlcheck", string(binary)}}
	for _, path := range inputs {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		files = append(files, [2]string{packed(path), string(text)})
	}
	return out.write(func(w io.Writer) error { return writeZip(w, files) })
}

func writeZip(w io.Writer, files [][2]string) error {
	archive := zip.NewWriter(w)
	for _, file := range files {
		header := &zip.FileHeader{Name: file[0], Method: zip.Deflate}
		if header.SetMode(0o755); strings.Contains(file[0], "/") {
			header.SetMode(0o644)
		}
		entry, err := archive.CreateHeader(header)
		if err == nil {
			_, err = io.WriteString(entry, file[1])
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

// linuxBinary reads a build of rmlcheck that runs on any x86-64 Linux.
func linuxBinary(path string) ([]byte, error) {
	if path == "" {
		path, _ = os.Executable() // with none, the advice below is right
	}
	program, err := elf.Open(path)
	if err == nil {
		defer program.Close()
	}
	if err != nil || program.Machine != elf.EM_X86_64 || program.Section(".interp") != nil {
		return nil, fmt.Errorf("%s is no static x86-64 Linux program: pass one with --binary, from a release or from CGO_ENABLED=0 GOOS=linux GOARCH=amd64 go build ./cmd/rmlcheck", parse.Printable(path))
	}
	return os.ReadFile(path)
}
