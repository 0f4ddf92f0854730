package main

// Reading a course site's export. Its files are strangers': nothing is unpacked onto the
// disk, no link is followed, and all that is read is bounded.

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"rmlcheck/specs"
)

// The limits on one student's work.
const (
	maxHandedFile    = 1 << 20
	maxHandedArchive = 16 << 20
	maxHandedBytes   = 32 << 20
	maxHandedFiles   = 2000
	maxArchiveDepth  = 2
)

// A handedFile has a path with slashes. It cannot be opened if it is a folder or a link.
type handedFile struct {
	name string
	mode fs.FileMode
	open func() (io.ReadCloser, error)
}

var (
	canvasName = regexp.MustCompile(`^([^_/]+)_(?:LATE_|late_)?\d+_(?:(\d+)_)?([^/]+)$`)
	// A version is what Canvas or a browser adds to a name that it has seen before.
	canvasVersion  = regexp.MustCompile(`-(\d{1,3})(\.[^.]+(?:\.txt)?)$`)
	browserVersion = regexp.MustCompile(` ?\((\d{1,3})\)(\.[^.]+(?:\.txt)?)$`)
)

// isMetadata reports whether a path is no part of anybody's work.
func isMetadata(name string) bool {
	return slices.ContainsFunc(strings.Split(name, "/"), func(part string) bool {
		return part == "__MACOSX" || part == "submission_metadata.yml" || part == "Thumbs.db" || part == "desktop.ini" || len(part) > 1 && part[0] == '.' && part != ".."
	})
}

func filesOfFolder(folder string) (files []handedFile, err error) {
	root := os.DirFS(folder)
	err = fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case name == ".":
			return err
		case isMetadata(name) && entry.IsDir():
			return fs.SkipDir
		case err == nil && !isMetadata(name):
			files = append(files, handedFile{name, entry.Type(), func() (io.ReadCloser, error) { return root.Open(name) }})
		}
		return nil
	})
	return files, err
}

func filesOfArchive(archive *zip.Reader) (files []handedFile) {
	for _, entry := range archive.File {
		name := entry.Name
		if strings.ToValidUTF8(name, "") != name {
			name, _ = charmap.CodePage437.NewDecoder().String(name) // every byte has a meaning there
		}
		if name = strings.Trim(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "./"), "/"); name != "" && !isMetadata(name) {
			files = append(files, handedFile{name, entry.Mode().Type(), entry.Open})
		}
	}
	return files
}

// readClass lists the students of a folder or an archive, by name.
func readClass(export string, one bool) (class []specs.Submission, closeAll func(), err error) {
	var files []handedFile
	if closeAll = func() {}; isFolder(export) {
		files, err = filesOfFolder(export)
	} else if archive, failure := zip.OpenReader(export); archive == nil {
		return nil, nil, fmt.Errorf("%s is neither a folder nor a zip archive: %w", export, withoutPath(failure))
	} else {
		files, closeAll = filesOfArchive(&archive.Reader), func() { _ = archive.Close() }
	}
	students := map[string][]handedFile{filepath.Base(export): files}
	if !one {
		export, files = unwrap(export, files)
		students = divide(files)
	}
	for _, student := range slices.Sorted(maps.Keys(students)) {
		folder := export
		if !one {
			folder = filepath.Join(export, strings.ReplaceAll(student, "..", "__"))
		}
		class = append(class, specs.Submission{Student: student, Folder: folder, Read: func() (map[string]string, []string) {
			w := work{texts: map[string]string{}, versions: map[string]int64{}, originals: map[string]string{}}
			w.add(students[student], "", 0)
			return w.texts, w.remarks
		}})
	}
	if err == nil && len(class) == 0 {
		err = fmt.Errorf("there are no submissions in %s", export)
	}
	return class, closeAll, err
}

// unwrap goes into the one folder that an archive has around everything.
func unwrap(export string, files []handedFile) (string, []handedFile) {
	if len(files) == 0 {
		return export, nil
	}
	top, _, _ := strings.Cut(files[0].name, "/")
	var inner []handedFile
	for _, f := range files {
		rest, within := strings.CutPrefix(f.name, top+"/")
		if !within && (f.name != top || !f.mode.IsDir()) {
			return export, files
		}
		if f.name = rest; within {
			inner = append(inner, f)
		}
	}
	// On the disk, a lone folder is a student unless it has the name of an export.
	isExport := strings.Contains(top, "export") || strings.HasSuffix(top, "submissions")
	if !isExport && (isFolder(export) || len(divide(inner)) < 2 || strings.HasPrefix(top, "submission_")) {
		return export, files
	}
	return filepath.Join(export, top), inner
}

