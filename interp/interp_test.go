package interp_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/interp"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

func TestALongStepTellsItsLastWritesAndLittleElse(t *testing.T) {
	programs := map[string]string{
		"loop.rml": `let count : int ref = ref 0 let flag : int ref = ref 0
			let rec f (n : int) : unit = if n = 0 then () else (count := !count + 1; f (n - 1))
			let _ = f 5000; flag := 7`,
		"loop.ma": `dcl count := 0 in dcl flag := 0 in
			atomic { while ({ x <- @count; ret 5000 - x }) { x <- @count; count := x + 1 }; flag := 7 }`,
	}
	for path := range programs {
		t.Run(path, func(t *testing.T) {
			system, err := interp.Load(t.Context(), path, interp.Options{Files: parse.InMemory(programs)})
			require.NoError(t, err)
			var writes []string
			for run := system.Start(t.Context(), semantics.RunOptions{}); run.Ready() > 0; {
				for _, e := range run.Take(0).Events {
					if e.Kind == semantics.Write {
						writes = append(writes, e.Cell+" = "+e.Text)
					}
				}
			}
			require.Less(t, len(writes), 20)
			require.Equal(t, "count = 1", writes[0])
			require.Equal(t, []string{"count = 5000", "flag = 7"}, writes[len(writes)-2:])
		})
	}
}
