package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
)

// pictures compares drawing a large graph with searching it.
func (b *bench) pictures(ctx context.Context) error {
	arguments := fmt.Sprintf("lockserver.rml --set n=%d --reduce none", size(b, 4, 3))
	s, err := b.measure(ctx, b.explore("%s", arguments),
		b.rmlcheck("explore %s -o graph.dot", arguments), b.rmlcheck("explore %s -o page.html", arguments))
	if err != nil {
		return err
	}
	b.table(fmt.Sprintf("Pictures of %s states, searched in %s", count(s[0].states), duration(s[0].seconds)),
		"File", "Search and picture", "Times the search", "Size")
	for i, name := range []string{"graph.dot", "page.html"} {
		info, err := os.Stat(filepath.Join(b.dir, name))
		if err != nil {
			return err
		}
		ratio, bytes := s[i+1].seconds/s[0].seconds, float64(info.Size())
		b.row("`"+name+"`", timeAndMemory(s[i+1]), figure(ratio), megabytes(bytes))
	}
	return nil
}
