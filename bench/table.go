package main

import (
	"fmt"
	"math"
	"strings"
)

func (b *bench) printf(format string, args ...any) { _, _ = fmt.Fprintf(b.out, format, args...) }

// table starts a Markdown table. Rows are printed as they are measured.
func (b *bench) table(title string, columns ...string) {
	b.printf("\n### %s\n\n", title)
	b.row(columns...)
	b.printf("|%s\n", strings.Repeat("---|", len(columns)))
}

func (b *bench) row(cells ...string) { b.printf("| %s |\n", strings.Join(cells, " | ")) }

// figure rounds to three digits, or to a whole number.
func figure(x float64) string {
	decimals := 0
	if x > 0 {
		decimals = max(2-int(math.Floor(math.Log10(x))), 0)
	}
	return fmt.Sprintf("%.*f", decimals, x)
}

func duration(seconds float64) string {
	if seconds < 1 {
		return figure(seconds*1000) + " ms"
	}
	return figure(seconds) + " s"
}

func megabytes(bytes float64) string { return figure(bytes/1e6) + " MB" }

func timeAndMemory(s sample) string { return duration(s.seconds) + ", " + megabytes(s.memory) }

func count(n float64) string {
	if n >= 1e6 {
		return figure(n/1e6) + " M"
	}
	return fmt.Sprintf("%.0f", n)
}
