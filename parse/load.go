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
// A file that cannot be read gives an error that reads "PATH: REASON" on one line,
// and that unwraps to the reason. One that is not a source gives an *Error with no
// excerpt; if it holds nothing but blanks, that unwraps to io.EOF.
func Load(path string) (*Source, error) {
	data, err := readRegular(path)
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

// readRegular reads one byte more than a file may have. It looks before it opens,
// because opening a pipe can block for ever.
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
