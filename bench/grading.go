package main

import (
	"context"
	"fmt"
	"strings"
)

// grading grades two classes' lock servers. No two have the same code, one in ten never
// ends, and of the others one in four never frees the lock.
func (b *bench) grading(ctx context.Context) error {
	if err := b.write("grade.spec", "no findings\ninvariant !inside <= 1\noutputs equal \"class1/0000.rml\"\nltl G (send \"take\" -> F recv \"ok\")\n"); err != nil {
		return err
	}
	b.table("Grading, four claims", "Submissions", "Time and memory")
	for class, students := range size(b, []int{30, 300}, []int{10}) {
		right := 0
		for i := range students {
			edits := []string{"let n : int = 7", fmt.Sprintf("let student : int = %d\nlet n : int = 2", i)}
			switch {
			case i%10 == 9:
				edits[1] += "\nlet rec spin (k : int) : unit promise = await () = return () in spin (k + 1)\nlet busy : handle = spawn spin with 0"
			case i%4 == 3:
				edits = append(edits, "| [] -> held := false", "| [] -> ()")
			default:
				right++
			}
			if err := b.derive(fmt.Sprintf("class%d/%04d.rml", class+1, i), "lockserver.rml", edits...); err != nil {
				return err
			}
		}
		s, err := b.measure(ctx, b.rmlcheck("grade grade.spec class%d --format csv", class+1))
		if err != nil {
			return err
		}
		if passed := strings.Count(s[0].output, ",4,4,pass,"); passed != right {
			return fmt.Errorf("%d submissions pass, but %d are right", passed, right)
		}
		b.row(fmt.Sprint(students), timeAndMemory(s[0]))
	}
	return nil
}
