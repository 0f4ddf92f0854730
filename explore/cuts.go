package explore

import (
	"fmt"

	"rmlcheck/semantics"
)

// The limits that every strategy can reach.

func statesCut(limit int64) *semantics.Cut {
	return &semantics.Cut{Limit: semantics.LimitStates, Message: fmt.Sprintf("the limit of %d states was reached", limit)}
}

func firstCut() *semantics.Cut {
	return &semantics.Cut{Limit: semantics.LimitFirst, Message: "the search stopped at its first finding"}
}
