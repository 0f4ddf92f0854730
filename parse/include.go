package parse

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// An Includer reads the files that one program includes. What a cycle or a
// second include means is for the language to say.
type Includer struct {
	files           Files
	root, extension string
	known           []knownFile
}

// A knownFile is known by its identity, whatever the spelling of its path.
type knownFile struct {
	source *Source
	info   fs.FileInfo // if it is on the disk
	path   string      // otherwise, its real path
}

// NewIncluder returns an Includer that refuses files outside root, unless that is
// empty. The extension of the language's files serves its hints.
func NewIncluder(files Files, root, extension string) (*Includer, error) {
	if root != "" && !files.IsFolder(root) {
		return nil, fmt.Errorf("--root %s: no such folder", Printable(root))
	}
	return &Includer{files: files, root: root, extension: extension}, nil
}

// Add makes known a source that is already read: the program's first.
func (in *Includer) Add(source *Source) {
	file := in.identify(source.Name())
	file.source = source
	in.known = append(in.known, file)
}

func (in *Includer) identify(path string) knownFile {
	if info := in.files.stat(path); info != nil {
		return knownFile{info: info}
	}
	return knownFile{path: in.files.realPath(path)}
}

// Read returns the file that the one at the path from names at a span, and the
// path that leads there. A file is always the same *Source, however it is reached.
func (in *Includer) Read(from, name string, at Span) (_ *Source, path string, _ *Error) {
	refuse := func(message, hint string) (*Source, string, *Error) {
		return nil, "", &Error{Kind: IncludeError, Span: at, Message: message, Hint: hint}
	}
	const outside = "%s is outside the folder %s, to which --root confines includes"
	switch {
	case name == "":
		return refuse("the path is empty", "")
	case in.root != "" && onOtherServer(name, in.files.realPath(in.root)):
		return refuse(fmt.Sprintf(outside, name, in.root), "")
	}
	if path = in.resolve(from, name); in.root != "" && !in.files.Inside(in.root, path) {
		return refuse(fmt.Sprintf(outside, path, in.root), "")
	}
	file := in.identify(path)
	for _, known := range in.known {
		if os.SameFile(known.info, file.info) || file.path != "" && known.path == file.path {
			return known.source, path, nil
		}
	}
	source, err := in.files.Load(path)
	switch located, isLocated := errors.AsType[*Error](err); {
	case isLocated && errors.Is(err, io.EOF):
		return nil, "", located
	case isLocated:
		return refuse("cannot include "+path+": "+located.Message, "")
	case errors.Is(err, fs.ErrNotExist):
		return refuse("cannot include "+err.Error(), in.missingFileHint(path))
	case err != nil:
		return refuse("cannot include "+err.Error(), "")
	}
	file.source = source
	in.known = append(in.known, file)
	return source, path, nil
}

// resolve returns the path that name stands for in the file at from. It is
// tidied unless that would change its meaning, as ".." after a link can.
func (in *Includer) resolve(from, name string) string {
	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsAbs(path) {
		folder, _ := filepath.Split(from)
		path = folder + path
	}
	if tidy := filepath.Clean(path); tidy == path || in.files.realPath(tidy) == in.files.realPath(path) {
		return tidy
	}
	return path
}

func (in *Includer) missingFileHint(path string) string {
	names, _, _ := in.files.List(filepath.Dir(path)) // a hint needs no complete list
	name := filepath.Base(path)
	if slices.Contains(names, name+in.extension) {
		return "the path needs its extension, `" + in.extension + "`"
	}
	if near := Nearest(name, names); near != "" && near != name {
		return "did you mean `" + Printable(near) + "`?"
	}
	return "a path is relative to the folder of the file that names it"
}
