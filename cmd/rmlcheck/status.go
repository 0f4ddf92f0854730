package main

import (
	"fmt"

	"rmlcheck/explore"
)

// A status is an exit status. As a command's error, it says that all has been
// reported already. Any other error is printed and exits with statusBadInput.
type status int

const (
	statusOK status = iota
	statusFindings
	statusBadInput
	statusIncomplete
)

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func statusOf(verdict explore.Verdict) status {
	switch verdict {
	case explore.OK:
		return statusOK
	case explore.HasFindings:
		return statusFindings
	}
	return statusIncomplete
}
