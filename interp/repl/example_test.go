package repl_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"rmlcheck/interp/repl"
	"rmlcheck/interp/rml"
)

func Example() {
	session, err := repl.New(rml.Language(), repl.Options{Output: os.Stdout, Fail: func(err error) { fmt.Println(err) }})
	if err != nil {
		log.Fatal(err)
	}
	for _, line := range []string{"let x : int =", "6;; x * 7;;", "quit"} {
		if err := session.Enter(context.Background(), line); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// val x : int = 6
	// - : int = 42
	// to leave, enter #quit or press Ctrl-D
}
