package semantics_test

import (
	"context"
	"os"
	"strconv"

	"rmlcheck/semantics"
)

// A countdown is a model whose state is a number.
type countdown struct{}

func (countdown) Initial() int               { return 3 }
func (countdown) Judge(int) semantics.Ending { return semantics.Ending{} }

func (countdown) Steps(n int) []semantics.Transition[int] {
	if n == 0 {
		return nil
	}
	step := semantics.Step{Events: []semantics.Event{{Kind: semantics.Print, Text: strconv.Itoa(n)}}}
	return []semantics.Transition[int]{{Step: step, To: n - 1}}
}

func Example() {
	system := semantics.FromModel(semantics.Info{}, countdown{})
	for run := system.Start(context.Background(), semantics.RunOptions{Output: os.Stdout}); run.Ready() > 0; {
		run.Take(0)
	}
	// Output: 321
}