// divide gives each file to a student, and takes the student's part off its name.
func divide(files []handedFile) map[string][]handedFile {
	students := map[string][]handedFile{}
	ids := map[string]string{} // Canvas's, by name: two students may share one
	for _, f := range files {
		student, rest, nested := strings.Cut(f.name, "/")
		switch canvas := canvasName.FindStringSubmatch(f.name); {
		case nested:
			f.name = rest
		case f.mode.IsDir():
		case canvas != nil:
			id := strings.Split(strings.NewReplacer("_LATE_", "_", "_late_", "_").Replace(f.name), "_")[1]
			if student, ids[canvas[1]] = canvas[1], cmp.Or(ids[canvas[1]], id); ids[student] != id {
				student += "_" + id
			}
		default:
			plain, _ := plainName(f.name)
			student = strings.TrimSuffix(plain, path.Ext(plain))
		}
		students[student] = append(students[student], f)
	}
	return students
}

// A work is what has been read of one student's files.
type work struct {
	texts, originals map[string]string
	versions         map[string]int64
	remarks          []string
	bytes, count     int
	// archive names the one that is being read, and base is its version.
	archive string
	base    int64
}

func (w *work) remark(format string, args ...any) {
	if len(w.remarks) < 5 {
		w.remarks = append(w.remarks, fmt.Sprintf(format, args...))
	}
}

// plainName takes off what Canvas and browsers add, and says how late a version it is.
func plainName(name string) (_ string, version int64) {
	folder, name := path.Split(name)
	patterns := []*regexp.Regexp{browserVersion}
	if canvas := canvasName.FindStringSubmatch(name); canvas != nil && folder == "" {
		version, _ = strconv.ParseInt(canvas[2][max(len(canvas[2])-9, 0):], 10, 64) // 0 if there is none
		name, patterns = canvas[3], append(patterns, canvasVersion, browserVersion)
	}
	for _, pattern := range patterns {
		if match := pattern.FindStringSubmatch(name); match != nil {
			n, _ := strconv.ParseInt(match[1], 10, 64) // a few digits
			name, version = pattern.ReplaceAllString(name, "$2"), version+n<<32
		}
	}
	if stem, isText := strings.CutSuffix(name, ".txt"); isText && path.Ext(stem) != "" {
		name = stem
	}
	return folder + name, version
}

// add reads files into a folder of the work, and opens the archives among them.
func (w *work) add(files []handedFile, folder string, depth int) {
	for _, f := range files {
		if f.mode.IsDir() {
			continue
		}
		if w.count++; w.count > maxHandedFiles || w.bytes > maxHandedBytes {
			w.remark("only the first %d files or %d MiB were read", maxHandedFiles, maxHandedBytes>>20)
			return
		}
		name, version := plainName(f.name)
		if err := w.addFile(f, path.Join(folder, name), version, depth); err != nil {
			w.remark("%s was left out: %v", f.name, withoutPath(err))
		}
	}
}

func (w *work) addFile(f handedFile, name string, version int64, depth int) error {
	isArchive, limit := strings.EqualFold(path.Ext(name), ".zip"), maxHandedFile
	switch {
	case !f.mode.IsRegular():
		return errors.New("it is a link or a device")
	case !filepath.IsLocal(f.name) || slices.Contains(strings.Split(f.name, "/"), ".."):
		return errors.New("its path leads outside the submission")
	case isArchive && depth == maxArchiveDepth:
		return errors.New("archives are nested too deeply")
	case isArchive:
		limit = maxHandedArchive
	}
	reader, err := f.open()
	if err != nil {
		return err
	}
	defer reader.Close()
	data, err := io.ReadAll(io.LimitReader(reader, int64(limit)+1))
	if w.bytes += len(data); err != nil || len(data) > limit {
		return cmp.Or(err, fmt.Errorf("it is larger than the limit of %d MiB", limit>>20))
	}
	if isArchive {
		archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		if archive == nil {
			return err
		}
		inner := filesOfArchive(archive)
		w.base, w.archive = version, f.name+": "
		w.add(inner, path.Dir(name), depth+1)
		w.base, w.archive = 0, ""
		return nil
	}
	original := w.archive + f.name
	if earlier, seen := w.originals[name]; seen && version+w.base < w.versions[name] {
		w.remark("of several versions, the last counts: %s", earlier)
		return nil
	} else if seen {
		w.remarks = slices.DeleteFunc(w.remarks, func(remark string) bool { return strings.HasSuffix(remark, earlier) })
		w.remark("of several versions, the last counts: %s", original)
	}
	w.texts[name], w.versions[name], w.originals[name] = string(data), version+w.base, original
	return nil
}
