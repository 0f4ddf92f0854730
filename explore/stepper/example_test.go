package stepper_test

import (
	"context"
	"fmt"
	"log"

	"rmlcheck/explore/stepper"
	"rmlcheck/interp"
	"rmlcheck/parse"
)

func Example() {
	files := parse.InMemory(map[string]string{"race.rml": `let _ = spawn print with 1  let () = print 2`})
	system, err := interp.Load(context.Background(), "race.rml", interp.Options{Files: files})
	if err != nil {
		log.Fatal(err)
	}
	s := stepper.New(context.Background(), system, 0)
	s.Finish(10)
	fmt.Println(s.Trace().Output)

	s.Seek(1) // undo all but the spawn
	s.Take(1)
	s.Finish(10)
	fmt.Println(s.Trace().Output)

	s.Seek(0)
	s.Seek(10) // redo
	fmt.Println(s.Trace().Output)
	// Output:
	// 12
	// 21
	// 21
}
