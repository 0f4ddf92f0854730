// Rmlcheck explores every schedule of a concurrent RML or Æff program and
// reports deadlocks, failures and outputs that depend on the schedule.
//
// Run "rmlcheck help" for its commands.
package main

import (
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	// Make a write to a closed pipe an error, in place of the process's death.
	const sigpipe = syscall.Signal(13) // which WebAssembly has no name for
	signal.Notify(make(chan os.Signal, 1), sigpipe)
	cobra.EnableCommandSorting = false
	a := &app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	os.Exit(int(a.execute(os.Args[1:])))
}
