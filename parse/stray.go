package parse

import (
	"fmt"
	"unicode"
	"unicode/utf8"
)

// Stray returns the error for the character at offset, with which no token
// begins. It names those that word processors put in place of ASCII.
func Stray(kind ErrorKind, source *Source, offset int) *Error {
	r, size := utf8.DecodeRuneInString(source.text[offset:])
	err := &Error{Kind: kind, Span: source.Span(offset, offset+size)}
	name, plain := lookalike(r)
	switch {
	case r == utf8.RuneError && size == 1:
		b := source.text[offset]
		err.Message = fmt.Sprintf("unexpected byte 0x%02X, which is not UTF-8", b)
		err.Hint = "save the file as UTF-8"
		if name, plain = lookalike(fromWindows1252(b)); name != "" {
			err.Message = fmt.Sprintf("unexpected %s (byte 0x%02X)", name, b)
			err.Hint = "write " + plain + " instead"
		}
	case name != "":
		err.Message = fmt.Sprintf("unexpected %s (%U)", name, r)
		err.Hint = "write " + plain + " instead"
	case unicode.In(r, unicode.Cc, unicode.Cf) || !unicode.IsGraphic(r):
		err.Message = fmt.Sprintf("unexpected invisible character (%U)", r)
		err.Hint = "delete it"
	case r < utf8.RuneSelf:
		err.Message = fmt.Sprintf("unexpected character `%c`", r)
	default:
		err.Message = fmt.Sprintf("unexpected character `%c` (%U)", r, r)
		err.Hint = "only strings and comments may hold characters beyond ASCII"
	}
	return err
}

// lookalike names r and the ASCII that it stands for, if it is such a character.
func lookalike(r rune) (name, plain string) {
	switch r {
	case '“', '”', '„', '‟':
		return "curly quote " + string(r), `a straight quote "`
	case '‘', '’', '‚', '′':
		return "curly quote " + string(r), "a straight quote '"
	case '\u00a0', '\u202f', '\u2007':
		return "no-break space", "an ordinary space"
	case '\u200b':
		return "zero-width space", "an ordinary space, or nothing,"
	case '\ufeff':
		return "byte-order mark", "nothing"
	case '–', '—', '−', '‐', '‑':
		return "dash " + string(r), "a hyphen -"
	case '→':
		return "arrow →", "->"
	case '≤':
		return "sign ≤", "<="
	case '≥':
		return "sign ≥", ">="
	case '≠':
		return "sign ≠", "<>"
	case '×', '∗':
		return "sign " + string(r), "*"
	case 'ˆ':
		return "accent ˆ", "^"
	}
	switch {
	case r >= '！' && r <= '～':
		return "full-width " + string(r), string(r - '！' + '!')
	case unicode.Is(unicode.Zs, r):
		return "typographic space", "an ordinary space"
	}
	return "", ""
}

// fromWindows1252 decodes the lookalikes that Notepad's "ANSI" encoding has.
func fromWindows1252(b byte) rune {
	switch b {
	case 0x91, 0x92:
		return '‘' + rune(b-0x91)
	case 0x93, 0x94:
		return '“' + rune(b-0x93)
	case 0x96, 0x97:
		return '–' + rune(b-0x96)
	}
	return rune(b)
}
