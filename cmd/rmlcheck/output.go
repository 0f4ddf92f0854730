package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/term"

	"rmlcheck/reports"
)

// An output is a place for a report: standard output, a device or pipe, or a
// file, which is replaced whole or not at all.
type output struct {
	name   string    // as the user gave it
	stream io.Writer // set for standard output
	path   string    // with links resolved
	old    fs.FileInfo
}

// openOutput checks that path can be written and is none of the inputs. It
// leaves nothing behind, so it can be called before a long search. An empty
// path, or "-", is standard output.
func (a *app) openOutput(path string, inputs []string) (*output, error) {
	if path == "" || path == "-" {
		return a.standardOutput(), nil
	}
	out := &output{name: path, path: path}
	if old, err := os.Stat(path); err == nil {
		for _, input := range inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(old, info) {
				return nil, fmt.Errorf("cannot write %s: it is an input of this command", path)
			}
		}
		if file, ok := a.stdout.(*os.File); ok {
			if info, err := file.Stat(); err == nil && os.SameFile(old, info) {
				return a.standardOutput(), nil
			}
		}
		out.old = old
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, out.describe(err)
	}
	if err := out.probe(); err != nil {
		return nil, out.describe(err)
	}
	return out, nil
}

func (a *app) standardOutput() *output { return &output{name: "standard output", stream: a.stdout} }

func (o *output) isDevice() bool { return o.old != nil && !o.old.Mode().IsRegular() }

// probe resolves the path and tries what write will need to do.
func (o *output) probe() error {
	if o.old != nil && o.old.IsDir() || os.IsPathSeparator(o.path[len(o.path)-1]) {
		return errors.New("it is a folder")
	}
	if o.isDevice() {
		return nil
	}
	if o.old != nil {
		file, err := os.OpenFile(o.path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		file.Close()
		if o.path, err = filepath.EvalSymlinks(o.path); err != nil {
			return err
		}
	}
	file, err := o.createTemporary()
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the folder %s does not exist", filepath.Dir(o.path))
	}
	if err != nil {
		return err
	}
	file.Close()
	return os.Remove(file.Name())
}

// createTemporary differs from os.CreateTemp in leaving the mode to the umask.
func (o *output) createTemporary() (*os.File, error) {
	name := filepath.Join(filepath.Dir(o.path), ".rmlcheck-"+rand.Text()[:12]+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// write calls report with the destination, unbuffered. A reader that has gone
// away, as head does, is no error.
func (o *output) write(report func(io.Writer) error) error {
	var err error
	switch {
	case o.stream != nil:
		err = report(o.stream)
	case o.isDevice():
		err = o.writeDevice(report)
	default:
		err = o.replace(report)
	}
	_, ofPath := errors.AsType[*fs.PathError](err)
	_, ofLink := errors.AsType[*os.LinkError](err)
	switch {
	case isClosedPipe(err):
		return nil
	case ofPath || ofLink:
		return o.describe(err)
	}
	return err
}

func (o *output) writeDevice(report func(io.Writer) error) error {
	file, err := os.OpenFile(o.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	return report(file)
}

func (o *output) replace(report func(io.Writer) error) error {
	file, err := o.createTemporary()
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	if o.old != nil {
		_ = file.Chmod(o.old.Mode().Perm()) // some file systems have no modes
	}
	if err := report(file); err != nil {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	return os.Rename(file.Name(), o.path)
}

// describe words an error in terms of the name that the user gave.
func (o *output) describe(err error) error {
	return fmt.Errorf("cannot write %s: %w", o.name, withoutPath(err))
}

// terminalWidth returns the number of columns of w, or 0 if w is not a
// terminal that understands escape sequences.
func terminalWidth(w io.Writer) int {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" || !enableEscapes(file) {
		return 0
	}
	if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
		return width
	}
	return 80
}

// style says how text for w should look.
func (a *app) style(w io.Writer) reports.Style {
	suits := terminalWidth(w) > 0 && os.Getenv("NO_COLOR") == ""
	return reports.Style{Color: a.color == "always" || a.color == "auto" && suits}
}
