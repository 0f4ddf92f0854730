package lsp

// The parts of the protocol that the server uses, and its positions and URIs.

import (
	"net/url"
	"path/filepath"
	"strings"
	"unicode/utf16"

	"rmlcheck/parse"
)

// A position counts lines, and UTF-16 units in the line, from 0.
type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

type textRange struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

type location struct {
	URI   string    `json:"uri"`
	Range textRange `json:"range"`
}

type textEdit struct {
	Range   textRange `json:"range"`
	NewText string    `json:"newText"`
}

type related struct {
	Location location `json:"location"`
	Message  string   `json:"message"`
}

const (
	severityError = iota + 1
	severityWarning
	severityInformation
)

type diagnostic struct {
	Range    textRange `json:"range"`
	Severity int       `json:"severity"`
	Code     string    `json:"code,omitempty"`
	Source   string    `json:"source"`
	Message  string    `json:"message"`
	Related  []related `json:"relatedInformation,omitempty"`

	hint string
	fix  *textEdit
}

// params holds those of every method.
type params struct {
	TextDocument struct {
		URI     string `json:"uri"`
		Text    string `json:"text"`
		Version int    `json:"version"`
	} `json:"textDocument"`
	ContentChanges []struct {
		Range *textRange `json:"range"`
		Text  string     `json:"text"`
	} `json:"contentChanges"`
	Position position  `json:"position"`
	Range    textRange `json:"range"`
}

// offsetOf returns the byte at a position, or the end of its line or of the text.
func offsetOf(text string, at position) int {
	offset := 0
	for range at.Line {
		end := strings.IndexAny(text[offset:], "\r\n")
		if end < 0 {
			return len(text)
		}
		if offset += end + 1; strings.HasPrefix(text[offset-1:], "\r\n") {
			offset++
		}
	}
	for i, r := range text[offset:] {
		if at.Character <= 0 || r == '\r' || r == '\n' {
			return offset + i
		}
		at.Character -= utf16.RuneLen(r)
	}
	return len(text)
}

func positionOf(source *parse.Source, offset int) position {
	before := source.Text()[:offset]
	return position{source.Span(offset, offset).Line() - 1, len(utf16.Encode([]rune(before[strings.LastIndexByte(before, '\n')+1:])))}
}

func rangeOf(span parse.Span) textRange {
	if span.IsZero() {
		return textRange{}
	}
	return textRange{positionOf(span.Source, span.Start), positionOf(span.Source, span.End)}
}

// pathOf gives a buffer that is no file a path of its own in the current folder.
func pathOf(uri string) string {
	address, err := url.Parse(uri)
	if err != nil || address.Scheme != "file" {
		return absolute(url.PathEscape(uri))
	}
	if path := strings.TrimPrefix(address.Path, "/"); filepath.VolumeName(path) != "" {
		return filepath.Clean(path)
	}
	return filepath.Clean(address.Path)
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

func uriOf(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute(path)), "/")}).String()
}
