package parse

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

// maxFileSize is the largest file that Load reads, in bytes.
const maxFileSize = 16 << 20

// Load reads a source file, whatever its encoding and line ends.
//
// A file that holds nothing but blanks gives an *Error, which has no excerpt.
// Any other failure gives an error that reads "PATH: REASON" on one line, and
// that unwraps to the reason.
func Load(path string) (*Source, error) {
	data, err := readRegular(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Printable(path), reason(err))
	}
	text := decode(data)
	if isBinary(text) {
		return nil, fmt.Errorf("%s: %w", Printable(path), errors.New("this is a binary file, not plain text"))
	}
	if strings.HasPrefix(text, `{\rtf`) {
		return nil, fmt.Errorf("%s: %w", Printable(path), errors.New("this is rich text (RTF): save it as plain text"))
	}
	if strings.TrimSpace(text) == "" {
		return nil, &Error{Kind: SyntaxError, Span: NewSource(path, "").Span(0, 0), Message: "the file is empty"}
	}
	return NewSource(path, normalizeLineEnds(text)), nil
}

// readRegular looks before it opens, because opening a pipe can block for ever.
func readRegular(path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder, not a file")
	case !info.Mode().IsRegular():
		return nil, errors.New("this is a device or a pipe, not a file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", maxFileSize>>20)
	}
	return data, err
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
