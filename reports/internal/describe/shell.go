package describe

import (
	"fmt"
	"runtime"
	"strings"
	"unicode"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// ReplayCommand returns the command that replays a schedule, quoted for the
// shells of this operating system.
func ReplayCommand(file string, schedule semantics.Schedule) string {
	return "rmlcheck run " + quotePath(file, runtime.GOOS == "windows") + " --schedule " + schedule.String()
}

func quotePath(path string, windows bool) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	needsQuotes := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-./:+", r) && (!windows || r != '\\')
	}
	switch {
	case path != "" && !strings.ContainsFunc(path, needsQuotes):
		return path
	case windows: // only double quotes work in both cmd.exe and PowerShell, and no path holds one
		return `"` + parse.Printable(path) + `"`
	case parse.Printable(path) == path:
		return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
	}
	var b strings.Builder
	for _, c := range []byte(path) {
		if c < ' ' || c > '~' || c == '\'' || c == '\\' {
			fmt.Fprintf(&b, `\%03o`, c)
		} else {
			b.WriteByte(c)
		}
	}
	return "$'" + b.String() + "'"
}
