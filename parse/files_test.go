package parse

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

func loadBytes(t *testing.T, data string) (*Source, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "café 1.rml")
	require.NoError(t, os.WriteFile(path, []byte(data), 0o644))
	return Load(path)
}

func TestLoadUndoesEncodingsAndLineEnds(t *testing.T) {
	const clean = "// 日本語 🤖, 5\" long\nlet s : string = \"é\"\n\nlet n : int = 1\n"
	for _, end := range []string{"\n", "\r\n", "\r"} {
		text := strings.ReplaceAll(clean, "\n", end)
		saved := []string{text, "\ufeff" + text}
		for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
			for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
				encoded, err := unicode.UTF16(order, mark).NewEncoder().String(text)
				require.NoError(t, err)
				saved = append(saved, encoded)
			}
		}
		for _, data := range saved {
			source, err := loadBytes(t, data)
			require.NoError(t, err)
			require.Equal(t, clean, source.Text(), "%q", data)
		}
	}
}

func TestLoadKeepsTheBytesOfStringsAndComments(t *testing.T) {
	for _, text := range []string{
		"let s : string = \"a\rb\r\"\n",
		"let s : string = \"a\rb\"\nlet n : int = 1\n",
		"let s : string = \"\x00\xff\x08\"",
		"// \x00\xe9\nlet n : int = 1",
	} {
		source, err := loadBytes(t, text)
		require.NoError(t, err)
		require.Equal(t, text, source.Text())
	}
}

func TestLoadTakesCRLinesBeforeAFinalLF(t *testing.T) {
	source, err := loadBytes(t, "// a\rlet n : int = 1\n")
	require.NoError(t, err)
	require.Equal(t, "let n : int = 1", source.Line(2))
}

func TestLoadRefusals(t *testing.T) {
	for data, want := range map[string]string{
		"":                                 "the file is empty",
		"\ufeff \r\n":                      "the file is empty",
		"\xff\xfe":                         "the file is empty",
		"\x7fELF\x02\x01\x01\x00\x00":      "binary file",
		"PK\x03\x04\x14\x00":               "binary file",
		`{\rtf1\ansi let x}`:               "rich text",
		strings.Repeat("a", maxFileSize+1): "larger than the limit of 16 MiB",
	} {
		_, err := loadBytes(t, data)
		require.ErrorContains(t, err, want)
		require.ErrorContains(t, err, "café 1.rml")
	}
	_, err := Load(t.TempDir())
	require.ErrorContains(t, err, "this is a folder")
	_, err = Load(os.DevNull)
	require.ErrorContains(t, err, "a device or a pipe")
	_, err = Load("missing.rml")
	require.EqualError(t, err, "missing.rml: no such file")
	require.ErrorIs(t, err, fs.ErrNotExist)
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\xff\xfea\x00", "\x00a\x00\r", "\"\r\"\t日\xff", strings.Repeat("é\t", 200)} {
		f.Add([]byte(seed), uint(1), uint(3))
	}
	f.Fuzz(func(t *testing.T, data []byte, start, length uint) {
		text := normalizeLineEnds(decode(data))
		from := start % uint(len(text)+1)
		span := NewSource("f", text).Span(int(from), int(from+length%(uint(len(text))-from+1)))
		line, marks := Excerpt(span)
		require.Equal(t, line, Printable(line))
		require.Equal(t, text != "", strings.HasSuffix(marks, "^"))
		require.Positive(t, span.Column())
	})
}
