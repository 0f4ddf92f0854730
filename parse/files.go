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

const (
	maxFileSize   = 16 << 20 // bytes
	maxPathLength = 4096     // beyond it, a path that does not exist is inside no folder
	separator     = string(filepath.Separator)
)

// Files is where sources are read. The zero value is the disk. It is safe for
// concurrent use.
type Files struct{ memory *memoryFiles }

type memoryFiles struct {
	texts map[string]string // by real path
	alone bool              // there is no disk beneath
}

// Overlay returns the disk with texts, by their paths, in place of or beside its
// files: an editor's unsaved buffers.
func Overlay(texts map[string]string) Files { return newFiles(texts, false) }

// InMemory returns the texts, by their paths, and nothing of the disk. The
// current folder is the top one.
func InMemory(texts map[string]string) Files { return newFiles(texts, true) }

func newFiles(texts map[string]string, alone bool) Files {
	f := Files{&memoryFiles{texts: make(map[string]string, len(texts)), alone: alone}}
	for path, text := range texts {
		f.memory.texts[f.realPath(path)] = text
	}
	return f
}

func (f Files) hasDisk() bool { return f.memory == nil || !f.memory.alone }

func (f Files) text(path string) (text string, ok bool) {
	if f.memory != nil {
		text, ok = f.memory.texts[f.realPath(path)]
	}
	return text, ok
}

// under lists the texts in memory below a folder, by their paths from it.
func (f Files) under(folder string) (paths []string) {
	if f.memory == nil {
		return nil
	}
	prefix := strings.TrimSuffix(f.realPath(folder), separator) + separator
	for path := range f.memory.texts {
		if rest, ok := strings.CutPrefix(path, prefix); ok {
			paths = append(paths, rest)
		}
	}
	return paths
}

// stat describes what is on the disk at a path, or returns nil.
func (f Files) stat(path string) fs.FileInfo {
	if !f.hasDisk() {
		return nil
	}
	info, _ := os.Stat(path)
	return info
}

// Exists reports whether there is a file or a folder at a path.
func (f Files) Exists(path string) bool {
	_, inMemory := f.text(path)
	return inMemory || f.stat(path) != nil || len(f.under(path)) > 0
}

// IsFolder reports whether there is a folder at a path, or a link to one.
func (f Files) IsFolder(path string) bool {
	info := f.stat(path)
	return info != nil && info.IsDir() || len(f.under(path)) > 0
}

// List returns the sorted names in a folder, as far as it can be read. A link
// counts as a file.
func (f Files) List(folder string) (files, folders []string, err error) {
	add := func(name string, isFolder bool) {
		if isFolder {
			folders = append(folders, name)
		} else {
			files = append(files, name)
		}
	}
	if f.hasDisk() {
		var entries []fs.DirEntry
		entries, err = os.ReadDir(folder)
		for _, entry := range entries {
			add(entry.Name(), entry.IsDir())
		}
	}
	for _, path := range f.under(folder) {
		name, _, isFolder := strings.Cut(path, separator)
		if add(name, isFolder); errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	slices.Sort(files)
	slices.Sort(folders)
	return slices.Compact(files), slices.Compact(folders), err
}

// Load reads a source file from the disk: see [Files.Load].
func Load(path string) (*Source, error) { return Files{}.Load(path) }

// Load reads a source file, whatever its encoding and line ends.
//
// A file that cannot be read gives an error that reads "PATH: REASON" on one line,
// and that unwraps to the reason. One that is not a source gives an *Error with no
// excerpt; if it holds nothing but blanks, that unwraps to io.EOF.
func (f Files) Load(path string) (*Source, error) {
	data, err := f.read(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Printable(path), reason(err))
	}
	refusal := &Error{Kind: SyntaxError, Span: NewSource(path, "").Span(0, 0)}
	if len(data) > maxFileSize {
		refusal.Message = fmt.Sprintf("the file is larger than the limit of %d MiB", maxFileSize>>20)
		return nil, refusal
	}
	switch text := decode(data); {
	case isBinary(text):
		refusal.Message = "this is a binary file, not plain text"
	case strings.HasPrefix(text, `{\rtf`):
		refusal.Message = "this is rich text (RTF): save it as plain text"
	case strings.TrimSpace(text) == "":
		refusal.Message, refusal.cause = "the file is empty", io.EOF
	default:
		return NewSource(path, normalizeLineEnds(text)), nil
	}
	return nil, refusal
}

// read reads one byte more than a file may have. It looks before it opens,
// because opening a pipe can block for ever.
func (f Files) read(path string) ([]byte, error) {
	if text, ok := f.text(path); ok {
		return []byte(text[:min(len(text), maxFileSize+1)]), nil
	}
	switch info := f.stat(path); {
	case f.IsFolder(path):
		return nil, errors.New("this is a folder, not a file")
	case !f.hasDisk():
		return nil, fs.ErrNotExist
	case info != nil && !info.Mode().IsRegular():
		return nil, errors.New("this is a device or a pipe, not a file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, maxFileSize+1))
}

// reason drops the system call and the path from an error of package os.
func reason(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return missingError{}
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// missingError is fs.ErrNotExist in the same words on every system.
type missingError struct{}

func (missingError) Error() string        { return "no such file" }
func (missingError) Is(target error) bool { return target == fs.ErrNotExist }

// Inside reports whether a path leads into a folder, once links are followed.
// Nothing is inside "".
func (f Files) Inside(folder, path string) bool {
	if folder == "" {
		return false
	}
	within := f.realPath(folder)
	return !onOtherServer(path, within) && isBelow(within, f.realPath(path))
}

// Confine refuses a file that seems to be inside the root, but is reached through
// a link that leaves it. A submission could otherwise be the solution, or quote it.
func (f Files) Confine(path, root string) error {
	if root == "" || !f.Exists(path) || f.Inside(root, path) {
		return nil
	}
	absolute := func(path string) string {
		path, _ = filepath.Abs(path) // with no current folder, the test by real paths remains
		return path
	}
	if !f.Inside(root, filepath.Dir(path)) && !isBelow(absolute(root), absolute(path)) {
		return nil
	}
	return &Error{
		Kind: IncludeError, Span: NewSource(path, "").Span(0, 0),
		Message: "this is a link to a file outside the folder " + root + ", to which --root confines programs",
	}
}

// onOtherServer reports whether a path is on a network share, and not that of
// home. Windows would log in to a server just to look at a path on it.
func onOtherServer(path, home string) bool {
	volume := filepath.VolumeName(path)
	return len(volume) > len("C:") && !strings.EqualFold(volume, filepath.VolumeName(home))
}

func isBelow(folder, path string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && path != "" && filepath.IsLocal(relative)
}

// realPath returns the absolute path without links. It resolves as much as
// exists, so that a refusal does not tell which files there are outside a root.
func (f Files) realPath(path string) string {
	if !f.hasDisk() {
		return filepath.Join(separator, path)
	}
	if !filepath.IsAbs(path) {
		if here, err := os.Getwd(); err == nil && filepath.VolumeName(path) == "" {
			path = here + separator + path
		}
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if len(path) <= maxPathLength {
		if folder, name := filepath.Split(strings.TrimRight(path, separator)); name != "" && folder != "" {
			return filepath.Join(f.realPath(folder), name)
		}
	}
	return ""
}
