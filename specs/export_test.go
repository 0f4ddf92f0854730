package specs

// WithUnreducedStates shrinks the unreduced search, so that even a small program goes through the reduced search.
func WithUnreducedStates(states int64) func(*Options) {
	return func(options *Options) { options.unreducedStates = states }
}
