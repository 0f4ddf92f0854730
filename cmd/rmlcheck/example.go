package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"rmlcheck/examples"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

func (a *app) exampleCommand() *cobra.Command {
	var target string
	command := &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the examples, or write one out",
		Long: `Example lists the programs that come with rmlcheck. Given a name, it writes that
program to the current folder, with its claims and the files that they need.
It never writes over a file.`,
		Example: `  rmlcheck example
  rmlcheck example ping && rmlcheck explore ping.rml
  rmlcheck example ping -o -`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 1 {
				return semantics.Usagef("example takes one name, not %d", len(args))
			}
			return nil
		},
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return newShelf(examples.Files(), a.languages).names(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			shelf := newShelf(examples.Files(), a.languages)
			if len(args) == 0 {
				return a.standardOutput().write(shelf.list)
			}
			return a.writeExample(shelf, args[0], target)
		},
	}
	command.Flags().StringVarP(&target, "output", "o", "",
		"write into this folder, or the program alone to this `path`; - is standard output")
	return command
}

func (a *app) writeExample(shelf shelf, name, target string) error {
	program, err := shelf.find(name)
	if err != nil {
		return err
	}
	if target == "-" {
		return a.standardOutput().write(func(w io.Writer) error {
			_, err := w.Write(shelf.read(program))
			return err
		})
	}
	files := shelf.bundle(program)
	if info, err := os.Stat(target); target != "" && (err != nil || !info.IsDir()) {
		files = []exampleFile{{target, files[0].text}}
	} else {
		for i := range files {
			files[i].path = filepath.Join(target, files[i].path)
		}
	}
	var fresh []exampleFile
	for i, file := range files {
		if _, err := os.Lstat(file.path); err != nil {
			fresh = append(fresh, file)
		} else if old, _ := os.ReadFile(file.path); i == 0 || !bytes.Equal(old, file.text) { // examples share some files
			return fmt.Errorf("%s exists already, so nothing was written", file.path)
		}
	}
	for _, file := range fresh {
		if err := file.create(); err != nil {
			return fmt.Errorf("cannot write %s: %w", file.path, withoutPath(err))
		}
		fmt.Fprintln(a.stdout, "wrote", parse.Printable(file.path))
	}
	fmt.Fprintln(a.stdout, "next: rmlcheck explore", parse.Printable(files[0].path))
	return nil
}

// An exampleFile is a text, and where it is to go.
type exampleFile struct {
	path string
	text []byte
}

func (f exampleFile) create() error {
	if err := os.MkdirAll(filepath.Dir(f.path), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(f.text)
	if err = errors.Join(err, file.Close()); err != nil {
		os.Remove(f.path)
	}
	return err
}
