// Package atlas is another name for [rmlcheck/explore/statemap].
//
// Deprecated: Use [rmlcheck/explore/statemap].
package atlas

import (
	"context"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/semantics"
)

// The types of statemap.
type (
	Map     = statemap.Map
	Kind    = statemap.Kind
	Outlook = statemap.Outlook
	State   = statemap.State
	Edge    = statemap.Edge
)

// The constants of statemap.
const (
	Live    = statemap.Live
	Endless = statemap.Endless
	End     = statemap.End
	Failure = statemap.Failure
	Limit   = statemap.Limit
	Region  = statemap.Region

	MayEndWell = statemap.MayEndWell
	MayGoWrong = statemap.MayGoWrong
	Unexplored = statemap.Unexplored
)

// Ahead calls [statemap.Outlooks].
func Ahead(ctx context.Context, system semantics.System, trace *explore.Trace, next []semantics.Step, options explore.Options) ([]Outlook, error) {
	return statemap.Outlooks(ctx, system, trace, next, options)
}

// Around calls [statemap.NearFindings].
func Around(ctx context.Context, system semantics.System, result *explore.Result) (*Map, error) {
	return statemap.NearFindings(ctx, system, result)
}

// Fold calls [statemap.Fold].
func Fold(ctx context.Context, system semantics.System, result *explore.Result, maxNodes int) (*Map, error) {
	return statemap.Fold(ctx, system, result, maxNodes)
}
