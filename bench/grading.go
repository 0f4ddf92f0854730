package main

import (
	"context"
	"fmt"
	"strings"
)

// grading checks a class's lock servers against a solution. No two have the same
// code, and one in four never frees the lock.
func (b *bench) grading(ctx context.Context) error {
	submissions := size(b, 200, 8)
	for i := range submissions {
		edits := []string{"let n : int = 7", fmt.Sprintf("let student : int = %d\nlet n : int = 2", i)}
		if i%4 == 3 {
			edits = append(edits, "| [] -> held := false", "| [] -> ()")
		}
		if err := b.derive(fmt.Sprintf("class/%03d.rml", i), "lockserver.rml", edits...); err != nil {
			return err
		}
	}
	if err := b.write("grade.spec", "no findings\ninvariant !inside <= 1\noutputs equal \"class/000.rml\"\n"+
		"ltl G (send \"take\" -> F recv \"ok\")\n"); err != nil {
		return err
	}
	s, err := b.measure(ctx, b.rmlcheck("test grade.spec --program class/*.rml --format csv").exiting(1))
	if err != nil {
		return err
	}
	failing := 0
	for line := range strings.Lines(s[0].output) {
		if strings.HasPrefix(line, "class") && strings.Contains(line, ",fail") {
			failing++
		}
	}
	if failing != submissions/4 {
		return fmt.Errorf("%d submissions fail, but %d are wrong", failing, submissions/4)
	}
	b.table("Grading", "Work", "Time and memory")
	b.row(fmt.Sprint(submissions, " submissions, 4 claims"), timeAndMemory(s[0]))
	return nil
}
